"""What a report was made from: files with their digests, and options."""

from __future__ import annotations

import hashlib
from contextlib import suppress
from pathlib import Path

from ...decks.compare.original import Rules
from ...decks.deck import Deck
from ...decks.options import Options
from ...decks.parsed_deck import ParsedDeck
from .markup import Html, joined, tag
from .page import Fact


def file_fact(role: str, path: Path) -> Fact:
    """A pipe cannot be read again for its digest."""
    if not path.is_file():
        return role, str(path)
    with path.open("rb") as stream:
        return _fact(role, str(path), hashlib.file_digest(stream, "sha256").hexdigest())


def deck_facts(role: str, deck: Deck) -> list[Fact]:
    """The digest is that of what was read, which an edit or `--set` makes differ from the file's."""
    on_disk = [file_fact(role, deck.path)] if deck.path and deck.path.is_file() else []
    if deck.sheets and on_disk:
        return on_disk
    try:
        content = deck.to_bytes()
    except UnicodeEncodeError:
        content = "".join(f"{card}\n" for card in deck.cards).encode(errors="replace")
    digest = hashlib.sha256(content).hexdigest()
    if not on_disk:
        return [_fact(role, deck.name, digest)]
    return (
        on_disk if digest in on_disk[0][1] else [*on_disk, _fact("As run", "changed from that file", digest)]
    )


def input_facts(parsed: ParsedDeck) -> list[Fact]:
    tape = deck_facts("Tape", parsed.tape) if parsed.tape else []
    return [*deck_facts("Input", parsed.deck), *tape, *option_facts(parsed.options)]


def option_facts(options: Options) -> list[Fact]:
    """With the files that they name."""
    given = {name: text for name, text in options.settings.items() if text.strip()}
    facts = [file_fact(f"--{name}", Path(text)) for name, text in given.items() if _is_file(text)]
    words = [f"--{name} {text}" for name, text in given.items()]
    words += ["--blanks zero"] * (options.blanks == "zero") + ["--strict"] * options.strict
    words += ["--as-listed"] * options.as_listed
    return facts + [("Options", " ".join(words))] * bool(words)


def rule_facts(rules: Rules) -> list[Fact]:
    """Whatever eased or tightened the comparison."""
    words = [f"--{name}" for name in ("excerpt", "scan", "strict") if getattr(rules, name)]
    words += [f"--{name} {it:g}" for name, it in (("abs", rules.absolute), ("rel", rules.relative)) if it]
    words += [f"--ignore '{pattern}'" for pattern in rules.ignore]
    return [("Rules", " ".join(words))] if words else []


def _is_file(name: str) -> bool:
    with suppress(OSError, ValueError):
        return Path(name).is_file()
    return False


def _fact(role: str, name: str, digest: str) -> Fact:
    return role, joined([name, Html("<br>"), "SHA-256 ", tag("code", digest)])
