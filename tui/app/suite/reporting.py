"""Writing the report of the suite that is on the screen."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from ....decks.suite.keeping import is_bundled
from ....decks.suite.totals import SuiteVerdict
from ...faults import cause_of
from ...files import is_same_file, typed_path
from ..widgets.background import Background
from ..widgets.dialogs import Prompt
from ..widgets.messenger import Messenger
from .suite_run import SuiteRun


def ask_for_report(run: SuiteRun, messenger: Messenger, tell: Callable[[str, str], None]) -> None:
    """`tell` takes words and their severity, since the suite screen hides the messenger's line."""

    def chosen(typed: str) -> None:
        path = folder / typed_path(typed)
        owners = (case for case in run.found.cases if any(is_same_file(path, it) for it in case.files))
        if path.exists() and (owner := next(owners, None)):
            tell(f"{path.name} belongs to the case {owner.name}; choose another name.", "error")
        else:
            messenger.confirm_overwrite(path, lambda: write(path))

    def write(path: Path) -> None:
        from ...reports.suite_report import write_suite_report

        # A verdict must be of the files whose digests the report gives, and no case may be left out.
        run.catch_up()
        cases = run.found.cases
        if not cases or any(case not in run.verdicts for case in cases):
            tell("Not written: wait until every case has its verdict.", "warning")
            return
        suite = SuiteVerdict([run.verdicts[it] for it in cases], run.given.rules.strict, run.found.strays)
        Background(messenger, lambda failure: tell(f"Not written: {cause_of(failure)}.", "error")).start(
            lambda _: write_suite_report(path, suite, run.root, run.given),
            lambda news: tell(f"Wrote {path}{f'; {news}' if news else ''}.", ""),
        )

    folder = Path.cwd() if is_bundled(run.root) else run.root
    messenger.ask(Prompt("Save the report as", "verification.html", f"in {folder}"), chosen)
