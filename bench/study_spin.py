"""How often the 95% interval of a spin log holds the truth, and whether wrong axes can pass a part.

python bench/study_spin.py coverage [LOGS] [PROGRAM]
python bench/study_spin.py axes [LOGS] [SIGNS]

The logs are computed with magpylib by tests/turntable.py.
"""

import sys
from collections import Counter
from itertools import product
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))

from support import run_text
from turntable import EVERY_MOUNTING, LOG_HEADER, as_logged, csv_of, random_spin

from magdeck.decks.problems import DeckError


def coverage(logs: int = 200, program: str = "nearfield") -> None:
    held, errors, refused = 0, [], 0
    for seed in range(logs):
        rows, truth = random_spin(seed)
        in_plane = np.hypot(*truth[:2])
        try:
            values = run_text(csv_of(rows, LOG_HEADER), program).cases[0].values
        except DeckError as refusal:
            refused += 1
            print(f"seed {seed}: {refusal}")
            continue
        low, high = values["dipole_in_plane_interval_95"]
        held += low <= in_plane <= high
        errors.append(abs(values["dipole_in_plane"] / in_plane - 1))
        if not low <= in_plane <= high:
            print(f"seed {seed}: {in_plane:.4f} is not within {low:.4f} to {high:.4f}", flush=True)
    median, most = np.quantile(errors, [0.5, 0.95])
    print(f"{program}: {held} of {logs} held, and {refused} were refused")
    print(f"half the errors are under {median:.2%}, and 95% under {most:.2%}")


def axes(logs: int = 200, signs: int = 8) -> None:
    """The logs have backgrounds, so that they could pass; the limit is just under the truth less its error.

    Each is logged in all six orders, with so many of the eight sets of `signs`, which are taken in turn.
    """
    outcomes: Counter[str] = Counter()
    for seed in range(logs):
        rows, truth = random_spin(seed, backgrounds=True)
        rightly = run_text(csv_of(rows, LOG_HEADER), "nearfield").cases[0].values
        limit = max(np.linalg.norm(truth) - 2.5 * rightly["dipole_magnitude_standard_error"], 0.1) * 0.99
        for order, sign in product(range(6), range(signs)):
            index = 8 * order + (seed + order + sign) % 8
            text = csv_of(as_logged(rows, EVERY_MOUNTING[index]), LOG_HEADER)
            try:
                outcome = run_text(text, "nearfield", limit=f"{limit:.6g}").cases[0].values["verdict"]
            except DeckError:
                outcome = "refused"
            outcomes[outcome] += 1
            if outcome == "pass":
                print(f"seed {seed}, mounting {index}: PASS", flush=True)
    print(dict(outcomes))


if __name__ == "__main__":
    study = {"coverage": coverage, "axes": axes}[sys.argv[1]]
    study(*(int(word) if word.isdigit() else word for word in sys.argv[2:]))
