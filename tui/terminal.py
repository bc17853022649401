"""What the terminal can show, and making text safe to send to it."""

from __future__ import annotations

import os
import re
import sys
import unicodedata

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_NOT_ASCII = re.compile(r"[^\x00-\x7f]")
# One character for one, so that no column moves.
_STAND_INS = {
    " ": "\u00a0\u2007\u2009\u202f▁▂▃▔▏▕",
    "-": "−–—─━═╌╍┄┅╴╶╸╺",
    "|": "│┃║╎╏┆┇▎▊▌▐",
    "+": "┌┐└┘├┤┬┴┼╭╮╯╰┏┓┗┛╔╗╚╝",
    "#": "█▀▄▅▆▇▉▋▍▓▒░■",
    ".": "·",
    "~": "…±",
    "*": "•●",
    "x": "×",
    ">": "▶►→❯🔎",
    "<": "◀◄←",
    "^": "▲↑",
    "v": "▼↓",
    "u": "µμ",
    "a": "α",
    "b": "β",
    "g": "γ",
    "D": "Δ",
    "t": "θ",
    "p": "πφ",
    "o": "°○",
    "'": "‘’",
    '"': "“”",
}
_TO_ASCII = {character: plain for plain, characters in _STAND_INS.items() for character in characters}


def locale_is_utf8() -> bool:
    # Python rewrites LC_CTYPE to take the C locale for UTF-8, which says nothing of the terminal.
    is_rewritten = sys.flags.utf8_mode and os.environ.get("LC_CTYPE", "").startswith("C.")
    names = ("LC_ALL", "LANG") if is_rewritten else ("LC_ALL", "LC_CTYPE", "LANG")
    chosen = next(filter(None, map(os.environ.get, names)), "")
    return os.name == "nt" or "utf8" in chosen.lower().replace("-", "")


def wants_colour() -> bool:
    return not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def to_ascii(text: str) -> str:
    """The same number of screen cells, in ASCII."""
    return text if text.isascii() else _NOT_ASCII.sub(lambda match: _stand_in(match.group()), text)


def inert(text: str) -> str:
    """Control characters made visible, one for one, so that the terminal shows them and obeys none."""
    return text if text.isprintable() else _CONTROL.sub(lambda match: _picture(match.group()), text)


def by_columns(text: str) -> str:
    """Inert, with one screen cell for each character, as a card's columns need."""
    if text.isascii():
        return inert(text)
    return _NOT_ASCII.sub(lambda match: match.group() if _cells(match.group()) == 1 else "?", inert(text))


def _picture(character: str) -> str:
    return chr(0x2400 + ord(character)) if character < " " else "\ufffd"


def _cells(character: str) -> int:
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1


def _stand_in(character: str) -> str:
    base = _TO_ASCII.get(character) or unicodedata.normalize("NFKD", character)[0]
    cells = _cells(character)
    return (base if base.isascii() else "?").ljust(cells)[:cells]
