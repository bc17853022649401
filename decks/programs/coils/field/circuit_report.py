"""The coils, and each circuit's field per ampere, its wire and its supply."""

from __future__ import annotations

import math

import numpy as np

from .....core.coils.si.self_inductance import inductance_h
from .....core.coils.si.uniformity import Fit, worst_deviation
from .....core.coils.wires import Array
from ....output.digits import percent, prefixed, rounded, vector
from ....output.result import Case, axis_columns
from ....program import Job
from .figures import Columns, FieldUnit, figure, print_heading, print_table, print_value
from .scene import Scene
from .setup import Supply

MOST_WIRES_FOR_INDUCTANCE = 20_000

_INDUCTANCE_SECONDS_PER_PAIR = 6e-7
_MOST_CURRENTS_IN_A_SUMMARY = 8
# Currents that leave more than this share of the field asked for have not made it.
_POOR_FIT = 0.25


def report_coils(job: Job, case: Case, scene: Scene) -> None:
    """Only a FIELD deck has coils; other files have wires."""
    members = [(supply, coil) for supply in scene.setup.supplies for coil in supply.circuit.coils]
    if not members:
        return
    coils = [coil for _, coil in members]
    shapes = ["round" if coil.is_round else "rectangle" for coil in coils]
    centres = np.round([coil.centre_m for coil in coils], 12) + 0.0
    axes = np.round([coil.frame[2] for coil in coils], 12) + 0.0
    turns = np.array([coil.turns for coil in coils])
    sizes = dict(
        zip(
            ("size", "size2", "length", "depth"),
            np.transpose([(*it.widths_m, it.length_m, it.depth_m) for it in coils]),
            strict=True,
        )
    )
    case.add_table(
        "coils",
        circuit=([supply.name for supply, _ in members], ""),
        shape=(shapes, ""),
        turns=(turns, ""),
        **{name: (column, "m") for name, column in sizes.items()},
        **axis_columns("centre_{}", centres, "m"),
        **axis_columns("axis_{}", axes, ""),
    )
    print_heading(job.printer, "COILS")
    print_table(
        job.printer,
        Columns(["TURNS"], "", turns),
        *(Columns([name.upper()], "M", column) for name, column in sizes.items()),
        Columns(["X", "Y", "Z"], "M", centres),
        Columns(["AXIS X", "AXIS Y", "AXIS Z"], "", axes, 4),
        labels=[
            "CIRCUIT",
            *(f"{supply.name:<4}{shape.upper()}" for (supply, _), shape in zip(members, shapes, strict=True)),
        ],
        width=10,
    )


def report_circuits(job: Job, case: Case, scene: Scene) -> None:
    supplies, currents_a = scene.setup.supplies, scene.system.currents_a
    alone = [Scene(scene.setup, system, scene.box) for system in scene.system.each_alone()]
    per_ampere = np.array([it.without_noise(it.centre_t) for it in alone])
    strengths = np.linalg.norm(per_ampere, axis=1)
    lengths_m = np.array([supply.circuit.wire_length_m for supply in supplies])
    resistances, inductances = np.transpose([_impedances(job, scene, supply) for supply in supplies])
    volts, watts = resistances * currents_a, resistances * currents_a**2
    case.add_table(
        "circuits",
        circuit=([supply.name for supply in supplies], ""),
        current=(currents_a, "A"),
        **axis_columns("b{}_per_ampere", per_ampere, "T/A"),
        wire_length=(lengths_m, "m"),
        resistance=(resistances, "ohm"),
        inductance=(inductances, "H"),
        voltage=(volts, "V"),
        power=(watts, "W"),
    )
    case.add_value("field_per_ampere", strengths, "T/A", label="Each circuit's field per ampere")
    case.add_value("wire_length", lengths_m.sum(), "m")
    case.add_value("power", watts.sum(), "W")
    unit, labels = FieldUnit.to_suit(np.nan_to_num(strengths).max()), _labels(scene)
    print_heading(job.printer, "CIRCUITS, AND THE FIELD OF ONE AMPERE AT THE CENTRE")
    print_table(
        job.printer,
        Columns(["CURRENT"], "A", currents_a),
        Columns(["BX", "BY", "BZ", "B"], unit.word, np.column_stack([per_ampere, strengths]) / unit.tesla),
        Columns(["WIRE LENGTH"], "M", lengths_m),
        labels=labels,
    )
    wire = f"{rounded(lengths_m.sum(), 'm')} of wire"
    if np.isfinite(resistances).any():
        print_heading(job.printer, "SUPPLIES")
        print_table(
            job.printer,
            Columns(["WIRE"], "MM", [1e3 * supply.wire_diameter_m or np.nan for supply in supplies], 4),
            Columns(["RESISTANCE"], "OHM", resistances, 4),
            Columns(["INDUCTANCE"], "H", inductances, 3),
            Columns(["VOLTAGE"], "V", volts, 4),
            Columns(["POWER"], "W", watts, 4),
            labels=labels,
        )
    if len(supplies) == 1 and math.isfinite(watts[0]):
        henries = f" and {prefixed(inductances[0], 'H', 3)}" if math.isfinite(inductances[0]) else ""
        wire += f", of {rounded(resistances[0], 'ohm', 3)}{henries}"
    if math.isfinite(watts.sum()):
        greatest = "up to " * (len(supplies) > 1) + prefixed(np.abs(volts).max(), "V", 3)
        wire += f"; {prefixed(watts.sum(), 'W', 3)} at {greatest}"
    case.summarise("Supply", f"{_currents_in_words(currents_a)} in {wire}")


def _impedances(job: Job, scene: Scene, supply: Supply) -> tuple[float, float]:
    """Resistance and inductance, if the wire's size is known."""
    circuit, diameter_m = supply.circuit, supply.wire_diameter_m
    if not diameter_m:
        return math.nan, math.nan
    resistance = supply.resistivity_ohm_m * circuit.wire_length_m / (math.pi / 4 * diameter_m**2)
    if len(circuit.wires) > MOST_WIRES_FOR_INDUCTANCE:
        message = f"no inductance is found for a circuit of over {MOST_WIRES_FOR_INDUCTANCE:,} wires"
        job.warn(scene.setup.whole_card(supply.cards[0]), message)
        return resistance, math.nan
    job.expect(seconds=_INDUCTANCE_SECONDS_PER_PAIR * len(circuit.wires) ** 2)
    return resistance, inductance_h(circuit, diameter_m, scene.system.pause)


def report_fit(job: Job, case: Case, scene: Scene, fitted: Scene, fit: Fit) -> None:
    """`fitted` is the scene with the currents of the fit."""
    target_t, printer = scene.setup.target_t, job.printer
    assert target_t is not None
    asked_t = float(np.linalg.norm(target_t))
    worst_t = worst_deviation(fitted.system, fitted.box, target_t).deviation_t
    case.add_value("fitted_currents", fit.currents_a, "A", label="Currents for the wanted field")
    case.add_value("fit_rms_error", fit.rms_t, "T", label="What they leave, rms")
    case.add_value("fit_worst_error", worst_t, "T", label="What they leave at worst")
    unit = FieldUnit.to_suit(asked_t)
    asked = vector(target_t / unit.tesla, unit.word, 6).upper()
    print_heading(
        printer,
        f"CURRENTS THAT BEST MAKE {asked} IN THE WORKING VOLUME",
    )
    print_table(printer, Columns(["CURRENT"], "A", fit.currents_a), labels=_labels(scene))
    print_value(printer, f"RMS ERROR ({unit.word})", figure(fit.rms_t / unit.tesla, 4))
    print_value(printer, f"WORST ERROR ({unit.word})", figure(worst_t / unit.tesla, 4))
    is_poor = fit.rms_t > _POOR_FIT * asked_t
    verb = "cancel the ambient field" if scene.setup.wanted_t is None else "give the wanted field"
    text = f"{_currents_in_words(fit.currents_a)} would {verb} to within {prefixed(worst_t, 'T', 3)}"
    case.summarise("Fit", text, concern=is_poor)
    if is_poor:
        message = f"these circuits cannot {verb}: the best currents miss it by {percent(fit.rms_t / asked_t)}"
        job.warn(scene.setup.places.get("ambient_t") or scene.setup.place_of("wanted_t"), message)


def _labels(scene: Scene) -> list[str]:
    return ["CIRCUIT", *(supply.name[:24] for supply in scene.setup.supplies)]


def _currents_in_words(currents_a: Array) -> str:
    if len(currents_a) > _MOST_CURRENTS_IN_A_SUMMARY:
        return f"up to {rounded(np.abs(currents_a).max(), 'A')}"
    return f"{', '.join(map(rounded, currents_a))} A"
