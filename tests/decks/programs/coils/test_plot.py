import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import errors_of, overtype, run_text, sample_text

from magdeck.decks.deck import Deck
from magdeck.decks.engine import read_deck
from magdeck.decks.output.pictures import find_pictures
from magdeck.decks.program import FIXTURES
from magdeck.decks.programs.coils.plot.program import PROGRAM

SAMPLE = sample_text("plot")
ORIGINAL = sample_text("plot", 1)
CONSTANTS_CARD, GRID_CARD = 13, 15


def symbols_of(plot):
    """`[row, column]`, like the plot's values."""
    return np.array([[line.ljust(63)[n : n + 2].strip() for n in range(1, 63, 2)] for line in plot.printed])


def legend_of(result, heading, count):
    lines = list(result.printout)
    first = next(n for n, line in enumerate(lines) if heading in line) + 1
    return [
        (line[4:6].strip(), float(line[13:22]), float(line[27:])) for line in lines[first : first + count]
    ]


def test_the_legend_is_the_reports():
    original = (FIXTURES / "plot-appendix-c" / "printout.txt").read_text().splitlines()[1:]
    legend = legend_of(run_text(ORIGINAL, "plot"), "FORCE RANGE", 61)
    assert [symbol for symbol, *_ in legend] == [line[4:6].strip() for line in original]
    expected = [[float(word) for word in line[6:].split("TO")] for line in original]
    assert_allclose([ends for _, *ends in legend], expected, rtol=1e-4, atol=0.001001)


def test_the_first_row_of_angles_has_the_reports_symbols():
    row = symbols_of(run_text(ORIGINAL, "plot").cases[0].plots[1])[0]
    assert " ".join(symbol for symbol in row if symbol.strip(".")) == "-9 -9 9 9 8 8 7 7 6 6 9 -6 -2 -2"


@pytest.mark.parametrize(
    "index, heading, count", [(0, "FORCE RANGE", 70), (1, "ANGLE RANGE", 18), (2, "FORCE RANGE", 70)]
)
def test_every_symbol_is_the_one_that_the_legend_gives(index, heading, count):
    result = run_text(overtype(SAMPLE, GRID_CARD, 49, " 20.0000"), "plot")
    plot, legend = result.cases[0].plots[index], legend_of(result, heading, count)
    symbols, on_axes = symbols_of(plot), (plot.x == 0) | (plot.y[:, None] == 0)
    assert (symbols[on_axes] == ".").all()
    for symbol, value in zip(symbols[~on_axes], plot.values[~on_axes], strict=True):
        fitting = [name for name, low, high in legend if low - 5e-4 <= abs(value) <= high + 5e-4]
        assert symbol in [name and "-" * bool(value < 0) + name for name in fitting]
    assert "\n".join(plot.printed) in result.printout.text()


def test_the_saturation_line_is_within_five_percent_above_saturation():
    case = run_text(overtype(SAMPLE, CONSTANTS_CARD, 6, " 90000.00"), "plot").cases[0]
    magnetization = case.tables["force"].column("field").reshape(31, 41).T / 0.3333
    expected = (magnetization > 90_000) & (magnetization <= 94_500)
    assert expected.any()
    assert all(((symbols_of(plot) == "*") == expected).all() for plot in case.plots)


def test_a_force_beyond_the_symbols_has_its_own_mark_and_a_warning():
    result = run_text(overtype(SAMPLE, CONSTANTS_CARD, 15, ".00002280000"), "plot")
    total = result.cases[0].plots[0]
    symbols = symbols_of(total)
    assert ((symbols == "##") == ((total.values >= 1.1**58) & (symbols != "."))).all()
    _, warning = result.diagnostics
    assert warning.place.field == "LBNMX" and f"## marks {(symbols == '##').sum()} points" in warning.message
    assert "## DENOTES A VALUE BEYOND THE LAST SYMBOL" in result.printout.text()


def test_the_extra_marks_avoid_the_decks_own_symbols():
    deck = overtype(overtype(SAMPLE, CONSTANTS_CARD, 15, ".00002280000"), 3, 4, "#")
    assert "?? marks" in run_text(deck, "plot").diagnostics[-1].message


def test_a_point_on_a_wire_is_marked():
    result = run_text(overtype(SAMPLE, GRID_CARD, 41, " 48.0000  0.0000-48.0000"), "plot")
    assert [symbols_of(plot)[0, 0] for plot in result.cases[0].plots] == ["??"] * 3
    assert "is on wire 3" in result.diagnostics[0].message


def test_the_decks_own_row_format_is_used_and_a_wrong_count_warned_of():
    usual = run_text(SAMPLE, "plot").cases[0].plots[1].printed
    result = run_text(overtype(SAMPLE, 1, 1, "(3H ::,20A2)"), "plot")
    printed = result.cases[0].plots[1].printed
    assert printed[:2] == ["::" + usual[0][1:41].rstrip(), "::" + usual[0][41:]]
    assert "IM is 31, but FMT1 has 20 fields" in result.diagnostics[0].message


@pytest.mark.parametrize("typed", ["(31F5.1)    ", "(2H .,31A9) ", "(2H .,31A2  ", "(A2,(1X))   "])
def test_an_unusable_row_format_is_refused(typed):
    (error,) = errors_of(overtype(SAMPLE, 1, 1, typed), "plot")
    assert error.place[1:3] == (1, 1)


def test_the_pictures_are_the_maps_with_their_rows_of_dots():
    result = run_text(overtype(SAMPLE, CONSTANTS_CARD, 15, ".00002280000"), "plot")
    lines = list(result.printout)
    pictures = [lines[span.start + 1 : span.stop] for span in find_pictures(lines, PROGRAM.pictures)]
    assert [[*filter(None, it)] for it in pictures] == [list(it.printed) for it in result.cases[0].plots]


@pytest.mark.parametrize("card", [3, 4, 5, 6, 7, 8, 9, 11, 12])
@pytest.mark.parametrize("way", ["right", "left"])
def test_a_card_of_symbols_one_column_out_is_warned_of_with_its_fix(card, way):
    cards = SAMPLE.splitlines()
    right = cards[card - 1]
    cards[card - 1] = " " + right if way == "right" else right[1:]
    problems = read_deck(Deck.from_text("\n".join(cards)), "plot").diagnostics
    assert problems[0].place.card == card
    assert f"one column too far {way}" in problems[0].message and problems[0].fix.rstrip() == right


def test_symbols_that_are_all_flush_left_draw_no_warning():
    cards = [
        card[1:] if n in (2, 3, 4, 5, 6, 7, 8, 10, 11) else card for n, card in enumerate(SAMPLE.splitlines())
    ]
    flush_left = "\n".join([*cards[:5], *cards[2:5], *cards[8:11], cards[10], *cards[12:]])
    assert read_deck(Deck.from_text(flush_left), "plot").diagnostics == []


def test_the_colour_maps_lie_as_the_printed_ones_do():
    plots = run_text(SAMPLE, "plot").cases[0].plots
    assert all(plot.x_reversed and plot.y_down and plot.true_aspect for plot in plots)
