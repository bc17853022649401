"""The frame of every report: its style, its heading and its sections."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from importlib.metadata import version
from pathlib import Path

from ..files import write_text
from .markup import Html, anchor_of, joined, section, table, tag

# A row of the heading's table: what it is, and its value.
Fact = tuple[str, str]

# The browser itself then refuses any script, and anything from outside the file.
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1c1c1c; background: #fff; max-width: 62rem;
  margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
h1 { font-size: 1.6rem; margin-bottom: 0 }
h2 { font-size: 1.25rem; margin-top: 2rem; border-bottom: 1px solid #d0d0d0 }
h3, h4 { font-size: 1rem; margin: 1.3rem 0 .3rem }
h1 + p { margin-top: .2rem; color: #585858 }
nav a { margin-right: 1rem; white-space: nowrap }
a { color: #005fd7 }
table { border-collapse: collapse; margin: .3rem 0 }
th, td { padding: .12rem 1rem .12rem 0; text-align: left; vertical-align: top; overflow-wrap: break-word }
th { border-bottom: 1px solid #767676 }
.wide, pre { overflow-x: auto }
.named td:first-child, .facts td:first-child { color: #585858 }
.facts, .note { font-size: .85rem; color: #585858 }
.facts td + td { overflow-wrap: anywhere }
.figures { margin-bottom: .9rem; font-size: .85rem; font-variant-numeric: tabular-nums }
.figures th, .figures td { text-align: right }
.figures th span { display: block; font-weight: normal; color: #585858 }
.words { display: block; text-align: left; min-width: 12em }
.found { font-size: .85rem }
.found td:first-child { white-space: nowrap }
.found td:last-child { overflow-wrap: anywhere }
tbody tr:nth-child(even) { background: #f7f7f7 }
.facts tbody tr, .named tbody tr { background: none }
pre, code { font-family: ui-monospace, "DejaVu Sans Mono", Menlo, Consolas, monospace; font-size: 12px }
pre { line-height: 1.25; background: #f7f7f7; padding: .6rem; margin: .4rem 0 }
pre span { color: #767676; user-select: none }
mark { background: #ffd7af; color: inherit; outline: 1px solid #d75f00 }
figure { margin: 1rem 0 }
svg { max-width: 100%; height: auto }
.problem { border-left: 4px solid #d75f00; padding-left: .7rem; margin: .7rem 0 }
.problem p { margin: 0; white-space: pre-wrap }
.verdict { font-size: 1.15rem; border: 2px solid; padding: .5rem .8rem }
.good { color: #005f00 }
.bad { color: #af0000 }
@page { margin: 16mm 14mm }
@media print {
  body { font-size: 10pt; margin: 0; padding: 0; max-width: none }
  nav { display: none }
  h2, h3, h4 { break-after: avoid }
  figure, tr, .problem { break-inside: avoid }
  .wide, pre { overflow: visible }
  .figures { font-size: 7.5pt }
  /* A line printer's 132 columns fit across the page. */
  pre { font-size: 6.3pt; white-space: pre-wrap; background: none; padding: 0 }
  pre + pre { border-top: 1px dashed #767676; padding-top: .4rem }
}
"""


def write_page(
    path: Path, title: str, subtitle: str, facts: Sequence[Fact], parts: Mapping[str, Sequence[Html]]
) -> str:
    """Each of the `parts` that is not empty becomes a section, with a link at the top.

    Returns any news of a file that was replaced, as every writer of a report does.
    """
    sections = {name: section(name, *part, anchor=anchor_of(name)) for name, part in parts.items()}
    links = [tag("a", name, href=f"#{anchor_of(name)}") for name, part in sections.items() if part]
    made_by = "Made by", f"magdeck {version('magdeck')}"
    head = joined(
        [
            Html('<meta charset="utf-8">\n<meta name="viewport" content="width=device-width">\n'),
            Html(f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'),
            tag("title", title),
            tag("style", Html(_STYLE)),
        ]
    )
    origin = table((), [made_by, *facts], "facts")
    header = tag("header", tag("h1", title), tag("p", subtitle), origin, tag("nav", joined(links, " ")))
    body = tag("body", header, *sections.values())
    return write_text(path, ["<!DOCTYPE html>\n", tag("html", tag("head", head), body, lang="en")])
