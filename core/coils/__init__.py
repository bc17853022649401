"""Fields and forces of straight-wire coils (NASA CR-1955), in inches, amperes and gauss."""

from .field import WireField, wire_field
from .iron import Iron, force_on_iron
from .wires import Wires

__all__ = ["Iron", "WireField", "Wires", "force_on_iron", "wire_field"]
