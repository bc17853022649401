"""What an ensemble of starts forecasts."""

from __future__ import annotations

import math

import numpy as np

from .....core.attitude.ensemble import Ensemble, percentiles, share_interval
from .....core.attitude.orbit import SECONDS_PER_DAY
from .....core.attitude.vectors import Array
from ....output.digits import duration, percent, rounded
from ....output.plots import LinePlot, Series
from ....output.printer import Printer
from ....output.result import Case, axis_columns
from ....problems import counted
from ..curve_report import print_page
from .flight import Flight
from .plots import level
from .summary import settled_in_words

_PERCENTS = (5, 25, 50, 75, 95)
_MOST_DAYS_LISTED = 400
_POINTS_OF_THE_SHARE = 200
_DAYS = "time (days)"


def report_ensemble(printer: Printer, case: Case, flight: Flight, ensemble: Ensemble) -> None:
    controls, count = flight.controls, len(ensemble.starts)
    rate = math.hypot(*flight.start.rate_deg_s)
    printer.line(f"ENSEMBLE OF {count} STARTS AT {rate:.4g} DEG/S, SEED {flight.seed}", "1")
    printer.line(
        f"SETTLED IS WITHIN {controls.settled_deg:g} DEG OF THE {controls.target.upper()}, AND SLOW IS BELOW "
        f"{controls.slow_deg_s:g} DEG/S, FROM THEN TO THE END. -- IS NOT REACHED."
    )
    _add_values(case, ensemble)
    _report_percentiles(printer, case, ensemble)
    _report_days(printer, case, flight, ensemble)
    case.plots += _plots(flight, ensemble)
    for plot in case.plots:
        assert isinstance(plot, LinePlot)
        print_page(printer, _with_band_as_curves(plot))
    _report_starts(printer, case, ensemble)
    _summarise(case, flight, ensemble, rate)


def _median(values: Array) -> float:
    return float(percentiles(values, [50])[0])


def _settled_by(ensemble: Ensemble, times_s: Array) -> tuple[Array, Array, Array, Array]:
    """The count of starts, their share, and the ends of its confidence interval."""
    counts, total = np.searchsorted(np.sort(ensemble.settling_time_s), times_s, "right"), len(ensemble.starts)
    return counts.astype(float), counts / total, *share_interval(counts.astype(float), total)


def _figures(ensemble: Ensemble) -> dict[str, tuple[Array, str]]:
    """Each start's, under the names that a single run gives them."""
    return {
        "settling_time": (ensemble.settling_time_s, "s"),
        "slowing_time": (ensemble.slowing_time_s, "s"),
        "final_rate": (ensemble.rate_deg_s[:, -1], "deg/s"),
        "spin_about_field": (ensemble.spin_about_field_deg_s, "deg/s"),
        "last_swing": (ensemble.swings_deg[:, -1], "deg"),
    }


def _add_values(case: Case, ensemble: Ensemble) -> None:
    _, share, low, high = (it[0] for it in _settled_by(ensemble, ensemble.time_s[-1:]))
    case.add_value("starts", len(ensemble.starts))
    case.add_value("settled_share", share, label="Share that settled", answer=True)
    case.add_value("settled_share_interval", [low, high], label="Its 95% confidence interval")
    for name, (values, unit) in _figures(ensemble).items():
        is_answer = name in ("settling_time", "final_rate")
        case.add_value(
            name, _median(values), unit, label=f"Median {name.replace('_', ' ')}", answer=is_answer
        )
    case.add_value("steps", ensemble.steps)


def _print_figures(printer: Printer, heading: str, descriptors: str, leading: Array, figures: Array) -> None:
    """`figures` has a column for each of `_figures`, whose times are printed in days."""
    labels = "SETTLED (DAYS)", "SLOW (DAYS)", "RATE (DEG/S)", "SPIN (DEG/S)", "SWING (DEG)"
    printer.line(heading + "".join(label.rjust(15) for label in labels), "0")
    in_days = figures / [SECONDS_PER_DAY, SECONDS_PER_DAY, 1, 1, 1]
    printer.rows(f"(1X,{descriptors},4F15.3,F15.1)", np.column_stack([leading, in_days]))


def _report_percentiles(printer: Printer, case: Case, ensemble: Ensemble) -> None:
    ranked = {
        name: (percentiles(values, _PERCENTS), unit) for name, (values, unit) in _figures(ensemble).items()
    }
    case.add_table("percentiles", percentile=(_PERCENTS, "%"), **ranked)
    printer.line("THE RATE, THE SPIN ABOUT THE FIELD AND THE SWING ARE THOSE AT THE END.")
    figures = np.column_stack([values for values, _ in ranked.values()])
    _print_figures(printer, "PERCENTILE", "I10", np.array(_PERCENTS), figures)


def _report_days(printer: Printer, case: Case, flight: Flight, ensemble: Ensemble) -> None:
    last = flight.controls.duration_s / SECONDS_PER_DAY
    stride = math.ceil(last / _MOST_DAYS_LISTED)
    days = np.append(np.arange(stride, last - 1e-9, stride), last)
    counts, share, low, high = _settled_by(ensemble, days * SECONDS_PER_DAY)
    rates = np.array([np.interp(days * SECONDS_PER_DAY, ensemble.time_s, it) for it in ensemble.rate_deg_s])
    slow, median, fast = percentiles(rates, [5, 50, 95])
    case.add_table(
        "days",
        day=(days, "day"),
        settled=(counts.astype(int), ""),
        share=(share, ""),
        share_low=(low, ""),
        share_high=(high, ""),
        rate_5=(slow, "deg/s"),
        rate_50=(median, "deg/s"),
        rate_95=(fast, "deg/s"),
    )
    printer.line(f"{'95% INTERVAL':>50}{'PERCENTILES OF THE RATE (DEG/S)':>36}", "0")
    printer.line("       DAY   SETTLED SHARE (%)      FROM        TO           5          50          95")
    rows = np.column_stack([days, counts, 100 * share, 100 * low, 100 * high, slow, median, fast])
    printer.rows("(1X,F10.2,I10,3F10.1,3F12.3)", rows)


def _report_starts(printer: Printer, case: Case, ensemble: Ensemble) -> None:
    numbers, figures = np.arange(1, len(ensemble.starts) + 1), _figures(ensemble)
    angles = np.array([start.angles_deg for start in ensemble.starts])
    rates = np.array([start.rate_deg_s for start in ensemble.starts])
    drawn = axis_columns("theta{}", angles, "deg", "123") | axis_columns("rate_{}", rates, "deg/s")
    case.add_table("starts", start=(numbers, ""), **figures, **drawn)
    printer.line("THE STARTS. --START K FLIES ONE OF THEM AGAIN, IN FULL.", "1")
    heading = " START  THETA1  THETA2  THETA3       WX       WY       WZ"
    columns = np.column_stack([values for values, _ in figures.values()])
    _print_figures(printer, heading, "I6,3F8.1,3F9.2", np.column_stack([numbers, angles, rates]), columns)


def _plots(flight: Flight, ensemble: Ensemble) -> list[LinePlot]:
    controls, days = flight.controls, ensemble.time_s / SECONDS_PER_DAY
    orbit_days = flight.environment.orbit.period_s / SECONDS_PER_DAY
    middles = np.minimum((np.arange(ensemble.swings_deg.shape[1]) + 0.5) * orbit_days, days[-1])

    def spread(x: Array, values: Array) -> Series:
        low, median, high = percentiles(values, [5, 50, 95])
        return Series("median, with 90% of starts", x, median, mark="*", band=(low, high))

    times = np.linspace(0, controls.duration_s, _POINTS_OF_THE_SHARE)
    _, share, low, high = (100 * it for it in _settled_by(ensemble, times))
    settled = Series(
        "share, with its 95% interval", times / SECONDS_PER_DAY, share, mark="*", band=(low, high)
    )
    rates = [spread(days, ensemble.rate_deg_s)]
    if ensemble.rate_deg_s.max() > controls.slow_deg_s:
        rates.append(level(f"slow, {controls.slow_deg_s:g} deg/s", days[[0, -1]], controls.slow_deg_s))
    swings = [
        spread(middles, ensemble.swings_deg),
        level(f"settled, {controls.settled_deg:g} deg", days[[0, -1]], controls.settled_deg),
    ]
    return [
        LinePlot("Rate of turning", _DAYS, "rate (deg/s)", rates, main=len(rates) > 1),
        LinePlot(
            f"Widest swing from the {controls.target} in each orbit",
            _DAYS,
            "angle (deg)",
            swings,
            main=len(rates) == 1,
        ),
        LinePlot("Starts that have settled", _DAYS, "share (%)", [settled], y_ticks=(0, 25, 50, 75, 100)),
    ]


def _with_band_as_curves(plot: LinePlot) -> LinePlot:
    """A line printer has no shading."""
    first = plot.series[0]
    assert first.band
    edges = Series(
        "edges", np.r_[first.x, np.nan, first.x], np.r_[first.band[0], np.nan, first.band[1]], mark="."
    )
    return LinePlot(plot.title, plot.x_label, plot.y_label, [*plot.series, edges], y_ticks=plot.y_ticks)


def _summarise(case: Case, flight: Flight, ensemble: Ensemble, rate_deg_s: float) -> None:
    count, share, low, high = (float(it[0]) for it in _settled_by(ensemble, ensemble.time_s[-1:]))
    length, slow_deg_s = duration(flight.controls.duration_s), flight.controls.slow_deg_s
    case.summarise(
        "Settling",
        f"{count:.0f} of {counted(len(ensemble.starts), 'start')} settled {settled_in_words(flight)} "
        f"in {length}: {percent(share, 3)}, or {percent(low)} to {percent(high)} at 95% confidence",
        concern=share < 1,
    )
    if count:
        case.summarise("Time", _times_in_words(ensemble.settling_time_s, length))
    least, median, most = (
        rounded(it, digits=3) for it in percentiles(ensemble.rate_deg_s[:, -1], [5, 50, 95])
    )
    spin = _median(ensemble.spin_about_field_deg_s)
    case.summarise(
        "Rate",
        f"from {rounded(rate_deg_s, digits=3)} to a median of {median} deg/s "
        f"(90% of starts: {least} to {most})"
        + ("" if math.isnan(spin) else f", with {rounded(spin, 'deg/s', 2)} left as spin about the field"),
    )
    if ensemble.rate_deg_s.max() > slow_deg_s:
        case.summarise(f"Below {slow_deg_s:g} deg/s", _times_in_words(ensemble.slowing_time_s, length))


def _times_in_words(times_s: Array, length: str) -> str:
    least, median, most = percentiles(times_s, [5, 50, 95])
    if not (reached := int(np.isfinite(times_s).sum())):
        return f"no start stayed so for an orbit, in {length}"
    if math.isnan(median):
        return f"only {counted(reached, 'start')} in {length}, the first after {duration(np.nanmin(times_s))}"
    longest = f"more than {length}" if math.isnan(most) else duration(most)
    return f"median {duration(median)} (90% of starts: {duration(least)} to {longest})"
