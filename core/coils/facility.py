"""Four pairs of coils carrying the currents that give a planned field."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .inductance import inductance_matrix_h
from .performance import strength_at_centre
from .scaling import FieldPlan
from .supplies import Circuits
from .windings import Winding, facility_wires
from .wires import Array, Wires


@dataclass(frozen=True)
class Facility:
    """Arrays run over the pairs x, xx, z and zz; a pair's ampere-turns are those of both its coils."""

    windings: Sequence[Winding]
    plan: FieldPlan
    ambient_gauss: float
    resistivity_ohm_in: float
    packing_factor: float

    @cached_property
    def strengths(self) -> Array:
        """At the centre for one ampere-turn: gauss from a field pair, gauss/in from a gradient pair."""
        return np.array([strength_at_centre(winding) for winding in self.windings])

    @property
    def _full_ampere_turns(self) -> Array:
        """What each pair would carry if its axis did all the work."""
        wanted: Array = np.tile([self.ambient_gauss, self.plan.gradient_gauss_per_in], 2)
        return wanted / self.strengths

    @property
    def ampere_turns(self) -> Array:
        shares = np.column_stack([self.plan.field_direction, self.plan.gradient_direction]).ravel()
        return shares * self._full_ampere_turns + 0.0

    @cached_property
    def wires(self) -> Wires:
        return facility_wires(self.windings, self.ampere_turns)

    @property
    def areas_in2(self) -> Array:
        return np.array([winding.area_in2 for winding in self.windings])

    @property
    def mean_turns_in(self) -> Array:
        return np.array([winding.mean_turn_in for winding in self.windings])

    @property
    def current_densities_a_per_in2(self) -> Array:
        """Over the whole cross-section (equation 11.65)."""
        return self.ampere_turns / (2 * self.areas_in2)

    @property
    def conductor_densities_a_per_in2(self) -> Array:
        return np.abs(self.current_densities_a_per_in2) / self.packing_factor

    @property
    def volumes_in3(self) -> Array:
        """Of both coils of each pair."""
        return 2 * self.areas_in2 * self.mean_turns_in

    def masses_lb(self, density_lb_per_in3: float) -> Array:
        """Of the conductor alone."""
        return density_lb_per_in3 * self.packing_factor * self.volumes_in3

    @property
    def powers_w(self) -> Array:
        return self.one_turn.resistances_ohm * self.ampere_turns**2

    @cached_property
    def one_turn(self) -> Circuits:
        """Each pair as a single turn, on a supply of its own (equations 11.37 to 11.40)."""
        resistances_ohm = (
            self.resistivity_ohm_in * self.mean_turns_in / (2 * self.packing_factor * self.areas_in2)
        )
        return Circuits(resistances_ohm, inductance_matrix_h(self.windings))

    def series_turns(self, axial_turns: float, vertical_turns: float) -> Array:
        """`[pair, supply]` for two supplies: the gradient turns suit the field pairs' currents."""
        full = self._full_ampere_turns
        senses = np.where(self.plan.field_direction * self.plan.gradient_direction < 0, -1, 1)
        turns = np.zeros((4, 2))
        turns[:2, 0] = axial_turns * np.array([1, senses[0] * full[1] / full[0]])
        turns[2:, 1] = vertical_turns * np.array([1, senses[1] * full[3] / full[2]])
        return turns
