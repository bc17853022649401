"""The installed command in a pseudo-terminal."""

import base64
import re
import signal
import time

import pytest
from pseudo_terminal import MAGDECK, Terminal
from support import overtype, sample_text

from magdeck.tui.app.documents.recovery import recovery_folder

DOWN, RIGHT, F1, F4, F12 = "\x1b[B", "\x1b[C", "\x1bOP", "\x1bOS", "\x1b[24~"
RUN, SAVE, QUIT = "\x12", "\x13", "\x11"


@pytest.mark.parametrize("ending", ["hang-up", "kill"])
def test_an_edit_survives(ending, deck):
    with Terminal([MAGDECK, deck]) as terminal:
        terminal.wait_for("N0 = 6")
        terminal.send(DOWN + 3 * RIGHT + "48")
        terminal.wait_for("48.00")
        if ending == "kill":
            while not any(b"48.00" in path.read_bytes() for path in recovery_folder().glob("*.json")):
                assert terminal.process.poll() is None
                time.sleep(0.05)
            terminal.process.send_signal(signal.SIGKILL)
        terminal.hang_up()
        terminal.process.wait(60)
    with Terminal([MAGDECK, deck]) as terminal:
        terminal.wait_for("Recover unsaved edits?")
        terminal.send("r" + SAVE + QUIT)
        assert terminal.wait_for_exit() == 0
    assert deck.read_text() == sample_text("sa3024").replace("96.00", "48.00")


@pytest.mark.parametrize(("flags", "locale"), [(["--ascii"], "C.UTF-8"), ([], "")])
def test_ascii_no_colour_copying_and_silence_when_idle(flags, locale):
    with Terminal([MAGDECK, *flags], LC_ALL=locale, LC_CTYPE="", LANG="C", NO_COLOR="1") as terminal:
        terminal.wait_for("N0 = 6")
        for keys, sign in [
            (RUN, "matches original"),
            (F4, "colatitude"),
            ("c", "Copied"),
            (F1, "magdeck help"),
        ]:
            terminal.send(keys)
            terminal.wait_for(sign)
        terminal.send("\r\x0f")
        terminal.wait_for("Appendix")
        terminal.wait_until_quiet()
        assert terminal.read(1.2) == b""
        assert terminal.received.isascii()
        assert not re.search(rb"\x1b\[(?:\d+;)*(?:[34][0-8]|9[0-7]|10[0-7])[;m]", terminal.received)
        copied = re.search(rb"\x1b\]52;c;([^\a]+)", terminal.received)
        assert b"colatitude" in base64.b64decode(copied[1])


def test_outside_editor_gives_the_screen_back(deck):
    with Terminal([MAGDECK, deck], VISUAL="sed -i s/96.00/72.00/") as terminal:
        terminal.wait_for("N0 = 6")
        terminal.send(F12)
        terminal.wait_for("72.00")


def test_a_long_run_shows_progress_and_stops_on_ctrl_c(deck):
    cards = overtype(sample_text("sa4024"), 1, 1, "  720 1441").splitlines()
    deck.write_text("\n".join([*cards[:3], "    1  300", *cards[4:7] * 300, "    0"]))
    with Terminal([MAGDECK, "run", deck, "--program", "sa4024", "-o", "out"]) as terminal:
        terminal.wait_for("Ctrl+C stops")
        terminal.send("\x03")
        assert terminal.wait_for_exit() == 130
        assert terminal.screen.strip() == "magdeck: interrupted"
    assert list(deck.parent.iterdir()) == [deck]
