import tracemalloc

import numpy as np
import pytest
from support import overtype, run_text, sample_text

from magdeck.decks.deck import Deck
from magdeck.decks.engine import read_deck, run_deck, run_parsed
from magdeck.decks.options import Options

DIPOLE = "(1H ,7E10.4)\n    1    1\n   10.00   0.000   0.000\n +.0000E+00+.1000E+04\n +.0000E+00\n"


def large_cases(count, prints=0):
    return (
        f"  100  201    1    1    0    {prints}    0\n   96.00   1.000   0.200\n{DIPOLE}" * count + "    0\n"
    )


def memory_kept(text):
    tracemalloc.start()
    try:
        result = run_text(text, "sa5024")
        return tracemalloc.get_traced_memory()[0], result
    finally:
        tracemalloc.stop()


def test_a_case_does_not_keep_its_grid():
    run_text(large_cases(1), "sa5024")
    kept_bytes, _ = memory_kept(large_cases(10))
    assert kept_bytes < 10 * (100 * 201 * 8) / 4


def test_a_grid_that_was_not_kept_comes_back_as_it_was_printed():
    result = run_text(large_cases(2, prints=1), "sa5024")
    lines = result.printout.text().splitlines()
    second = [at for at, line in enumerate(lines) if "CURVE NO.  1" in line][1]
    printed = [float(it) for it in lines[second + 1].split()]
    assert result.cases[1].tables["curves"].column("field")[:8] == pytest.approx(printed, abs=0.0501)


@pytest.mark.parametrize("program", ["sa3024", "sa5024"])
def test_coefficients_go_on_to_sa4024_and_come_back_the_same(program):
    first = run_text(overtype(sample_text(program), 1, 11 if program == "sa3024" else 16, "    3"), program)
    (offer,) = (it for it in first.offers if it.program == "sa4024")
    simulated = run_text("\n".join(offer.cards()) + "\n", "sa4024")
    assert not simulated.diagnostics
    grid = sample_text(program)[:10]
    deck = Deck.from_text(f"{grid}    3    1    0    0\n   96.00   1.000\n    0\n    0\n")
    again = run_deck(deck, "sa3024", Options(Deck.from_text(simulated.punched.text())))
    peaks = [np.array(it.cases[0].tables["peaks"].column("field")) for it in (first, again)]
    assert peaks[1] == pytest.approx(peaks[0], abs=0.1)


def test_a_long_run_says_so_before_it_starts():
    class StoppedError(Exception):
        pass

    def stop(news):
        raise StoppedError(news)

    deck = Deck.from_text(large_cases(385).replace("  100  201", "  720 1441"))
    with pytest.raises(StoppedError, match="will need about 2 min"):
        run_parsed(read_deck(deck, "sa5024"), tell=stop)
