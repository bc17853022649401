"""The PLOT and STORE decks that the wires of DESIGN, COILS or TABLE go on to."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ....core.coils import Iron, Wires, force_on_iron
from ....core.coils.field import repeatable_field
from ....core.coils.wires import Array
from ...cards.punch import punch_cards
from ...output.result import Offer
from . import cards, survey
from .survey import DataSet, Survey
from .table_deck import punch_wires

if TYPE_CHECKING:
    from .store.punch import ModelStore

_COLUMNS, _MOST_ROWS = 31, 41
# What a printer's line holds, at two columns a symbol.
_WIDEST_MAP = 63
_ROUND_STEPS = (1, 2, 2.5, 4, 5, 10)
_MOST_POINTS_SAMPLED = 50


@dataclass(frozen=True)
class Site:
    """Wires, with DA, AMS, XKT and XMU, and the least and greatest corners of the region that matters.

    `grid` holds the values of the grid card, if the wires come from a deck.
    """

    title: str
    wires: Wires
    totals_a: Array
    constants: Sequence[float]
    region_in: Array
    grid: Sequence[float] = ()

    def force(self, points_in: Array) -> Array:
        *iron, permeability = self.constants
        field = repeatable_field(self.wires, points_in, permeability_h_per_m=permeability)
        return force_on_iron(Iron(*iron), field)

    def cards_after_grid(self) -> list[str]:
        return punch_wires(self.wires, self.totals_a, were_read=bool(self.grid))


def offers_of_site(site: Site, model: ModelStore | None = None) -> list[Offer]:
    return _offers([site], model)


def offers_of_survey(deck: Survey) -> list[Offer]:
    return _offers([_site_of(data_set, deck.constants) for data_set in deck.data_sets], None)


def _offers(sites: Sequence[Site], model: ModelStore | None) -> list[Offer]:
    which = "the first data set's wires" if sites[1:] else "these wires"
    return [
        Offer("plot", "maps the force of these wires", partial(_plot_deck, sites)),
        Offer("store", f"drops a store among {which}", partial(_store_deck, sites[0], model)),
    ]


def _site_of(data_set: DataSet, constants: Sequence[float]) -> Site:
    """Where the grid has no extent, the region takes the middle half of the wires' least extent."""
    coils, grid = data_set.coils, data_set.grid.reals()
    ends_in = np.array([grid[7:], grid[7:] + (grid[:3] - 1) * grid[4:7]])
    extents_in = np.ptp(coils.wires.table[:, :6].reshape(-1, 3), axis=0)
    margin_in = min(extents_in[extents_in > 0], default=1) / 4 * (ends_in[0] == ends_in[1])
    region_in = np.sort(ends_in, axis=0) + np.outer([-1, 1], margin_in)
    return Site(coils.title, coils.wires, coils.totals_a, constants, region_in, grid.tolist())


def _plot_deck(sites: Sequence[Site]) -> list[str]:
    from .plot.punch import punch_key

    grids = [site.grid for site in sites]
    if not all(grid and 1 < grid[0] == grids[0][0] <= _WIDEST_MAP and grid[2] > 1 for grid in grids):
        grids = [_plane_over(site) for site in sites]
    deck = punch_key(int(grids[0][0]), max(map(_greatest_force, sites, grids)))
    deck += punch_cards(survey.CONSTANTS, [*sites[0].constants, len(sites), 1])
    for site, grid in zip(sites, grids, strict=True):
        deck += punch_cards(cards.TITLE, [site.title])
        deck += punch_cards(survey.GRID, [*map(int, grid[:4]), *grid[4:]]) + site.cards_after_grid()
    return deck


def _plane_over(site: Site) -> list[float]:
    """A grid card with square cells, which meet the axes. Upstream is on the left, as in the report."""
    (left, _, top), (right, _, bottom) = site.region_in.tolist()
    least_step = max((right - left) / (_COLUMNS - 3), (bottom - top) / (_MOST_ROWS - 3))
    power = 10.0 ** math.floor(math.log10(least_step))
    step = next(power * size for size in _ROUND_STEPS if power * size >= least_step)
    first_column = round((left + right) / 2 / step) + _COLUMNS // 2
    first_row, last_row = math.floor(top / step), math.ceil(bottom / step)
    counts = [_COLUMNS, 1, last_row - first_row + 1, len(site.wires)]
    return [*counts, -step, 0.0, step, first_column * step, float(_release_in(site)[1]), first_row * step]


def _greatest_force(site: Site, grid: Sequence[float]) -> float:
    """With a margin, as a large grid is only sampled."""
    axes = [
        first + step * np.linspace(0, count - 1, min(int(count), _MOST_POINTS_SAMPLED))
        for count, step, first in zip(grid[:3], grid[4:7], grid[7:], strict=True)
    ]
    forces = np.linalg.norm(site.force(np.stack(np.meshgrid(*axes), axis=-1)), axis=-1)
    return 1.1 * float(np.nan_to_num(forces).max())


def _release_in(site: Site) -> Array:
    """The origin, where a design's gravity is exact; along an axis whose range misses it, the middle."""
    least, greatest = site.region_in
    return np.where((least <= 0) & (greatest > 0), 0.0, (least + greatest) / 2)


def _store_deck(site: Site, model: ModelStore | None) -> list[str]:
    from ....core.coils.store import STANDARD_GRAVITY_FT_PER_S2
    from .store.punch import ModelStore, punch_store

    release_in = _release_in(site)
    model = model or ModelStore.to_suit(float(np.ptp(site.region_in[:, 2])))
    pull = float(np.linalg.norm(site.force(release_in))) / model.slug_per_in3_of_iron
    if math.isnan(pull):
        raise ValueError("the middle of the grid, where the store would be released, is on a wire")
    gravity = pull + STANDARD_GRAVITY_FT_PER_S2
    store = punch_store(model, release_in, site.region_in, gravity, site.constants, len(site.wires))
    return [*store, *punch_cards(cards.TITLE, [site.title]), *site.cards_after_grid()]
