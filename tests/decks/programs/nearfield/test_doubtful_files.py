"""Files that could be read in a wrong way without a sign of it, and others that only look so."""

import pytest
from support import errors_of, run_text
from turntable import ANGLES_DEG, HEADER, RADII_M, csv_of, readings, rows_of

FIELD = readings().round(4)
ROWS = rows_of(FIELD)
WEAKER = rows_of(0.2 * FIELD)
CLEAN = csv_of(ROWS)


def with_columns(headings, cell=0.1):
    return csv_of([[*row, *[cell] * len(headings.split(","))] for row in ROWS], f"{HEADER},{headings}")


def side_by_side(heading, spell):
    sets = [heading.format(axis=axis, radius=spell(radius)) for radius in RADII_M for axis in "xyz"]
    rows = [[angle, *row] for angle, row in zip(ANGLES_DEG, FIELD.reshape(36, -1).tolist(), strict=True)]
    return csv_of(rows, ",".join(["Angle (deg)", *sets]))


def two_sweeps(headings, first, second, rows=WEAKER):
    return csv_of(
        [[*first, *row] for row in ROWS] + [[*second, *row] for row in rows], f"{headings},{HEADER}"
    )


TAKEN = {
    "cylindrical": csv_of(ROWS, "phi (deg),r (m),Br (nT),Bphi (nT),Bz (nT)"),
    "Greek": csv_of(ROWS, "θ (°),rho (m),B_r (nT),B_θ (nT),B_z (nT)"),
    "position and range": csv_of(ROWS, "Position (deg),Range (m),Hx (nT),Hy (nT),Hz (nT)"),
    "directions": csv_of(ROWS, "Angle (deg),Distance from axis (m),Bx outward (nT),By ccw (nT),Bz up (nT)"),
    "a probe's name": csv_of(ROWS, "Angle (deg),R (m),Mag-03 X (nT),Mag-03 Y (nT),Mag-03 Z (nT)"),
    "background gone": CLEAN.replace(" (nT)", " minus background (nT)"),
    "no leading zero": side_by_side("B{axis} at {radius} m (nT)", lambda m: str(m).lstrip("0")),
    "p for the point": side_by_side("b{axis}_{radius}m_nT", lambda m: str(m).replace(".", "p")),
    "deviations": with_columns("Bx std (nT),By std (nT),Bz std (nT)"),
    "sigmas": with_columns("sigma_x (nT),\u03c3y (nT),\u03c3 Bz (nT),Bx ± (nT),By (sd)"),
    "errors": with_columns("Bx err (nT),Radius error (mm),Angle uncertainty (deg)"),
    "other ranges and positions": with_columns("Range,Range (uT),Range (m),Position,Position (deg),Rate_Hz"),
    "a gain of one": with_columns("Gain,Scale factor", "1.0"),
    "full scale": with_columns("Full scale (uT)", 100),
    "the same unit under another name": with_columns("Unit", "gamma"),
    "a unit under test": with_columns("Unit", "SN 3"),
    "another column's unit": with_columns("Range unit", "uT"),
    "ambient temperature": with_columns("Ambient temperature (°C)"),
    "remarks all round": csv_of([[*row, "ok" * (row[0] % 30 == 0)] for row in ROWS], HEADER + ",Note"),
    "a warmer second turn": two_sweeps("Temp (C)", [21.5], [21.6], ROWS),
}


def dipole_of(result):
    return result.cases[0].values["dipole"]


@pytest.mark.parametrize("form", TAKEN)
def test_usual_headings_and_extra_columns_give_the_clean_files_dipole(form):
    result, clean = (run_text(text, "nearfield", order="3") for text in (TAKEN[form], CLEAN))
    assert dipole_of(result) == pytest.approx(dipole_of(clean))
    assert len(result.diagnostics) == len(clean.diagnostics)


def test_named_runs_may_differ_in_another_column():
    dated, plain = two_sweeps("Run,Day", [1, "Mon"], [2, "Tue"], ROWS), two_sweeps("Run", [1], [2], ROWS)
    result = run_text(dated, "nearfield")
    assert dipole_of(result) == dipole_of(run_text(plain, "nearfield"))
    assert not any("sweep" in problem.message for problem in result.diagnostics)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("Bx (nT)", "Bx (?T)", "column 3 has '?'"),
        ("Bx (nT)", "Bx_\ufffdT", "column 3 has '\ufffd'"),
        ("Bx (nT)", "-Bx (nT)", "column 3 has '-'"),
        ("Bx (nT)", "Bx (nT) x10", "column 3 has 'x 10'"),
        ("Bx (nT)", "Bx 1e-9 T", "column 3 has '1e-9'"),
        ("Bx (nT)", "Bx 0.1 nT", "column 3 has '0.1'"),
        ("Bx (nT)", "Bx nT/V", "column 3 has 'nt/v'"),
        ("Radius", "R/2", "column 2 has '/2'"),
        ("Bz (nT)", "Bz down (nT)", "column 5 says 'down'"),
        ("By (nT)", "By (nT) (clockwise)", "column 4 says 'clockwise'"),
        (" (nT)", " inverted (nT)", "column 3 says 'inverted'"),
        ("Radius", "Distance from surface", "column 2 says 'surface'"),
    ],
)
def test_a_heading_that_may_change_the_size_or_sign_is_refused(old, new, words):
    (error,) = errors_of(CLEAN.replace(old, new), "nearfield")
    assert f"in row 1, {words}" in error.message


@pytest.mark.parametrize(
    ("heading", "usual", "odd", "contradicted"),
    [
        ("Unit", "nT", "µT", "Bx (nT)"),
        ("Bz units", "nT", "mG", "Bz (nT)"),
        ("Radius unit", "m", "in", "Radius (m)"),
    ],
)
def test_a_unit_column_that_contradicts_a_heading_is_refused(heading, usual, odd, contradicted):
    rows = [[*row, odd if index >= 5 else usual] for index, row in enumerate(ROWS)]
    (error,) = errors_of(csv_of(rows, f"{HEADER},{heading}"), "nearfield")
    assert f"row 7, column 6 is '{odd}'" in error.message
    assert f"is headed '{contradicted}'" in error.message


@pytest.mark.parametrize(("heading", "cell"), [("Gain", 10), ("Scale factor", 0.1), ("Polarity", -1)])
def test_a_factor_in_a_column_is_not_applied_and_says_so(heading, cell):
    result, clean = (run_text(text, "nearfield") for text in (with_columns(heading, cell), CLEAN))
    assert dipole_of(result) == dipole_of(clean)
    said = f"{heading} in row 2, column 6 is '{cell}', and is not applied"
    assert sum(said in problem.message for problem in result.diagnostics) == 1


BY_TURNS = [
    [state, *row] for pair in zip(ROWS, WEAKER, strict=True) for state, row in zip("AB", pair, strict=True)
]
IN_PICOTESLA = "Angle (deg);R (cm);Bx (pT);By (pT);Bz (pT)\n" + "".join(
    f"{angle:.0f};{100 * radius:.0f};"
    + ";".join(f"{part * 100:,.0f}".replace(",", ".") for part in field)
    + "\n"
    for angle, radius, *field in ROWS
)
REFUSED = {
    "row 1, column 6 holds a background": with_columns(
        "Background X (nT),Background Y (nT),Background Z (nT)"
    ),
    "'Background (nT)' in row 1, column 6 holds a background": with_columns("Background (nT)", 1),
    "row 1 holds a background above the header": "background,0.5,1,2,3\n" + CLEAN,
    "such as 'Bx (nT)' and 'Bx raw (nT)'": with_columns("Bx raw (nT),By raw (nT),Bz raw (nT)"),
    "column 6 says 'floor'": with_columns("Height above floor (m)", 0),
    "column 2 says 'surface'": side_by_side("B{axis} {radius} m from surface (nT)", str),
    "row 146, column 1 is 'off', which marks another sweep than 'on'": two_sweeps("State", ["on"], ["off"]),
    "row 3, column 1 is 'B', which marks another sweep": csv_of(BY_TURNS, "Mode," + HEADER),
    "is 'depermed', which marks another sweep": two_sweeps(
        "Configuration", [""], ["depermed"], [[angle + 5, *rest] for angle, *rest in WEAKER]
    ),
    "which could mean": IN_PICOTESLA,
}


@pytest.mark.parametrize("words", REFUSED)
def test_a_file_with_two_meanings_is_refused_with_its_true_cause(words):
    assert words in errors_of(REFUSED[words], "nearfield")[0].message


@pytest.mark.parametrize(
    "text",
    [two_sweeps("Current (A)", [2], [0]), two_sweeps("State,Run", ["on", 1], ["off", 2])],
    ids=["number", "runs"],
)
def test_repeats_that_differ_along_with_an_unread_column_get_a_warning(text):
    first = run_text(text, "nearfield").diagnostics[0]
    assert "row 146, column 1" in first.message
    assert f"at {min(RADII_M):g} m differ by 80%" in first.message
