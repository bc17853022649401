"""GOLD-N-ROD's choices that have no card."""

from __future__ import annotations

from pathlib import Path

from .....core.attitude.tle import LineError, TleOrbit
from ....deck import Deck
from ....options import SEED, Options, Setting
from ....problems import DeckError, Place
from ....setting_values import number, whole_number
from ....units import parse_value
from ..material.report import KEEP_UNSOUND
from . import cards

MOST_STARTS = 10_000
_FASTEST_DEG_S = 3600


def _parse_rate(text: str) -> float:
    rate = parse_value(text, "deg/s")
    if not 0 < rate <= _FASTEST_DEG_S:
        raise ValueError(f"give a rate above 0, and at most {_FASTEST_DEG_S} deg/s")
    return rate


TLE: Setting[Path | None] = Setting(
    "tle",
    "a two-line element set, whose orbit and date replace set 2",
    Path,
    None,
    "FILE",
    replaces=(*cards.ORBIT.fields, *cards.DATE.fields),
)
DAYS: Setting[float | None] = Setting(
    "days",
    "the length of the run, in place of STOP",
    lambda text: number(text, 1e-6, 1e5),
    None,
    "D",
    replaces=(cards.STOP,),
)
SLOW_RATE = Setting(
    "slow-rate", "finds the time to fall below this many deg/s (default 1)", _parse_rate, 1.0, "RATE"
)
STARTS = Setting(
    "starts",
    "flies N random attitudes and directions of spin, at the deck's rate",
    lambda text: whole_number(text, 1, MOST_STARTS),
    0,
    "N",
    replaces=cards.EULER_ANGLES,
)
START = Setting(
    "start",
    "flies start K of --starts alone, in full",
    lambda text: whole_number(text, 1, MOST_STARTS),
    0,
    "K",
    replaces=cards.EULER_ANGLES,
)
SETTINGS = (TLE, DAYS, SLOW_RATE, STARTS, START, SEED, KEEP_UNSOUND)


def orbit_from_tle(options: Options) -> TleOrbit | None:
    """The file may have a name above the two lines. Raises DeckError."""
    if (path := options.get(TLE)) is None:
        return None
    file = Deck.open(path)
    lines = {card: text.strip() for card, text in enumerate(file.cards, 1) if text.strip()}
    firsts, seconds = ([card for card, text in lines.items() if text[:2] == f"{n} "] for n in (1, 2))
    # A satellite's name may begin like a line of elements.
    firsts = [card for card in firsts if len(lines[card]) > 24]
    if not (firsts and seconds):
        message = "--tle wants a two-line element set: a line that begins '1 ', and one that begins '2 '"
        raise DeckError.at(Place(file.name), message)
    if len(firsts) > 1:
        message = f"the file has {len(firsts)} element sets; keep the one from which the run should start"
        raise DeckError.at(file.place(firsts[1]), message)
    try:
        return TleOrbit.from_lines(lines[firsts[0]], lines[seconds[-1]])
    except ValueError as failure:
        card = seconds[-1] if isinstance(failure, LineError) and failure.line == 2 else firsts[0]
        raise DeckError.at(file.place(card), f"this element set cannot be used: {failure}") from None
