"""The three floors: imports point down, and the headless code stays light."""

import ast
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

from magdeck.decks.registry import OPENING_SAMPLE

ROOT = Path(__file__).parent.parent
FORBIDDEN = {
    "core": ("magdeck.decks", "magdeck.tui", "textual", "rich", "plotext", "fortranformat", "csv"),
    "decks": ("magdeck.tui", "textual", "rich", "plotext"),
    "tui": ("magdeck.core", "magdeck.decks.programs"),
}


def imported_by(path):
    package = ".".join(["magdeck", *path.relative_to(ROOT).parent.parts])
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("floor", FORBIDDEN)
def test_imports_point_down(floor):
    imports = [(path, name) for path in (ROOT / floor).rglob("*.py") for name in imported_by(path)]
    assert imports
    assert not [
        pair for pair in imports if f"{pair[1]}.".startswith(tuple(f"{it}." for it in FORBIDDEN[floor]))
    ]


@pytest.mark.parametrize(
    "deck", [OPENING_SAMPLE, ROOT / "fixtures/table-appendix-b/input.table"], ids=lambda it: it.name
)
def test_running_a_sample_loads_no_heavy_library(deck):
    code = "import sys, magdeck.tui.cli.main as m; assert not m.main(); print(*sys.modules, file=sys.stderr)"
    run = subprocess.run(
        [sys.executable, "-c", code, "run", deck], capture_output=True, text=True, check=True
    )
    assert not {"textual", "rich", "scipy", "numba", "plotext", "pandas"} & set(run.stderr.split())


def test_the_first_screen_does_not_wait_for_numpy():
    code = "import sys, magdeck.tui.cli.launch, magdeck.tui.app.app; print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert "numpy" not in run.stdout.split()
