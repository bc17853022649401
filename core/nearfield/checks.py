"""Signs of a faulty test that follow from the field having a potential, whatever the body is."""

from __future__ import annotations

import numpy as np

from .fourier import DC, RADIAL, TANGENTIAL, Fourier
from .probe import Indices

_CLEAR_OF_NOISE = 5
_OUTLIER_DEVIATIONS = 8
# The standard deviation of Gaussian noise, over its median size.
_DEVIATION_PER_MEDIAN = 1.4826
# Below this share of a probe's field, a fault is rounding, or harmless.
_LEAST_SHARE = 2e-3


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
