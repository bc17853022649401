"""Spin logs from three probes at 100 Hz: an hour of them, and how the cost grows with their length."""

import sys
import tempfile
from pathlib import Path

import numpy as np
from timing import MAGDECK, process_cost, report

from magdeck.core.nearfield.dipoles import dipole_field, probe_places

RADII_M = (0.12, 0.16, 0.2)
POSITIONS_M = [(0.015, -0.01, 0.005), (-0.01, 0.01, 0)]
MOMENTS = [(9, -6, 4), (3, 1, -1)]
EARTH_NT = np.array([9000, -11000, -43000])
SAMPLES_PER_MINUTE = 6000
# What reading the same file into an array costs, with nothing checked.
LOAD_ALONE = "import sys, numpy; numpy.loadtxt(sys.argv[1], delimiter=',', skiprows=1)"


def write_log(path: Path, minutes: int, *, side_by_side: bool) -> None:
    random = np.random.default_rng(1)
    with path.open("w") as file:
        sets = [f"B{axis} {radius_m} m (nT)" for radius_m in RADII_M for axis in "xyz"]
        file.write(
            ",".join(["Time (s)", *sets]) if side_by_side else "Time (s),R (m),Bx (nT),By (nT),Bz (nT)"
        )
        for minute in range(minutes):
            time_s = 60 * minute + np.arange(SAMPLES_PER_MINUTE) / 100
            azimuth_deg = 360 * (0.5 * time_s + 2 * np.sin(time_s / 100))
            fields = []
            for radius_m in RADII_M:
                points, axes = probe_places(radius_m, azimuth_deg, 0.0)
                field = np.einsum("nab,nb->na", axes, dipole_field(points, POSITIONS_M, MOMENTS))
                fields.append(np.rint(field + EARTH_NT + random.normal(0, 10, field.shape)))
            if side_by_side:
                rows, form = np.column_stack([time_s, *fields]), "\n%.2f" + ",%d" * 9
            else:
                places = np.repeat(time_s, 3), np.tile(RADII_M, len(time_s))
                rows, form = (
                    np.column_stack([*places, np.hstack(fields).reshape(-1, 3)]),
                    "\n%.2f,%g,%d,%d,%d",
                )
            file.write(form * len(rows) % tuple(rows.ravel().tolist()))
        file.write("\n")


def cost(minutes: int, *, side_by_side: bool) -> tuple[float, float, float]:
    """Seconds and megabytes of a run, and the seconds of loading alone."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "log.csv"
        write_log(path, minutes, side_by_side=side_by_side)
        loading_s = process_cost([sys.executable, "-c", LOAD_ALONE, str(path)])[0]
        return *process_cost([MAGDECK, "run", str(path)]), loading_s


def main() -> None:
    for side_by_side, layout in ((False, "a row for each probe"), (True, "side by side")):
        hour_s, hour_mb, loading_s = cost(60, side_by_side=side_by_side)
        figure = f"{hour_s:.1f} s, {hour_mb:.0f} MB, {hour_s / loading_s:.0f}x loadtxt"
        report(f"an hour's log, {layout}", figure, "< 8 s", hour_s < 8)
    long_s, long_mb, _ = cost(600, side_by_side=True)
    figure = f"{long_s / hour_s:.1f}x time, {long_mb / hour_mb:.1f}x memory"
    report(
        "ten hours against one, side by side", figure, "< 13x", max(long_s / hour_s, long_mb / hour_mb) < 13
    )


if __name__ == "__main__":
    main()
