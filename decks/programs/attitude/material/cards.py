"""The layouts of a material's cards, and the cards that the fits punch."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Sequence

from .....core.attitude import FittedPreisach, ReferenceCurves
from .....core.attitude.materials.models import distinct_fluxes_kg
from .....core.attitude.materials.polynomials import CURVES, TERMS
from .....core.attitude.vectors import Array
from ....cards.layout import Field, Layout, Usual
from ....cards.punch import punch_cards
from ....file_kinds import FileKind
from ..cards import GREATEST_FLUX_KG, STRONGEST_FIELD_OE, zero_or

ORIGINS = ("given", "measured", "synthetic")
WEAKEST_TIP_OE = 1e-3

COEFFICIENTS, FITTED_SHEET, FILE, TRACED_SHEET, WHOLE_ROD, DENSITY = range(1, 7)
MAT = Field(
    "MAT",
    "1: 88 coefficients; 2: a data sheet, as polynomials; 3: the punched file named by --tape; "
    "4: a data sheet, as a Preisach model; 5: a whole rod in SI; 6: PREISACH's cards",
    choices=(COEFFICIENTS, FITTED_SHEET, FILE, TRACED_SHEET, WHOLE_ROD, DENSITY),
)
HFAH = Field(
    "HFAH",
    "external field at the tip of the major loop, for MAT 1 and 2 only; "
    "GOLD-N-ROD with MAT 2 takes 0 for the most at perigee",
    "Oe",
    rule=zero_or(WEAKEST_TIP_OE, STRONGEST_FIELD_OE),
)
MATERIAL = Layout("material", "(I5,F10.0)", (MAT, HFAH))

IC = Field("IC", "number of the curve", low=1, high=CURVES)
ISRC = Field("ISRC", "where it came from: 0 not stated, 1 measured, 2 synthetic", choices=(0, 1, 2))
A1 = Field("A1", "flux density where it begins", "kG", low=-GREATEST_FLUX_KG, high=GREATEST_FLUX_KG)
_HIGHER = tuple(
    Field(f"A{power + 1}", f"coefficient of H^{power}", f"kG/Oe^{power}", low=-1e30, high=1e30)
    for power in range(1, TERMS)
)
CURVE = Layout(
    "reference curve",
    "(2I2,4E17.0/4X,4E17.0)",
    (IC, ISRC, A1, *_HIGHER),
    when="eleven times if MAT is 1, lowest first; H counts from the curve's beginning",
)

HC = Field(
    "HC", "coercivity (1 A/m is 0.012566 Oe)", "Oe", low=1e-4, high=1000, usual=Usual(0.001, 0.5, ("A/m",))
)
BR = Field(
    "BR",
    "remanence in kilogauss (1 T is 10 kG)",
    "kG",
    low=1e-3,
    high=GREATEST_FLUX_KG,
    usual=Usual(0.8, 25, ("T",)),
)
BS = Field(
    "BS", "saturation in kilogauss", "kG", low=1e-2, high=GREATEST_FLUX_KG, usual=Usual(2.5, 25, ("T",))
)
DM = Field("DM", "demagnetisation factor; 0 derives it from the rod's size", "Oe/G", low=0, high=1)
DATA_SHEET = Layout("data sheet", "(4F10.0)", (HC, BR, BS, DM), when="if MAT is 2 or 4")

ROD_HC = Field("HC", "coercivity of the whole rod", "A/m", low=1e-3, high=1e5, usual=Usual(0.1, 100, ("Oe",)))
ROD_BR = Field("BR", "remanence of the whole rod, in tesla", "T", low=1e-8, high=3)
ROD_BS = Field("BS", "saturation of the whole rod, in tesla", "T", low=1e-4, high=3)
ROD_FIT = Layout("whole rod", "(3F10.0)", (ROD_HC, ROD_BR, ROD_BS), when="if MAT is 5")

NCELL = Field("NCELL", "cells from no field to the tip", low=1, high=50)
GRID_DM = Field(
    "DM", "demagnetisation factor; 0 if H is already the external field", "Oe/G", low=0, high=1000
)
GRID = Layout("Preisach grid", "(I5,E15.0)", (NCELL, GRID_DM), when="if MAT is 6, with the next two lists")
HEDGE = Field("HEDGE", "inner field at a cell's upper edge", "Oe", low=1e-12, high=100 * STRONGEST_FIELD_OE)
EDGES = Layout("cell edges", "(4E18.0)", each=(HEDGE,), when="NCELL values, rising")
BCELL = Field("BCELL", "flux density that a cell adds", "kG", low=0, high=100 * GREATEST_FLUX_KG)
CELLS = Layout(
    "cell fluxes",
    "(5E14.0)",
    each=(BCELL,),
    when="NCELL reversible parts, then NCELL x (NCELL + 1) switching parts",
)

WARNING_WORD, GOES_ON = "WARNING", "+"
_WARNING_COLUMNS = 64
WORD = Field("WORD", f"{WARNING_WORD}, or {WARNING_WORD}{GOES_ON} where the text goes on")
TEXT = Field("TEXT", "what the fit warned of, which every run repeats")
WARNING = Layout(
    "fit's warning", f"(A8,A{_WARNING_COLUMNS})", (WORD, TEXT), when="any number, after MAT 1 or 6"
)

LAYOUTS = (MATERIAL, CURVE, DATA_SHEET, ROD_FIT, GRID, EDGES, CELLS, WARNING)

_PUNCHED_OPENING = re.compile(r" {4}(?:1 *[0-9.E+-]+ *\n 1 [012] *-|6 *\n +[0-9]+ +)[0-9]\.[0-9]+E[+-]")
PUNCHED_FILE = FileKind(
    "a rod's material, punched for MAT 3 of GOLD-N-ROD or HYSTOR",
    lambda file, _: bool(_PUNCHED_OPENING.match("\n".join(file.cards[:2]))),
    is_tape=True,
)


def curve_cards(curves: ReferenceCurves, origins: Sequence[str]) -> list[str]:
    """Rounded to ten digits, which leaves a blank between fields."""
    cards = punch_cards(MATERIAL, [COEFFICIENTS, float(f"{curves.tip_field_oe:.7g}")])
    for number, (origin, row) in enumerate(zip(origins, curves.coefficients, strict=True), 1):
        terms = "".join(f"{value + 0.0:17.9E}" for value in row)
        cards += [f"{number:2d}{ORIGINS.index(origin):2d}{terms[:68]}", f"    {terms[68:]}"]
    return cards


def density_cards(model: FittedPreisach) -> list[str]:
    edges = model.edges_oe[model.edges_oe > 0]
    return [
        f"{DENSITY:5d}",
        f"{len(edges):5d}{model.demagnetisation:15.7E}",
        *_listed(edges, "18.10E", 4),
        *_listed(distinct_fluxes_kg(model), "14.7E", 5),
    ]


def warning_cards(warnings: Sequence[str]) -> list[str]:
    """In ASCII, since a warning may quote the name of a loop."""
    cards = []
    for warning in warnings:
        plain = "".join(letter if " " <= letter <= "~" else "?" for letter in warning)
        first, *others = textwrap.wrap(plain, _WARNING_COLUMNS, break_on_hyphens=False)
        cards += [f"{WARNING_WORD} {first}", *(WARNING_WORD + GOES_ON + line for line in others)]
    return cards


def _listed(values: Array, descriptor: str, on_a_card: int) -> list[str]:
    fields = [format(value, descriptor) for value in values]
    return ["".join(fields[first : first + on_a_card]) for first in range(0, len(fields), on_a_card)]
