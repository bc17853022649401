"""Leaving in good order when the terminal goes away."""

from __future__ import annotations

import asyncio
import os
import select
import signal
import threading
from collections.abc import Callable


def on_hangup(last_words: Callable[[], object], terminate: Callable[[], object]) -> None:
    """Call from the event loop. After `last_words` the process ends: there is no screen to restore."""
    loop = asyncio.get_running_loop()

    def hang_up() -> None:
        last_words()
        os._exit(128 + signal.SIGHUP)

    def watch() -> None:
        # Under sudo or nohup no signal comes, and Textual would spin on the dead terminal for ever.
        poller = select.poll()
        poller.register(0, 0)
        if any(flags & select.POLLHUP for _, flags in poller.poll()):
            os.kill(os.getpid(), signal.SIGHUP)

    loop.add_signal_handler(signal.SIGHUP, hang_up)
    loop.add_signal_handler(signal.SIGTERM, terminate)
    threading.Thread(target=watch, daemon=True).start()
