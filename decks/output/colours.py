"""The colours of series and maps, shared by every way of drawing a plot.

All but the hues of a very large family are in the 256-colour palette, and so are the same in any terminal.
"""

from __future__ import annotations

import colorsys
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .axes import coordinates
from .plots import Array, MapPlot, Series


@dataclass(frozen=True)
class Palette:
    """No hue is the red of `flagged` readings. `shade` fills bands."""

    hues: tuple[str, ...]
    flagged: str
    guide: str
    shade: str


def _colours(words: str) -> tuple[str, ...]:
    return tuple(f"#{word}" for word in words.split())


ON_DARK = Palette(
    _colours("00afff ffaf00 5fd75f ff87d7 af87ff 00d7d7 ffff87 d7875f afd7ff 87af00 d7d7d7 d700d7"),
    flagged="#ff0000",
    guide="#8a8a8a",
    shade="#262626",
)
ON_LIGHT = Palette(
    _colours("005fd7 d75f00 008700 d70087 5f00d7 008787 af8700 875f00 00005f 5f8700 303030 870087"),
    flagged="#ff0000",
    guide="#767676",
    shade="#eeeeee",
)

# From dark to light, so that the order shows without hue too.
_RISING = _colours(
    "5f005f 5f0087 5f5f87 5f5faf 5f87af 0087af 00afaf 00af87 "
    "5faf87 5fd787 87d75f afd75f d7d75f ffd75f ffff5f ffffd7"
)
_DIVERGING = _colours(
    "0000af 005fd7 0087ff 5fafff 87d7ff afd7ff eeeeee ffd7af ffaf87 ff875f ff5f00 d70000 af0000"
)
_CYCLIC = _colours(
    "ff5f5f ff875f ffaf5f ffd75f ffff87 afff5f 5fd75f 00af87 "
    "00afd7 0087ff 005fd7 5f00d7 5f0087 870087 af005f d7005f"
)
_FENCE_IN_QUARTILE_RANGES = 2.5
_ROUNDING = 1e-9


def hue_numbers(series: Sequence[Series]) -> list[int | None]:
    """Each series' hue, counted in order of appearance. Guides and flagged points have none."""
    numbers: dict[str | int, int] = {}
    return [
        numbers.setdefault(it.hue or index, len(numbers)) if it.role == "data" else None
        for index, it in enumerate(series)
    ]


def series_colours(series: Sequence[Series], *, dark: bool, repeat: bool = False) -> list[str]:
    """A colour for each hue. More than the palette has run through the spectrum, unless it may `repeat`."""
    palette, numbers = ON_DARK if dark else ON_LIGHT, hue_numbers(series)
    count, hues = len({*numbers} - {None}), palette.hues
    if count > len(hues) and not repeat:
        spectrum = (
            colorsys.hls_to_rgb(0.08 + 0.8 * n / count, 0.6 if dark else 0.38, 0.8) for n in range(count)
        )
        hues = tuple("#" + bytes(round(255 * part) for part in rgb).hex() for rgb in spectrum)
    return [
        (palette.guide if it.role == "guide" else palette.flagged) if n is None else hues[n % len(hues)]
        for it, n in zip(series, numbers, strict=True)
    ]


@dataclass(frozen=True)
class ColourScale:
    """The `palette` runs from `low` to `high`, which are powers of ten on a `log` scale.

    `least` and `most` are the extremes of the values, which lie beyond the scale where a few cells would
    otherwise take most of it. Both are NaN if the map has no value.
    """

    low: float
    high: float
    least: float
    most: float
    palette: tuple[str, ...]
    log: bool = False
    cyclic: bool = False

    @classmethod
    def of(cls, plot: MapPlot) -> ColourScale:
        values = coordinates(plot.values, log=False)
        values = values[np.isfinite(values)]
        least, most = (float(values.min()), float(values.max())) if values.size else (np.nan, np.nan)
        if plot.cycle:
            period = plot.cycle[1] - plot.cycle[0]
            apart = (values - least + period / 2) % period - period / 2
            is_one_direction = not np.any(np.abs(apart) > _ROUNDING * period)
            return cls(*plot.cycle, most if is_one_direction else least, most, _CYCLIC, cyclic=True)
        log = plot.log_scale and most > 0
        drawn = np.log10(values[values > 0]) if log else values
        low, high = _bulk(drawn) if drawn.size else (0.0, 1.0)
        if plot.least_of_interest is not None and drawn.size:
            floor = np.log10(plot.least_of_interest) if log else plot.least_of_interest
            low = min(low, float(max(floor, drawn.min())))
        if plot.diverging and not log:
            reach = max(-low, high)
            return cls(-reach, reach, least, most, _DIVERGING)
        return cls(low, high, least, most, _RISING, log)

    def palette_on(self, *, dark: bool) -> tuple[str, ...]:
        """The palest yellows would look like holes in a light background."""
        return self.palette[:-2] if self.palette is _RISING and not dark else self.palette

    @property
    def constant(self) -> float | None:
        """The one value of a map that has no other; NaN if it has none at all."""
        return None if self.most - self.least > _ROUNDING * abs(self.most) else self.most

    @property
    def beyond(self) -> tuple[bool, bool]:
        """Whether there are values below the scale, and above it."""
        if self.cyclic:
            return False, False
        below, above = self.shares(np.array([self.least, self.most]), clip=False)
        return bool(below < -_ROUNDING), bool(above > 1 + _ROUNDING)

    def shares(self, values: Array, *, clip: bool = True) -> Array:
        """How far along the palette each value is, from 0 to 1. NaN stays NaN."""
        drawn = coordinates(values, log=False)
        drawn = np.log10(np.maximum(drawn, 1e-300)) if self.log else drawn
        shares = (drawn - self.low) / ((self.high - self.low) or 1)
        return shares % 1 if self.cyclic else np.clip(shares, 0, 1) if clip else shares


def _bulk(values: Array) -> tuple[float, float]:
    """The range of the values, less a thin tail that is far from the rest."""
    least, low, lower, upper, high, most = map(float, np.percentile(values, [0, 4, 25, 75, 96, 100]))
    reach = _FENCE_IN_QUARTILE_RANGES * (upper - lower)
    if reach <= _ROUNDING * (most - least):
        return least, most
    low, high = max(least, min(low, lower - reach)), min(most, max(high, upper + reach))
    spare = (high - low) / 2
    return least if low - least < spare else low, most if most - high < spare else high
