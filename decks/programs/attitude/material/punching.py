"""Passing a fitted material on to GOLD-N-ROD and HYSTOR."""

from __future__ import annotations

from collections.abc import Sequence

from ....output.result import Punched
from ....problems import Place
from ....program import Job, Sample
from .cards import FILE, warning_cards

# It ends with the two cards of its material.
_SATELLITE = Sample.bundled("", "gravity-gradient.goldnrod")


def punch_material(
    job: Job, place: Place, cards: Sequence[str], warnings: Sequence[str], fault: str = ""
) -> None:
    """Give the fit's warnings, and punch them with the material, so that every run of it repeats them."""
    for warning in warnings:
        job.warn(place, warning)
    satellite = [*_SATELLITE.path.read_text().splitlines()[:-2], f"{FILE:5d}"]
    job.punched = Punched([*cards, *warning_cards(warnings)], "goldnrod", satellite, fault, is_tape=True)
