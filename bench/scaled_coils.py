"""Coil decks of a given size, for the benchmarks."""

from collections.abc import Callable

import numpy as np
from scaled import ScaledDeck, deck_of, sample_cards

from magdeck.core.coils import Wires


def square_loops(wires: int) -> Wires:
    """Squares around the z axis, each a little turned, so that no wire is along an axis."""
    loops = np.arange(wires // 4)[:, None]
    angles = np.pi / 2 * np.arange(4) + 0.1 + 0.01 * loops
    heights = -45 + 90 * loops / len(loops)
    corners = np.stack(np.broadcast_arrays(80 * np.cos(angles), 80 * np.sin(angles), heights), axis=-1)
    return Wires.loops(corners.round(4), round(4e7 / wires))


def survey_cards(wires: int, counts: tuple[int, int, int]) -> list[str]:
    """TABLE's cards, for a grid that fills a cube of 40 inches."""
    constants, title, *_, x_totals, z_totals = sample_cards("table")
    grid = "".join(f"{count:4d}" for count in (*counts, wires))
    grid += "".join(f"{inches:8.4f}" for inches in (*(40 / count for count in counts), -20, -20, -20))
    wire_cards = [("%8.4f" * 6 + "%#10.0f") % tuple(row) for row in square_loops(wires).table]
    return [constants, title, grid, *wire_cards, x_totals, z_totals]


def _table(factor: int) -> ScaledDeck:
    return deck_of("table", survey_cards(128, (50, 10 * factor, 50)))


def _plot(factor: int) -> ScaledDeck:
    return deck_of("plot", sample_cards("plot")[:12] + survey_cards(128, (31, 10 * factor, 100)))


def _coils(factor: int) -> ScaledDeck:
    cards = sample_cards("coils")
    cards[3] = "24242424" if factor == 1 else "99999999"
    return deck_of("coils", cards)


def _store(factor: int) -> ScaledDeck:
    cards = sample_cards("store")
    cards[10] = f"{cards[10][:14]}{1e-4 / factor:14.8f}{cards[10][28:]}"
    return deck_of("store", cards)


def _design(factor: int) -> ScaledDeck:
    cards = sample_cards("design")[:10]
    cards[7] = "24242424" if factor == 1 else "99999999"
    stores = [f"{2.0 * (n % 15):10.1f}{2.0 * (n // 15):10.1f}{0:10.1f}" for n in range(20 * factor)]
    return deck_of("design", [*cards, f"{len(stores):10d}", *stores])


def _field(factor: int) -> ScaledDeck:
    rows = (",".join(f"{value:.4f}" for value in row) for row in square_loops(400 * factor).table)
    header = "x1 (in),y1 (in),z1 (in),x2 (in),y2 (in),z2 (in),current (A)"
    return "scaled.csv", "\n".join([header, *rows]) + "\n", {}


DECKS: dict[str, Callable[[int], ScaledDeck]] = {
    "table": _table,
    "plot": _plot,
    "coils": _coils,
    "store": _store,
    "design": _design,
    "field": _field,
}
