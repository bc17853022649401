"""The measurement tape: in the deck, on the file DAT024, or as a CSV."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ....core.harmonics import level_curves
from ....core.harmonics.units import Array
from ...cards.deck_reader import DeckReader
from ...cards.field_map import CannotFollowError, CardValues
from ...cards.layout import Field, Layout
from ...csv_input.options import COLUMNS
from ...deck import Deck, is_csv_name
from ...file_kinds import FileKind
from ...fortran.numerals import read_number
from ...options import TAPE_FILE, Options
from ...output.result import Punched
from ...problems import DeckError, Kind, counted
from ...slips import Cell
from .cards import IR, grid_size

if TYPE_CHECKING:
    from .sphere_csv import SphereCsv

CALIBRATION_VALUES = 2

_CSV_HEADING = re.compile("tilt|longitude|turntable|angle|theta|phi", re.IGNORECASE)
_FULL_TAPE_CARD = re.compile(r"([ 0-9.-]{5}[0-9]){9}( |$)")


def tape_layout(with_signal: str, without_signal: str) -> Layout:
    return Layout(
        "tape",
        "(9F6.1)",
        (
            Field(with_signal, "static reading with the calibration signal", "tape units"),
            Field(without_signal, "static reading without it", "tape units"),
        ),
        each=(Field("F", "normal field, curve after curve", "tape units"),),
        when="N0 x N1 readings; left out if IR is not 0",
        tape=True,
    )


@dataclass(frozen=True)
class Tape:
    """One data set. `readings` has shape (curves, points); from a CSV they are `in_gammas` already.

    `cell` tells where each of the `values` is written.
    """

    with_signal: float
    without_signal: float
    readings: Array
    cell: Callable[[int], Cell]
    cards: CardValues | None = None
    in_deck: bool = False

    @classmethod
    def of(cls, cards: CardValues, curves: int, *, in_deck: bool = False) -> Tape:
        with_signal, without_signal = cards.reals()
        first, second = cards.layout.fields
        if with_signal == without_signal:
            cards.error(
                first,
                f"{first.name} and {second.name} are both {with_signal + 0:g}, so the tape cannot be "
                "calibrated; they are the readings with and without the signal, and must differ",
            )

        def cell(index: int) -> Cell:
            entry = cards.entries[index]
            return Cell(entry.place(cards.deck), entry.label, read=partial(read_number, slot=entry.slot))

        return cls(with_signal, without_signal, cards.rows().reshape(curves, -1), cell, cards, in_deck)

    @property
    def in_gammas(self) -> bool:
        return self.cards is None

    @property
    def values(self) -> Array:
        """The two of the calibration, then the readings."""
        return np.concatenate([[self.with_signal, self.without_signal], self.readings.ravel()])

    def with_values(self, values: Array) -> Tape:
        readings = values[CALIBRATION_VALUES:].reshape(self.readings.shape)
        return replace(self, with_signal=values[0], without_signal=values[1], readings=readings)

    def field_gamma(self, signal_gamma: float) -> Array:
        """The curves, levelled and calibrated."""
        scale = 1.0 if self.in_gammas else signal_gamma / (self.with_signal - self.without_signal)
        return level_curves(self.readings) * scale


class TapeSource:
    """Hands each case its tape. DAT024 is opened once, so successive cases get successive data sets."""

    def __init__(self, reader: DeckReader, layout: Layout) -> None:
        self._reader, self._layout = reader, layout
        self._file: DeckReader | None = None
        self._csv: SphereCsv | None = None
        self._sets_read = 0
        self._is_lost = False
        self._deck_held_tape = False

    def next_tape(self, opening: CardValues) -> Tape | None:
        """None if DAT024 is at fault, which leaves the deck itself in step."""
        from_file = opening.count(IR) != 0
        curves, points = grid_size(opening)
        if not from_file:
            self._warn_if_csv_is_passed_over(opening)
            self._deck_held_tape = True
            return Tape.of(self._reader.read(self._layout, curves * points), curves, in_deck=True)
        if self._is_lost:
            return None
        try:
            return self._from_file(opening, curves, points)
        except DeckError as failure:
            if self._file is None:
                self._refuse(
                    opening, f"{failure.diagnostics[0].place.file}: {failure.diagnostics[0].message}"
                )
            else:
                for problem in failure.diagnostics:
                    self._reader.problems.error(problem.place, problem.message, kind=Kind.TAPE_FILE)
        except CannotFollowError:
            pass
        self._is_lost = True
        return None

    def check_radius(self, tape: Tape, radius_in: float) -> None:
        """A CSV may state its radius, and must then agree with the deck."""
        if self._csv and tape.in_gammas:
            self._csv.check_radius(self._sets_read - 1, radius_in)

    def _from_file(self, opening: CardValues, curves: int, points: int) -> Tape:
        if self._file is None:
            self._file = DeckReader(self._reader.open_tape(), self._reader.options, self._reader.problems)
            self._csv = _as_csv(self._file)
        if self._file.at_end or (self._csv and self._sets_read == len(self._csv)):
            held = counted(self._sets_read, "data set")
            self._refuse(opening, f"{self._file.deck.name} is exhausted after {held}")
            raise CannotFollowError
        if self._deck_held_tape:
            opening.warn(
                IR,
                f"this case reads data set {self._sets_read + 1} of {self._file.deck.name}, not the tape "
                "earlier in the deck; the 1973 program would have written over the file and stopped here",
            )
        self._sets_read += 1
        if self._csv:
            return self._from_csv(self._csv, curves, points)
        return Tape.of(self._file.read(self._layout, curves * points), curves)

    def _from_csv(self, table: SphereCsv, curves: int, points: int) -> Tape:
        if points % 2 == 0:
            raise CannotFollowError
        field_gamma, rows = table.on_grid(self._sets_read - 1, curves, points)
        return Tape(1, 0, field_gamma, lambda index: table.cell(int(rows.flat[index - CALIBRATION_VALUES])))

    def _warn_if_csv_is_passed_over(self, opening: CardValues) -> None:
        tape = self._reader.options.tape
        if tape and is_csv_name(tape.name) and not self._sets_read:
            self._reader.asked_for_tape = True
            opening.warn(
                IR, f"IR is 0, so this case takes its tape from the deck; set it to 1 to read {tape.name}"
            )

    def _refuse(self, opening: CardValues, cause: str) -> None:
        self._reader.problems.error(
            opening.place(IR),
            f"IR asks for a data set from {TAPE_FILE}, but {cause}. Name a tape with --tape, or set IR to 0 "
            "and put the tape in the deck",
            kind=Kind.TAPE_FILE,
        )


def _as_csv(file: DeckReader) -> SphereCsv | None:
    if not (file.is_csv or file.options.get(COLUMNS) or any(map(_CSV_HEADING.search, file.deck.cards[:200]))):
        return None
    # Imported late, since most runs read no CSV and start-up time counts.
    from .sphere_csv import SphereCsv

    return SphereCsv(file.deck, file.problems, file.options)


def _is_sphere_table(file: Deck, options: Options) -> bool:
    from ...csv_input.table import has_table
    from .sphere_csv import FIELD, TILT, TURNTABLE

    return has_table(file, (TILT, TURNTABLE, FIELD), options)


def _is_tape(file: Deck, _: Options) -> bool:
    return len(file.cards) > 2 and all(map(_FULL_TAPE_CARD.match, file.cards[:2]))


TAPE_KINDS = (
    FileKind(
        "a table of readings on a sphere",
        _is_sphere_table,
        "Tilt (deg),Turntable (deg),Field (nT)",
        is_tape=True,
    ),
    FileKind("a tape of readings", _is_tape, is_tape=True),
)


def punch_tapes(tenths: Sequence[Array], deck_cards: Sequence[str] = ()) -> Punched | None:
    """Data sets of whole tenths, in 9I6: F6.1 has no room for -1302.5, but reads -13025 as that."""
    cards, fault = [], ""
    for values in tenths:
        if not np.all((values > -100_000) & (values < 1_000_000)):
            fault = "the tape holds readings from -9999.9 to 99999.9 only, and this one has larger ones"
        fields = [f"{value:6.0f}" for value in (values + 0.0).tolist()]
        cards += ["".join(fields[start : start + 9]) for start in range(0, len(fields), 9)]
    return Punched(cards, "sa3024", deck_cards, fault, is_tape=True) if cards else None


def copy_of_deck_tapes(tapes: Sequence[Tape]) -> Punched | None:
    """What SA2024 and SA3024 wrote to DAT024."""
    return punch_tapes([np.rint(10 * tape.values) for tape in tapes if tape.in_deck])
