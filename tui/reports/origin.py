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
    return _fact(role, str(path), _digest_of(path))


def deck_facts(role: str, deck: Deck) -> list[Fact]:
    """The digest is that of what was read, which an edit or `--set` makes differ from the file's."""
    if not (deck.path and deck.path.is_file()):
        return [_fact(role, deck.name, _digest_as_read(deck))]
    on_disk = _digest_of(deck.path)
    facts = [_fact(role, str(deck.path), on_disk)]
    if not deck.sheets and (as_read := _digest_as_read(deck)) != on_disk:
        facts.append(_fact("As run", "changed from that file", as_read))
    return facts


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


def _digest_of(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _digest_as_read(deck: Deck) -> str:
    try:
        content = deck.to_bytes()
    except UnicodeEncodeError:
        content = "".join(f"{card}\n" for card in deck.cards).encode(errors="replace")
    return hashlib.sha256(content).hexdigest()


def _is_file(name: str) -> bool:
    with suppress(OSError, ValueError):
        return Path(name).is_file()
    return False


def _fact(role: str, name: str, digest: str) -> Fact:
    return role, joined([name, Html("<br>"), "SHA-256 ", tag("code", digest)])
