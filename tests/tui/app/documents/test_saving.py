import errno
import os
import shutil
import stat
from pathlib import Path

import pytest
from driving import journey, opened

from magdeck.decks.deck import Deck
from magdeck.decks.engine import read_deck
from magdeck.decks.registry import OPENING_SAMPLE
from magdeck.tui.app.documents.document import Document
from magdeck.tui.app.documents.recovery import abandoned_edits, recovery_folder
from magdeck.tui.app.documents.state import Preferences, state_folder

HAZARDS = Path(__file__).parents[3] / "decks" / "cards" / "hazards"
STORED = Path(__file__).parent / "stored-format-1"
EDIT = ["down", *["right"] * 3, "'48'"]


def edited(content):
    return content.replace(b"96.00", b"48.00", 1)


@pytest.mark.parametrize("path", sorted(HAZARDS.glob("[sw]*/*")), ids=lambda path: path.name)
def test_opening_and_saving_changes_no_byte(path, tmp_path):
    Document.of(Deck.open(path)).save(tmp_path / "copy")
    assert (tmp_path / "copy").read_bytes() == path.read_bytes()


@pytest.mark.parametrize("name", ["mixed-line-ends", "card-images-ebcdic", "no-final-newline"])
@journey
async def test_an_edit_changes_only_its_own_bytes(name, deck):
    before = (HAZARDS / "same" / f"{name}.sa3024").read_bytes()
    deck.write_bytes(before)
    async with opened(deck) as user:
        await user.press(*EDIT, "ctrl+s")
    assert sum(old != new for old, new in zip(before, deck.read_bytes(), strict=True)) == 2


@journey
async def test_saving_keeps_the_mode_and_follows_links(deck):
    before = deck.read_bytes()
    deck.chmod(0o640)
    link = deck.with_name("link.sa3024")
    link.symlink_to(deck)
    async with opened(link) as user:
        await user.press(*EDIT, "ctrl+s")
    assert (link.is_symlink(), stat.S_IMODE(deck.stat().st_mode)) == (True, 0o640)
    assert deck.read_bytes() == edited(before)
    assert not abandoned_edits()


@journey
async def test_saving_asks_if_the_file_changed_on_disk(deck):
    before = deck.read_bytes()
    async with opened(deck) as user:
        deck.write_text("theirs")
        await user.press(*EDIT, "ctrl+s")
        assert "has changed on disk" in user.screen
        await user.press("enter")
        assert deck.read_text() == "theirs"
        await user.press("ctrl+s", "o")
        assert deck.read_bytes() == edited(before)


@pytest.mark.parametrize("cause", ["read-only", "No space left"])
@journey
async def test_failed_save_keeps_file_and_buffer_and_says_why(deck, monkeypatch, cause):
    def full_disk(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    before = deck.read_bytes()
    deck.chmod(0o444) if cause == "read-only" else monkeypatch.setattr(os, "fsync", full_disk)
    async with opened(deck) as user:
        await user.press(*EDIT, "ctrl+s")
        assert cause in user.screen
        assert "48.00" in user.cards[1]
    assert (deck.read_bytes(), list(deck.parent.iterdir())) == (before, [deck])


@journey
async def test_a_sample_is_saved_elsewhere_with_its_tape(deck):
    before = OPENING_SAMPLE.read_bytes()
    async with opened() as user:
        await user.press(*EDIT, "ctrl+s", "'copy.sa3024'", "enter", "ctrl+r")
        assert user.bench.results.compare.compared.other == "original"
    assert (OPENING_SAMPLE.read_bytes(), Path("copy.sa3024").read_bytes()) == (before, edited(before))
    assert not read_deck(Deck.open("copy.sa3024")).diagnostics


@journey
async def test_saving_beside_another_tape_asks(deck):
    Path("DAT024").write_text("another tape")
    async with opened() as user:
        await user.press("ctrl+s", "enter")
        assert "Another tape is there" in user.screen
        assert not Path("input.sa3024").exists()
        await user.press("r")
    assert Path("DAT024").read_bytes() == OPENING_SAMPLE.with_name("DAT024").read_bytes()


@journey
async def test_quitting_with_unsaved_edits_asks(deck):
    before = deck.read_bytes()
    async with opened(deck) as user:
        await user.press(*EDIT, "ctrl+q", "c")
        assert not user.bench.keeper.is_leaving
        await user.press("ctrl+q", "d")
        assert user.bench.keeper.is_leaving
    assert (deck.read_bytes(), abandoned_edits()) == (before, [])


@journey
async def test_new_open_and_recent_files(deck):
    async with opened(deck) as user:
        await user.press("ctrl+n", "'store'", "enter")
        assert "untitled.store" in user.screen
        await user.press("ctrl+o", "'appendix d'", "enter")
        assert "input.sa2024 (sample)" in user.screen
        await user.press("ctrl+o", "'mdm'", "enter")
        assert user.bench.document.program == "mdm"
        await user.press("ctrl+o", "'recent'", "enter")
        assert user.bench.document.path == deck
        await user.press("ctrl+o", f"'{HAZARDS}/sam'", "enter", "'crlf'", "enter")
        assert user.bench.document.name == "crlf.sa3024"


@journey
async def test_edits_are_kept_privately_and_offered_back_once_abandoned(deck):
    before = deck.read_bytes()
    async with opened(deck) as user:
        await user.press(*EDIT)
        await user.until(lambda: user.bench.keeper.is_settled)
        (kept,) = recovery_folder().glob("*.json")
        assert [stat.S_IMODE(path.stat().st_mode) for path in (kept, kept.parent)] == [0o600, 0o700]
        assert not abandoned_edits()
    async with opened() as user:
        assert "Recover unsaved edits?" in user.screen
        await user.press("r", "ctrl+s")
    assert (deck.read_bytes(), abandoned_edits()) == (edited(before), [])


def test_state_of_format_1_opens_whole():
    shutil.copytree(STORED, state_folder())
    (recovery_folder() / "torn.json").write_text('{"version": 1, "deck"')
    (document,) = (edits.document for edits in abandoned_edits())
    assert document.buffer.deck().to_bytes() == "\ufeff    6   25\r\né".encode()
    assert (document.program, document.buffer.cursor, document.options.settings) == (
        "sa4024",
        (1, 0),
        {"seed": "7"},
    )
    assert document.options.tape.cards == ("    10     0",)
    assert Preferences.load() == Preferences(["decks/a.sa4024"], light=True)
