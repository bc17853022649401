"""Warnings that stay with the printout."""

from __future__ import annotations

from ...output.text_table import print_paragraph
from ...problems import Place
from ...program import Job

UNIT = "mA m^2"


def caution(job: Job, place: Place, message: str) -> None:
    """A warning that also stays with the printout, which is what gets filed."""
    job.warn(place, message)
    print_caution(job, message)


def print_caution(job: Job, message: str) -> None:
    job.printer.line()
    print_paragraph(job.printer, f"CAUTION: {message}.")
