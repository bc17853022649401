"""Decks of the NOLTR 73-191 programs at two sizes, for the scaling benchmark."""

from collections.abc import Callable

from scaled import ScaledDeck

_POINTS = 361
_MAGNET = "(7E10.4)\n    1    1\n   39.00   0.000   0.000\n+.0000E+00+.3100E+05\n+.0000E+00\n    0\n"


def tape_cards(curves: int, points: int = _POINTS) -> str:
    fields = [f"{value:6d}" for value in (10, 0, *(n * 37 % 9000 for n in range(curves * points)))]
    return "".join("".join(fields[start : start + 9]) + "\n" for start in range(0, len(fields), 9))


def _sa1024(factor: int) -> ScaledDeck:
    curves = 25 * factor
    values = [curves, _POINTS, 96, 1, 1, 10, 0, *(n * 37 % 9000 for n in range(curves * _POINTS))]
    lines = [",".join(map(str, values[start : start + 9])) for start in range(0, len(values), 9)]
    return "a.sa1024", "".join(f"{n} DATA {line}\n" for n, line in enumerate([*lines, "0,0"], 1)), {}


def _sa2024(factor: int) -> ScaledDeck:
    cards = f"{25 * factor:5d}{_POINTS:5d}    0\n  96.0   1.0\n    1\n"
    return "a.sa2024", cards + tape_cards(25 * factor) + "    0\n", {}


def _sa3024(factor: int) -> ScaledDeck:
    cards = f"{25 * factor:5d}{_POINTS:5d}   20    0    0    0\n    96.0     1.0\n    1\n"
    return "a.sa3024", cards + tape_cards(25 * factor) + "    0\n", {}


def _sa4024(factor: int) -> ScaledDeck:
    return "a.sa4024", f"{70 * factor:5d}{_POINTS:5d}    1    0\n    96.0\n{_MAGNET}", {}


def _sa5024(factor: int) -> ScaledDeck:
    return "a.sa5024", f"{70 * factor:5d}{_POINTS:5d}    1   20    0    1    0\n    96.0\n{_MAGNET}", {}


DECKS: dict[str, Callable[[int], ScaledDeck]] = {
    "sa1024": _sa1024,
    "sa2024": _sa2024,
    "sa3024": _sa3024,
    "sa4024": _sa4024,
    "sa5024": _sa5024,
}
