import re

import pytest
from printout_forms import BANNER, DAYFILE, records_of

from magdeck.decks.compare import Erratum, compare
from magdeck.decks.registry import program_named

RUN = ["BOOM TEST 09/14/73", "", "CURVE NO. 1", "  1.25  -3.50", "   7     8", "********"]
MAP = ["1.0", ". " * 30, ".   A B", "", ".     v   C", ". D"]
MAPS = program_named("plot").pictures


def kinds(comparison):
    return [found.kind for found in comparison.differences]


@pytest.mark.parametrize(
    "extra",
    ["  2.25  -3.50", "   9    10", "CURVE NO. 2", "RESULT INVALID", "********", "THE MOMENT IS 1.5 PAGE 2",
     "BOOM TEST 09/15/73", "13.26.48. CURVE NO. 2", "12:00:00 1.5 2.5 3.5 SUN", "10-20-30"],
)  # fmt: skip
def test_what_could_be_a_result_is_not_taken_for_a_dayfile(extra):
    assert compare(RUN, [*BANNER, *RUN, *DAYFILE]).passed
    assert kinds(compare(RUN, [*BANNER, *RUN, extra, *DAYFILE])) == ["missing line"]


@pytest.mark.parametrize(
    "extra",
    ["NUMBER OF TURNS = 56", "MATRIX IS SINGULAR", "SECOND CASE", "DIPOLE 827 -212 21", "MOMENT ********",
     "AT 12:30 THE MOMENT IS 827", "12:30:45 BX 100 BY 200 BZ 300", "RUN TIME 22.322 DAYS", "V 12.5 GAUSS"],
)  # fmt: skip
def test_a_result_beside_a_banner_or_heading_is_not_swallowed(extra):
    heading = "\fMAG24 09/14/73 PAGE "
    for above, below in [
        ([*BANNER, extra], []),
        ([extra, *BANNER], []),
        ([*BANNER[:2], extra, *BANNER[2:], "\f"], []),
        ([heading + "1", extra], []),
        ([heading + "1"], [heading + "2", extra, *DAYFILE]),
        ([], ["STOP", extra, *DAYFILE]),
        ([], [*DAYFILE, "\f" + extra]),
    ]:
        original = [*above, *RUN, *below]
        assert compare(RUN, [line for line in original if extra not in line]).passed
        assert extra in [it.original for it in compare(RUN, original).differences], original


def test_a_banner_may_have_numbers_but_a_numbered_page_is_the_programs():
    box = ["*" * 30, "* SILVER SPRING MD 20910 *", "*" * 30, "BOX 12", "MAGNETICS DIVISION"]
    dayfile = ["13.38.54.MS 3584 WORDS ( 7168 MAX USED)", "13.38.55.CP 22.3 SEC PP 4.1 SEC IO 1.2 SEC"]
    assert compare(RUN, [*box, *RUN, *dayfile]).passed
    assert not compare(RUN, [*box, "TURNS 56", *RUN]).passed
    assert compare(RUN, ["MAG24 PAGE 1", "NAVAL LABORATORY", *RUN]).passed
    assert not compare(RUN, ["MAG24 PAGE 1", "", "LONG BOOM", *RUN]).passed
    assert not compare(RUN, ["MAG24 PAGE 1", *RUN, "MAG24 PAGE 2", "LONG BOOM"]).passed


def test_an_extra_case_after_the_dayfile_fails():
    assert len(compare(RUN, [*RUN, *DAYFILE, *RUN[2:4], "STOP"]).differences) == 2


@pytest.mark.parametrize("both_files", [False, True])
def test_a_date_in_a_title_is_compared(both_files):
    original = [*BANNER, RUN[0].replace("14", "15"), *RUN[1:]]
    assert not compare([*BANNER * both_files, *RUN], original, both_files=both_files).passed


def test_a_heading_of_two_lines_is_set_aside():
    first, second = (["\fJOB 7  14 SEP 73  PAGE " + page, "NAVAL LABORATORY"] for page in "12")
    comparison = compare(RUN, [*first, *RUN[:4], *second, *RUN[4:]])
    assert (comparison.passed, [found.line for found in comparison.set_aside]) == (True, [1, 2, 7, 8])


def test_strict_makes_a_difference_of_all_but_what_the_user_ignores():
    original = [*RUN, "SEEN BY THE DUTY OFFICER", "STOP"]
    assert compare(RUN, original, ignore=["^SEEN"]).passed
    comparison = compare(RUN, original, ignore=["^SEEN"], strict=True)
    assert ([it.original for it in comparison.differences], len(comparison.set_aside)) == (["STOP"], 1)
    assert not compare(RUN, original, ignore=["."]).passed


def test_an_overprint_that_disagrees_is_a_difference():
    assert compare(["A 1.25"], ["1A 1.25", "+  1.25"]).passed
    assert not compare(["A 1.25"], ["1A 1.25", "+  7.25"]).passed
    assert not compare(["A 1.25"], records_of(b"A 7.25\rA 1.25\n")).passed
    assert compare(["A 1.25", "B"], records_of(b"A 1.25\rB\r")).passed


def test_a_difference_in_a_wrapped_line_has_its_place_in_the_file():
    original = ["A 1.2345 6.7", "891 2.5"]
    (found,) = compare(["A 1.2345 6.7891 3.5"], original).differences
    assert (found.line, found.column) == (2, 5)
    assert compare(["A 1.2345 6.7891 3.5"], original, errata=[Erratum(2, "2.5", "3.5")]).passed


def test_a_picture_has_one_margin_and_its_cells_are_named():
    assert compare(MAP, ["   " + line for line in MAP], pictures=MAPS).cells == 38
    found = compare(MAP, [*MAP[:2], ".  A  B", *MAP[3:]], pictures=MAPS).differences
    assert [(it.line, it.column, it.original, it.computed) for it in found] == [
        (3, 4, "A", " "),
        (3, 5, " ", "A"),
    ]
    assert kinds(compare(MAP, [line.upper() for line in MAP], pictures=MAPS)) == ["picture"]
    assert not compare(MAP, [*MAP[:3], MAP[4], "", MAP[5]], pictures=MAPS).passed


def test_a_picture_whose_blanks_are_lost_is_unchecked():
    collapsed = [re.sub(" +", " ", line) for line in MAP]
    comparison = compare(MAP, collapsed, pictures=MAPS)
    assert (comparison.passed, comparison.cells, len(comparison.unchecked)) == (True, 0, 4)
    assert not compare(MAP, [line.replace("A", "E") for line in collapsed], pictures=MAPS).passed


def test_a_scan_is_put_together_and_may_shuffle_only_within_a_block():
    computed = ["FIRST", " 12.5 -.234092323833E+10", " 7.25", "SECOND", " 9.75"]
    comparison = compare(computed, ["FIRST 7•25 12.5 - •23409232", "3833E + 10 SECOND 9.75"], scan=True)
    assert (comparison.passed, comparison.matches, len(comparison.set_aside)) == (True, 4, 1)
    assert not compare(computed, ["FIRST 12.5 -.234092323833E+10 9.75 SECOND 7.25"], scan=True).passed


@pytest.mark.parametrize(
    ("read", "kind"),
    [("-81.7", ""), ("-61.7", "misread"), ("81.7", "misread"), ("-817", "misread"), ("-8I.7", "misread"),
     ("-64.7", "figure")],
)  # fmt: skip
def test_a_scan_sorts_misreads_from_real_differences(read, kind):
    comparison = compare(["ROW", "1.5 -81.7 2.5"], [f"ROW 1.5 {read} 2.5"], scan=True)
    assert (kinds(comparison), comparison.passed) == ([kind] * bool(kind), not kind)


def test_a_scan_may_be_an_excerpt():
    computed = [f"ROW {n} {n * 1.5:.1f}" for n in range(9)]
    assert compare(computed, computed[3:6], scan=True, excerpt=True).passed
    assert not compare(computed, computed[3:6], scan=True).passed
    assert not compare(computed, computed[2:4] + computed[5:8], scan=True, excerpt=True).passed
