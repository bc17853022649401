"""DESIGN's account of the model and its gravity: scaling, field, errors, drift and neighbours."""

from __future__ import annotations

import numpy as np

from .....core.coils import WireField, force_on_iron
from .....core.coils.facility import Facility
from .....core.coils.field import repeatable_field
from .....core.coils.iron import mutual_pull, saturation_drift
from .....core.coils.store import STANDARD_GRAVITY_FT_PER_S2
from .....core.coils.wires import Array
from ....output.plots import LinePlot, MapPlot, Series
from ....output.result import Case, axis_columns
from ..sections import Sections, without_noise
from .cards import DIVE, HALF, LP, TIRON, TREF, WP, ZBOT, ZTOP, DesignDeck

_MAP_POINTS = 21


def report_model(sections: Sections, deck: DesignDeck) -> None:
    scaling = deck.scaling
    sections.heading("model over prototype")
    sections.value("gravity_ratio", scaling.gravity, answer=True)
    sections.value("density_ratio", scaling.density)
    sections.value("reynolds_number_ratio", scaling.reynolds_number)
    sections.value("speed_ratio", scaling.speed)
    sections.value("time_ratio", scaling.time)
    sections.heading("model store")
    sections.value("model_length", deck.cards[LP] * scaling.length, "in")
    sections.value("model_weight", deck.cards[WP] * scaling.weight, "lbf")
    sections.value("sphere_diameter", 2 * deck.sphere_radius_in, "in")
    sections.value("mass_per_iron_volume", deck.lbf_per_in3_per_g / STANDARD_GRAVITY_FT_PER_S2, "slug/in³")


def report_field(sections: Sections, deck: DesignDeck, facility: Facility, least_gauss: float) -> None:
    magnetic_g = without_noise(deck.scaling.magnetic_gravity_g(deck.cards[DIVE]))
    field_gauss = facility.plan.centre_field_gauss(facility.ambient_gauss)
    sections.heading("at the centre")
    for name, axis in (("axial", 0), ("vertical", 2)):
        sections.value(f"{name}_magnetic_gravity", magnetic_g[axis], "g")
        sections.value(f"{name}_force", magnetic_g[axis] * deck.lbf_per_in3_per_g, "lbf/in³")
        sections.value(f"{name}_field", field_gauss[axis], "gauss")
        sections.value(f"{name}_gradient", facility.plan.gradients_gauss_per_in[axis], "gauss/in")
    sections.value("ambient_field", facility.ambient_gauss, "gauss", label="Field at the centre", answer=True)
    sections.value("least_ambient_field", least_gauss, "gauss", label="Least that saturates the region")


def report_drift(sections: Sections, deck: DesignDeck) -> None:
    ratio, slope = saturation_drift(deck.cards[TIRON], deck.cards[TREF])
    sections.heading("temperature of the iron")
    sections.value("saturation_slope", 1e6 * slope, "ppm/°R")
    sections.value("force_drift", 100 * (ratio - 1), "%")


def report_off_axis(sections: Sections, deck: DesignDeck, facility: Facility) -> None:
    """At the points of the table in section 8, their mirror images in x, and the ends of the z axis."""
    half, top, bottom = (deck.cards[field] for field in (HALF, ZTOP, ZBOT))
    depths = sorted({top, 0, bottom / 2, bottom})
    points_in = np.array(
        [(0, 0, 0), (0, 0, top), (0, 0, bottom), (half, 0, 0), (-half, 0, 0)]
        + [(x, half, z) for x in (half, -half) for z in depths]
    )
    ideal = facility.plan.ideal_field(facility.ambient_gauss, points_in)
    for name, words, field in (
        ("off_axis_ideal", "uniform gradients", ideal),
        ("off_axis", "these windings", repeatable_field(facility.wires, points_in)),
    ):
        sections.heading(f"force less the force wanted, in percent of it: {words}")
        columns = {
            **axis_columns("{}", points_in, "in"),
            **axis_columns("error_{}", without_noise(_errors_percent(deck, field)), "%"),
            "field": (np.linalg.norm(field.field_gauss, axis=1), "gauss"),
        }
        sections.table(name, columns)


def report_neighbours(sections: Sections, deck: DesignDeck, facility: Facility) -> None:
    centres_in = deck.stores.rows()
    if not len(centres_in):
        return
    direction = facility.plan.centre_field_gauss(1)
    pulls_g, cautious_g = (
        force / deck.lbf_per_in3_per_g
        for force in mutual_pull(deck.iron, deck.sphere_radius_in, centres_in, direction)
    )
    totals_g = np.linalg.norm(pulls_g, axis=1)
    sections.heading("pull of the stores on each other")
    columns = {
        **axis_columns("{}", centres_in, "in"),
        **axis_columns("pull_{}", without_noise(pulls_g), "g"),
        "pull": (without_noise(totals_g), "g"),
        "cautious_pull": (without_noise(np.linalg.norm(cautious_g, axis=1)), "g"),
    }
    sections.table("stores", columns)
    sections.value("greatest_pull", 100 * totals_g.max() / deck.scaling.gravity, "% of gravity")


def add_gravity_plots(case: Case, deck: DesignDeck, facility: Facility) -> None:
    least_in, greatest_in = deck.region_in
    x, _, z = np.linspace(least_in, greatest_in, _MAP_POINTS).T
    points_in = np.stack(np.broadcast_arrays(x, 0.0, z[:, None]), axis=-1)
    field = repeatable_field(facility.wires, points_in)
    gravity_g = force_on_iron(deck.iron, field)[:, _MAP_POINTS // 2] / deck.lbf_per_in3_per_g + [0, 0, 1]
    series = [Series(f"along {axis}", z, gravity_g[:, "xyz".index(axis)], mark=axis.upper()) for axis in "xz"]
    errors = np.linalg.norm(_errors_percent(deck, field), axis=-1)
    case.add_value(
        "greatest_force_error", errors.max(), "%", label="Greatest force error at y = 0", answer=True
    )
    case.plots += [
        MapPlot(
            "Force error in the useful region at y = 0",
            "x (in)",
            "z (in)",
            "error (%)",
            x,
            z,
            errors,
            main=True,
            true_aspect=True,
            x_reversed=True,
            y_down=True,
        ),
        LinePlot("Gravity along the z axis", "z (in)", "gravity (g)", series),
    ]


def _errors_percent(deck: DesignDeck, field: WireField) -> Array:
    wanted = deck.scaling.magnetic_gravity_g(deck.cards[DIVE]) * deck.lbf_per_in3_per_g
    return 100 * (force_on_iron(deck.iron, field) - wanted) / (np.linalg.norm(wanted) or np.nan)
