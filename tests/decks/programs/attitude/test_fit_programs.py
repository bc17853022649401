import numpy as np
import pytest
from support import errors_of, overtype, run_text, sample_text

DECK, RATIONAL = sample_text("polyfit"), sample_text("ratfit")
RISE = np.linspace(0, 1, 41)
# A Rayleigh loop, whose branch is a parabola and whose area is 1 Oe-kG.
UP = np.column_stack([RISE - 0.5, -3.5 + 4 * RISE + 3 * RISE**2])
LOOP = np.vstack([-UP, UP[1:]])


def csv(points, header="H (Oe),B (kG)", units=(1, 1), name=""):
    return "".join([header + "\n" * bool(header), *(f"{name}{h:.12g},{b:.12g}\n" for h, b in points * units)])


def one_curve(points, heading, control="    1"):
    cards = [
        "".join(f"{value:10.6f}" for value in points[at : at + 3].flat) for at in range(0, len(points), 3)
    ]
    return "\n".join(["TEST", control, f"{len(points):5}{heading:5}", *cards])


def test_the_sample_is_stretched_as_in_the_report():
    result = run_text(DECK, "polyfit")
    (case,) = result.cases
    assert not result.diagnostics
    assert case.values["stretch_c"] == pytest.approx(0.68366, abs=5e-6)
    assert (case.values["tip_field"], case.values["tip_flux"]) == pytest.approx((0.5924, 9.2))
    assert case.tables["reference_curves"].column("a1") == pytest.approx(np.linspace(-9.2, 9.2, 11))
    assert case.tables["points"].column("h_external")[0] == pytest.approx(-0.405)
    assert set(case.tables["reference_curves"].column("origin")) == {"synthetic"}


def test_the_stretched_tip_can_come_from_table_4_1():
    cards = overtype(DECK, 2, 31, "       0.0").splitlines()
    cards.insert(2, "     0.140       4.0     0.202       6.0     0.405       8.0")
    assert run_text("\n".join(cards), "polyfit").cases[0].values["tip_field"] == pytest.approx(0.59448)


@pytest.mark.parametrize("heading", [1, -1])
def test_a_curve_is_turned_to_ascend_and_translated(heading):
    fits = run_text(one_curve(heading * UP, heading), "polyfit").cases[0].tables["fits"]
    assert [fits.column(f"a{n}")[0] for n in range(1, 9)] == pytest.approx(
        [-3.5, 4, 3, 0, 0, 0, 0, 0], abs=1e-8
    )


@pytest.mark.parametrize(
    ("header", "units", "name"),
    [
        ("H (Oe),B (G)", (1, 1000), "a.csv"),
        ("H (A/m),B (T)", (79.5774715459, 0.1), "-"),
        ("h_kA/m,b_mT", (0.0795774715459, 100), "a.csv"),
    ],
)
def test_a_loop_in_any_units(header, units, name):
    result = run_text(csv(LOOP, header, units), "polyfit", name)
    (case,) = result.cases
    assert not result.diagnostics
    assert case.tables["fits"].column("da").tolist() == [-1, 1]
    assert case.values["worst_error"] < 1e-9
    assert case.values["major_loop_area"] == pytest.approx(1, rel=0.002)
    assert case.tables["reference_curves"].column("origin").tolist() == ["measured", *["synthetic"] * 10]


def test_settings_pick_shear_and_stretch_a_loop():
    text = csv(LOOP, "loop,H (Oe),B (kG)", name="small,") + csv(2 * LOOP, "", name="large,")

    def tip(**settings):
        values = run_text(text, "polyfit", "a.csv", **settings).cases[0].values
        return values["tip_field"], values["tip_flux"]

    assert tip() == pytest.approx((1, 7))
    assert tip(loop="small", demagnetisation="1e-4") == pytest.approx((0.85, 3.5))
    assert tip(stretch="1.1,1.5") == pytest.approx((1.5, 7.7))
    assert "small, large" in errors_of(text, "polyfit", "a.csv", loop="3")[0].message
    assert "1.15,0.5924" in errors_of(text, "polyfit", "a.csv", stretch="1.1")[0].message


def test_a_curve_that_is_no_major_branch_is_fitted_but_punches_nothing():
    result = run_text(one_curve(UP[20:], 1), "polyfit")
    assert result.cases[0].values["worst_error"] < 1e-9
    assert "opposite tip" in result.punched.fault


def test_a_short_branch_is_left_out_with_a_warning():
    (warning,) = run_text(csv(np.vstack([LOOP, -UP[1:4]])), "polyfit", "a.csv").diagnostics
    assert warning.place.card == 82 and "left out" in warning.message


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (csv(LOOP, "H,B"), "states no unit"),
        (csv(LOOP, "H (Oe),B (T)", (1, 1000)), "check the heading's unit"),
        (csv(LOOP, "Unit,H (Oe),B (kG)", name="mT,"), "is 'mT', but column 2 is headed 'H (Oe)'"),
        (csv(LOOP[::20]), "no branch has 8"),
        (csv(np.tile(UP[[0, -1]], (300, 1))), "limit of 500"),
    ],
    ids=["no unit", "wrong unit", "two units", "too few", "too many"],
)
def test_a_bad_csv_is_refused(text, cause):
    assert cause in errors_of(text, "polyfit", "a.csv")[0].message


def test_ratfit_coefficients_give_the_points_back_either_way():
    result = run_text(RATIONAL, "ratfit")
    assert not result.diagnostics
    for case, heading in zip(result.cases, (1, -1), strict=True):
        points, terms = case.tables["points"], case.tables["coefficients"]
        width = case.values["hk"] * case.values["field_step"]
        apart = points.column("h")[:, None] - terms.column("h")
        fitted = heading / (apart**2 + width**2) @ terms.column("a")
        assert fitted[::2] == pytest.approx(points.column("b")[::2])
        assert fitted - points.column("b") == pytest.approx(points.column("error"), abs=1e-9)


def test_ratfit_takes_the_width_with_the_least_error():
    (case, _) = run_text(RATIONAL, "ratfit").cases
    assert len(case.tables["widths"]) == 8
    assert case.values["worst_error"] == case.tables["widths"].column("worst_error").min()


@pytest.mark.parametrize(
    ("program", "card", "column", "typed", "cause"),
    [
        ("polyfit", 3, 6, "   -1", "DA is -1"),
        ("polyfit", 5, 21, "   -0.2500", "cannot turn back"),
        ("polyfit", 4, 11, "   -8000.0", "kilogauss"),
        ("polyfit", 2, 21, "       0.0", "asks for a stretch"),
        ("ratfit", 2, 1, "   -1", "DA is -1"),
        ("ratfit", 3, 1, "   -0.2900", "even steps put it at -0.285"),
        ("ratfit", 6, 21, "    0.0100", "even steps"),
    ],
)
def test_a_bad_value_is_refused_at_its_field(program, card, column, typed, cause):
    (error,) = errors_of(overtype(sample_text(program), card, column, typed), program)
    assert error.place[1:3] == (card, column) and cause in error.message


def test_the_csv_sample_punches_cards_without_a_warning():
    result = run_text(sample_text("polyfit", 1), "polyfit", "a.csv")
    assert not result.diagnostics
    assert len(result.punched.cards) == 23
