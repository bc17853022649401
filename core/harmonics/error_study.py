"""Many simulated tests of one system at once, for the error study of NOLTR 73-191, paragraphs 49 and 63."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from .analysis import gamma_per_moment
from .grid import Grid
from .multipole import Multipole
from .simulation import RandomStream
from .units import CM_PER_INCH, GAMMA_PER_GAUSS, Array

# Small enough for the working arrays to stay in the processor's cache.
_POINTS_AT_ONCE = 8192


@dataclass(frozen=True)
class Conditions:
    """How a test is made: N0, N1 and R1, then IW = 0, EG, EA and ED."""

    grid: Grid
    exact: bool
    field_error_gamma: float
    angle_error_deg: float
    offset_gamma: float = 0.0

    @property
    def smallest_detectable(self) -> float:
        """The dipole, in gauss-cm³, whose peak field on the sphere is EG (table 3, last row)."""
        return abs(self.field_error_gamma) / gamma_per_moment(1, self.grid)


def dipole_errors(
    multipoles: Sequence[Multipole],
    conditions: Conditions,
    trials: int,
    stream: RandomStream,
    progress: Callable[[float], None],
) -> Array:
    """The computed dipole less the true one, in gauss-cm³: a row of (x, y, z) for each trial.

    Trial k gets the numbers that the k-th of as many `simulate` calls would draw from the stream.
    """
    grid = conditions.grid
    readings, slips = grid.curves * grid.points, grid.curves * (grid.points + 1)
    # Equation 6 for degree 1: the dipole is linear in the readings.
    weighted = grid.directions() * grid.weights(exact=conditions.exact)[:, None]
    response = 3 * weighted.reshape(-1, 3).T.copy() / gamma_per_moment(1, grid)
    slip_rad = np.radians(conditions.angle_error_deg)
    batch = max(_POINTS_AT_ONCE // readings, 1)
    dipoles = np.empty((trials, 3))
    field = None
    for start in range(0, trials, batch):
        count, done = min(batch, trials - start), start / trials
        draws = 2 * stream.draw(count * (slips + readings)).reshape(count, -1) - 1
        if field is None or slip_rad:
            angles = slip_rad * draws[: count if slip_rad else 1, :slips].reshape(
                -1, grid.curves, grid.points + 1
            )
            directions = _directions(grid, angles)
            field = np.full(directions.shape[1], float(conditions.offset_gamma))
            for multipole in multipoles:
                progress(done)
                field += _normal_field(multipole, grid.radius_in, directions)
        progress(done)
        noisy = field.reshape(-1, readings) + conditions.field_error_gamma * draws[:, slips:]
        dipoles[start : start + count] = np.einsum("tr,ar->ta", noisy, response)
    return np.asarray(dipoles - np.sum([multipole.dipole() for multipole in multipoles], axis=0))


def _directions(grid: Grid, slips_rad: Array) -> Array:
    """Rows of x, y and z. A curve's first slip is in its longitude, and the others in its colatitudes."""
    longitude = grid.longitudes_rad[:, None] + slips_rad[..., :1]
    colatitude = grid.colatitudes_rad + slips_rad[..., 1:]
    sine = np.sin(colatitude)
    return np.stack([np.cos(longitude) * sine, np.sin(longitude) * sine, np.cos(colatitude)]).reshape(3, -1)


def _normal_field(multipole: Multipole, radius_in: float, directions: Array) -> Array:
    if multipole.degree != 1:
        return np.asarray(np.einsum("na,an->n", multipole.field(radius_in * directions.T), directions))
    # Most systems are dipoles, whose normal field needs only two dot products: several times faster.
    moment, offset = multipole.dipole(), np.array(multipole.position_in) / radius_in
    along_moment, along_offset = np.array([moment, offset]) @ directions
    distance_squared = 1 + offset @ offset - 2 * along_offset
    shape = 3 * (along_moment - moment @ offset) * (1 - along_offset) / distance_squared - along_moment
    scale = GAMMA_PER_GAUSS / (radius_in * CM_PER_INCH) ** 3
    return np.asarray(scale * shape / (distance_squared * np.sqrt(distance_squared)))
