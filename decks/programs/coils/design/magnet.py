"""DESIGN's account of the magnet: its parameters, its conductor and its power supplies."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .....core.coils.facility import Facility
from .....core.coils.peak_field import peak_fields
from .....core.coils.store import INCHES_PER_FOOT
from .....core.coils.superconductor import Superconductor
from .....core.coils.supplies import Circuits
from .....core.coils.windings import PAIR_NAMES
from .....core.coils.wires import Array
from ....output.plots import LinePlot, Series
from ....output.result import Case, axis_columns
from ....program import Job
from ..sections import Columns, Sections, without_noise
from ..shape_cards import PAIR_WORDS, R0
from ..winding_report import size_columns
from .cards import BREF, DJDB, JREF, NSUP, RHOC, TRISE, TURNS, DesignDeck

# A steady voltage has brought its current within 1% after this many time constants.
_SETTLING = 5
_RESPONSE_POINTS = 101


def report_windings(
    sections: Sections, deck: DesignDeck, facility: Facility, angles_deg: Sequence[float]
) -> None:
    bore_in, one_turn = deck.cards[R0], facility.one_turn
    inductances_uh = 1e6 * one_turn.inductances_h
    masses_lb, powers_w = facility.masses_lb(deck.cards[RHOC]), facility.powers_w
    sections.heading("pairs of coils; sizes are those of one coil")
    columns = {
        **size_columns(facility.windings, angles_deg),
        "ampere_turns": (facility.ampere_turns, "A"),
        "field_parameter_q": (facility.strengths * bore_in ** np.array([1, 2, 1, 2]), "gauss·in/A"),
        "resistance_parameter_s": (1e6 * one_turn.resistances_ohm * bore_in, "µohm·in"),
        "inductance_parameter_t": (np.diag(inductances_uh) / bore_in, "µH/in"),
        "time_constant": (np.diag(one_turn.inductances_h) / one_turn.resistances_ohm, "s"),
        "power": (powers_w, "W"),
        "volume": (facility.volumes_in3, "in³"),
        "mass": (masses_lb, "lb"),
        "current_length": (np.abs(facility.ampere_turns) * facility.mean_turns_in / INCHES_PER_FOOT, "A·ft"),
    }
    sections.side_by_side("coils", "pair", PAIR_NAMES, columns)
    sections.heading("whole magnet")
    sections.value(
        "mutual_parameter_w", inductances_uh[1, 3] / bore_in, "µH/in", label="Mutual inductance parameter W"
    )
    sections.value(
        "gradient_coupling", inductances_uh[1, 3] / np.sqrt(inductances_uh[1, 1] * inductances_uh[3, 3])
    )
    sections.value("mass", masses_lb.sum(), "lb", answer=True)
    sections.value("power", powers_w.sum(), "W", answer=True)
    sections.value("stored_energy", one_turn.stored_energy_j(facility.ampere_turns), "J")


def report_conductor(job: Job, sections: Sections, deck: DesignDeck, facility: Facility) -> None:
    cards = deck.cards
    peaks_gauss, places_in = peak_fields(
        facility.windings, facility.ampere_turns, lambda share: job.progress(0.5 + share / 2)
    )
    densities = facility.conductor_densities_a_per_in2
    columns: Columns = {
        "current_density": (facility.current_densities_a_per_in2, "A/in²"),
        "conductor_current_density": (densities, "A/in²"),
        "peak_field": (peaks_gauss, "gauss"),
        **axis_columns("peak_{}", without_noise(places_in), "in"),
    }
    if cards[JREF]:
        conductor = Superconductor(cards[JREF], cards[BREF], cards[DJDB])
        critical = conductor.critical_a_per_in2(peaks_gauss)
        margins = conductor.margin_percent(densities, peaks_gauss)
        columns = {**columns, "critical_current_density": (critical, "A/in²"), "margin": (margins, "%")}
        for words, density, limit, peak in zip(
            PAIR_WORDS.values(), densities, critical, peaks_gauss, strict=True
        ):
            if density > 0 and density >= limit:
                job.warn(
                    cards.holding(JREF).place(JREF),
                    f"the {words} coils would quench: they carry {density:.4g} A/in², and at their peak "
                    f"field of {peak:.5g} gauss the conductor takes {limit:.4g}",
                )
    sections.heading("conductor")
    sections.side_by_side("conductor", "pair", PAIR_NAMES, columns)
    sections.value("peak_conductor_field", peaks_gauss.max(), "gauss")
    if cards[JREF]:
        sections.value("superconductor_margin", np.fmin.reduce(margins), "%")


def report_supplies(sections: Sections, case: Case, deck: DesignDeck, facility: Facility) -> None:
    names, turns, currents_a = _wiring(deck, facility)
    circuits = Circuits.wound(facility.one_turn, turns)
    steady_volts = circuits.resistances_ohm * currents_a
    rise_s = deck.cards[TRISE] or _SETTLING * float(circuits.time_constants_s[0])
    volts = circuits.volts_to_reach(currents_a, rise_s) if deck.cards[TRISE] else steady_volts
    sections.heading("power supplies")
    columns = {
        "field_turns": (turns[::2].sum(axis=0), ""),
        "gradient_turns": (turns[1::2].sum(axis=0), ""),
        "current": (currents_a, "A"),
        "resistance": (circuits.resistances_ohm, "ohm"),
        "inductance": (np.diag(circuits.inductances_h), "H"),
        "time_constant": (np.diag(circuits.inductances_h) / circuits.resistances_ohm, "s"),
        "steady_voltage": (steady_volts, "V"),
        "step_voltage": (volts, "V"),
    }
    sections.side_by_side("supplies", "supply", names, columns)
    sections.value("longest_time_constant", circuits.time_constants_s[0], "s")
    sections.value("rise_time", rise_s, "s")
    sections.value("energy_to_start", circuits.energy_drawn_j(volts, rise_s), "J")
    times_s = np.linspace(0, rise_s, _RESPONSE_POINTS)
    response = dict(zip(names, without_noise(circuits.step_currents_a(volts, times_s)).T, strict=True))
    sections.heading("currents after the step voltage is switched on")
    currents = {f"current_{name}": (amperes, "A") for name, amperes in response.items()}
    sections.table("step_response", {"time": (times_s, "s"), **currents}, printed_every=10)
    series = [
        Series(PAIR_WORDS[name] if len(names) == 4 else PAIR_WORDS[name].split()[0], times_s, amperes)
        for name, amperes in response.items()
    ]
    case.plots.append(LinePlot("Step response", "time (s)", "current (A)", series))


def _wiring(deck: DesignDeck, facility: Facility) -> tuple[Sequence[str], Array, Array]:
    """The supplies' names, the turns `[pair, supply]`, and each supply's current."""
    turns = np.array([deck.cards[field] for field in TURNS])
    if deck.cards[NSUP] == 4:
        return PAIR_NAMES, np.diag(turns), facility.ampere_turns / turns
    return PAIR_NAMES[::2], facility.series_turns(*turns[::2]), facility.ampere_turns[::2] / turns[::2]
