"""Tests of significance, and the standard errors that both methods report."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .probe import Array

# A change counts as real if noise would make it less often than this: three standard errors.
CHANCE = 0.0027


@dataclass(frozen=True)
class DipoleEstimate:
    """[x, y, z] in mA·m² (= gauss-cm³). `freedom` is the degrees of freedom of each standard error."""

    moment: Array
    standard_error: Array
    freedom: Array

    @property
    def half_width_95(self) -> Array:
        """Half the width of each component's 95% interval, by Student's t."""
        from scipy.special import stdtrit

        return np.asarray(stdtrit(self.freedom, 0.975) * self.standard_error)

    @property
    def magnitude(self) -> float:
        return float(np.linalg.norm(self.moment))

    @property
    def in_plane(self) -> DipoleEstimate:
        """With Z set to an exact zero."""
        return DipoleEstimate(
            *(
                np.append(it[:2], z)
                for it, z in ((self.moment, 0), (self.standard_error, 0), (self.freedom, 1))
            )
        )

    @property
    def largest_magnitude_95(self) -> float:
        """A component that is near zero adds nothing to the first-order error, however loose it is."""
        half_widths = self.half_width_95
        one_by_one = np.linalg.norm(np.abs(self.moment) + np.diag(half_widths), axis=1)
        return max(self.magnitude + self.along_moment(half_widths), float(one_by_one.max()))

    def widened(self, variance: Array) -> DipoleEstimate:
        """With a further, well known variance of each component. The freedom is Satterthwaite's."""
        own = np.maximum(self.standard_error**2, 1e-150)
        freedom = np.minimum(self.freedom * (1 + variance / own) ** 2, np.maximum(self.freedom, 1000))
        return DipoleEstimate(self.moment, np.sqrt(own + variance), freedom)

    def along_moment(self, errors: Array) -> float:
        """The error of the magnitude that independent errors of the components make, to first order."""
        return float(
            np.linalg.norm(errors * self.moment) / self.magnitude if self.magnitude else errors.max()
        )


def exceeds_noise(variance_ratio: float, freedom: float, noise_freedom: float) -> bool:
    """Whether a variance is larger than the noise's by more than chance, by the F test."""
    from scipy.special import fdtrc

    return freedom > 0 and bool(fdtrc(freedom, noise_freedom, variance_ratio) < CHANCE)


def pooled(variances: Array, freedom: Array) -> tuple[Array, float]:
    """Variances and their degrees of freedom: one for all, unless Bartlett's test tells them apart."""
    from scipy.special import chdtrc

    total, groups = float(freedom.sum()), variances.size
    common = float((variances * freedom).sum() / total)
    correction = 1 + ((1 / freedom).sum() - 1 / total) / (3 * (groups - 1))
    statistic = float((freedom * np.log(common / variances)).sum() / correction)
    if chdtrc(groups - 1, max(statistic, 0.0)) < CHANCE:
        return variances, float(freedom.min())
    return np.full_like(variances, common), total
