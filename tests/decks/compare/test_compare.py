import os
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mutation import mutated

from magdeck.decks.compare import Erratum, compare, read_errata, read_printout
from magdeck.decks.deck import Deck
from magdeck.decks.engine import run_deck
from magdeck.decks.problems import DeckError
from magdeck.decks.program import FIXTURES, Tolerance
from magdeck.decks.registry import program_named

FOLDER = FIXTURES / "sa3024-appendix-f"
ORIGINAL = read_printout(FOLDER / "printout.txt")
ERRATA = read_errata(FOLDER / "errata.tsv")
RESULT = run_deck(Deck.open(FOLDER / "input.sa3024"))
COMPUTED = list(RESULT.printout)
PRINTED_ROWS = [row for row, line in enumerate(ORIGINAL) if line]


def against(original, **options):
    return compare(COMPUTED, original, errata=ERRATA, **options)


def kinds(comparison):
    return [difference.kind for difference in comparison.differences]


def with_line(row, *lines):
    return [*ORIGINAL[:row], *lines, *ORIGINAL[row + 1 :]]


def test_errata_are_counted_apart_and_are_differences_without_their_list():
    comparison = against(ORIGINAL)
    assert (comparison.passed, [erratum.line for erratum in comparison.errata]) == (True, [51, 87, 117])
    assert [difference.line for difference in compare(COMPUTED, ORIGINAL).differences] == [51, 87, 117]


@pytest.mark.parametrize("erratum", [Erratum(1, "1.5", "7.7"), Erratum(2, "1.5", "2.5")])
def test_an_erratum_excuses_only_its_own_cell_and_value(erratum):
    comparison = compare(["2.5"], ["1.5"], errata=[erratum])
    assert (kinds(comparison), comparison.unused_errata) == (["figure"], [erratum])


def test_every_wrong_leading_digit_is_found_on_its_line():
    for row in PRINTED_ROWS:
        for figure in re.finditer(r"(?<![\w.])-?\.?(\d)\d*\.?\d+(E[+-]\d\d)?", ORIGINAL[row]):
            line, at = ORIGINAL[row], figure.start(1)
            wrong = line[:at] + str((int(line[at]) + 5) % 10) + line[at + 1 :]
            assert [it.line for it in against(with_line(row, wrong)).differences] == [row + 1], wrong


def test_every_dropped_or_doubled_row_is_one_difference():
    for row in PRINTED_ROWS:
        assert kinds(against(with_line(row))) == ["extra line"], row
        if row + 1 not in {erratum.line for erratum in ERRATA}:
            assert kinds(against(with_line(row, ORIGINAL[row], ORIGINAL[row]))) == ["missing line"], row


def test_a_dropped_row_is_found_among_thousands_that_all_differ_in_their_last_digit():
    computed = [f"{row * 1.37:.2f} {row * 0.53:.2f}1" for row in range(3000)]
    original = [line[:-1] + "2" for row, line in enumerate(computed) if row != 1234]
    (difference,) = compare(computed, original).differences
    assert (difference.kind, difference.computed_line) == ("extra line", 1235)


def test_a_wrong_word_is_named():
    (difference,) = against(
        [line.replace("MONOPOLE", "MONOPOLY") for line in ORIGINAL[:30]] + ORIGINAL[30:]
    ).differences
    assert (difference.kind, difference.original, difference.computed) == ("word", "MONOPOLY", "MONOPOLE")


def test_spacing_paging_and_wrapping_are_no_differences():
    respaced = [re.sub(" +", "  ", line) for line in COMPUTED if line.strip()]
    respaced.insert(40, "\f")
    assert compare(COMPUTED, respaced).passed
    assert compare(["A", "1.0 2.0 3.0", "B"], ["A", "1.0 2.0", "3.0", "B"]).matches == 3
    assert not compare(["A", "1.0 2.0 3.0", "B"], ["A", "1.0 2.0", "4.0", "B"]).passed


def test_raw_carriage_control_is_recognised(tmp_path):
    (tmp_path / "raw").write_text("\n".join(RESULT.printout.records()))
    assert compare(COMPUTED, read_printout(tmp_path / "raw")).passed


@pytest.mark.parametrize(
    ("computed", "original", "matches"),
    [
        ("0.0-10217.0", "0.0  -10217.1", 2),
        ("12345.612345.678", "12345.7 12345.678", 2),
        ("-.1500E+05-.2598E+05", "-0.1500E 05 -0.2598D+05", 2),
        (".123456789012+150", "0.123456789012E+150", 1),
        ("-0.0", "0.0", 1),
    ],
)
def test_touching_fields_and_other_spellings(computed, original, matches):
    comparison = compare([computed], [original])
    assert (comparison.passed, comparison.matches) == (True, matches)


@pytest.mark.parametrize(
    ("computed", "original", "passes"),
    [
        ("20.71", "20.72", True),
        ("20.71", "20.73", False),
        ("20.71", "-20.71", False),
        ("CURVE NO. 1", "CURVE NO. 2", False),
        ("R1 = 0.96E+02,", "R1 = 0.97E+02,", False),
        (".1000E+01", "0.", False),
        ("1.0 2.0", "1.0", False),
        ("1.0 12345.612345.678", "1.0 12345.613345.678", False),
        (".100000000000E+10 .100000000000E-05", ".100000000000E+10 .900000000000E+00", True),
        (".100000000000E+10 .100000000000E-05", ".100000000000E+10 .200000000000E+01", False),
        ("PERCENT ERROR IS --\n.100000000000E-04", "PERCENT ERROR IS --\n.100900000000E-04", True),
        ("PERCENT ERROR IS --\n.100000000000E-04", "PERCENT ERROR IS --\n.102000000000E-04", False),
    ],
)
def test_allowances(computed, original, passes):
    tolerance = program_named("sa5024").tolerance
    comparison = compare(computed.split("\n"), original.split("\n"), tolerance=tolerance)
    assert (not comparison.differences) == passes


@pytest.mark.parametrize(
    ("original", "absolute", "expected"),
    [
        ("-0.1", 0, (0, 0, 1)),
        ("-0.1", 0.5, (0, 1, 0)),
        ("0.3", 0, (1, 0, 0)),
        ("-0.0", 0, (1, 0, 0)),
    ],
)
def test_figures_of_opposite_sign_never_match(original, absolute, expected):
    tolerance = program_named("table").tolerance.widened(absolute, 0)
    for ours, theirs in (("0.1", original), (original, "0.1")):
        counts = compare([ours], [theirs], tolerance=tolerance).counts
        assert (counts.matches, counts.noise, counts.real_differences) == expected


def test_a_wider_tolerance_is_used_and_reported():
    assert compare(["100.00"], ["100.40"], tolerance=Tolerance(absolute=0.5)).passed
    (difference,) = compare(["100.00"], ["100.40"], tolerance=Tolerance(relative=1e-3)).differences
    assert difference.allowance == pytest.approx(0.1)


def test_an_excerpt_may_lack_its_ends_but_nothing_between():
    for start, stop in [(0, 40), (30, 70), (95, 139)]:
        assert compare(COMPUTED, COMPUTED[start:stop], excerpt=True).passed
    assert not compare(COMPUTED, COMPUTED[30:70]).passed
    assert kinds(compare(COMPUTED, COMPUTED[30:43] + COMPUTED[44:70], excerpt=True)) == ["extra line"]
    assert not compare(COMPUTED, ["SOMETHING ELSE"], excerpt=True).passed


def test_bad_errata_file_names_its_line(tmp_path):
    (tmp_path / "errata.tsv").write_text("line\tscan\tcomputed\nten\t1.0\t2.0\n")
    with pytest.raises(DeckError, match=r"errata\.tsv:2:1"):
        read_errata(tmp_path / "errata.tsv")


@settings(max_examples=10 * int(os.environ.get("MAGDECK_MUTATIONS", "15")))
@given(mutated("\n".join(ORIGINAL)), st.booleans())
def test_any_mutation_accounts_for_every_line_once_and_in_order(text, excerpt):
    lines = text.split("\n")
    rows = against(lines, excerpt=excerpt).rows
    assert [line for line, _ in rows if line] == [n for n, line in enumerate(lines, 1) if line.strip()]
    if not excerpt:
        assert [line for _, line in rows if line] == [n for n, line in enumerate(COMPUTED, 1) if line.strip()]
    assert compare(lines, lines).passed
