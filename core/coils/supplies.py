"""The coils as the load of their power supplies (section 12)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .wires import Array


@dataclass(frozen=True)
class Circuits:
    """V = R I + L dI/dt, with a current for each supply. Superconducting coils have no resistance."""

    resistances_ohm: Array
    inductances_h: Array

    @classmethod
    def wound(cls, one_turn: Circuits, turns: Array) -> Circuits:
        """`turns[pair, supply]` is negative for a pair that is connected in reverse."""
        return cls(one_turn.resistances_ohm @ turns**2, turns.T @ one_turn.inductances_h @ turns)

    def stored_energy_j(self, currents_a: Array) -> float:
        return float(currents_a @ self.inductances_h @ currents_a) / 2

    @cached_property
    def _modes(self) -> tuple[Array, Array]:
        """Decay rates, and current patterns that make L the unit matrix."""
        from scipy.linalg import eigh

        rates, patterns = eigh(np.diag(self.resistances_ohm), self.inductances_h)
        return rates, patterns

    @property
    def time_constants_s(self) -> Array:
        """Those of the coupled circuits, longest first; infinite with no resistance."""
        return np.array([1 / rate if rate > 0 else np.inf for rate in self._modes[0]])

    def step_currents_a(self, volts: Array, times_s: Array) -> Array:
        """`[time, supply]` after the voltages are switched on (equations 12.13 to 12.24)."""
        patterns = self._modes[1]
        return self._growth(times_s[:, None]) * (volts @ patterns) @ patterns.T

    def volts_to_reach(self, currents_a: Array, time_s: float) -> Array:
        """The constant voltages that bring all the currents from zero to these at once."""
        fluxes = self.inductances_h @ self._modes[1]
        return fluxes @ (currents_a @ fluxes / self._growth(np.array(time_s)))

    def energy_drawn_j(self, volts: Array, time_s: float) -> float:
        """What the supplies deliver after the step, both stored and lost (equation 12.8)."""
        rates, patterns = self._modes
        # The integral of the growth cancels when little has decayed, and is then a ramp's.
        is_ramp = rates * time_s < 1e-7
        lag = (time_s - self._growth(np.array(time_s))) / np.where(is_ramp, 1, rates)
        return float((volts @ patterns) ** 2 @ np.where(is_ramp, time_s**2 / 2, lag))

    def _growth(self, times_s: Array) -> Array:
        """(1 - exp(-rate t)) / rate, which is t when the rate is zero."""
        from scipy.special import exprel

        return times_s * exprel(-self._modes[0] * times_s)
