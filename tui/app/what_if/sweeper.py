"""Asking for a field's values, sweeping them, and opening one of the runs."""

from __future__ import annotations

import re
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from ....decks.cards.card_edit import plain_value
from ....decks.cards.components import field_of
from ....decks.cards.field_map import Entry
from ....decks.cards.layout import Field
from ....decks.engine import run_parsed
from ....decks.parsed_deck import ParsedDeck
from ....decks.problems import DeckError, counted, errors_in
from ....decks.sweep.changes import name_for, split_assignment
from ....decks.sweep.difference import what_changed
from ....decks.sweep.sweep import Sweep
from ....decks.sweep.table import label_of, sweep_result
from ..editor.deck_pane import DeckPane
from ..results.history import Run
from ..results.runner import Runner
from ..widgets.background import Ticket
from ..widgets.dialogs import Choice, Picker, Prompt
from ..widgets.messenger import Messenger
from ..widgets.scopes import SUMMARY, SWEEP
from .sweep_view import SweepView

_FORMS = "Give A,B,C or LOW:HIGH:COUNT. After a semicolon, NAME=VALUES adds another field or an option."
_PART = re.compile(r'(?:[^;"]|"[^"]*"?)+')


class _StoppedError(Exception):
    """The user wants no more runs, but wants the rows so far."""


@dataclass
class Sweeper:
    runner: Runner
    messenger: Messenger
    deck: DeckPane
    view: SweepView
    show: Callable[[str], None]
    # What was last typed for each field.
    _typed: tuple[str, str] = ("", "")

    def ask(self) -> None:
        parsed = self.deck.checked(exactly=True).parsed
        if not parsed:
            self.messenger.tell("Choose this deck's program first, with Ctrl+U.", "warning")
            return
        entry = self.deck.editor.entry_at_cursor()
        name, heading, values = "", "Sweep a field or an option: NAME=VALUES", ""
        if entry:
            name, field = name_for(parsed, entry), field_of(entry, parsed)
            now = plain_value(entry, parsed.deck.cards[entry.card - 1])
            heading = f"Sweep {name}, now {now} {field.unit}".rstrip()
            values = _values_to_offer(entry, field)
        options = ", ".join(setting.name for setting in parsed.program.settings)
        note = _FORMS + f" The options are {options}." * bool(options)
        prompt = Prompt(heading, self._typed[1] if self._typed[0] == name else values, note)
        self.messenger.ask(prompt, partial(self._answered, parsed, name))

    def open_chosen(self) -> None:
        sweep = self.view.run and self.view.run.sweep
        if not sweep:
            return
        index = sorted(sweep.rows)[self.view.lines.chosen]
        if sweep.rows[index].state != "ran":
            self.messenger.tell(f"That run has nothing to open. It was {self.view.chosen_status}.", "warning")
            return

        def opened(run: Run) -> None:
            self.runner.add(run)
            if self.runner.may_take_focus:
                self.show(SUMMARY)
            self.messenger.tell(
                f"This is the run of {label_of(sweep, index)}; the deck is unchanged. "
                "w goes back to the sweep, and y to the history, where d makes it the deck."
            )

        self.runner.start(partial(_run_again, sweep, index), opened)

    def choose_value(self) -> None:
        """Rows keep only what they show, so another value means another sweep."""
        sweep = self.view.run and self.view.run.sweep
        ran = [row for row in sweep.rows.values() if row.state == "ran"] if sweep else []
        if not sweep or not ran:
            self.messenger.tell("There is no sweep with values.", "warning")
            return
        names = dict.fromkeys(name.partition("[")[0] for row in ran for name in row.value_names)
        shown = [*dict.fromkeys(column.asked_as for column in ran[0].columns)]
        self.messenger.ask(
            Picker("Sweep again, to show", [Choice(name, "", name) for name in names]),
            lambda name: self._start(sweep.parsed, sweep.assignments, [name, *shown]),
        )

    def _answered(self, parsed: ParsedDeck, name: str, typed: str) -> None:
        self._typed = name, typed
        parts = [part for part in _PART.findall(typed) if part.strip()]
        if name and parts and "=" not in parts[0]:
            parts[0] = f"{name}={parts[0]}"
        try:
            self._start(parsed, [split_assignment(part) for part in parts])
        except DeckError as refusal:
            self._ended(refusal)

    def _start(
        self, parsed: ParsedDeck, assignments: Sequence[tuple[str, str]], shown: Sequence[str] = ()
    ) -> None:
        stopping = threading.Event()
        work = partial(_swept, parsed, assignments, shown, stopping)
        self.runner.start(work, self._ended, stop=stopping.set)

    def _ended(self, run: Run | DeckError | None) -> None:
        if isinstance(run, DeckError):
            error = errors_in(run.diagnostics)[0]
            where = f"card {error.place.card}: " * bool(error.place.card_text)
            self.messenger.tell(f"Not swept: {where}{error.message}.", "error")
        elif run and run.sweep:
            self.runner.add(run)
            if self.runner.may_take_focus:
                self.show(SWEEP)
            done, planned = len(run.sweep.rows), len(run.sweep.points)
            words = f"Stopped after {done:,} of" if done < planned else "Made"
            news = "".join(f" Note that {it}." for it in run.sweep.news)
            self.messenger.tell(
                f"{words} {counted(planned, 'run')} in {run.seconds:.1f} s. "
                f"Enter opens one, and F4 has the plots in full.{news}"
            )
        else:
            self.messenger.tell("The sweep was stopped before its first row.", "warning")


def _swept(
    parsed: ParsedDeck,
    assignments: Sequence[tuple[str, str]],
    shown: Sequence[str],
    stopping: threading.Event,
    ticket: Ticket,
) -> Run | DeckError | None:
    def progress(share_done: float) -> None:
        ticket.check(share_done)
        if stopping.is_set():
            raise _StoppedError

    start = time.perf_counter()
    try:
        sweep = Sweep(parsed, assignments, shown=shown, overlay="")
    except DeckError as refusal:
        return refusal
    with suppress(_StoppedError):
        sweep.run(progress=progress)
    if not sweep.rows:
        return None
    result = sweep_result(sweep)
    # The rows already say what the command line would be told about its flags.
    result = replace(result, diagnostics=[it for it in result.diagnostics if it.place.file[:2] != "--"])
    change = "sweep " + "; ".join(f"{name}={values.strip()}" for name, values in assignments)
    return Run(parsed, result, time.perf_counter() - start, change, sweep, is_single=False)


def _run_again(sweep: Sweep, index: int, ticket: Ticket) -> Run:
    start = time.perf_counter()
    parsed = sweep.recipe.changed(sweep.points[index], lambda _: ticket.check()).parsed
    result = run_parsed(parsed, ticket.check)
    return Run(parsed, result, time.perf_counter() - start, what_changed(sweep.parsed, parsed))


def _values_to_offer(entry: Entry, field: Field) -> str:
    """Half the value to half as much again, where the field allows that."""
    if field.choices:
        return ",".join(f"{choice:g}" for choice in field.choices)
    if not isinstance(entry.value, int | float) or not entry.value:
        return ""
    values = [entry.value * quarters / 4 for quarters in range(2, 7)]
    if entry.slot.kind == "I":
        return ",".join(str(it) for it in dict.fromkeys(map(round, values)) if field.allows(it))
    allowed = sorted(filter(field.allows, values))
    return f"{allowed[0]:.6g}:{allowed[-1]:.6g}:{len(allowed)}" if len(allowed) > 1 else ""
