"""A command in a real pseudo-terminal, with its screen as pyte renders it."""

import fcntl
import os
import pty
import select
import signal
import struct
import subprocess
import sys
import termios
import time
from pathlib import Path

import pyte

MAGDECK = str(Path(sys.executable).with_name("magdeck"))


def _take_terminal():
    fcntl.ioctl(0, termios.TIOCSCTTY, 0)
    # A shell's background job ignores Ctrl+C, and its children would too.
    signal.signal(signal.SIGINT, signal.SIG_DFL)


class Terminal:
    def __init__(self, command, size=(80, 24), cwd=None, **environment):
        self.master, slave = pty.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("HHHH", size[1], size[0], 0, 0))
        inherited = {name: value for name, value in os.environ.items() if name not in ("COLUMNS", "LINES")}
        self.process = subprocess.Popen(
            command,
            stdin=slave,
            stdout=slave,
            stderr=slave,
            cwd=cwd,
            env=inherited | {"TERM": "xterm-256color"} | environment,
            start_new_session=True,
            preexec_fn=_take_terminal,
        )
        os.close(slave)
        self.received = b""
        self._screen = pyte.Screen(*size)
        self._stream = pyte.ByteStream(self._screen)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        self.hang_up()

    @property
    def screen(self):
        return "\n".join(self._screen.display)

    def send(self, keys):
        os.write(self.master, keys.encode())

    def wait_until_readable(self, seconds):
        return bool(select.select([self.master], [], [], seconds)[0])

    def read(self, seconds):
        """What arrives first within the time; empty if nothing does, or the command has ended."""
        try:
            data = os.read(self.master, 1 << 20) if self.wait_until_readable(seconds) else b""
        except OSError:
            return b""
        self.received += data
        self._stream.feed(data)
        return data

    def wait_for(self, text, seconds=60):
        deadline = time.monotonic() + seconds
        while text not in self.screen:
            has_ended = self.process.poll() is not None
            is_over = not self.read(0.1) and has_ended
            assert not is_over and time.monotonic() < deadline, f"no '{text}' on:\n{self.screen}"

    def wait_until_quiet(self, seconds=0.5):
        while self.read(seconds):
            pass

    def wait_for_exit(self):
        self.wait_until_quiet()
        return self.process.wait(60)

    def hang_up(self):
        if self.master is not None:
            os.close(self.master)
            self.master = None
