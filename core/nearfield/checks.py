"""Signs of a faulty test that follow from the field having a potential, whatever the body is."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .dipoles import NT_AT_1_M_PER_MAM2
from .fourier import DC, RADIAL, TANGENTIAL, VERTICAL, Fourier, fourier_basis
from .probe import Array, Indices

_CLEAR_OF_NOISE = 5
_OUTLIER_DEVIATIONS = 8
# The standard deviation of Gaussian noise, over its median size.
_DEVIATION_PER_MEDIAN = 1.4826
# Below this share of a probe's field, a fault is rounding, or harmless.
_LEAST_SHARE = 2e-3
EARTHS_FIELD_NT = (18_000, 75_000)
_ANGLES_TO_SHOW_NOISE = 24
_STEADY_PER_NOISE = 10
_STEADY_PER_SWING = 0.3
_CHANCE_OF_A_ZERO = 1e-5
_NEAR_ZERO = 0.05
# What octupoles may hide of Z at one radius, as shares of the Z and the in-plane moment that are found.
# They cover magnets up to about a third of the radius off centre.
_HIDDEN_IN_Z, _HIDDEN_IN_PLANE = 0.6, 0.3


def is_sense_reversed(fourier: Fourier) -> bool:
    """Whether the tangential field leads the radial where it should lag.

    A multipole with radial part cos mθ has tangential part +sin mθ. Reversing the angles, or one
    horizontal axis of the probes, changes that sign.
    """
    terms = np.nan_to_num(fourier.coefficients[:, :, 1:])
    radial, tangential = terms[:, RADIAL], terms[:, TANGENTIAL]
    agreement = np.sum(radial[:, 0::2] * tangential[:, 1::2] - radial[:, 1::2] * tangential[:, 0::2])
    size = np.linalg.norm(radial) * np.linalg.norm(tangential)
    noise = np.nanmax(fourier.error[:, :, 1:]) * np.linalg.norm(terms[:, [RADIAL, TANGENTIAL]])
    return bool(agreement < -max(size / 2, _CLEAR_OF_NOISE * noise))


def probes_with_offset(fourier: Fourier) -> Indices:
    """The probes whose tangential field has a mean, which by Ampère's law no body can give it."""
    sizes = np.array([probe.rms_nt for probe in fourier.probes])
    least = np.maximum(_CLEAR_OF_NOISE * fourier.error[:, TANGENTIAL, DC], _LEAST_SHARE * sizes)
    return np.flatnonzero(np.abs(fourier.coefficients[:, TANGENTIAL, DC]) > least)


def _steady_and_swing_nt(fourier: Fourier) -> tuple[Array, Array]:
    terms = np.nan_to_num(fourier.coefficients)
    return np.linalg.norm(terms[:, :, DC], axis=1), np.linalg.norm(terms[:, :, 1:], axis=(1, 2)) / np.sqrt(2)


def _distances_m(fourier: Fourier) -> Array:
    return np.array([np.hypot(probe.radius_m, probe.height_m) for probe in fourier.probes])


def steady_field_nt(fourier: Fourier) -> float:
    """Its size at the farthest probe, or 0 if it is small beside the swing or the noise there."""
    farthest = _distances_m(fourier).argmax()
    steady, swing = (it[farthest] for it in _steady_and_swing_nt(fourier))
    least = max(_STEADY_PER_SWING * swing, _STEADY_PER_NOISE * fourier.noise_nt[farthest].max())
    return float(steady) if steady > least else 0.0


def is_earths_field(fourier: Fourier) -> bool:
    """Whether every probe has a steady field of the Earth's strength, which no body could give them."""
    (steady, swing), distances = _steady_and_swing_nt(fourier), _distances_m(fourier)
    low, high = EARTHS_FIELD_NT
    if not (steady_field_nt(fourier) and np.all((low < steady) & (steady < high))):
        return False
    nearest, farthest = int(distances.argmin()), int(distances.argmax())
    if (ratio := distances[nearest] / distances[farthest]) < 0.95:
        return bool(steady[farthest] > steady[nearest] * ratio**1.5)
    # At one radius only its slant tells it from a strong Z moment.
    upright = np.abs(fourier.coefficients[:, VERTICAL, DC])
    return bool(np.all((steady > swing) & (upright < 0.999 * steady)))


def is_zeroed(fourier: Fourier, fields_nt: Sequence[Array], noise_nt: Array) -> bool:
    """Whether each probe's mean, or a reading with the part in place, was taken off, and Z with it.

    `fields_nt` are the readings as logged, and `noise_nt` the noise in one, for each probe.
    """
    from scipy.special import chdtr

    first, mean = (
        np.array(it) / noise_nt[:, None]
        for it in zip(*((it[0], it.mean(axis=0)) for it in fields_nt), strict=True)
    )
    if not all(np.ptp(it, axis=0).all() for it in fields_nt):
        return False
    if np.abs(first).max() < _CLEAR_OF_NOISE and np.abs(mean).max() > 4 * _CLEAR_OF_NOISE:
        return True
    if _passes_through_zero(fourier):
        return True
    if not _has_noise(fourier):
        return False
    # Else only a zero that is too exact for the noise shows it, and rounding may make one by chance.
    counts = np.array([len(it) for it in fields_nt])
    steps = np.array([np.diff(np.unique(it[:1000, VERTICAL])).min(initial=np.ptp(it)) for it in fields_nt])
    rounding = (steps / noise_nt) ** 2 / 4
    squares = [
        np.sum((first**2).sum(axis=1) + rounding),
        np.sum((mean**2).sum(axis=1) * counts + rounding / counts),
    ]
    return bool(chdtr(first.size, min(squares)) < _CHANCE_OF_A_ZERO)


def _passes_through_zero(fourier: Fourier) -> bool:
    """At every probe, far from its mean. A body's own field may do so at one, but then By has no mean."""
    steady, noise = _steady_and_swing_nt(fourier)[0], fourier.noise_nt.min(axis=1)
    least = np.array([np.linalg.norm(probe.field_nt, axis=1).min() for probe in fourier.probes])
    is_clear = steady > 4 * _CLEAR_OF_NOISE * noise
    if not (is_clear.any() and np.all(least < _CLEAR_OF_NOISE * noise + _NEAR_ZERO * steady)):
        return False
    return bool(is_clear.sum() > 1 or probes_with_offset(fourier).size)


def z_hidden_at_one_radius(fourier: Fourier, moment: Array) -> float:
    """How much larger Z may be, in mA·m². Only a second distance tells it from higher multipoles."""
    if len({(probe.radius_m, probe.height_m) for probe in fourier.probes}) > 1:
        return 0.0
    return float(_HIDDEN_IN_Z * abs(moment[2]) + _HIDDEN_IN_PLANE * np.hypot(*moment[:2]))


def dead_channels(fourier: Fourier) -> list[tuple[int, int]]:
    """Probe and axis of each that never changes while noise shows in the others, or gives only zeros."""
    is_still = np.array([np.ptp(probe.field_nt, axis=0) == 0 for probe in fourier.probes])
    # Computed readings may well have an axis that never changes, or none that does.
    if is_still.any() and not _has_noise(fourier):
        is_still &= np.array([[not probe.field_nt.any()] for probe in fourier.probes])
    return [(probe, axis) for probe, axis in np.argwhere(is_still).tolist()]


def _has_noise(fourier: Fourier) -> bool:
    """More than rounding makes. Harmonics too fine for the angles would pass for it, but fall with radius."""
    levels = []
    for probe, residuals in zip(fourier.probes, fourier.residuals_nt, strict=True):
        if np.ptp(probe.field_nt, axis=0).any():
            step = probe.rounding_step_nt
            levels.append(float(residuals.std(axis=0).max()))
            if levels[-1] < max(0.6 * step, 1e-5 * float(np.ptp(probe.field_nt, axis=0).max())):
                return False
    if len(levels) == 1:
        return max(len(probe.field_nt) for probe in fourier.probes) >= _ANGLES_TO_SHOW_NOISE
    return bool(levels) and max(levels) < 3 * min(levels)


def moment_in_disorder(fourier: Fourier) -> float:
    """The dipole in mA·m² that readings would stand for, if their angles are wrong; else 0.

    Then most of the nearest probe's swing lies outside the series, and unlike noise it falls with radius.
    """
    distances = _distances_m(fourier)
    nearest, farthest = int(distances.argmin()), int(distances.argmax())
    left = []
    for at in (nearest, farthest):
        probe, terms = fourier.probes[at], np.nan_to_num(fourier.coefficients[at])
        off_series = probe.field_nt - fourier_basis(probe.azimuth_deg) @ terms.T
        left.append(float(np.sqrt(off_series.var(axis=0).sum())))
    falls = left[0] >= left[1] * (distances[farthest] / distances[nearest]) ** 1.5
    if not (falls and left[0] > 1.3 * _steady_and_swing_nt(fourier)[1][nearest]):
        return 0.0
    # Round the equator, the mean square of a unit dipole's field is 5/2.
    return float(
        np.sqrt(fourier.probes[nearest].field_nt.var(axis=0).sum() / 2.5)
        * distances[nearest] ** 3
        / NT_AT_1_M_PER_MAM2
    )


def outliers(fourier: Fourier) -> list[tuple[int, int, int]]:
    """Probe, reading and axis of the worst reading of each curve, if it lies far off the curve."""
    found = []
    for index, (probe, residuals) in enumerate(zip(fourier.probes, fourier.residuals_nt, strict=True)):
        for axis, sizes in enumerate(np.abs(residuals).T):
            # One wild reading bends the fitted curve, so compare with the readings' own noise too.
            typical = _DEVIATION_PER_MEDIAN * np.median(sizes)
            if sizes.max() > max(_OUTLIER_DEVIATIONS * typical, _LEAST_SHARE * probe.rms_nt):
                found.append((index, int(sizes.argmax()), axis))
    return found
