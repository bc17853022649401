"""Hypothesis strategies that damage a text the ways that people and scanners do."""

import re

from hypothesis import strategies as st

_SCRAPS = [
    *"0123456789 .-+,\tEOl*()/X",
    "nan",
    "1E+308",
    "1E-308",
    "99999",
    "   0.",
    "     ",
    "\xa0",
    "\x1b",
    "é",
    "\f",
]


@st.composite
def _mutated_once(draw, lines):
    lines = list(lines) or [""]
    # The first cards decide the most, so they are hit the most.
    row = draw(st.integers(0, min(len(lines) - 1, 12)) | st.integers(0, len(lines) - 1))
    line, column = lines[row], draw(st.integers(0, len(lines[row])))
    scrap = draw(st.sampled_from(_SCRAPS))
    lines[row : row + 1] = draw(
        st.sampled_from(
            [
                [line[:column] + scrap + line[column + len(scrap) :]],
                [line[:column] + scrap + line[column:]],
                [line[:column] + line[column + 1 :]],
                [line[:column]],
                [re.sub(" +", " ", line)],
                [re.sub(" +", ",", line.strip())],
                [],
                [line, line],
                ["", line],
            ]
        )
    )
    return lines


@st.composite
def mutated(draw, text):
    lines = text.splitlines()
    for _ in range(draw(st.integers(1, 3))):
        lines = draw(_mutated_once(lines))
    return "".join(line + "\n" for line in lines)
