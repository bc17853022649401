"""A turntable test from its file, or from a file for each probe."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeVar

from ....cards.deck_reader import DeckReader
from ....cards.field_map import CannotFollowError
from ....csv_input.header import MOST_TITLE_LINES
from ....csv_input.options import COLUMNS, MORE_FILES
from ....csv_input.scaling import check_scaling_columns
from ....csv_input.table import CsvTable, has_table, read_csv
from ....deck import Deck
from ....options import Options, Setting
from ....problems import DeckError, Place, Problems, counted
from ..axes import Axes
from ..settings import AXES, AZIMUTHS, LIMIT, RADII, REQUIRE_PASS, ROTATION, SPIN_RATE
from ..slipped import warn_of_strays, with_strays_found
from ..turntable import LoggedProbe, Station, Turntable
from . import magscreen
from .columns import ANGLE, CLOCK, FIELDS, OF_A_LOG, OPTIONAL, REQUIRED, Radii, probe_columns, with_azimuths
from .logs import MOST_SAMPLES, read_logs
from .rows import MOST_PROBES, hold_to
from .stepped import MOST_READINGS, check_backgrounds, read_stations

CSV_HELP = (
    "A row for each angle and probe, under headings such as Angle (deg), Radius (m), Bx (nT), By (nT), "
    "Bz (nT); or a row for each angle, with the probes side by side under headings such as Bx at 0.5 m (nT). "
    "A log of a free spin has Time (s) in place of the angle. Run, Probe, Height (m) and Probe azimuth (deg) "
    "are optional. Bx points away from the table's axis, By counter-clockwise seen from above, and Bz up, "
    "unless --axes says otherwise. A background reading has 'before', 'after' or 'background' in place of "
    "its angle or time."
)

_SAMPLED_ROWS = 500

Measured = TypeVar("Measured", Station, LoggedProbe)


def read_turntable(reader: DeckReader) -> Turntable:
    """The readings as they were logged: neither folded, nor turned by --axes."""
    get = reader.options.get
    limit, radii, spin_rate_hz = get(LIMIT), Radii(get(RADII)), get(SPIN_RATE)
    if get(REQUIRE_PASS) and limit is None:
        raise _option_error(REQUIRE_PASS, f"there is no verdict without --{LIMIT.name}; give that too")
    tables = [_table_of(reader, deck) for deck in _decks(reader)]
    stations: list[Station] = []
    logs: list[LoggedProbe] = []
    run_names: list[str] = []
    is_timed = False
    for table in tables:
        if bool(table.columns(ANGLE)) != bool(tables[0].columns(ANGLE)):
            message = f"of this file and {tables[0].deck.name}, only one has angles; all need them, or none"
            raise DeckError.at(table.deck.place(table.header.card), message)
        column_sets = probe_columns(table, radii, magscreen.mounts(table))
        check_scaling_columns(table)
        if table.columns(ANGLE):
            found, is_timed = read_stations(reader, table, column_sets, run_names)
            stations += _numbered_after(stations, found)
        else:
            logs += _numbered_after(logs, read_logs(reader, table, column_sets))
    radii.finish()
    hold_to(tables[0], len(stations) + len(logs), MOST_PROBES, "probes")
    stations.sort(key=lambda station: (station.probe.radius_m, station.probe.height_m))
    logs.sort(key=lambda it: (it.log.radius_m, it.log.height_m))
    check_backgrounds([(it.source, it.probe.radius_m, it.backgrounds) for it in stations])
    check_backgrounds([(it.source, it.log.radius_m, it.backgrounds) for it in logs])
    if reader.problems.error_count:
        raise CannotFollowError
    if stations and spin_rate_hz:
        raise _option_error(SPIN_RATE, "the file has angles, and so no rate to find; leave this out")
    is_magscreen = magscreen.is_its_file(tables[0])
    test = Turntable(
        tables[0],
        magscreen.title(tables[0]) if is_magscreen else tables[0].title,
        _with_azimuths(stations, get(AZIMUTHS)),
        _with_azimuths(logs, get(AZIMUTHS)),
        run_names,
        get(ROTATION) or ("clockwise" if stations else ""),
        is_timed,
        get(AXES) or (magscreen.USUAL_AXES if is_magscreen else Axes()),
        spin_rate_hz,
        limit,
        get(REQUIRE_PASS),
    )
    given, probes = len(test.axes.matrices), 1 + max(source.number for source, _, _ in test.places)
    if given not in (1, probes):
        raise _option_error(
            AXES, f"{given} sets of axes for {counted(probes, 'probe')}; give one, or one each"
        )
    if not reader.is_trial:
        test = with_strays_found(test, reader.pause)
        warn_of_strays(reader.problems, test, reader.pause)
    return test


def _option_error(setting: Setting[Any], message: str) -> DeckError:
    return DeckError.at(Place(f"--{setting.name}"), message)


def _decks(reader: DeckReader) -> list[Deck]:
    decks = [reader.deck, *map(Deck.open, reader.options.get(MORE_FILES))]
    for number, deck in enumerate(decks):
        if same := next((it for it in decks[:number] if it.cards == deck.cards), None):
            raise DeckError.at(
                Place(deck.name), f"this holds the same readings as {same.name}; give each once"
            )
    return decks


def _table_of(reader: DeckReader, deck: Deck) -> CsvTable:
    """With a column of ANGLE if the table was stepped, and else with a CLOCK."""
    problems, options = reader.problems, reader.options
    is_log = has_table(deck, (CLOCK, *FIELDS), options)
    if has_table(deck, REQUIRED, options):
        is_log = is_log and _has_only_azimuths(deck, options)
    elif not is_log:
        # So that a log which lacks an axis is not told that it lacks angles.
        is_log = has_table(deck, (CLOCK, FIELDS[0]), options) and not has_table(deck, (ANGLE,), options)
    reader.pause()
    if is_log:
        table = read_csv(deck, problems, (CLOCK, *FIELDS), OF_A_LOG, MOST_SAMPLES, options=options)
    elif not has_table(deck, REQUIRED, options) and has_table(deck, FIELDS, options):
        table = read_csv(deck, Problems(), FIELDS, (), MOST_SAMPLES, options=options)
        line = table.header
        raise DeckError.at(
            Place(f"--{COLUMNS.name}") if table.are_given else deck.place(line.card, 1, len(line.text)),
            f"the header has no column for Angle; it needs a heading such as {ANGLE.example}, or "
            f"{CLOCK.example} if the part spun freely",
        )
    else:
        table = read_csv(deck, problems, REQUIRED, OPTIONAL, MOST_READINGS, options=options)
    return with_azimuths(table, is_timed=is_log)


def _has_only_azimuths(deck: Deck, options: Options) -> bool:
    """Whether a file's only angles are those at which its probes stand, going by a sample of its rows."""
    cards, top = deck.cards, MOST_TITLE_LINES + 2
    sample = deck.with_cards(cards[:top] + cards[top :: len(cards) // _SAMPLED_ROWS + 1])
    try:
        table = read_csv(sample, Problems(), REQUIRED, OPTIONAL, options=options)
    except DeckError:
        return False
    return not with_azimuths(table, is_timed=True).columns(ANGLE)


def _numbered_after(earlier: Sequence[Measured], found: Sequence[Measured]) -> list[Measured]:
    start = 1 + max((it.source.number for it in earlier), default=-1)
    return [replace(it, source=replace(it.source, number=start + it.source.number)) for it in found]


def _with_azimuths(measured: list[Measured], azimuths_deg: Sequence[float]) -> list[Measured]:
    if not (measured and azimuths_deg):
        return measured
    if any(it.source.azimuth_deg is not None for it in measured):
        raise _option_error(AZIMUTHS, "the file gives azimuths of its own; leave out the one or the other")
    probes = 1 + max(it.source.number for it in measured)
    if len(azimuths_deg) != probes:
        raise _option_error(
            AZIMUTHS, f"{counted(len(azimuths_deg), 'azimuth')} for {counted(probes, 'probe')}"
        )
    return [
        replace(it, source=replace(it.source, azimuth_deg=azimuths_deg[it.source.number])) for it in measured
    ]
