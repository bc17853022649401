"""Release 65554e4 is in users' hands. Its record changes only to correct a wrong result."""

import json
import re
from pathlib import Path

import pytest
from release import surface

RECORD = Path(__file__).parent / "65554e4"
CASES = sorted(path for path in RECORD.iterdir() if path.is_dir())
LONG_FIGURE = re.compile(r"( *-?\d?\.\d{6,12}E[+-]\d\d)")


def recorded(path):
    return json.loads(path.read_text("utf-8"))


def program_and_deck(case):
    return case.name.partition("-")[0], next(case.glob("deck.*"))


@pytest.mark.parametrize(("command", "flags"), recorded(RECORD / "flags.json").items())
def test_flags_stay(command, flags):
    assert set(flags) <= set(sum(surface.flags(command), ()))


def test_public_signatures_only_gain_optional_parameters():
    now = surface.signatures()
    for name, before in recorded(RECORD / "signatures.json").items():
        assert name in now
        if before is not None:
            positional = [it for it in before if "KEYWORD_ONLY" not in it]
            assert now[name][: len(positional)] == positional, name
            assert set(before) <= set(now[name]), name
            assert not [it for it in set(now[name]) - set(before) if it.endswith("required")], name


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_json_keys_stay(case):
    assert set(recorded(case / "keys.json")) <= set(surface.json_keys(*program_and_deck(case)))


@pytest.mark.parametrize(
    "case", [it for it in CASES if (it / "baseline.txt").exists()], ids=lambda it: it.name
)
def test_printouts_stay(case):
    """Byte for byte, but for the rounding noise that differs between processors.

    It shows in long figures, and scales with the largest figure since the last heading.
    """
    program, deck = program_and_deck(case)
    before = LONG_FIGURE.split((case / "baseline.txt").read_text("utf-8"))
    now = LONG_FIGURE.split(surface.output_of("run", deck, "--program", program))
    assert now[::2] == before[::2]
    groups = []
    for text, old, new in zip(before[::2], before[1::2], now[1::2], strict=False):
        if not groups or re.search("[A-Z]", text):
            groups.append([])
        groups[-1].append((float(old), float(new)))
    for olds, news in (zip(*group, strict=True) for group in groups):
        assert news == pytest.approx(olds, rel=0, abs=1e-11 * max(*map(abs, olds), 1e2))
