"""`magdeck [DECK or FOLDER]`: checks the call, then hands over to the app."""

from __future__ import annotations

import gc
import sys
from argparse import Namespace
from difflib import get_close_matches
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from ...decks.deck import Deck
from ...decks.problems import DeckError, Place
from ...decks.registry import OPENING_SAMPLE, name_in_suffix
from ..terminal import locale_is_utf8
from .arguments import SUMMARIES, options_of
from .console import Exit, complain

if TYPE_CHECKING:
    from ...decks.suite.case_options import Choices

# While a check or a run computes, the UI thread gets its turn this soon; Python's default is 5 ms.
_SWITCH_SECONDS = 0.0002
# A long deck's field map is a hundred thousand objects; frequent sweeps over them would stall the keys.
_COLLECTION_THRESHOLDS = (5_000, 2, 5000)


def launch(call: Namespace) -> int:
    if call.version:
        from importlib.metadata import version

        print(f"magdeck {version('magdeck')}")
        return Exit.SUCCESS
    suite = _suite_named(call) if call.deck and Path(call.deck).is_dir() else None
    deck = _deck_named(call.deck) if call.deck and not suite else Deck.open(OPENING_SAMPLE)
    if not find_spec("fcntl"):
        complain("magdeck: error: the app needs a POSIX system, such as Linux; `magdeck run DECK` does not")
        return Exit.BAD_INPUT
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        complain("magdeck: error: the app needs a terminal (try ssh -t); `magdeck run DECK` needs none")
        return Exit.BAD_INPUT
    gc.set_threshold(*_COLLECTION_THRESHOLDS)
    from ..app.app import Magdeck
    from ..app.documents.document import Document

    gc.freeze()
    sys.setswitchinterval(_SWITCH_SECONDS)
    document = Document.of(deck) if suite else Document.of(deck, call.program, options_of(call))
    app = Magdeck(document, ascii_only=call.ascii or not locale_is_utf8(), suite=suite)
    app.run()
    return app.return_code or Exit.SUCCESS


def _suite_named(call: Namespace) -> tuple[Path, Choices]:
    from ...decks.compare.original import Rules
    from ...decks.suite.case_options import Choices
    from ...decks.suite.cases import find_cases

    find_cases(Path(call.deck))
    return Path(call.deck), Choices(call.program, options_of(call), Rules(strict=call.strict))


def _deck_named(name: str) -> Deck:
    """A name that no file has starts an empty deck, if its suffix shows that a deck is meant."""
    path = Path(name)
    if not path.exists():
        if name_in_suffix(path) and path.parent.is_dir():
            return Deck(name, (), (), path=path)
        for command in get_close_matches(name, SUMMARIES, 1):
            raise DeckError.at(Place(name), f"there is no such file or command; did you mean `{command}`?")
    return Deck.open(path)
