"""The cards that give a rod's material: coefficients, a data sheet, or POLYFIT's punched file."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....core.attitude import ReferenceCurves, Rod
from ....core.attitude.materials.curves import Fault
from ....core.attitude.materials.polynomials import CURVES, TERMS
from ....core.attitude.materials.synthetic import synthetic_family
from ....core.attitude.rods import LEAST_SLENDERNESS
from ...cards.deck_reader import DeckReader
from ...cards.field_map import CannotFollowError, CardValues
from ...cards.layout import Field, Layout
from ...cards.punch import punch_cards
from ...problems import DeckError, Kind, Place, Problems
from .cards import GREATEST_FLUX_KG, STRONGEST_FIELD_OE, zero_or

ORIGINS = ("given", "measured", "synthetic")
WEAKEST_TIP_OE = 1e-3
# As multiples of the flux density at the tip.
_POOR_FIT = 0.03
_ABSURD_FAULT = 10.0

_COEFFICIENTS, _DATA_SHEET, _FILE = 1, 2, 3
MAT = Field(
    "MAT",
    "1: the 88 coefficients follow; 2: a data sheet follows; 3: read POLYFIT's punched file, named by --tape",
    choices=(_COEFFICIENTS, _DATA_SHEET, _FILE),
)
HFAH = Field(
    "HFAH",
    "external field at the tip of the major loop; GOLD-N-ROD with MAT 2 takes 0 for the most at perigee",
    "Oe",
    rule=zero_or(WEAKEST_TIP_OE, STRONGEST_FIELD_OE),
)
IC = Field("IC", "number of the curve", low=1, high=CURVES)
ISRC = Field("ISRC", "where it came from: 0 not stated, 1 measured, 2 synthetic", choices=(0, 1, 2))
A1 = Field("A1", "flux density where it begins", "kG", low=-GREATEST_FLUX_KG, high=GREATEST_FLUX_KG)
_HIGHER = tuple(
    Field(f"A{power + 1}", f"coefficient of H^{power}", f"kG/Oe^{power}", low=-1e30, high=1e30)
    for power in range(1, TERMS)
)
HC = Field("HC", "coercivity (1 A/m is 0.012566 Oe)", "Oe", low=1e-4, high=1000)
BR = Field("BR", "remanence in kilogauss (1 T is 10 kG)", "kG", low=1e-3, high=GREATEST_FLUX_KG)
BS = Field("BS", "saturation in kilogauss", "kG", low=1e-2, high=GREATEST_FLUX_KG)
DM = Field("DM", "demagnetisation factor; 0 derives it from the rod's size", "Oe/G", low=0, high=1)

MATERIAL = Layout("material", "(I5,F10.0)", (MAT, HFAH))
CURVE = Layout(
    "reference curve",
    "(2I2,4E17.0/4X,4E17.0)",
    (IC, ISRC, A1, *_HIGHER),
    when="eleven times if MAT is 1, lowest first; H counts from the curve's beginning",
)
DATA_SHEET_CARD = Layout("data sheet", "(4F10.0)", (HC, BR, BS, DM), when="if MAT is 2")
LAYOUTS = (MATERIAL, CURVE, DATA_SHEET_CARD)


@dataclass(frozen=True)
class Material:
    """`origins` has one of ORIGINS for each curve. `place` is where warnings about it point."""

    curves: ReferenceCurves
    origins: Sequence[str]
    place: Place
    demagnetisation: float = np.nan


@dataclass(frozen=True)
class DataSheet:
    """A material whose curves are still to be derived, which takes too long for `read`."""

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
        warn_of_poor_fit(family.curves, float(family.worst_errors_kg.max()), place, problems)
        report_faults(family.curves, [place] * CURVES, problems)
        return Material(family.curves, ["synthetic"] * CURVES, place, self.demagnetisation)


def read_material(reader: DeckReader, rod: Rod | None, *, needs_tip: bool) -> Material | DataSheet | None:
    """None after an error. `rod` is None if its card was at fault."""
    opening = reader.read(MATERIAL)
    kind = opening.count(MAT)
    if kind == _FILE:
        return _from_file(reader, opening)
    if reader.options.tape is not None:
        reader.asked_for_tape = True
        opening.warn(MAT, f"MAT is {kind}, so the file named by --tape is not read; 3 would read it")
    if opening.real(HFAH) == 0 and (needs_tip or kind == _COEFFICIENTS):
        opening.error(HFAH, "HFAH is 0 or blank; give the external field at the tip of the major loop")
    return _read_curves(reader, opening) if kind == _COEFFICIENTS else _read_data_sheet(reader, opening, rod)


def material_cards(curves: ReferenceCurves, origins: Sequence[str]) -> list[str]:
    """Rounded to ten digits, which leaves a blank between fields."""
    cards = punch_cards(MATERIAL, [_COEFFICIENTS, float(f"{curves.tip_field_oe:.7g}")])
    for number, (origin, row) in enumerate(zip(origins, curves.coefficients, strict=True), 1):
        terms = "".join(f"{value + 0.0:17.9E}" for value in row)
        cards += [f"{number:2d}{ORIGINS.index(origin):2d}{terms[:68]}", f"    {terms[68:]}"]
    return cards


def warn_of_poor_fit(curves: ReferenceCurves, error_kg: float, place: Place, problems: Problems) -> None:
    if error_kg > _POOR_FIT * curves.tip_flux_kg:
        problems.warn(
            place,
            f"the reference curves miss the loops that they stand for by up to {error_kg:.3g} kG "
            f"({error_kg / curves.tip_flux_kg:.0%} of the tip): the knee is too sharp for the seventh "
            "degree, so the damping cannot be trusted",
        )


def report_faults(curves: ReferenceCurves, places: Sequence[Place], problems: Problems) -> None:
    """`places` has one for each curve."""
    for fault in curves.faults():
        if fault.size_kg > _ABSURD_FAULT * curves.tip_flux_kg:
            problems.error(places[fault.curve - 1], f"{_in_words(fault)}, which no material does")
        else:
            problems.warn(places[fault.curve - 1], _in_words(fault), kind="curve")


def _in_words(fault: Fault) -> str:
    size, where = f"{fault.size_kg:.3g} kG", f"{fault.rise_oe:.3g} Oe from its beginning"
    if fault.kind == "misses tip":
        return f"curve 1 misses the tip of the major loop by {size}: it should reach -A1 at twice HFAH"
    if fault.kind == "falls":
        return f"curve {fault.curve} is not monotonic: it has fallen by {size} at {where}"
    other = f"curve {fault.curve - 1}" if fault.curve > 1 else "the descending branch of the major loop"
    return f"curve {fault.curve} crosses {other}, by {size} at {where}"


def _read_curves(reader: DeckReader, opening: CardValues) -> Material | None:
    errors = reader.problems.error_count
    records = [reader.read(CURVE) for _ in range(CURVES)]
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
    return Material(curves, [ORIGINS[record.integer(ISRC)] for record in records], opening.place(HFAH))


def _read_data_sheet(reader: DeckReader, opening: CardValues, rod: Rod | None) -> DataSheet | None:
    figures = reader.read(DATA_SHEET_CARD)
    if figures.entry(BS).sound and figures.real(BR) >= figures.real(BS):
        figures.error(BR, f"BR is {figures.real(BR):g}; the remanence must be below BS, {figures.real(BS):g}")
    if rod is None:
        return None
    if figures.real(DM) == 0 and rod.length_m < LEAST_SLENDERNESS * rod.diameter_m:
        message = f"DM must be given for a rod less than {LEAST_SLENDERNESS:g} diameters long"
        figures.error(DM, message)
    return DataSheet(opening, figures, figures.real(DM) or rod.demagnetisation)


def _from_file(reader: DeckReader, opening: CardValues) -> Material | None:
    def refuse(cause: str) -> None:
        message = f"MAT is 3, which reads the file that POLYFIT punched, but {cause}"
        reader.problems.error(opening.place(MAT), message, kind=Kind.TAPE_FILE)

    if opening.real(HFAH):
        opening.warn(HFAH, "HFAH is not used when MAT is 3: the file has its own")
    try:
        file = DeckReader(reader.open_tape(), reader.options, reader.problems)
        first = file.read(MATERIAL)
        if first.integer(MAT) != _COEFFICIENTS or not first.real(HFAH):
            refuse(f"{file.deck.name} does not begin with MAT = 1 and HFAH")
            return None
        material = _read_curves(file, first)
        file.finish()
    except DeckError as failure:
        refuse(f"{failure.diagnostics[0].place.file}: {failure.diagnostics[0].message}. Name it with --tape")
    except CannotFollowError:
        pass
    else:
        return material
    return None
