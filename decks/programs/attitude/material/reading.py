"""Reading a rod's material: coefficients, a data sheet, a whole rod, or what a fit has punched."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .....core.attitude import DataSheetPreisach, FittedPreisach, FlatleyRod, ReferenceCurves, Rod
from .....core.attitude.materials.models import symmetric_preisach
from .....core.attitude.materials.polynomials import CURVES
from .....core.attitude.materials.synthetic import synthetic_family
from .....core.attitude.rods import (
    AMPERES_PER_METRE_PER_OERSTED,
    GAUSS_PER_KILOGAUSS,
    LEAST_SLENDERNESS,
    TESLA_PER_KILOGAUSS,
)
from ....cards.deck_reader import DeckReader
from ....cards.field_map import CannotFollowError, CardValues
from ....cards.layout import Field
from ....problems import DeckError, Kind, Place, Problems
from . import cards
from .cards import A1, BR, BS, DM, HC, HFAH, IC, MAT
from .flaws import poor_fit, report_faults

# A rod's own field leaves it a remanence of well under this share of saturation, and no alloy has so little.
_REMANENCE_OF_A_ROD = 0.03
# A rod's fit has about half the BR/HC that its shape allows, and a data sheet a hundred times that.
_TIMES_WHAT_THE_SHAPE_ALLOWS = 5.0


@dataclass(frozen=True)
class Material:
    """`place` is where warnings about it point. Polynomials have one of ORIGINS for each curve."""

    model: ReferenceCurves | DataSheetPreisach | FittedPreisach | FlatleyRod
    place: Place
    demagnetisation: float = np.nan
    origins: Sequence[str] = ()


@dataclass(frozen=True)
class DataSheet:
    """MAT 2, whose curves are still to be derived, which takes too long for `read`."""

    opening: CardValues
    figures: CardValues
    demagnetisation: float

    @property
    def tip_field_oe(self) -> float:
        return self.opening.real(HFAH)

    def material(self, tip_field_oe: float, problems: Problems) -> Material:
        place = self.figures.place(HC)
        coercivity, remanence, saturation, _ = self.figures.reals()
        try:
            family = synthetic_family(coercivity, remanence, saturation, self.demagnetisation, tip_field_oe)
        except ValueError as failure:
            message = f"HC, BR and BS give no curves for a tip at {tip_field_oe:g} Oe: {failure}"
            raise DeckError.at(place, message) from None
        if warning := poor_fit(family.curves, float(family.worst_errors_kg.max())):
            problems.warn(place, f"{warning}. MAT 4 traces this data sheet with no polynomials")
        report_faults(family.curves, [place] * CURVES, problems)
        return Material(family.curves, place, self.demagnetisation, ["synthetic"] * CURVES)


def read_material(reader: DeckReader, rod: Rod | None, *, needs_tip: bool) -> Material | DataSheet | None:
    """None after an error. `rod` is None if its card was at fault."""
    opening = reader.read(cards.MATERIAL)
    kind = opening.count(MAT)
    if kind == cards.FILE:
        return _from_file(reader, opening)
    if opening.real(HFAH) == 0 and (kind == cards.COEFFICIENTS or (needs_tip and kind == cards.FITTED_SHEET)):
        opening.error(HFAH, "HFAH is 0 or blank; give the external field at the tip of the major loop")
    if kind == cards.WHOLE_ROD:
        return _read_whole_rod(reader, rod)
    if kind in (cards.FITTED_SHEET, cards.TRACED_SHEET):
        return _read_data_sheet(reader, opening, rod)
    return _read_punched(reader, opening)


def warn_of_unread_tape(reader: DeckReader) -> None:
    """Call when all the deck's materials have been read."""
    openings = [use.entries[0] for use in reader.uses.values() if use.layout == cards.MATERIAL]
    if reader.options.tape is not None and openings and not reader.asked_for_tape:
        reader.asked_for_tape = True
        message = f"MAT is {openings[0].value}, so the file named by --tape is not read; 3 would read it"
        reader.problems.warn(openings[0].place(reader.deck), message, kind=MAT.name)


def _read_punched(reader: DeckReader, opening: CardValues) -> Material | None:
    is_density = opening.integer(MAT) == cards.DENSITY
    material = _read_density(reader, opening) if is_density else _read_curves(reader, opening)
    warnings: list[tuple[Place, list[str]]] = []
    while not reader.at_end and reader.cards.data[reader.next_card - 1].startswith(cards.WARNING_WORD):
        record = reader.read(cards.WARNING)
        if not (warnings and record.text(cards.WORD).endswith(cards.GOES_ON)):
            warnings.append((record.place(cards.WORD), []))
        warnings[-1][1].append(record.text(cards.TEXT).strip())
    for place, lines in warnings:
        reader.problems.warn(place, f"the fit of this material warned that {' '.join(lines)}", kind="fit")
    return material


def _read_curves(reader: DeckReader, opening: CardValues) -> Material | None:
    errors = reader.problems.error_count
    records = [reader.read(cards.CURVE) for _ in range(CURVES)]
    for number, record in enumerate(records, 1):
        if record.entry(IC).sound and record.integer(IC) != number:
            record.error(IC, f"IC is {record.integer(IC)} where curve {number} belongs; keep them in order")
        elif number == 1 and record.real(A1) > -1e-6:
            record.error(A1, "A1 of curve 1 must be below 0: the major branch begins at the negative tip")
        elif number > 1 and record.real(A1) <= records[number - 2].real(A1):
            record.error(A1, f"A1 of curve {number} must be above that of curve {number - 1}")
    if reader.problems.error_count > errors or not (opening.sound and opening.real(HFAH)):
        return None
    curves = ReferenceCurves(np.array([record.reals()[2:] for record in records]), opening.real(HFAH))
    report_faults(curves, [record.place(A1) for record in records], reader.problems)
    origins = [cards.ORIGINS[record.integer(cards.ISRC)] for record in records]
    return Material(curves, opening.place(HFAH), origins=origins)


def _read_density(reader: DeckReader, opening: CardValues) -> Material | None:
    grid = reader.read(cards.GRID)
    count = grid.count(cards.NCELL)
    edges, cells = reader.read(cards.EDGES, count), reader.read(cards.CELLS, count * (count + 2))
    if not (grid.sound and edges.sound and cells.sound):
        return None
    upper, fluxes = edges.rows()[:, 0], cells.rows()[:, 0]
    for row in np.flatnonzero(np.diff(upper) <= 0)[:1].tolist():
        edges.error(cards.HEDGE, f"HEDGE({row + 2}) must be above the one before", row=row + 1)
        return None
    demagnetisation = grid.real(cards.GRID_DM)
    model = symmetric_preisach(np.concatenate([-upper[::-1], [0], upper]), fluxes, demagnetisation)
    return Material(model, opening.place(MAT), demagnetisation)


def _is_below_saturation(figures: CardValues, remanence: Field, saturation: Field) -> bool:
    found, most = figures.real(remanence), figures.real(saturation)
    if figures.entry(saturation).sound and found >= most:
        figures.error(remanence, f"BR is {found:g}; the remanence must be below BS, {most:g}")
    return found < most


def _read_data_sheet(reader: DeckReader, opening: CardValues, rod: Rod | None) -> Material | DataSheet | None:
    figures = reader.read(cards.DATA_SHEET)
    if not _is_below_saturation(figures, BR, BS) or not figures.sound or rod is None:
        return None
    coercivity, remanence, saturation, stated = figures.reals().tolist()
    if stated == 0 and rod.length_m < LEAST_SLENDERNESS * rod.diameter_m:
        figures.error(DM, f"DM must be given for a rod less than {LEAST_SLENDERNESS:g} diameters long")
        return None
    if remanence < _REMANENCE_OF_A_ROD * saturation:
        figures.warn(
            BR,
            f"BR is only {remanence / saturation:.2%} of BS, which looks like a fit to a whole rod and not a "
            "data sheet. The rod would be demagnetised twice, and lose far too little; MAT 5 takes a whole "
            "rod's HC, BR and BS, in A/m and T",
        )
    demagnetisation = stated or rod.demagnetisation
    if opening.integer(MAT) == cards.FITTED_SHEET:
        return DataSheet(opening, figures, demagnetisation)
    model = DataSheetPreisach(coercivity, remanence, saturation, demagnetisation)
    return Material(model, figures.place(HC), demagnetisation)


def _read_whole_rod(reader: DeckReader, rod: Rod | None) -> Material | None:
    figures = reader.read(cards.ROD_FIT)
    if not _is_below_saturation(figures, cards.ROD_BR, cards.ROD_BS) or not figures.sound:
        return None
    coercivity, *fluxes = figures.reals().tolist()
    model = FlatleyRod(
        coercivity / AMPERES_PER_METRE_PER_OERSTED, *(it / TESLA_PER_KILOGAUSS for it in fluxes)
    )
    if rod and rod.length_m >= LEAST_SLENDERNESS * rod.diameter_m:
        times = model.remanence_kg * GAUSS_PER_KILOGAUSS * rod.demagnetisation / model.coercivity_oe
        if times > _TIMES_WHAT_THE_SHAPE_ALLOWS:
            figures.warn(
                cards.ROD_BR,
                f"BR is {times:.3g} times what a rod of this shape can keep with this HC, which looks like "
                "an alloy's data sheet. MAT 5 applies no demagnetisation, so the rod would damp far too "
                "well; MAT 4 takes a data sheet, in Oe and kG",
            )
    return Material(model, figures.place(cards.ROD_HC))


def _from_file(reader: DeckReader, opening: CardValues) -> Material | None:
    def refuse(cause: str) -> None:
        message = f"MAT is 3, which reads the file that POLYFIT or PREISACH punched, but {cause}"
        reader.problems.error(opening.place(MAT), message, kind=Kind.TAPE_FILE)

    if opening.real(HFAH):
        opening.warn(HFAH, "HFAH is not used when MAT is 3: the file has its own")
    # Several sets of rods may ask for the file, whose problems are worth telling once.
    problems = Problems() if reader.tape else reader.problems
    try:
        file = DeckReader(reader.open_tape(), reader.options, problems)
        first = file.read(cards.MATERIAL)
        kind = first.integer(MAT)
        if not (kind == cards.DENSITY or (kind == cards.COEFFICIENTS and first.real(HFAH))):
            refuse(f"{file.deck.name} does not begin with MAT = 1 and HFAH, or with MAT = 6")
            return None
        material = _read_punched(file, first)
        file.finish()
    except DeckError as failure:
        refuse(f"{failure.diagnostics[0].place.file}: {failure.diagnostics[0].message}. Name it with --tape")
    except CannotFollowError:
        pass
    else:
        return material
    return None
