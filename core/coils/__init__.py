"""Fields of coils.

`Wires` and the force on iron follow NASA CR-1955, in inches, amperes and gauss. `Filaments` has circles too,
in metres, amperes and tesla.
"""

from .field import WireField, wire_field
from .iron import Iron, force_on_iron
from .si.filaments import CoilField, Filaments, coil_field, flux_density
from .wires import Wires

__all__ = [
    "CoilField",
    "Filaments",
    "Iron",
    "WireField",
    "Wires",
    "coil_field",
    "flux_density",
    "force_on_iron",
    "wire_field",
]
