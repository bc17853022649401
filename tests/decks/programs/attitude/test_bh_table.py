"""One loop, as many instruments would write it."""

import json
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from support import errors_of, run_text

LOOPS = Path(__file__).parent / "loops"
FIELD = np.linspace(-0.5, 0.5, 21)
UP = -3.5 + 4 * (FIELD + 0.5) + 3 * (FIELD + 0.5) ** 2
DOWN = -UP[::-1]
H, B = np.append(FIELD[::-1], FIELD), np.append(DOWN[::-1], UP)
# B = H + 4π m / V in Gaussian units, for 0.01 cm³.
EMU = (1000 * B - H) * 0.01 / (4 * np.pi)


def table(heading, *columns, between=","):
    rows = (
        between.join(f"{it[at]:.10g}" if at < len(it) else "" for it in columns)
        for at in range(len(columns[0]))
    )
    return "\n".join([heading, *rows]) + "\n"


FORMS = {
    "mT": (table("H (mT),B (T)", H / 10, B / 10), {}),
    "T": (table("µ0H (T),B (mT)", H / 1e4, B * 100), {}),
    "settings above": (table("Loop tracer\nRate = 2 Oe/s\nTurns: 40\n\nField (Oe),B field (kG)", H, B), {}),
    "emu": (table("Field (Oe),Moment (emu)", H, EMU), {"volume": "10 mm3"}),
    "stated volume": (table("Sample volume = 0.01 cm3\nH (Oe),Moment (A·m²)", H, EMU / 1000), {}),
    "units below": (table("Field,Moment\n(T),(emu)", H / 1e4, EMU), {"volume": "10 mm3"}),
    "M": (table("H (Oe),M (kA/m)", H, EMU / 0.01), {}),
    "M in cgs": (table("H (Oe),Magnetization (emu/cm3)", H, EMU / 0.01), {}),
    "J": (table("H (Oe),J (T)", H, B / 10 - H / 1e4), {}),
    "one H": (table("H (Oe),B up (kG),B down (kG)", FIELD, UP, DOWN), {}),
    "two H": (table("H1 (Oe),B1 (kG),H2 (Oe),B2 (kG)", FIELD, UP, FIELD[::-1], DOWN[::-1]), {}),
    "no headings": (table("", EMU, H, between="\t"), {"columns": "m (emu),H (Oe)", "volume": "0.01 cc"}),
}


# One reader converts the units for all three, so the slower fits get only each arrangement of columns.
@pytest.mark.parametrize(
    ("form", "program"),
    [*product(FORMS, ["ratfit"]), *product(["mT", "one H", "two H", "no headings"], ["polyfit", "preisach"])],
)
def test_every_form_gives_the_same_points(form, program):
    text, settings = FORMS[form]
    cases = run_text(text, program, "export.txt", **settings).cases
    field, flux = (np.concatenate([case.tables["points"].column(name) for case in cases]) for name in "hb")
    assert {*zip(field.round(6), flux.round(6), strict=True)} == {*zip(H.round(6), B.round(6), strict=True)}


def test_branches_side_by_side_may_differ_in_length():
    text = table("H1 (Oe),B1 (kG),H2 (Oe),B2 (kG)", FIELD, UP, FIELD[::-2], DOWN[::-2])
    assert run_text(text, "polyfit", "a.csv").cases[0].values["major_loop_area"] == pytest.approx(1, rel=0.01)


@pytest.mark.parametrize(
    ("text", "settings", "cause"),
    [
        (table("H (Oe),B (kG),B fitted (kG)", H, B, B * 1.01), {}, "keep one of them"),
        (table("H (Oe),B (kG),B (G)", FIELD, UP, UP * 1000), {}, "keep one of them"),
        (table("H (Oe),H (A/m),B (kG)", H, H * 79.6, B), {}, "keep one of them"),
        (table("H (Oe),B (kG)", H, B), {"volume": "1 cm3"}, "it is for a moment"),
        (table("H (Oe),Moment (emu/g)", H, EMU), {}, "no unit that is known"),
        (FORMS["emu"][0], {"volume": "0.01"}, "give the unit too"),
        (FORMS["emu"][0], {"volume": "0.01 mm3"}, "check the volume"),
        (table("Volume = 0 cm3\nH (Oe),Moment (emu)", H, EMU), {}, "above 0"),
    ],
    ids=lambda it: "" if isinstance(it, dict) else it.partition("\n")[0],
)
def test_a_doubtful_table_is_refused(text, settings, cause):
    assert cause in errors_of(text, "preisach", "a.csv", **settings)[0].message


@pytest.mark.parametrize(
    ("name", "need"),
    [("vsm-export.txt", "--volume"), ("key-value-export.txt", "--columns"), ("two-columns.txt", "--columns")],
)
def test_an_export_says_what_it_needs(magdeck, name, need):
    for choice in (), ("--program", "preisach"):
        status, _, err = magdeck("run", LOOPS / name, *choice)
        assert status == 2 and need in err
    given = "--columns", "H (Oe),moment (emu)", "--volume", "1e-6 cm3"
    assert magdeck("run", LOOPS / name, *given).status == 0


def test_with_no_program_a_table_goes_to_polyfit(magdeck):
    result = json.loads(magdeck("run", LOOPS / "field-in-tesla.csv", "--json").out)
    assert result["program"] == "polyfit" and result["cases"][0]["values"]["tip_field"] == pytest.approx(200)
