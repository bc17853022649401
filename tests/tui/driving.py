"""Driving the app headless, and reading its screen."""

import asyncio
import functools
import inspect
from contextlib import asynccontextmanager

from textual import events

from magdeck.decks.deck import Deck
from magdeck.decks.registry import OPENING_SAMPLE
from magdeck.tui.app.app import Magdeck
from magdeck.tui.app.documents.document import Document


def journey(test):
    """Lets a test be a coroutine."""

    @functools.wraps(test)
    def run(*args, **kwargs):
        asyncio.run(test(*args, **kwargs))

    run.__signature__ = inspect.signature(test)
    return run


class User:
    def __init__(self, pilot):
        self.pilot, self.app, self.bench = pilot, pilot.app, pilot.app.workbench

    @property
    def cards(self):
        return self.bench.document.buffer.cards

    @property
    def strips(self):
        return self.app.screen._compositor.render_strips()

    @property
    def screen(self):
        return "\n".join(strip.text.rstrip() for strip in self.strips)

    def style_at(self, x, y):
        return next(iter(self.strips[y].crop(x, x + 1))).style

    async def press(self, *keys, settle=True):
        """All in one burst, as over a slow line. A key in quotes, "'abc'", is text to type."""
        for key in keys:
            for event in [_key(it) for it in key[1:-1]] if key.startswith("'") else [_key(key)]:
                self.app.post_message(event)
        await (self.settle() if settle else self.pilot.pause())

    async def paste(self, text):
        self.app.post_message(events.Paste(text))
        await self.settle()

    async def settle(self):
        bench = self.bench
        workers = [
            bench.runner.running,
            bench.exports.writing,
            *(view.working for view in bench.results.views),
        ]
        async with asyncio.timeout(60):
            quiet_turns = 0
            while quiet_turns < 2 and self.app.is_running and not bench.keeper.is_leaving:
                await self.pilot.pause(0.005)
                is_busy = any(worker.is_busy for worker in workers) or not bench.deck.is_settled
                quiet_turns = 0 if is_busy or bench.deck.check.version < 0 else quiet_turns + 1
        assert "fault in magdeck" not in "".join(text.plain for text in bench.messenger.texts)

    async def until(self, condition):
        async with asyncio.timeout(60):
            while not condition():
                await asyncio.sleep(0.02)


def _key(name):
    names = {"/": "slash", " ": "space"}
    return events.Key(names.get(name, name), name if len(name) == 1 else None)


@asynccontextmanager
async def opened(path=OPENING_SAMPLE, size=(80, 24), **options):
    app = Magdeck(Document.of(Deck.open(path)), **options)
    async with app.run_test(size=size) as pilot:
        user = User(pilot)
        await user.settle()
        yield user
