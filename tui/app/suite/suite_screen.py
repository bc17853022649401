"""The list of cases, with the chosen one's differences beside or below it."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Iterator
from itertools import islice
from typing import ClassVar

from rich.style import Style
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container

from ....decks.compare.wording import listed, listed_apart, listing_hint
from ....decks.problems import errors_in
from ....decks.suite.cases import SuiteCase
from ....decks.suite.keeping import BUNDLED_REFUSAL, is_bundled
from ....decks.suite.totals import LABELS, SuiteVerdict
from ....decks.suite.verdicts import Verdict
from ...terminal import inert
from ..widgets.dialogs import Dialog
from ..widgets.drawing import Bar, Button, spread
from ..widgets.line_view import LineView, RowList
from ..widgets.messenger import Messenger
from .reporting import ask_for_report
from .suite_run import SuiteRun

_SIDE_BY_SIDE_FROM_COLUMNS = 120
_MOST_DETAIL_LINES = 500
_WATCH_SECONDS = 2
# Looking at every file of a larger suite would hold up the keys.
_MOST_WATCHED = 300
_MOVES = {
    "up": "up",
    "down": "down",
    "pageup": "page_up",
    "pagedown": "page_down",
    "home": "top",
    "end": "bottom",
}
_HINTS = (
    ("Enter", "Open", "accept"),
    ("a", "Accept", "trust_run"),
    ("r", "Rerun", "run_again"),
    ("R", "All", "run_all"),
    ("n", "Next", "next_failure"),
    ("h", "Report", "report"),
    ("Tab", "Details", "switch_pane"),
    ("Esc", "Back", "cancel"),
)


class SuiteScreen(Dialog[SuiteCase]):
    """Its answer is the case to open. `chosen` is the name of the case to begin on."""

    DEFAULT_CSS = """
    SuiteScreen #panes { height: 1fr; }
    SuiteScreen #cases { overflow-x: hidden; }
    SuiteScreen #detail { height: 1fr; width: 1fr; border-top: solid $panel; overflow-x: hidden; }
    SuiteScreen.wide #panes { layout: horizontal; }
    SuiteScreen.wide #detail { border-top: none; border-left: solid $panel; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        *(Binding(key, f"move('{move}')", priority=True) for key, move in _MOVES.items()),
        Binding("tab,shift+tab", "switch_pane", priority=True),
        Binding("a", "trust_run"),
        Binding("r,ctrl+r", "run_again"),
        Binding("R", "run_all"),
        Binding("n", "next_failure"),
        Binding("h", "report"),
        Binding("shift+f6", "cancel"),
    ]

    def __init__(self, run: SuiteRun, messenger: Messenger, chosen: str = "") -> None:
        super().__init__("Suite")
        self.suite_run, self.chosen_name, self._messenger = run, chosen, messenger
        self._title, self._news, self._keys_bar = Bar(shaded=True), Bar(), Bar(shaded=True)
        self._list = RowList((), self._choice_moved, id="cases")
        self._detail = LineView((), id="detail")
        self._shown: tuple[SuiteCase | None, Verdict | None, int] | None = None
        self._is_redraw_due = False

    @property
    def _cases(self) -> list[SuiteCase]:
        return self.suite_run.found.cases

    @property
    def _case(self) -> SuiteCase | None:
        return next(iter(self._cases[self._list.chosen :][:1]), None)

    def compose(self) -> ComposeResult:
        yield from (self._title, Container(self._list, self._detail, id="panes"), self._news, self._keys_bar)

    def on_mount(self) -> None:
        self.suite_run.on_change = self._redraw_soon
        self.suite_run.catch_up()
        self._redraw()
        if strays := self.suite_run.found.strays:
            words = f"Not compared, for lack of a deck: {', '.join(it.name for it in strays)}."
            self.call_after_refresh(self._tell, words, "warning")
        if len(self._cases) <= _MOST_WATCHED:
            self.set_interval(_WATCH_SECONDS, self.suite_run.catch_up)

    def on_unmount(self) -> None:
        if self.suite_run.on_change == self._redraw_soon:
            self.suite_run.on_change = lambda: None
            self.suite_run.stop()

    def on_resize(self) -> None:
        self._redraw()
        self.call_after_refresh(self._redraw)

    def action_move(self, move: str) -> None:
        getattr(self._detail if self.focused is self._detail else self._list, f"go_{move}")()
        self._choice_moved()

    def action_switch_pane(self) -> None:
        self.set_focus(self._list if self.focused is self._detail else self._detail)
        self._redraw()

    def action_next_failure(self) -> None:
        verdicts, at = self.suite_run.verdicts, self._list.chosen
        for index in (*range(at + 1, len(self._cases)), *range(min(at + 1, len(self._cases)))):
            if (verdict := verdicts.get(self._cases[index])) and verdict.state != "passed":
                self._list.choose(index)
                self._choice_moved()
                return
        self._tell("No case that has run is failing or new.")

    def action_accept(self) -> None:
        if (case := self._case) and case.deck.is_file():
            self.answer(case)
        else:
            self._tell("There is no one deck to open here.", "warning")

    def action_run_again(self) -> None:
        self._tell("")
        self.suite_run.run_again(self._case)

    def action_run_all(self) -> None:
        self._tell("")
        self.suite_run.run_again()

    def action_report(self) -> None:
        ask_for_report(self.suite_run, self._messenger, self._tell)

    def action_trust_run(self) -> None:
        verdict = self._case and self.suite_run.verdicts.get(self._case)
        if not verdict:
            self._tell("Wait for this case's verdict.", "warning")
        elif is_bundled(verdict.case.printout.parent):
            self._tell(f"Not accepted: {BUNDLED_REFUSAL}.", "error")
        elif not verdict.can_be_accepted:
            self._tell(verdict.unmet or "Only a new or differing case has a run to accept.", "warning")
        else:
            self._tell(f"Accepting {verdict.case.name}...")
            self.suite_run.accept(verdict, self._accepted)

    def _accepted(self, verdict: Verdict) -> None:
        if not self.is_attached:
            return
        if errors := errors_in(verdict.diagnostics):
            self._tell(f"{verdict.case.name}: {errors[-1].message}.", "error")
        else:
            self._tell(f"{verdict.case.name}: {verdict.news or 'it passes now, and was left as it is'}.")

    def _tell(self, words: str, severity: str = "") -> None:
        inks = self._list.inks
        lines = textwrap.wrap(inert(words), max(self.size.width - 2, 20), max_lines=3)
        self._news.styles.height = max(len(lines), 1)
        self._news.show(
            *(Text.assemble((f" {it}", inks.severity.get(severity, inks.accent))) for it in lines)
        )

    def _choice_moved(self) -> None:
        self.chosen_name = self._case.name if self._case else ""
        self._tell("")
        self._show_detail()

    def _redraw_soon(self) -> None:
        """Verdicts may come by the hundred a second."""
        if not self._is_redraw_due:
            self._is_redraw_due = True
            self.set_timer(0.05, self._redraw)

    def _redraw(self) -> None:
        self._is_redraw_due = False
        cases, (width, height) = self._cases, self.app.size
        is_wide = width >= _SIDE_BY_SIDE_FROM_COLUMNS
        name_width = min(max((len(case.name) for case in cases), default=0), 36)
        self.set_class(is_wide, "wide")
        self._list.styles.width = min(name_width + 42, width // 2) if is_wide else "1fr"
        self._list.styles.height = "1fr" if is_wide else max(min(len(cases), (height - 4) // 2), 1)
        self._list.set_rows(len(cases), lambda index: self._row(cases[index], name_width))
        self._list.choose(
            next((at for at, it in enumerate(cases) if it.name == self.chosen_name), self._list.chosen)
        )
        self._list.reveal(self._list.chosen)
        self._show_title()
        self._keys_bar.show_buttons(list(self._buttons()))
        self._show_detail()

    def _show_title(self) -> None:
        run, inks = self.suite_run, self._list.inks
        suite = SuiteVerdict(list(run.verdicts.values()), run.given.rules.strict)
        status = Text(f"{suite.tally} ", inks.good if suite.passed else inks.severity["warning"])
        if len(run.verdicts) < len(self._cases):
            status = Text(f"{len(run.verdicts):,} of {len(self._cases):,} have run ", inks.accent)
        name = "the bundled originals" if is_bundled(run.root) else inert(run.root.name or str(run.root))
        left = Text.assemble((" magdeck ", inks.chosen), " suite: ", (name, inks.strong))
        self._title.show(spread(left, status, self.app.size.width))

    def _buttons(self) -> Iterator[Button]:
        for key, hint, action in _HINTS:
            words = "Cases" if action == "switch_pane" and self.focused is self._detail else hint
            perform: Callable[[], object] = getattr(self, f"action_{action}")
            yield Text.assemble((f" {key}", self._list.inks.key), f" {words} "), perform

    def _ink_of(self, verdict: Verdict | None) -> Style:
        inks = self._list.inks
        if not verdict:
            return inks.faint
        return {"passed": inks.good, "new": inks.severity["warning"]}.get(
            verdict.state, inks.severity["error"]
        )

    def _row(self, case: SuiteCase, name_width: int) -> Text:
        verdict = self.suite_run.verdicts.get(case)
        name = inert(case.name)
        # Cases in one folder differ at the end of their names.
        name = name if len(name) <= name_width else "..." + name[3 - name_width :]
        label = LABELS[verdict.state] if verdict else "..."
        gist = verdict.gist if verdict else ""
        return Text.assemble(
            (f"{label:<5}", self._ink_of(verdict)), f" {name:<{name_width}}  ", (gist, self._list.inks.faint)
        )

    def _show_detail(self) -> None:
        case, width = self._case, max(self._detail.size.width - 3, 20)
        verdict = self.suite_run.verdicts.get(case) if case else None
        if self._shown and self._shown[::2] == (case, width) and self._shown[1] is verdict:
            return
        self._shown = case, verdict, width
        self._detail.set_texts(
            [
                Text.assemble((f" {piece}", ink))
                for words, ink in islice(self._detail_lines(case, verdict), _MOST_DETAIL_LINES)
                for piece in textwrap.wrap(inert(words), width, subsequent_indent="  ", max_lines=6)
            ]
        )
        self._detail.jump(0, 0)

    def _detail_lines(self, case: SuiteCase | None, verdict: Verdict | None) -> Iterator[tuple[str, Style]]:
        inks = self._list.inks
        if not verdict:
            yield "Running..." if case else "The folder has no cases any more.", inks.faint
            return
        yield f"{verdict.case.name}: {verdict.summary}", self._ink_of(verdict)
        if verdict.state == "new":
            yield "Enter opens the deck with its run; a makes that run its trusted printout.", inks.plain
        if verdict.passes_with:
            yield listing_hint(verdict.passes_with), inks.accent
        folder = f"{verdict.case.printout.parent}/"
        for problem in verdict.diagnostics:
            yield problem.headline.removeprefix(folder), inks.severity[problem.severity]
        if comparison := verdict.comparison:
            file, other = verdict.case.printout.name, comparison.other
            yield from ((line, inks.plain) for line in listed(file, comparison.differences, other))
            apart = listed_apart(file, comparison.unchecked + comparison.set_aside, hint="")
            yield from ((line, inks.faint) for line in (*listed(file, comparison.errata, other), *apart))
