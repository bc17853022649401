"""Turntable files and error studies at one and at ten times a size."""

from collections.abc import Callable

import numpy as np
from scaled import ScaledDeck

from magdeck.core.nearfield.dipoles import dipole_field, probe_places
from magdeck.decks.registry import program_named

POSITIONS_M = [(0.12, 0.05, -0.04), (-0.08, 0.10, 0.06)]
MOMENTS = [(300, -120, 80), (-90, 210, 140)]


def turntable_csv(angles: int, runs: int) -> str:
    random = np.random.default_rng(1)
    angles_deg = np.linspace(0, 360, angles, endpoint=False)
    lines = ["Run,Angle (deg),Radius (m),Bx (nT),By (nT),Bz (nT)"]
    for run in range(1, runs + 1):
        for radius_m in (0.5, 0.65, 0.8, 1.0):
            points, axes = probe_places(radius_m, angles_deg, 0.0)
            field = np.einsum("nab,nb->na", axes, dipole_field(points, POSITIONS_M, MOMENTS))
            field += random.normal(0, 0.2, field.shape)
            for angle, (x, y, z) in zip(angles_deg, field, strict=True):
                lines.append(f"{run},{angle:g},{radius_m},{x:.2f},{y:.2f},{z:.2f}")
    return "\n".join(lines) + "\n"


def study(factor: int) -> ScaledDeck:
    return "scaled.study", program_named("study").samples[0].path.read_text(), {"trials": str(5000 * factor)}


DECKS: dict[str, Callable[[int], ScaledDeck]] = {
    "nearfield": lambda factor: ("scaled.nearfield", turntable_csv(360 * factor, 5), {}),
    "mdm": lambda factor: ("scaled.mdm", turntable_csv(180 * factor, 1), {}),
    "study": study,
}
