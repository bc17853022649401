"""Seeded properties, with fortranformat's own reader and writer as the independent witness."""

import pytest
from fortranformat import FortranRecordReader, FortranRecordWriter
from hypothesis import assume, given
from hypothesis import strategies as st

from magdeck.decks.cards.deck_reader import DeckReader
from magdeck.decks.cards.layout import Field, Layout
from magdeck.decks.deck import Deck
from magdeck.decks.fortran.formats import FormatError, Slot, parse_format
from magdeck.decks.fortran.numerals import fit_exactly, read_number
from magdeck.decks.options import Options
from magdeck.decks.output.printer import Printer

VALUE = Field("V", "a value")
REALS = st.floats(-9999, 9999).filter(lambda value: abs(value) > 1e-3)


def read(format, text, count, **options):
    reader = DeckReader(Deck.from_text(text), Options(**options))
    record = reader.read(Layout("test", format, each=(VALUE,)), count)
    return [entry.value for entry in record.entries], reader.problems.found


def written(format, *values, machine="cdc"):
    printer = Printer(machine)
    printer.write(format, *values)
    return list(printer.printout())


@st.composite
def formats_with_values(draw):
    pieces, values = [], []
    for _ in range(draw(st.integers(1, 5))):
        descriptor = draw(st.sampled_from(["I5", "I7", "F8.2", "F10.4", "E12.5", "D14.6"]))
        pieces.append(draw(st.sampled_from(["", "1X,", "3X,"])) + descriptor)
        values.append(draw(st.integers(-9999, 99999) if descriptor[0] == "I" else REALS))
    return f"({','.join(pieces)})", values


@given(formats_with_values())
def test_reader_agrees_with_fortranformat(case):
    format, values = case
    card = FortranRecordWriter(format).write(values)
    assume("*" not in card and len(card) <= 72)
    found, problems = read(format, card, len(values))
    assert found == pytest.approx(FortranRecordReader(format).read(card), rel=1e-15)
    assert not problems


@given(formats_with_values(), st.sampled_from(["cdc", "ibm"]))
def test_writer_agrees_with_fortranformat(case, machine):
    format, values = case
    (line,) = written(f"(1X,{format[1:]}", *values, machine=machine)
    theirs = FortranRecordWriter(format).write(values)
    assume("*" not in theirs)
    assert len(line) == len(theirs)
    assert read(format, line, len(values))[0] == pytest.approx(
        FortranRecordReader(format).read(theirs), rel=1e-15
    )


@given(
    st.floats(allow_nan=False, allow_infinity=False) | REALS.map(lambda value: round(value, 2)),
    st.integers(4, 24),
)
def test_a_fitted_value_reads_back_exactly(value, width):
    slot = Slot("F", 0, width, 3)
    text = fit_exactly(value, slot)
    assert text is not None or width < 24
    assert text is None or (len(text), read_number(text.strip(), slot)) == (width, value)


@pytest.mark.parametrize(
    ("format", "text", "values"),
    [
        ("(2F6.1)", " -9037-13025", [-903.7, -1302.5]),
        ("(3I5)", "    1", [1, 0, 0]),
        ("(3I2)", " 1   3", [1, 0, 3]),
        ("(I2/I3)", " 1\n  2", [1, 2]),
        ("(I1,2(I2,1X))", "1 2  3\n 4  5", [1, 2, 3, 4, 5]),
        ("(1H ,E10.4)", "  .1500E+05", [15000]),
        ("(A4,I2)", "AB C 7", ["AB C", 7]),
        ("(D10.2)", "   1.5D-03", [0.0015]),
    ],
)
def test_reading(format, text, values):
    assert read(format, text, len(values))[0] == values


def test_blanks_are_ignored_with_a_warning_or_read_as_zeros():
    (value,), (warning,) = read("(I5)", " 25", 1)
    assert (value, "read 2500" in warning.message) == (25, True)
    assert read("(I5)", " 25", 1, blanks="zero") == ([2500], [])


@pytest.mark.parametrize("text", ["1_000", "nan", "0x10", "1.2.3", "١٢", "1e999", "--1", "."])
def test_what_is_no_number_is_refused(text):
    values, (problem,) = read("(F10.2)", text.rjust(10), 1)
    assert (values, problem.severity) == ([None], "error")


@pytest.mark.parametrize(
    "format", ["7E10.4", "(7E10.4", "(Q5)", "(7٣10.4)", "(99999999I5)", "(F3.9)", "(9HABC)"]
)
def test_bad_formats_are_refused(format):
    with pytest.raises(FormatError):
        parse_format(format)


def test_cdc_numbers_are_as_the_1973_printouts_show_them():
    assert written("(1X,E20.12,E10.4,F8.4)", 20.7106285746, 0.0, 0.5) == [
        "   .207106285746E+020.           .5000"
    ]


def test_carriage_control_spaces_lines_but_never_eats_a_sign():
    assert written("(' A'/'0B'/'1C'/F8.4)", -21.0) == ["A", "", "B", "\f", "C", "-21.0000"]


def test_a_number_too_wide_prints_asterisks():
    assert written("(1X,F5.1)", 12345.6) == ["*****"]


@pytest.mark.parametrize("format", ["(2PF10.3)", "(-1PF10.3)", "(3PE10.3)"])
@pytest.mark.parametrize("text", ["    12.500", "     12500", "  1.25E+01"])
def test_a_scale_factor_divides_what_has_no_exponent(format, text):
    assert read(format, text, 1)[0] == pytest.approx(FortranRecordReader(format).read(text))
