"""The soft iron sphere inside a store model, and the forces on it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .field import WireField
from .wires import Array

CURIE_POINT_RANKINE = 1870.0
_BLOCH_FACTOR = 0.11

# The gradient of closed loops is symmetric, and the report takes all of it from above the diagonal.
_ROWS, _COLUMNS = np.sort(np.indices((3, 3)), axis=0)


@dataclass(frozen=True)
class Iron:
    """The defaults are the report's. `force_constant`, its k_t, is in lbf per square inch per gauss²."""

    demagnetizing_factor: float = 1 / 3
    saturation_gauss: float = 21_000.0
    force_constant: float = 1.14e-6

    @property
    def saturating_field_gauss(self) -> float:
        return self.demagnetizing_factor * self.saturation_gauss


def force_on_iron(iron: Iron, field: WireField) -> Array:
    """F/V = k_t (m·∇)B in lbf/in³, where m is B/D up to saturation (equations 4.16 to 4.20, A-24)."""
    flux = field.field_gauss
    strength = np.sqrt(np.einsum("...i,...i->...", flux, flux))
    factor = iron.force_constant * iron.saturation_gauss / np.maximum(strength, iron.saturating_field_gauss)
    gradient = field.gradient_gauss_per_in[..., _ROWS, _COLUMNS]
    force: Array = np.einsum("...,...i,...ij->...j", factor, flux, gradient)
    return force


def saturation_drift(temperature_rankine: float, reference_rankine: float) -> tuple[float, float]:
    """m_sat(T) / m_sat(T_ref) for iron, and its slope per °R (equations 9.1, 9.2)."""
    loss, reference_loss = (
        _BLOCH_FACTOR * (rankine / CURIE_POINT_RANKINE) ** 1.5
        for rankine in (temperature_rankine, reference_rankine)
    )
    return (1 - loss) / (1 - reference_loss), -1.5 * loss / temperature_rankine / (1 - reference_loss)


def mutual_pull(
    iron: Iron, radius_in: float, centres_in: Array, field_direction: Array
) -> tuple[Array, Array]:
    """The force in lbf/in³ on each of several like saturated spheres from all the others, in two ways.

    Uniformly magnetised spheres act exactly as dipoles (equations 13.8, 13.9), which is the first.
    The second is the report's cautious estimate, larger by 1 / (1 - (R/r)²)² (equation 13.19).
    """
    offsets = centres_in[:, None] - centres_in[None, :]
    distances = np.linalg.norm(offsets, axis=2, keepdims=True)
    distances[np.diag_indices(len(centres_in))] = np.inf
    outward, nearness = offsets / distances, radius_in / distances
    cosine = (outward @ field_direction)[..., None]
    pattern = (1 - 5 * cosine**2) * outward + 2 * cosine * field_direction
    dipoles = iron.force_constant * iron.saturation_gauss**2 / radius_in * nearness**4 * pattern
    return dipoles.sum(axis=1), (dipoles / (1 - nearness**2) ** 2).sum(axis=1)
