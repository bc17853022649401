"""Sweeps that only an unread column, such as `State`, tells apart. They may not be of the same body."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .....core.nearfield import Probe
from .....core.nearfield.probe import FEWEST_ANGLES, Array, Indices, group_means, widest_gap_deg
from ....csv_input.cells import looks_numeric
from ....csv_input.table import Column, CsvTable

# A column with more values than this is a clock or a measurement.
_MOST_LABELS = 20
_WIDEST_GAP_OF_A_SWEEP_DEG = 120
_MOST_DIFFERENCE = 0.1


def check_sweeps(table: CsvTable, probes: Sequence[tuple[Probe, Indices]]) -> None:
    """Each probe comes with the rows of its readings, the nearest probe first.

    Words that part one run are an error. Numbers, or words that differ between named runs, may be a
    temperature or a date, and get a warning only if the fields differ too.
    """
    for column in table.other_columns():
        texts = [text.casefold() for text in table.texts(column)]
        numbers = {text: number for number, text in enumerate(dict.fromkeys(texts))}
        if 1 < len(numbers) <= _MOST_LABELS:
            _check_column(table, column, np.array([numbers[text] for text in texts]), probes)


def _check_column(
    table: CsvTable, column: Column, labels: Indices, probes: Sequence[tuple[Probe, Indices]]
) -> None:
    has_warned = False
    for probe, rows in probes:
        sweeps = _sweeps(probe, labels[rows])
        for other in sweeps[1:]:
            first = sweeps[0]
            if not _goes_round_again(probe, first, other):
                continue
            row = int(rows[other[0]])
            names = [table.rows[at][column.index] for at in (rows[first[0]], row)]
            cause = (
                f"which marks another sweep than '{names[0][:40]}' in row {table.lines[rows[first[0]]].card}"
            )
            is_one_run = np.isin(probe.runs[other], probe.runs[first]).any()
            if is_one_run and not all(map(looks_numeric, names)):
                advice = (
                    "give each its own file, or number them under 'Run' if they are repeats to be averaged"
                )
                table.error(row, column, f"{cause}; {advice}")
                return
            if not has_warned and (difference := _difference(probe, first, other)) > _MOST_DIFFERENCE:
                has_warned = True
                table.problems.warn(
                    table.place(row, column),
                    f"{table.describe(row, column)} is '{names[1][:40]}', {cause}; their fields at "
                    f"{probe.radius_m:g} m differ by {difference:.0%}, and were averaged as repeats",
                )
        # Farther out, noise alone may make the sweeps differ.
        has_warned |= len(sweeps) > 1


def _sweeps(probe: Probe, labels: Indices) -> list[Indices]:
    """The readings of each label that goes all the way round, in the file's order."""
    groups = (np.flatnonzero(labels == label) for label in np.unique(labels))
    return sorted(
        (
            group
            for group in groups
            if len(group) >= FEWEST_ANGLES
            and widest_gap_deg(probe.azimuth_deg[group]) <= _WIDEST_GAP_OF_A_SWEEP_DEG
        ),
        key=lambda group: int(group[0]),
    )


def _goes_round_again(probe: Probe, first: Indices, other: Indices) -> bool:
    """Remarks scattered over one sweep neither follow one another nor share their angles."""
    shared = np.intersect1d(probe.azimuth_deg[first].round(1), probe.azimuth_deg[other].round(1))
    return bool(first[-1] < other[0] or len(shared) >= FEWEST_ANGLES)


def _difference(probe: Probe, first: Indices, other: Indices) -> float:
    """Between two sweeps, as a share of the stronger one's field."""
    coarser = min(first, other, key=len)
    curves = [_field_at(probe, group, probe.azimuth_deg[coarser]) for group in (first, other)]
    strongest = max(float(np.linalg.norm(curve)) for curve in curves)
    return float(np.linalg.norm(curves[0] - curves[1])) / strongest if strongest else 0.0


def _field_at(probe: Probe, readings: Indices, azimuth_deg: Array) -> Array:
    read_deg, group = np.unique(probe.azimuth_deg[readings], return_inverse=True)
    field_nt = group_means(group, probe.field_nt[readings])
    return np.array([np.interp(azimuth_deg, read_deg, part, period=360) for part in field_nt.T])
