"""A model against the readings: residuals, and the plots of both methods."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ....core.nearfield import Probe
from ....core.nearfield.dipoles import dipole_field, probe_places
from ....core.nearfield.probe import Array
from ...output.plots import LinePlot, Series
from ...output.result import Case, axis_columns
from ...output.text_table import fixed, print_section, print_table, significant
from ...program import Job
from .alignment import Aligned
from .dipole_report import AXES
from .folding import rate_plot
from .turntable import Station, Turntable

# From radius (m), azimuths (deg) and height (m) to rows of (radial, tangential, up) in nT.
Model = Callable[[float, Array, float], Array]

_CIRCLE_DEG = np.linspace(0, 360, 145)
_AZIMUTH = "azimuth (deg)"
_TICKS = range(0, 361, 60)


def compare_with_readings(job: Job, case: Case, aligned: Aligned, model: Model, dipole: Array) -> None:
    test, probes = aligned.test, aligned.test.probes
    model = model if aligned.has_z else _levelled(model)
    modelled = [_as_read(model, probe, probe.azimuth_deg) for probe in probes]
    if not aligned.has_z:
        modelled = [field - field.mean(axis=0) for field in modelled]
    residuals = [probe.field_nt - field for probe, field in zip(probes, modelled, strict=True)]
    every_residual = np.vstack(residuals)
    case.add_value("residual_rms", np.sqrt(np.mean(every_residual**2)), "nT", label="RMS residual")
    print_section(job.printer, "RESIDUALS: READINGS LESS MODEL (nT)")
    print_table(
        job.printer,
        ("PROBE", "RMS X", "RMS Y", "RMS Z", "LARGEST", "% OF FIELD"),
        (
            (
                number,
                *(significant(size, 3) for size in (*np.sqrt((left**2).mean(axis=0)), np.abs(left).max())),
                fixed(100 * _rms(left) / (probe.rms_nt or np.nan), 2),
            )
            for number, (probe, left) in enumerate(zip(probes, residuals, strict=True), 1)
        ),
    )
    _add_readings(case, test, np.vstack(modelled), every_residual)
    case.plots += [_probe_plot(number, station, model) for number, station in enumerate(test.stations, 1)]
    if aligned.spin:
        case.plots.append(rate_plot(aligned.spin))
    azimuths = np.concatenate([probe.azimuth_deg for probe in probes])
    series = [
        Series(f"B{axis.lower()}", azimuths, left, mark=axis, joined=False, hue=axis)
        for axis, left in zip(AXES, every_residual.T, strict=True)
    ]
    case.plots.append(LinePlot("Residuals of all probes", _AZIMUTH, "residual (nT)", series, x_ticks=_TICKS))
    case.plots.append(_fall_off_plot(probes, model, dipole))


def _levelled(model: Model) -> Model:
    def swing(radius_m: float, azimuth_deg: Array, height_m: float) -> Array:
        steady = model(radius_m, _CIRCLE_DEG[:-1], height_m).mean(axis=0)
        return np.asarray(model(radius_m, azimuth_deg, height_m) - steady)

    return swing


def _as_read(model: Model, probe: Probe, azimuth_deg: Array) -> Array:
    """Each axis at its own sensor's radius."""
    radii_m = probe.axis_radii_m.tolist()
    fields = {radius_m: model(radius_m, azimuth_deg, probe.height_m) for radius_m in set(radii_m)}
    return np.column_stack([fields[radius_m][:, axis] for axis, radius_m in enumerate(radii_m)])


def _rms(field_nt: Array) -> float:
    return float(np.sqrt(3 * np.mean(field_nt**2)))


def _add_readings(case: Case, test: Turntable, modelled: Array, residuals: Array) -> None:
    probes = test.probes
    counts = [len(probe.runs) for probe in probes]
    case.add_table(
        "readings",
        probe=(np.repeat(np.arange(1, len(probes) + 1), counts), ""),
        radius=(np.repeat([probe.radius_m for probe in probes], counts), "m"),
        run=([test.run_names[run] for probe in probes for run in probe.runs], ""),
        azimuth=(np.concatenate([probe.azimuth_deg for probe in probes]), "deg"),
        **axis_columns("b{}", np.vstack([probe.field_nt for probe in probes]), "nT"),
        **axis_columns("model_b{}", modelled, "nT"),
        **axis_columns("residual_b{}", residuals, "nT"),
    )


def _probe_plot(number: int, station: Station, model: Model) -> LinePlot:
    probe = station.probe
    curves = _as_read(model, probe, _CIRCLE_DEG)
    series = [
        Series(f"B{axis.lower()} measured", probe.azimuth_deg, measured, mark=axis, joined=False, hue=axis)
        for axis, measured in zip(AXES, probe.field_nt.T, strict=True)
    ] + [
        Series(f"B{axis} model", _CIRCLE_DEG, curve, mark=axis, hue=axis.upper())
        for axis, curve in zip(AXES.lower(), curves.T, strict=True)
    ]
    if station.doubted:
        readings, directions = np.array(
            [(it.stray.position, station.direction_of(it)) for it in station.doubted]
        ).T
        at = probe.azimuth_deg[readings], probe.field_nt[readings, directions]
        series.append(Series("in doubt", *at, mark="?", joined=False, role="flagged"))
    title = f"Probe {number} at {probe.radius_m:g} m" + ", folded" * (station.rows is None)
    return LinePlot(title, _AZIMUTH, "field (nT)", series, x_ticks=_TICKS, main=bool(station.doubted))


def _fall_off_plot(probes: list[Probe], model: Model, dipole: Array) -> LinePlot:
    """Curves are for the plane of the centre; a probe above or below it shows at its distance."""
    distances = np.array([np.hypot(probe.radius_m, probe.height_m) for probe in probes])
    radii = np.geomspace(distances.min(), 2 * distances.max(), 25)
    around = _CIRCLE_DEG[:-1:4]
    alone = [
        _rms(dipole_field(probe_places(radius, around, 0.0)[0], np.zeros(3), dipole)) for radius in radii
    ]
    series = [
        Series("dipole alone", radii, np.array(alone), mark="-", role="guide"),
        Series(
            "model",
            radii,
            np.array([_rms(model(radius, around, 0.0)) for radius in radii]),
            mark="+",
            hue="field",
        ),
        Series(
            "measured",
            distances,
            np.array([probe.rms_nt for probe in probes]),
            mark="O",
            joined=False,
            hue="field",
        ),
    ]
    return LinePlot("Fall-off with radius", "radius (m)", "rms field (nT)", series, log_x=True, log_y=True)
