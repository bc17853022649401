"""Satellite attitude with hysteresis damping (GE 64SD5242).

Fields are in oersted and flux densities in kilogauss, as in the report. The rest is SI, or degrees.
"""

from .earth_field import Igrf, TiltedDipole, UniformField
from .materials.curves import ReferenceCurves
from .materials.fitting import fit_polynomial, fit_rational
from .materials.models import DataSheetPreisach, FittedPreisach, FlatleyRod
from .materials.synthetic import synthetic_curves
from .materials.trace import trace_flux
from .orbit import Orbit
from .rods import Rod
from .satellite import Body, Boom, Damper, RodSet, Satellite
from .simulation import Controls, Environment, IntegrationError, Start, simulate_attitude

__all__ = [
    "Body",
    "Boom",
    "Controls",
    "Damper",
    "DataSheetPreisach",
    "Environment",
    "FittedPreisach",
    "FlatleyRod",
    "Igrf",
    "IntegrationError",
    "Orbit",
    "ReferenceCurves",
    "Rod",
    "RodSet",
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
