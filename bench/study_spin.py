"""How often the 95% interval of a spin log holds the truth, and whether wrong axes can pass a part.

python bench/study_spin.py coverage [LOGS] [PROGRAM]
python bench/study_spin.py axes [LOGS] [MOUNTINGS OF EACH]

The logs are computed with magpylib by tests/turntable.py.
"""

import sys
from collections import Counter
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


def axes(logs: int = 200, each: int = 48) -> None:
    """The logs have backgrounds, so that they could pass, and the limit is 95% of the truth.

    Each is logged in so many of the 48 orders and signs, which are taken in turn.
    """
    outcomes: Counter[str] = Counter()
    for seed in range(logs):
        rows, truth = random_spin(seed, backgrounds=True)
        size = np.linalg.norm(truth)
        for turn in range(seed * each, (seed + 1) * each):
            index = 13 * turn % 48
            text = csv_of(as_logged(rows, EVERY_MOUNTING[index]), LOG_HEADER)
            try:
                values = run_text(text, "nearfield", limit=f"{0.95 * size:.6g}").cases[0].values
            except DeckError:
                outcomes["refused"] += 1
                continue
            outcomes[values["verdict"]] += 1
            if values["verdict"] == "pass":
                errors = (size - values["limit"]) / values["dipole_magnitude_standard_error"]
                is_clear = values["verdict_is_clear"]
                print(f"seed {seed}, axes {index}: passed, {errors:.1f} standard errors over; {is_clear=}")
        if (seed + 1) % 20 == 0 or seed + 1 == logs:
            print(f"{seed + 1} logs: {dict(outcomes)}", flush=True)


if __name__ == "__main__":
    study = {"coverage": coverage, "axes": axes}[sys.argv[1]]
    study(*(int(word) if word.isdigit() else word for word in sys.argv[2:]))
