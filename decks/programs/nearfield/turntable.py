"""A turntable test: each probe's readings, and where in its file they came from."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import NamedTuple

import numpy as np

from ....core.nearfield import Probe
from ....core.nearfield.probe import Array, Indices
from ....core.nearfield.spin import Log
from ....core.stray_readings import Stray
from ...csv_input.table import HEADER_ROW, Column, CsvTable
from ...problems import Place
from .axes import Axes, logged_axis


@dataclass(frozen=True)
class Source:
    """One magnetometer in a file. `fields` are its columns as logged, and `number` counts it from 0.

    `azimuth_deg` is where it stands round the table, if that is stated.
    """

    table: CsvTable
    fields: tuple[Column, ...]
    height: Column | None
    first_row: int
    number: int
    azimuth_deg: float | None = None

    @property
    def place(self) -> Place:
        return self.table.place(HEADER_ROW, self.fields[0])


class Doubted(NamedTuple):
    """A cell that does not fit. `value` and the stray's `expected` are as logged, in nT.

    The stray's position is the reading that the cell went into, and `weight` its share of that.
    """

    row: int
    axis: int
    value: float
    stray: Stray
    weight: float


@dataclass(frozen=True)
class Station:
    """A probe at one place. `rows` holds each reading's row, unless they are means of a log's samples.

    `backgrounds` counts their sets. `axes` has turned the logged axes into the probe's. `closing_rows`
    gives, for a row that opens a turn, the row at its other end, which was averaged with it.
    """

    probe: Probe
    source: Source
    rows: Indices | None
    backgrounds: int
    _: KW_ONLY
    axes: Array = field(default_factory=lambda: np.eye(3))
    closing_rows: Mapping[int, int] = field(default_factory=dict)
    doubted: tuple[Doubted, ...] = ()

    def direction_of(self, doubted: Doubted) -> int:
        return int(np.abs(self.axes[:, doubted.axis]).argmax())

    def column(self, direction: int) -> Column:
        return self.source.fields[logged_axis(self.axes, direction)]


@dataclass(frozen=True)
class LoggedProbe:
    """A probe that was logged by time. `marks_s` are the times at which the body's +X was at azimuth 0."""

    log: Log
    source: Source
    rows: Indices
    backgrounds: int
    marks_s: Array
    time_unit: str = ""


@dataclass(frozen=True)
class Turntable:
    """`stations` run outward. A probe's run numbers index `run_names`.

    A spin log has `logs` instead, until they are folded. `rotation` is empty if a log's was not stated.
    """

    table: CsvTable
    title: str
    stations: list[Station]
    logs: list[LoggedProbe]
    run_names: list[str]
    rotation: str
    is_timed: bool
    axes: Axes
    spin_rate_hz: float | None
    limit: float | None
    requires_pass: bool

    @property
    def probes(self) -> list[Probe]:
        return [station.probe for station in self.stations]

    @property
    def places(self) -> list[tuple[Source, float, float]]:
        """Each probe's source, radius and height in m, whether or not it is folded yet."""
        logged = [(it.source, it.log.radius_m, it.log.height_m) for it in self.logs]
        return logged or [(it.source, it.probe.radius_m, it.probe.height_m) for it in self.stations]

    @property
    def place(self) -> Place:
        """For a remark on the test as a whole."""
        return Place(self.table.deck.name, self.table.header.card)
