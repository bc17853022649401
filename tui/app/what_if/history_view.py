"""This deck's runs, each with what was changed and its answer, over the pinned ones side by side."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

from rich.text import Text

from ....decks.problems import counted
from ...terminal import inert
from ..results.history import PastRun, Run
from ..widgets.scopes import HISTORY
from .row_view import RowView

if TYPE_CHECKING:
    from ....decks.output.result import Case

_MOST_DETAIL_LINES = 8


class HistoryView(RowView):
    SCOPE = HISTORY
    CAN_BE_STALE = False

    _newest: PastRun | None = None
    _case_index = 0

    @property
    def _listed(self) -> list[PastRun]:
        return self.runner.history.runs[::-1]

    @property
    def chosen(self) -> PastRun | None:
        listed = self._listed
        return listed[min(self.lines.chosen, len(listed) - 1)] if listed else None

    def reset(self) -> None:
        self._newest = None

    def fill(self, run: Run) -> None:
        history, listed, inks = self.runner.history, self._listed, self.inks
        if listed[0] is not self._newest:
            self._newest, self.lines.chosen = listed[0], 0
        states = [self._states_of(past) for past in listed]
        changes = [inert(_change_of(past)) for past in listed]
        self._case_index, case_count = _telling_case(listed)
        names, *answers = map(inert, _answer_lines(listed, self._case_index))
        state_width = max(map(len, states))
        change_width = min(max(len("changed"), *map(len, changes)), self.width * 2 // 5)

        def row_at(index: int) -> Text:
            change = Text(changes[index], inks.accent)
            change.truncate(change_width, overflow="ellipsis", pad=True)
            state = states[index].ljust(state_width), inks.key
            return Text.assemble(f"{listed[index].number:>3} ", state, " ", change, "  ", answers[index])

        heading = Text(f"run {'':<{state_width}} {'changed':<{change_width}}  {names}", inks.key)
        heading.truncate(self.width, overflow="ellipsis")
        self.set_rows([heading], len(listed), row_at)
        dropped = listed[0].number - len(listed)
        self.set_caption(
            f"History: {counted(len(listed), 'run')}"
            + f", and {dropped:,} no longer kept" * bool(dropped)
            + f"; answers of case {self._case_index + 1} of {case_count}" * (case_count > 1),
            f"{len(history.pinned)} pinned" * bool(history.pinned),
        )

    def plain_lines(self) -> Iterable[str]:
        index = self._case_index
        return (f"{past.number}\t{_change_of(past)}\t{_answer_of(past.run, index)}" for past in self._listed)

    def show_detail(self) -> None:
        if not (chosen := self.chosen):
            return
        pinned = self.runner.history.pinned
        together = sorted({*pinned, chosen}, key=lambda past: past.number) if chosen.run.is_single else []
        self._show_together(together) if len(together) > 1 else self._show_alone(chosen.run)

    def _show_alone(self, run: Run) -> None:
        from ....decks.output.summary import findings_of, laid_out

        case = _case_of(run, self._case_index)
        lines = laid_out(findings_of(case) if case else [], self.width, ascii_only=self.ascii_only)
        texts = [Text.assemble((inert(topic), self.inks.accent), inert(text)) for topic, text, _ in lines]
        self.set_detail(texts[:_MOST_DETAIL_LINES], case.main_plot if case else None)

    def _show_together(self, runs: Sequence[PastRun]) -> None:
        from ....decks.sweep.side_by_side import main_overlay, side_by_side_lines, values_side_by_side

        cases = [(past, case) for past in runs if (case := _case_of(past.run, self._case_index))]
        table = values_side_by_side([(f"run {it.number}", case) for it, case in cases], only_answers=True)
        heading, *lines = map(inert, side_by_side_lines(table))
        labels = labels_of([past for past, _ in cases])
        plot = main_overlay([(label, case) for label, (_, case) in zip(labels, cases, strict=True)])
        self.set_detail([Text(heading, self.inks.key), *map(Text, lines[:_MOST_DETAIL_LINES])], plot)

    def _states_of(self, past: PastRun) -> str:
        history = self.runner.history
        states = {"shown": past is history.shown, "pin": past.is_pinned, "base": past is history.baseline}
        return " ".join(word for word, holds in states.items() if holds)


def labels_of(runs: Sequence[PastRun]) -> list[str]:
    """`3: R1=96`, with the fields in which these runs differ."""
    from ....decks.sweep.difference import what_distinguishes

    differences = what_distinguishes([past.run.parsed for past in runs])
    return [
        f"{past.number}: {words}" if words else f"run {past.number}"
        for past, words in zip(runs, differences, strict=True)
    ]


def _change_of(past: PastRun) -> str:
    return past.run.change or ("first run" if past.number == 1 else "nothing")


def _telling_case(listed: Sequence[PastRun]) -> tuple[int, int]:
    """The index of the case whose answers changed last, and the number of cases in the newest run."""
    runs = [past.run.result.cases for past in listed if past.run.is_single]
    count = len(runs[0]) if runs else 0
    for newer, older in pairwise(runs if count > 1 else ()):
        for index, (new, old) in enumerate(zip(newer[:count], older, strict=False)):
            # As text, since a value that is not a number never equals itself.
            if any(repr(new.values[name]) != repr(old.values.get(name)) for name in new.answer_names):
                return index, count
    return 0, count


def _case_of(run: Run, index: int) -> Case | None:
    """A sweep has only the one."""
    return next(iter(run.result.cases[index if run.is_single else 0 :]), None)


def _answer_lines(listed: Sequence[PastRun], case_index: int) -> list[str]:
    """A heading, and a line a run. The answers of the newest are columns, for all runs that have them."""
    from ....decks.output.summary import value_text
    from ....decks.sweep.side_by_side import chief_answers

    cases = [_case_of(past.run, case_index) if past.run.is_single else None for past in listed]
    newest = next(filter(None, cases), None)
    units = {name: newest.units[name] for name in chief_answers(newest)} if newest else {}
    rows = [
        [value_text(case.values[name]) for name in units]
        if case and units and units.items() <= case.units.items()
        else None
        for case in cases
    ]
    widths = [max(map(len, column)) for column in zip(units, *filter(None, rows), strict=True)]
    lines = [
        "  ".join(map(str.rjust, row, widths)) if row else _answer_of(past.run, case_index)
        for row, past in zip(rows, listed, strict=True)
    ]
    return ["  ".join(map(str.rjust, units, widths)) or "answer", *lines]


def _answer_of(run: Run, case_index: int) -> str:
    from ....decks.output.summary import findings_of
    from ....decks.sweep.listing import TOPICS_OF_THE_PLAN

    findings = findings_of(case) if (case := _case_of(run, case_index)) else []
    answers = [it for it in findings if run.is_single or it.topic not in TOPICS_OF_THE_PLAN]
    return "; ".join(f"{it.topic} {it.text}" for it in answers)
