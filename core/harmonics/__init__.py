"""Spherical harmonic analysis of a field measured on great circles (NOLTR 73-191).

Lengths are in inches, fields in gammas (nT), and a moment of degree n in gauss-cm^(n+2).
"""

from .analysis import analyse, level_curves
from .grid import Grid
from .multipole import Multipole
from .schmidt import schmidt_functions
from .simulation import RandomStream, simulate

__all__ = ["Grid", "Multipole", "RandomStream", "analyse", "level_curves", "schmidt_functions", "simulate"]
