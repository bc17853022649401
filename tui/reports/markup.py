"""HTML in which any string is text, unless it was made here."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape

from ...decks.problems import counted
from ..terminal import inert


class Html(str):
    """Markup, which is not escaped again."""


def joined(parts: Iterable[str], between: str = "") -> Html:
    return Html(between.join(part if isinstance(part, Html) else escape(inert(part)) for part in parts))


def tag(name: str, *children: str, style: str = "", **attributes: str) -> Html:
    """`style` is a class of the style sheet."""
    given = {"class": style, **attributes}
    opening = "".join(f' {key}="{escape(inert(value))}"' for key, value in given.items() if value)
    end = "" if name in ("a", "b", "code", "mark", "span", "td", "th") else "\n"
    return Html(f"<{name}{opening}>{joined(children)}</{name}>{end}")


def section(title: str, *children: str, level: int = 2, anchor: str = "") -> Html:
    """Nothing, if there is nothing to put in it."""
    return tag("section", tag(f"h{level}", title), *children, id=anchor) if any(children) else Html()


def anchor_of(title: str) -> str:
    return "-".join(title.lower().split())


def table(headings: Sequence[str], rows: Iterable[Sequence[str]], style: str = "") -> Html:
    body = [tag("tr", *(tag("td", cell) for cell in row)) for row in rows]
    head = tag("thead", tag("tr", *(tag("th", it) for it in headings))) if headings else Html()
    return tag("div", tag("table", head, tag("tbody", *body), style=style), style="wide") if body else Html()


def preformatted(lines: Iterable[str]) -> Html:
    # A browser drops a line end that follows the opening tag.
    return tag("pre", Html("\n"), joined(lines, "\n"))


def cut_note(shown: int, total: int, noun: str, where: str) -> Html:
    """`where` says what has them all."""
    if shown >= total:
        return Html()
    return tag("p", f"Cut to the first {shown:,} of {counted(total, noun)}. {where}", style="note")
