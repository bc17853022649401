"""The three floors: imports point down, and the headless code stays light."""

import ast
import subprocess
import sys
from collections import Counter
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

from magdeck.decks.registry import OPENING_SAMPLE

ROOT = Path(__file__).parent.parent
FORBIDDEN = {
    "core": ("magdeck.decks", "magdeck.tui", "textual", "rich", "fortranformat", "csv"),
    "decks": ("magdeck.tui", "textual", "rich"),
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
    assert not {"textual", "rich", "scipy", "numba", "pandas"} & set(run.stderr.split())


def test_the_first_screen_does_not_wait_for_numpy():
    code = "import sys, magdeck.tui.cli.launch, magdeck.tui.app.app; print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert "numpy" not in run.stdout.split()


def source_modules():
    paths = (path for floor in FORBIDDEN for path in (ROOT / floor).rglob("*.py"))
    names = {".".join(["magdeck", *path.relative_to(ROOT).with_suffix("").parts]): path for path in paths}
    return {name.removesuffix(".__init__"): path for name, path in names.items()}


def test_no_imports_form_a_circle_not_even_late_or_type_only_ones():
    modules = source_modules()
    graph = {
        name: {it if it in modules else it.rpartition(".")[0] for it in imported_by(path)} & set(modules)
        for name, path in modules.items()
    }
    assert "magdeck.decks.parsed_deck" in graph["magdeck.tui.app.editor.checker"]
    assert len(list(TopologicalSorter(graph).static_order())) == len(modules)


def test_only_the_top_of_the_app_knows_the_workbench():
    top = tuple(f"magdeck.tui.app.{name}." for name in ("app", "workbench", "commands", "chrome", "help"))
    parts = [path for path in (ROOT / "tui" / "app").glob("*/**/*.py") if path.parent.name != "commands"]
    assert parts
    assert not [(path, name) for path in parts for name in imported_by(path) if f"{name}.".startswith(top)]


def test_no_folder_is_crowded():
    modules = (path for path in source_modules().values() if path.name != "__init__.py")
    sizes = Counter(path.parent for path in modules if not path.is_relative_to(ROOT / "core"))
    assert not {folder: size for folder, size in sizes.items() if size > 21}
