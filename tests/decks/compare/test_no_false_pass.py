"""For every program: each archive form passes, and no form hides one wrong digit, sign, word, row or cell."""

import os
import random
import re
from functools import cache
from pathlib import Path

import pytest
from printout_forms import FORMS, lower_case, records_of

from magdeck.decks.compare import compare
from magdeck.decks.deck import Deck
from magdeck.decks.engine import run_deck
from magdeck.decks.output.pictures import find_pictures
from magdeck.decks.registry import NAMES, program_named

ROUNDS = max(int(os.environ.get("MAGDECK_MUTATIONS", "0")) // 25, 1)
RELEASE = Path(__file__).parents[2] / "release" / "65554e4"
# Figures of 12 digits may be rounding noise, and the last place of any has its allowance.
FIGURE = re.compile(
    r"(?<![\w.])(?<!\d[Ee][+-])(?P<sign>-?)(?=[\d.]{1,11}(?![\d.]))[0.]*(?P<digit>[1-9])[\d.]*"
)


@cache
def printout_of(name):
    """Its start, and both ends of its first picture. The release's record saves running the slow programs."""
    program, recorded = program_named(name), RELEASE / f"{name}-1" / "baseline.txt"
    if recorded.exists():
        lines = recorded.read_text("utf-8").split("\n")
    else:
        lines = list(run_deck(Deck.open(program.samples[-1].path), name).printout)
    for picture in find_pictures(lines, program.pictures)[:1]:
        start = lines[: min(picture.start, 25)] + lines[max(picture.start - 3, 25) : picture.start + 4]
        return start + lines[max(picture.stop - 9, picture.start + 4) : picture.stop + 2]
    return lines[:45]


def picture_rows(name, lines):
    return {row for span in find_pictures(lines, program_named(name).pictures) for row in span}


def forms_for(name):
    return FORMS | {"lower case": lambda lines: lower_case(lines, picture_rows(name, lines))}


def compared(name, content, **rules):
    program = program_named(name)
    return compare(
        printout_of(name),
        records_of(content),
        tolerance=program.tolerance,
        pictures=program.pictures,
        **rules,
    )


def mutations(name, choose, in_pictures=True):
    """Each kind of fault once, as (what was done, the lines)."""
    lines = printout_of(name)
    pictures = picture_rows(name, lines)

    def spots(pattern, rows):
        return [(row, match) for row in rows for match in re.finditer(pattern, lines[row])]

    def typed(row, start, stop, text):
        line = lines[row].ljust(stop)
        line = line[:start] + text + line[stop:]
        return f"{lines[row]!r} to {line!r}", [*lines[:row], line, *lines[row + 1 :]]

    printed = [row for row, line in enumerate(lines) if line.strip()]
    text_rows = [row for row in printed if row not in pictures]
    row, figure = choose(spots(FIGURE, text_rows))
    yield typed(row, *figure.span("digit"), str((int(figure["digit"]) + 5) % 10))
    row, figure = choose([it for it in spots(FIGURE, text_rows) if len(it[1][0].lstrip("-0.")) > 1])
    yield typed(row, *figure.span("sign"), " " if figure["sign"] else "-")
    row, word = choose(spots("[A-Za-z]{2}", text_rows))
    yield typed(row, word.start(), word.start() + 1, "X" if word[0][0] in "Qq" else "Q")
    row = choose(printed)
    yield f"dropped {lines[row]!r}", lines[:row] + lines[row + 1 :]
    yield f"doubled {lines[row]!r}", lines[: row + 1] + lines[row:]
    yield "a row after the end", [*lines, choose([lines[row] for row, _ in spots(FIGURE, text_rows)])]
    if pictures and in_pictures:
        row, cell = choose(spots(r"(?<=\S)(.)(?!\1)(\S)", sorted(pictures)))
        yield typed(row, *cell.span(), cell[2] + cell[1])
        yield typed(row, *cell.span(2), "~")
        yield typed(row, 0, 0, " ")


@pytest.mark.parametrize("name", NAMES)
def test_every_form_passes_with_every_figure_and_cell_matched(name):
    plain = compared(name, FORMS["plain"](printout_of(name)))
    for form, write in forms_for(name).items():
        comparison = compared(name, write(printout_of(name)))
        assert comparison.passed, (form, comparison.differences[:3])
        assert (comparison.matches, comparison.cells) == (plain.matches, plain.cells), form


@pytest.mark.parametrize("name", NAMES)
def test_no_form_hides_a_fault(name):
    choose = random.Random(name).choice
    for form, write in [*forms_for(name).items()] * ROUNDS:
        for fault, lines in mutations(name, choose):
            assert compared(name, write(lines)).differences, (form, fault)


@pytest.mark.parametrize("name", NAMES)
def test_a_scan_and_a_second_file_hide_no_fault_either(name):
    """A scan has no columns, so its pictures are unchecked."""
    choose, ours = random.Random(name).choice, records_of(FORMS["wrapped and paged"](printout_of(name)))

    def as_scan(lines):
        return compared(name, "\n".join(" ".join(lines).replace(".", "•").split()).encode(), scan=True)

    def as_second_file(lines):
        theirs, program = records_of(FORMS["asa and dayfile"](lines)), program_named(name)
        return compare(ours, theirs, tolerance=program.tolerance, pictures=program.pictures, both_files=True)

    for comparing in (as_scan, as_second_file):
        assert comparing(printout_of(name)).passed, comparing(printout_of(name)).differences[:3]
        for _ in range(ROUNDS):
            for fault, lines in mutations(name, choose, in_pictures=comparing is as_second_file):
                assert comparing(lines).differences, (comparing.__name__, fault)
