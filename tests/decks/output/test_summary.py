import pytest

from magdeck.decks.output.result import Case, Finding
from magdeck.decks.output.summary import laid_out, value_lines


@pytest.mark.parametrize("width", range(30, 70))
def test_no_line_ends_inside_a_vector_or_between_a_value_and_its_error_or_unit(width):
    text = "it is 12.35 ± 0.12 nT at the centre, and (1000, 0, -3.5) further out, by 3 days"
    lines = [line for _, line, _ in laid_out([Finding("Field", text)], width)]
    assert " ".join(lines) == text
    for whole in ("12.35 ± 0.12 nT", "(1000, 0, -3.5)", "3 days"):
        assert any(whole in line for line in lines)


def test_a_vector_has_one_row_with_its_errors_and_no_rounding_noise():
    case = Case()
    case.add_value("centre_field", [120.5, 1e-14, -3.25], "nT")
    case.add_value("dipole", [1.23456, 2.0, 3.0], "A m^2", label="Moment")
    case.add_value("dipole_standard_error", [0.012, 0.5, 0.25], "A m^2")
    assert list(value_lines(case)) == [
        ("Centre field", "(120.5, 0, -3.25)", "nT", "centre_field"),
        ("Moment", "(1.235 ± 0.012, 2.00 ± 0.50, 3.00 ± 0.25)", "A m^2", "dipole"),
    ]


@pytest.mark.parametrize(
    ("value", "unit", "shown"),
    [
        (4.66509e-5, "T", "46.6509 µT"),
        ([0.0, -2e-9, 5e-8], "T", "(0, -2, 50) nT"),
        (0.0, "T", "0 T"),
        (0.5, "T", "0.5 T"),
        (302400.0, "s", "302400 s (3.5 days)"),
        (4e-13, "deg", "0 deg"),
        (float("nan"), "s", "undefined"),
        ([None, None], "m", "undefined"),
    ],
)
def test_a_value_reads_as_a_person_would_write_it(value, unit, shown):
    case = Case()
    case.add_value("it", value, unit)
    assert [f"{text} {unit}".strip() for _, text, unit, _ in value_lines(case)] == [shown]


def test_the_known_part_of_a_vector_keeps_its_error():
    case = Case()
    case.add_value("dipole", [float("nan"), None, 3.48085])
    case.add_value("dipole_standard_error", [float("nan"), None, 0.5627])
    assert [text for _, text, _, _ in value_lines(case)] == ["(undefined, undefined, 3.48 ± 0.56)"]
