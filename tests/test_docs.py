"""The manual says what the product does."""

import doctest
import json
import os
import re
import runpy
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from magdeck import core
from magdeck.decks.registry import NAMES

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def text_of(page):
    return page.read_text("utf-8")


def shell_commands(page):
    blocks = re.findall(r"```sh\n(.*?)```", text_of(page), re.DOTALL)
    return "".join(block for block in blocks if not block.startswith("make"))


@every_page
def test_card_and_key_tables_are_current(page):
    refreshed = runpy.run_path(ROOT / "docs" / "refresh.py")["refreshed"]
    assert refreshed(text_of(page)) == text_of(page), "run `make docs`"


def test_every_program_has_its_card_table():
    assert sorted(re.findall(r"<!-- cards: (\w+) -->", "".join(map(text_of, PAGES)))) == sorted(NAMES)


@pytest.mark.parametrize(
    "page", list(filter(shell_commands, PAGES)), ids=lambda page: str(page.relative_to(ROOT))
)
def test_commands_work_in_an_empty_folder(page, tmp_path):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    script = ["sh", "-e", "-c", shell_commands(page)]
    run = subprocess.run(
        script, cwd=tmp_path, env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr


def test_make_targets_exist():
    targets = set(re.findall(r"^(\w+):", text_of(ROOT / "Makefile"), re.MULTILINE))
    named = set(re.findall(r"(?:`|^)make (\w+)", "".join(map(text_of, PAGES)), re.MULTILINE))
    assert {"run", "test"} <= named <= targets


def test_readme_gives_the_figures_of_verify(magdeck):
    counts = json.loads(magdeck("verify", "--json", "-j", "1").out)
    assert f"{counts['matches']:,} figures match" in text_of(PAGES[0])
    assert f"Another {counts['errata']} " in text_of(PAGES[0])
    assert f"A further {counts['noise']} " in text_of(PAGES[0])
    assert counts["unchecked"] == 0


@every_page
def test_links_lead_somewhere(page):
    for target, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text_of(page)):
        text = text_of(page.parent / target if target else page)
        assert not heading or f"# {heading.replace('-', ' ')}\n" in text.lower()


def test_python_examples_run():
    failed, attempted = doctest.testfile(
        str(ROOT / "docs" / "python.md"), module_relative=False, encoding="utf-8"
    )
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize("package", core.__all__)
def test_public_names_are_those_of_the_manual(package):
    section = text_of(ROOT / "docs" / "python.md").split(f"## {package}\n")[1].split("```")[0]
    assert set(import_module(f"magdeck.core.{package}").__all__) == set(re.findall(r"`(\w+)`", section))
