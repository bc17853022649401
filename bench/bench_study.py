"""The error study against running its deck over and over."""

import subprocess

from timing import MAGDECK, best_seconds, report

from magdeck.decks.deck import Deck
from magdeck.decks.engine import run_deck
from magdeck.decks.options import Options
from magdeck.decks.registry import program_named

TRIALS = 10_000
PLAIN_RUNS = 200


def main() -> None:
    path = program_named("study").samples[0].path
    deck = Deck.open(path)

    def run_repeatedly() -> None:
        for seed in range(PLAIN_RUNS):
            run_deck(deck, "sa5024", Options(settings={"seed": str(seed)}))

    command = [MAGDECK, "study", str(path), "--trials", str(TRIALS)]
    whole = best_seconds(lambda: subprocess.run(command, stdout=subprocess.DEVNULL, check=True), 3)
    report("magdeck study, 10,000 trials of 12 x 25", f"{whole:.2f} s", "under 3 s", whole < 3)

    options = Options(settings={"trials": str(TRIALS)})
    per_trial = best_seconds(lambda: run_deck(deck, "study", options), 3) / TRIALS
    per_run = best_seconds(run_repeatedly, 3) / PLAIN_RUNS
    ratio = per_run / per_trial
    figure = f"{ratio:.0f}x ({1e6 * per_trial:.0f} / {1e6 * per_run:.0f} us)"
    report("a trial against an in-process SA5024 run", figure, "20x or more", ratio >= 20)


if __name__ == "__main__":
    main()
