"""STORE: a store's drop under ideal and under magnetic gravity (NASA CR-1955, appendix E)."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .....core.coils import force_on_iron, wire_field
from .....core.coils.accurate_drop import accurate_drop
from .....core.coils.drop import Drop, Ending, Gravity, step_drop
from .....core.coils.store import INCHES_PER_FOOT, Vector
from .....core.coils.summation import WORTH_COMPILING
from .....core.coils.wires import Array
from ....options import Setting
from ....output.result import Case, axis_columns
from ....problems import DeckError
from ....program import Job, Program, Sample
from ....setting_values import one_of
from ..cards import WIRE_GROUPS
from ..listing import add_wires
from . import cards as store_cards
from .cards import BL, DELT, RHOI, THETA1, XMIN, G, StoreDeck, read_store_deck
from .report import DEGREES_PER_RADIAN, add_graphs, add_tables, print_tables, summarise

MOST_STEPS = 50_000
MOST_STEP_ERROR_PERCENT = 1

# NumPy's cost for one call, in wires; and about how many calls the accurate integration makes.
_CALL_COST = 500
_ACCURATE_CALLS = 1000
_LISTING = "listing"


def _correction(name: str, help: str, corrected: str) -> Setting[str]:
    return Setting(
        name, help, lambda text: one_of(text, corrected, _LISTING), corrected, "WHICH", as_listed=_LISTING
    )


RESTART = _correction(
    "restart",
    "speed for the actual drop's first dynamic pressure: release, or listing for the ideal drop's last",
    "release",
)
DRAG = _correction(
    "drag", "sideways drag: opposing, or listing for the original's, which speeds the motion up", "opposing"
)


def run(deck: StoreDeck, job: Job) -> None:
    store = replace(deck.store, has_listed_drag=job.options.get(DRAG) == _LISTING)
    release, step_s = deck.release, deck.cards[DELT]
    keeps_speed = job.options.get(RESTART) == _LISTING
    release_in = INCHES_PER_FOOT * np.array(release.position)
    at_release = _magnetic_gravity(deck, compiled=False)(release_in.tolist())
    if np.isnan(at_release[0]):
        place = deck.coils.place_nearest(release_in)
        raise DeckError.at(place, f"the store is released on {place.field}, where the field has no value")

    def constant(_: Vector) -> Vector:
        return at_release

    ideal = step_drop(
        store, release, constant, step_s, MOST_STEPS, is_inside=deck.is_inside, progress=_stage(job, 0, 0.1)
    )
    work = (len(ideal) + _ACCURATE_CALLS) * (len(deck.coils.wires) + _CALL_COST)
    magnetic = _magnetic_gravity(deck, compiled=work >= WORTH_COMPILING)
    first_speed = float(ideal.speed[-1]) if keeps_speed else None
    actual = step_drop(
        store,
        release,
        magnetic,
        step_s,
        len(ideal) - 1,
        first_speed=first_speed,
        progress=_stage(job, 0.1, 0.7),
    )
    times_s = step_s * np.arange(len(actual), dtype=float)
    case = job.new_case(deck.title)
    add_tables(case, deck, times_s, ideal, actual)
    print_tables(job.printer, deck, case)
    add_graphs(case)
    name, shorter = ("ideal", ideal) if len(actual) == len(ideal) else ("actual", actual)
    _report_ending(job, case, deck, name, shorter)
    _add_values(case, deck)
    accurate = {"ideal": accurate_drop(store, release, constant, times_s, _stage(job, 0.7, 0.8))}
    # What defeats the solver in constant gravity would only defeat it again, at ten times the cost.
    if np.isnan(accurate["ideal"][1][-1]):
        accurate["actual"] = np.full((len(times_s), 3), np.nan), np.full(len(times_s), np.nan)
    else:
        accurate["actual"] = accurate_drop(store, release, magnetic, times_s, _stage(job, 0.8, 1))
    _report_step_error(job, case, deck, accurate)
    summarise(case, shorter.ending, MOST_STEP_ERROR_PERCENT)
    add_wires(case, deck.coils.wires)


def _stage(job: Job, start: float, end: float) -> Callable[[float], None]:
    return lambda share: job.progress(start + share * (end - start))


def _magnetic_gravity(deck: StoreDeck, *, compiled: bool) -> Gravity:
    density, natural = deck.cards[RHOI], deck.cards[G]

    def gravity_at(position_in: Vector) -> Vector:
        field = wire_field(
            deck.coils.wires, position_in, permeability_h_per_m=deck.permeability_h_per_m, compiled=compiled
        )
        fx, fy, fz = force_on_iron(deck.iron, field).tolist()
        return fx / density, fy / density, fz / density + natural

    return gravity_at


def _report_ending(job: Job, case: Case, deck: StoreDeck, name: str, drop: Drop) -> None:
    case.add_value("ending", drop.ending.name.lower().replace("_", " "))
    if drop.ending is Ending.LEFT_THE_BOX:
        return
    if drop.ending is Ending.ON_A_WIRE:
        place = deck.coils.place_nearest(np.array(drop.last_position_in))
        cause = f"lands on {place.field}, where the field has no value"
    else:
        field, cause = {
            Ending.OUT_OF_STEPS: (XMIN, f"never leaves the box in the limit of {MOST_STEPS:,} steps"),
            Ending.VERTICAL: (THETA1[1], "reaches 90° of pitch, where its Euler angles fail"),
            Ending.RAN_AWAY: (DELT, "runs away to numbers beyond 1E+12; a smaller DELT may hold it"),
        }[drop.ending]
        place = deck.cards.holding(field).place(field)
    last_s = (len(drop) - 1) * deck.cards[DELT]
    job.warn(place, f"under {name} gravity the store {cause}; the tables end at {last_s:.6g} s")


def _add_values(case: Case, deck: StoreDeck) -> None:
    path = case.tables["trajectory"]
    case.add_value("steps", len(path) - 1)
    case.add_value("duration", path.column("time")[-1], "s")
    case.add_value("release_gravity", path.column("ideal_gravity")[0], "g")
    case.add_value("release_gravity_angle", path.column("ideal_gravity_angle")[0], "deg")
    errors = np.array([path.column(f"error_{axis}") for axis in "xyz"])
    percent = np.linalg.norm(errors, axis=0).max()
    miss_in = percent / 100 * INCHES_PER_FOOT * deck.cards[BL]
    case.add_value("miss", miss_in, "in", label="Greatest distance from the ideal path", answer=True)
    case.add_value("trajectory_error", percent, "% of length", answer=True)


def _report_step_error(
    job: Job, case: Case, deck: StoreDeck, accurate: dict[str, tuple[Array, Array]]
) -> None:
    """The step error is the farthest that either stepped path gets from its accurate one."""
    path = case.tables["trajectory"]
    percent_per_in = 100 / (INCHES_PER_FOOT * deck.cards[BL])
    columns = {"time": (path.column("time"), "s")}
    misses_in = []
    for name, (positions_in, attack) in accurate.items():
        columns |= axis_columns(name + "_{}", positions_in, "in")
        columns[f"{name}_angle_of_attack"] = attack * DEGREES_PER_RADIAN, "deg"
        stepped_in = np.column_stack([path.column(f"{name}_{axis}") for axis in "xyz"])
        misses_in.append(np.linalg.norm(stepped_in - positions_in, axis=1))
    case.add_table("accurate", **columns)
    step_error_in = float(np.max(misses_in))
    apart_in = np.linalg.norm(accurate["ideal"][0] - accurate["actual"][0], axis=1).max()
    case.add_value("accurate_trajectory_error", apart_in * percent_per_in, "% of length")
    case.add_value("step_error", step_error_in, "in")
    case.add_value(
        "step_error_percent",
        percent := step_error_in * percent_per_in,
        "% of length",
        label="Step error, by length",
    )
    place = deck.cards.holding(DELT).place(DELT)
    if np.isnan(percent):
        job.warn(
            place, "the step error is unknown: the accurate integration could not follow this drop to its end"
        )
    elif percent > MOST_STEP_ERROR_PERCENT:
        enough_s = deck.cards[DELT] * 0.8 * MOST_STEP_ERROR_PERCENT / percent
        advice = f"about {enough_s:.2g} s would bring it under {MOST_STEP_ERROR_PERCENT}%"
        if path.column("time")[-1] > MOST_STEPS * enough_s:
            advice = f"{MOST_STEPS:,} steps would not be enough; --json has the accurate paths"
        job.warn(
            place,
            f"the step error is {step_error_in:.3g} in, {percent:.3g}% of the store's length. "
            f"It falls in proportion to DELT: {advice}",
        )


PROGRAM = Program(
    "store",
    "a store's drop in a wind tunnel, under ideal and under magnetic gravity",
    "NASA CR-1955, appendix E",
    read=read_store_deck,
    run=run,
    samples=(Sample.bundled("A finned store in the report's coils", "finned-store.store"),),
    layouts=store_cards.LAYOUTS,
    groups=WIRE_GROUPS,
    settings=(RESTART, DRAG),
)
