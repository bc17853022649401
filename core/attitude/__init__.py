"""Satellite attitude with hysteresis damping (GE 64SD5242).

Fields are in oersted and flux densities in kilogauss, as in the report. The rest is SI, or degrees.
"""

from .curves import ReferenceCurves
from .earth_field import Igrf, TiltedDipole, UniformField
from .fitting import fit_polynomial, fit_rational
from .orbit import Orbit
from .rods import Rod
from .satellite import Body, Boom, Damper, Satellite
from .simulation import Controls, Environment, IntegrationError, Start, simulate_attitude
from .synthetic import synthetic_curves
from .trace import trace_flux

__all__ = [
    "Body",
    "Boom",
    "Controls",
    "Damper",
    "Environment",
    "Igrf",
    "IntegrationError",
    "Orbit",
    "ReferenceCurves",
    "Rod",
    "Satellite",
    "Start",
    "TiltedDipole",
    "UniformField",
    "fit_polynomial",
    "fit_rational",
    "simulate_attitude",
    "synthetic_curves",
    "trace_flux",
]
