"""A body's dipole moment and field, from probes that it was turned in front of."""

from .dipoles import dipole_field
from .field_model import field_model
from .fourier import fourier_analysis
from .moments import near_field_moments
from .multi_dipole import fit_dipoles
from .probe import Probe

__all__ = ["Probe", "dipole_field", "field_model", "fit_dipoles", "fourier_analysis", "near_field_moments"]
