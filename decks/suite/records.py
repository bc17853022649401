"""Comparisons and verdicts for other programs: as plain data for JSON, and as JUnit XML."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any
from xml.etree import ElementTree

from ..compare.findings import Comparison, Difference
from ..compare.wording import describe
from ..output.export import diagnostic_json
from ..problems import errors_in
from .totals import LABELS, SuiteVerdict, detail_lines
from .verdicts import Verdict

_MOST_IN_JUNIT = 200
_NOT_XML = re.compile("[^\t\n\x20-\x7e\xa0-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def comparison_data(comparison: Comparison) -> dict[str, Any]:
    """Counts by their names, the `differences`, and under `apart` whatever else is not a match."""
    return {
        "passed": comparison.passed,
        "summary": comparison.summary,
        **asdict(comparison.counts),
        "lined_up": comparison.lined_up,
        "differences": _findings_data(comparison.differences, comparison.other),
        "apart": _findings_data(comparison.apart, comparison.other),
        "unused_errata": [erratum._asdict() for erratum in comparison.unused_errata],
    }


def verdict_data(verdict: Verdict) -> dict[str, Any]:
    case = verdict.case
    return {
        "name": case.name,
        "state": verdict.state,
        **comparison_data(verdict.comparison or Comparison()),
        "passed": verdict.state == "passed",
        "summary": verdict.summary,
        "program": verdict.program or None,
        "deck": str(case.deck),
        "printout": None if verdict.state == "new" else str(case.printout),
        "excerpt": verdict.is_excerpt,
        "punched": verdict.punched and verdict.punched._asdict(),
        "passes_with": verdict.passes_with or None,
        "diagnostics": [diagnostic_json(problem) for problem in verdict.diagnostics],
        "seconds": round(verdict.seconds, 3),
    }


def suite_data(suite: SuiteVerdict) -> dict[str, Any]:
    return {
        "passed": suite.passed,
        "summary": suite.summary,
        "states": {state: suite.states[state] for state in LABELS},
        **asdict(suite.counts),
        "cases": [verdict_data(verdict) for verdict in suite.verdicts],
        "strays": [str(path) for path in suite.strays],
    }


def junit_xml(suite: SuiteVerdict, name: str) -> str:
    """A new case is skipped, unless it fails the suite."""
    tests = ElementTree.Element("testsuite", name=_xml_text(name), tests=str(len(suite.verdicts)))
    for verdict in suite.verdicts:
        test = ElementTree.SubElement(
            tests,
            "testcase",
            classname=f"magdeck.{verdict.program or 'case'}",
            name=_xml_text(verdict.case.name),
            file=_xml_text(str(verdict.case.deck)),
            time=f"{verdict.seconds:.3f}",
        )
        tags = {
            "differs": "failure",
            "error": "error",
            "new": "failure" if suite.fails_new_cases else "skipped",
        }
        if tag := tags.get(verdict.state):
            errors = errors_in(verdict.diagnostics)
            message = errors[0].message if errors else verdict.summary
            lines = [*(problem.headline for problem in errors), *detail_lines(verdict, _MOST_IN_JUNIT)]
            ElementTree.SubElement(test, tag, message=_xml_text(message)).text = _xml_text("\n".join(lines))
        warnings = [problem.headline for problem in verdict.diagnostics if problem.severity == "warning"]
        ElementTree.SubElement(test, "system-out").text = _xml_text("\n".join([verdict.summary, *warnings]))
    for attribute, tag in (("failures", "failure"), ("errors", "error"), ("skipped", "skipped")):
        tests.set(attribute, str(len(tests.findall(f"testcase/{tag}"))))
    tests.set("time", f"{sum(verdict.seconds for verdict in suite.verdicts):.3f}")
    root = ElementTree.Element("testsuites", tests.attrib)
    root.append(tests)
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def _findings_data(findings: Iterable[Difference], theirs: str) -> list[dict[str, Any]]:
    return [
        found._asdict()
        | {
            "allowance": found.allowance if math.isfinite(found.allowance) else None,
            "message": describe(found, theirs),
        }
        for found in findings
    ]


def _xml_text(text: str) -> str:
    return _NOT_XML.sub("?", text)
