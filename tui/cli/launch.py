"""`magdeck [DECK]`: checks the call, then hands over to the app."""

from __future__ import annotations

from argparse import Namespace


def launch(call: Namespace) -> int:
    raise NotImplementedError
