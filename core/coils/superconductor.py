"""How near a superconductor is to quenching."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .wires import Array


class Superconductor(NamedTuple):
    """Its critical current density falls in a straight line with the field, through a reference point."""

    reference_a_per_in2: float
    reference_gauss: float
    fall_a_per_in2_gauss: float

    def critical_a_per_in2(self, field_gauss: Array) -> Array:
        rise = self.fall_a_per_in2_gauss * (self.reference_gauss - field_gauss)
        return np.maximum(self.reference_a_per_in2 + rise, 0)

    def margin_percent(self, density_a_per_in2: Array, field_gauss: Array) -> Array:
        """The share of the critical density that is unused. At 0 or less the coil quenches."""
        return 100 * (1 - density_a_per_in2 / self.critical_a_per_in2(field_gauss))
