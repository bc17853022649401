"""The choices that NEARFIELD and MDM take besides their file."""

from __future__ import annotations

import math
from collections.abc import Callable

from ...csv_input.options import CSV_SETTINGS, MORE_FILES
from ...options import Setting, switch
from ...setting_values import number, number_list, whole_number
from .axes import Axes, parse_axes

NEAREST_M = 1e-4
FARTHEST_M = 1e4
MOST_POINTS = 1000

Points = tuple[tuple[float, ...], ...]

_HERTZ = {"hz": 1.0, "rev/s": 1.0, "rpm": 1 / 60, "deg/s": 1 / 360, "rad/s": 1 / math.tau}
_SENSES = {
    "cw": "clockwise",
    "clockwise": "clockwise",
    "ccw": "counter-clockwise",
    "counterclockwise": "counter-clockwise",
    "anticlockwise": "counter-clockwise",
}


def _sense(text: str) -> str:
    if sense := _SENSES.get(text.lower().replace("-", "")):
        return sense
    raise ValueError("give cw or ccw")


def _length_m(text: str) -> float:
    return number(text, NEAREST_M, FARTHEST_M)


def _points(example: str, *coordinates: Callable[[str], float]) -> Callable[[str], Points]:
    def parse(text: str) -> Points:
        points = [point.replace(",", " ").split() for point in text.split(";") if point.strip()]
        if not 0 < len(points) <= MOST_POINTS or any(len(point) != len(coordinates) for point in points):
            raise ValueError(
                f"give {len(coordinates)} numbers for each point, with ; between up to {MOST_POINTS:,} "
                f"points, like {example}"
            )
        return tuple(
            tuple(read(word) for read, word in zip(coordinates, point, strict=True)) for point in points
        )

    return parse


def _rate_hz(text: str) -> float:
    unit = next((it for it in _HERTZ if text.lower().endswith(it)), "")
    try:
        return number(text[: len(text) - len(unit)].strip(), 1e-5, 1e5) * _HERTZ.get(unit, 1.0)
    except ValueError:
        raise ValueError("give turns a second, like 0.5, or a rate with its unit, like 30 rpm") from None


def _coordinate(text: str) -> float:
    return number(text, -FARTHEST_M, FARTHEST_M)


ROTATION = Setting(
    "rotation",
    "which way the table turns, seen from above, as its angle grows (default cw)",
    _sense,
    "",
    "cw|ccw",
)
RADII: Setting[tuple[float, ...]] = Setting(
    "radii",
    "the probes' radii in m, in the order of the file, if the file gives none",
    lambda text: number_list(text, _length_m),
    (),
    "R,R,...",
)
LIMIT: Setting[float | None] = Setting(
    "limit",
    "largest dipole moment that passes, in mA m^2",
    lambda text: number(text, 1e-9, 1e15),
    None,
    "MOMENT",
)
REQUIRE_PASS = switch("require-pass", "exit with 1 unless the verdict is a clear PASS")
AXES: Setting[Axes | None] = Setting(
    "axes",
    "the logged axes that point outward, counter-clockwise and up, with ; between probes (default x,y,z)",
    parse_axes,
    None,
    "z,-x,y|auto",
)
AZIMUTHS: Setting[tuple[float, ...]] = Setting(
    "azimuths",
    "where the probes stand round the table, in degrees counter-clockwise (default: from their phases)",
    lambda text: number_list(text, lambda word: number(word, -360, 360)),
    (),
    "A,A,...",
)
SPIN_RATE: Setting[float | None] = Setting(
    "spin-rate",
    "roughly how fast a logged part turns: 0.5 Hz, 30 rpm or 180 deg/s",
    _rate_hz,
    None,
    "RATE",
)
SHARED = (ROTATION, RADII, AXES, AZIMUTHS, SPIN_RATE, LIMIT, REQUIRE_PASS, MORE_FILES, *CSV_SETTINGS)

ORDER: Setting[int | None] = Setting(
    "order",
    "order of the near-field analysis, 1 to 4 (default: the highest that the data support)",
    lambda text: whole_number(text, 1, 4),
    None,
    "N",
)
FIELD_AT: Setting[Points] = Setting(
    "field-at",
    "where to give the model's field: radius in m, azimuth in degrees",
    _points("2,0;2,90", _length_m, lambda text: number(text, -3600, 3600)),
    (),
    "R,ANGLE;...",
)

BODY_RADIUS: Setting[float | None] = Setting(
    "body-radius",
    "dipoles stay within this many m of the centre (default: 0.8 of the way to the nearest probe)",
    _length_m,
    None,
    "R",
)
DIPOLES: Setting[int | None] = Setting(
    "dipoles",
    "number of dipoles, 1 to 12 (default: chosen by the BIC, up to 8)",
    lambda text: whole_number(text, 1, 12),
    None,
    "N",
)
RESTARTS = Setting(
    "restarts",
    "random starts for each number of dipoles (default 12)",
    lambda text: whole_number(text, 1, 200),
    12,
    "N",
)
POINTS: Setting[Points] = Setting(
    "points",
    "where to give the fitted field, in m in the body's frame",
    _points("2,0,0.5;0,3,0", _coordinate, _coordinate, _coordinate),
    (),
    "X,Y,Z;...",
)
