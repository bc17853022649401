"""From measured B-H points to loops and curves, each with the fields that the iron had been through."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from ..vectors import Array, Indices
from .loops import split_branches

Shape = Literal["loop", "biased loop", "initial curve", "branch", "reversal curve"]

# Shares of a curve's range of H or of B.
_SAME_POINT = 0.03
_OFF_CENTRE = 0.1
_OPEN_TIP = 0.1
# A step of H that is this many times both of its neighbours parts two measurements.
_JUMP = 3.0
# A loop thinner than this share of its bounding box has an area that is mostly noise.
THIN = 0.003


class Record(NamedTuple):
    """Points in the order measured."""

    name: str
    field_oe: Array
    flux_kg: Array


@dataclass(frozen=True)
class Sweep:
    """A closed loop or one curve. `past_oe` leads to its first point from the demagnetised state.

    A biased loop's past is not known, which leaves its level of B free, though not its shape.
    """

    name: str
    field_oe: Array
    flux_kg: Array
    past_oe: tuple[float, ...]
    shape: Shape

    @property
    def is_closed(self) -> bool:
        return self.shape in ("loop", "biased loop")

    @property
    def reach_oe(self) -> float:
        return float(np.abs(self.field_oe).max())

    @property
    def amplitude_kg(self) -> float:
        return float(np.ptp(self.flux_kg)) / 2

    @property
    def scale_kg(self) -> float:
        """What errors are shares of. Near saturation, the amplitude of a reversal curve is mere noise."""
        return self.amplitude_kg if self.is_closed else max(self.amplitude_kg, np.abs(self.flux_kg).max() / 2)

    @property
    def is_centred(self) -> bool:
        """Whether H runs between opposite tips."""
        return _is_centred(self.field_oe)

    def area_oe_kg(self, flux_kg: Array) -> Array:
        """-∮B dH round the points, for fluxes (or columns of them) at the sweep's fields."""
        return np.asarray((np.roll(self.field_oe, 1) - np.roll(self.field_oe, -1)) / 2 @ flux_kg)

    @property
    def is_thin(self) -> bool:
        return bool(abs(self.loss_oe_kg) <= THIN * np.ptp(self.field_oe) * np.ptp(self.flux_kg))

    @property
    def loss_oe_kg(self) -> float:
        return float(self.area_oe_kg(self.flux_kg)) if self.is_closed else np.nan


def loop_order(field_oe: Array, flux_kg: Array, first: Indices, second: Indices) -> Indices | None:
    """The rows of two branches as one loop, down the upper and up the lower, however each was listed.

    None unless each runs one way between the same two tips.
    """
    runs = []
    for rows in first, second:
        if len(split_branches(field_oe[rows], flux_kg[rows])) > 1 or not np.ptp(field_oe[rows]):
            return None
        runs.append(rows if field_oe[rows[-1]] > field_oe[rows[0]] else rows[::-1])
    one, other = runs
    for values, share in (field_oe, _SAME_POINT), (flux_kg, _OPEN_TIP):
        if np.abs(values[one[[0, -1]]] - values[other[[0, -1]]]).max() > share * np.ptp(values[one]):
            return None
    lower, upper = sorted(
        runs, key=lambda rows: np.trapezoid(flux_kg[rows], field_oe[rows]) / np.ptp(field_oe[rows])
    )
    return np.concatenate([upper[::-1], lower])


def sweeps_of(records: Sequence[Record]) -> list[Sweep]:
    """The loops and curves of the records. Within a record, each has those before it for its past."""
    pieces = _joined([piece for record in records for piece in _pieces(record)])
    branches = [split_branches(piece.field_oe, piece.flux_kg) for piece in pieces]
    runs = [
        Record("", it.field_oe[run], it.flux_kg[run])
        for it, own in zip(pieces, branches, strict=True)
        for run in own
    ]
    if not runs:
        return []
    widest = max(runs, key=lambda run: float(np.ptp(run.field_oe)))
    sweeps = [it for piece, own in zip(pieces, branches, strict=True) for it in _paired(piece, own, widest)]
    names = [sweep.name for sweep in sweeps]
    return [
        replace(
            sweep, name=_numbered(sweep.name, names[: index + 1].count(sweep.name), names.count(sweep.name))
        )
        for index, sweep in enumerate(sweeps)
    ]


def _numbered(name: str, ordinal: int, count: int) -> str:
    if not name:
        return str(ordinal)
    return f"{name}/{ordinal}" if count > 1 else name


def _pieces(record: Record) -> Iterator[Record]:
    """A record is cut where H jumps: between nested loops, say, or back to the next reversal."""
    steps = np.abs(np.diff(record.field_oe))
    moving = np.flatnonzero(steps)
    sizes = np.pad(steps[moving], 1)
    is_jump = sizes[1:-1] > _JUMP * np.maximum(sizes[:-2], sizes[2:])
    # A jump that carries on the way that H was going is only a few lost rows.
    ways = np.pad(np.sign(np.diff(record.field_oe))[moving], 1)
    is_jump &= (ways[1:-1] != ways[:-2]) | (ways[1:-1] != ways[2:])
    is_jump &= sizes[1:-1] > _SAME_POINT * np.ptp(record.field_oe)
    for first, end in pairwise([0, *moving[is_jump] + 1, len(record.field_oe)]):
        if np.ptp(record.field_oe[first:end]) and np.ptp(record.flux_kg[first:end]):
            yield Record(record.name, record.field_oe[first:end], record.flux_kg[first:end])


def _joined(pieces: Sequence[Record]) -> list[Record]:
    """The two branches of a loop may come as two pieces."""
    found: list[Record] = []
    for piece in pieces:
        if found:
            last = found[-1]
            field, flux = np.append(last.field_oe, piece.field_oe), np.append(last.flux_kg, piece.flux_kg)
            order = loop_order(field, flux, *np.split(np.arange(len(field)), [len(last.field_oe)]))
            if order is not None and _is_centred(field[order]) and _is_open(field[order], flux[order]):
                name = last.name if last.name == piece.name else f"{last.name}+{piece.name}"
                found[-1] = Record(name, field[order], flux[order])
                continue
        found.append(piece)
    return found


def _is_centred(values: Array) -> bool:
    return bool(abs(values.max() + values.min()) < _OFF_CENTRE * np.ptp(values))


def _is_open(field_oe: Array, flux_kg: Array) -> bool:
    """The branches of a loop pass on either side of the origin. Two reversal curves need not."""
    turn = int(field_oe.argmin())
    upper = np.interp(0, field_oe[turn::-1], flux_kg[turn::-1])
    lower = np.interp(0, field_oe[turn:], flux_kg[turn:])
    return bool(abs(upper + lower - flux_kg.max() - flux_kg.min()) < upper - lower)


def _paired(piece: Record, runs: Sequence[Indices], widest: Record) -> Iterator[Sweep]:
    """Two branches that come back to where they began are a loop."""
    name, field, flux = piece
    past, shape = _beginning(field[runs[0]], flux[runs[0]], widest)
    index = 0
    while index < len(runs):
        rows = runs[index]
        closes = index + 1 < len(runs) and _closes(field, flux, rows, runs[index + 1])
        if closes:
            rows = np.concatenate([rows, runs[index + 1][int(rows[-1] == runs[index + 1][0]) :]])
            shape = "loop" if _is_centred(field[rows]) else "biased loop"
            if index == 0:
                past = float(field[runs[0][-1]]), float(field[rows[0]])
        yield Sweep(name, field[rows], flux[rows], past, shape)
        past = *past, *(float(field[end]) for run in runs[index : index + 1 + closes] for end in run[[0, -1]])
        index, shape = index + 1 + closes, "branch"


def _closes(field_oe: Array, flux_kg: Array, out: Indices, back: Indices) -> bool:
    # One step is no branch, but the way back to the next reversal curve.
    if min(len(out), len(back)) <= 2:
        return False
    gap, flux_gap = (abs(it[back[-1]] - it[out[0]]) / (np.ptp(it[out]) or 1) for it in (field_oe, flux_kg))
    # The row that would close the loop is often left out.
    last_step = abs(field_oe[back[-1]] - field_oe[back[-2]]) / np.ptp(field_oe[out])
    return bool(gap < _SAME_POINT + min(last_step, _OFF_CENTRE) and flux_gap < _OPEN_TIP + gap)


def _beginning(field_oe: Array, flux_kg: Array, widest: Record) -> tuple[tuple[float, ...], Shape]:
    """How the iron came to a record's first point, to judge by where that lies in the widest loop."""
    heading = np.sign(field_oe[-1] - field_oe[0])
    field, flux = heading * field_oe[0], heading * flux_kg[0]
    if _is_centred(field_oe) and _is_centred(flux_kg):
        return (), "branch"
    way = np.sign(widest.field_oe[-1] - widest.field_oe[0])
    fields, fluxes = np.maximum.accumulate(way * widest.field_oe), way * widest.flux_kg
    tip = float(np.abs(fields).max())
    below, above = np.interp(field, fields, fluxes), -np.interp(-field, fields, fluxes)
    # With no loop to lie in, only its own range says whether it begins at no flux.
    from_loop = min(abs(flux - below), abs(flux - above))
    room = from_loop if _is_centred(widest.field_oe) else _SAME_POINT * np.ptp(flux_kg)
    if abs(field) < _SAME_POINT * tip and abs(flux) <= room:
        return (), "initial curve"
    if abs(flux - below) < abs(flux - above) and field > (_OFF_CENTRE - 1) * tip:
        return (float(-heading * tip),), "branch"
    return (float(heading * tip),), "reversal curve"
