"""The field at the centre and at the points, its uniformity, and what it does to a small magnet."""

from __future__ import annotations

import math

import numpy as np

from .....core.coils.si.uniformity import curvatures_per_m2, largest_cubes_m, worst_deviation
from .....core.coils.wires import Array
from ....output.digits import prefixed, rounded, vector
from ....output.printer import Printer
from ....output.result import Case, axis_columns
from ....problems import counted
from ....program import Job
from .figures import Columns, figure, print_heading, print_table, print_value
from .scene import Scene

_CUBE_PERCENTS = (0.1, 1, 5)
_MOST_WIRES_NAMED = 20
_UPPER = np.triu_indices(3)
_GRADIENT_NAMES = [f"DB{'XYZ'[i]}/D{'XYZ'[j]}" for i, j in zip(*_UPPER, strict=True)]


def position_columns(points_m: Array) -> list[Columns]:
    return [
        Columns([axis], "M", column.round(12) + 0.0, 7)
        for axis, column in zip("XYZ", points_m.T, strict=True)
    ]


def field_columns(scene: Scene, field_t: Array) -> list[Columns]:
    field_t = scene.without_noise(field_t)
    values = np.column_stack([field_t, np.linalg.norm(field_t, axis=1)]) / scene.unit.tesla
    return [
        Columns(["BX", "BY", "BZ", "B"], scene.unit.word, values),
        Columns(["DEVIATION"], "%", scene.deviation_percent(field_t), 4),
    ]


def _gradient_without_noise(scene: Scene, field_t: Array, gradient: Array) -> Array:
    noise = scene.noise_t(field_t)[..., None, None] / (scene.free_side_m or scene.reach_m.max())
    return np.where(np.abs(gradient) < noise, 0.0, gradient)


def report_centre(job: Job, case: Case, scene: Scene) -> None:
    printer, unit, centre_m = job.printer, scene.unit, scene.box.centre_m
    field_t, gradient = scene.system.field_and_gradient(centre_m)
    field_t, gradient = scene.without_noise(field_t), _gradient_without_noise(scene, field_t, gradient)
    strength_t = float(np.linalg.norm(field_t))
    case.add_value("centre", centre_m, "m")
    case.add_value("centre_field", strength_t, "T", label="Field at the centre", answer=True)
    case.add_value("centre_b", field_t, "T", label="Its components")
    case.add_value("centre_gradient", gradient, "T/m", label="Gradient of component")
    print_heading(printer, f"AT THE CENTRE, {vector(centre_m, 'M', 7).upper()}")
    print_table(
        printer,
        Columns(["B"], unit.word, [strength_t / unit.tesla]),
        Columns(["BX", "BY", "BZ"], unit.word, field_t / unit.tesla),
    )
    print_heading(printer, f"GRADIENT THERE, IN {unit.word} PER METRE")
    print_table(
        printer, Columns(["D/DX", "D/DY", "D/DZ"], "", gradient / unit.tesla), labels=["", "BX", "BY", "BZ"]
    )
    where = vector(centre_m, "m")
    if math.isnan(strength_t):
        case.summarise("Centre field", f"none: the centre, {where}, is on a conductor", concern=True)
    elif math.isnan(scene.reference_t):
        slopes = vector(np.diag(gradient) / unit.tesla, f"{unit.symbol}/m")
        case.summarise("Centre field", f"zero at {where}, where dBx/dx, dBy/dy and dBz/dz are {slopes}")
    else:
        parts = vector(field_t / unit.tesla, digits=5)
        strength = rounded(strength_t / unit.tesla, unit.symbol, 5)
        case.summarise("Centre field", f"{strength} at {where}: (Bx, By, Bz) = {parts}")


def report_uniformity(job: Job, case: Case, scene: Scene) -> None:
    printer, system, box = job.printer, scene.system, scene.box
    is_clear = box.free_scale(system.outline) > 1
    worst = worst_deviation(system, box, scene.centre_t) if is_clear else None
    is_clear = worst is not None and math.isfinite(worst.deviation_t)
    if not is_clear and scene.setup.sides_m is not None:
        message = "a conductor is in the working volume, so its worst deviation has no value"
        room = f"; the largest cube that is clear has a side of {scene.free_side_m:.3g} m" * bool(
            scene.free_side_m
        )
        job.warn(scene.setup.place_of("sides_m"), message + room)
    percent = 100 * worst.deviation_t / scene.reference_t if worst else math.nan
    point_m = worst.point_m if worst and math.isfinite(percent) else np.full(3, np.nan)
    sides_m = [math.nan] * len(_CUBE_PERCENTS)
    curvatures: tuple[float, ...] = (math.nan,) * 4
    if math.isfinite(scene.reference_t) and scene.free_side_m:
        sides_m = largest_cubes_m(system, box.centre_m, scene.free_side_m, np.divide(_CUBE_PERCENTS, 100))
        curvatures = curvatures_per_m2(system, box.centre_m, scene.free_side_m)

    case.add_value("working_volume", box.sides_m, "m", label="Sides of the working volume")
    case.add_value("worst_deviation", percent, "%", answer=True)
    case.add_value("worst_point", point_m, "m", label="Where that is")
    case.add_value("curvature", curvatures[0], "1/m²", label="Curvature along the field", answer=True)
    case.add_value("curvatures", curvatures[1:], "1/m²", label="Curvature along x, y and z")
    print_heading(printer, "UNIFORMITY. A DEVIATION IS THE LENGTH OF B LESS B AT THE CENTRE, OVER THAT FIELD")
    print_value(printer, "SIDES OF THE WORKING VOLUME (M)", *map(figure, box.sides_m))
    print_value(printer, "WORST DEVIATION IN IT (%)", figure(percent, 4))
    print_value(printer, "WHERE THAT IS (M)", *(figure(round(it, 9), 3) for it in point_m))
    for limit, side_m in zip(_CUBE_PERCENTS, sides_m, strict=True):
        name = f"cube_{limit:g}_percent".replace(".", "_")
        case.add_value(name, side_m, "m", label=f"Largest cube within {limit:g}%", answer=limit == 1)
        print_value(printer, f"SIDE OF THE LARGEST CUBE WITHIN {limit:g}% (M)", figure(side_m, 3))
    print_value(
        printer, "CURVATURE OVER FIELD, ALONG X, Y, Z (1/M2)", *(figure(it, 4) for it in curvatures[1:])
    )

    volume = (
        " by ".join(map(rounded, box.sides_m)) + " m box"
        if np.ptp(box.sides_m)
        else f"{rounded(box.sides_m[0])} m cube"
    )
    if not is_clear:
        case.summarise("Uniformity", f"unknown: a conductor is in the {volume}", concern=True)
    elif math.isfinite(percent):
        case.summarise("Uniformity", f"within {rounded(percent, '%', 3)} in the {volume}")
    else:
        case.summarise("Uniformity", "undefined, as there is no field at the centre")
    if math.isfinite(sides_m[0]):
        case.summarise("Largest cubes", _cubes_in_words(sides_m))


def _cubes_in_words(sides_m: list[float]) -> str:
    """Limits share a cube only where it has grown to the wires."""
    cubes = [
        f"{rounded(side, 'm', 3)} within {limit:g}%"
        for limit, side in zip(_CUBE_PERCENTS, sides_m, strict=True)
    ]
    count = len(set(sides_m))
    return ", ".join(cubes[:count]) + "; the coils have room for no larger one" * (count < len(cubes))


def report_points(job: Job, case: Case, scene: Scene) -> None:
    printer, unit, points_m = job.printer, scene.unit, scene.setup.points_m(scene.box.centre_m)
    field_t, gradient = scene.system.field_and_gradient(points_m)
    slopes = {
        name: column
        for i in range(3)
        for name, column in axis_columns(f"db{'xyz'[i]}_d{{}}", gradient[:, i], "T/m").items()
    }
    case.add_table(
        "field",
        **axis_columns("{}", points_m, "m"),
        **axis_columns("b{}", field_t, "T"),
        b=(np.linalg.norm(field_t, axis=1), "T"),
        deviation=(scene.deviation_percent(field_t), "%"),
        **slopes,
    )
    _report_points_on_wires(job, case, scene, points_m[np.isnan(field_t[:, 0])])
    positions, gradient = position_columns(points_m), _gradient_without_noise(scene, field_t, gradient)
    if scene.setup.points is not None:
        print_heading(printer, "FIELD AT THE POINTS")
        print_table(printer, *positions, *field_columns(scene, field_t))
        print_heading(printer, f"GRADIENT AT THE POINTS, IN {unit.word} PER METRE")
        print_table(printer, *positions, Columns(_GRADIENT_NAMES, "", gradient[:, *_UPPER] / unit.tesla))
    if "points" in scene.setup.places:
        _summarise_points(case, scene, points_m, scene.without_noise(field_t))
    if (moment := scene.setup.moment_a_m2) is not None:
        _report_magnet(printer, case, moment, points_m, scene.without_noise(field_t), gradient)


def _summarise_points(case: Case, scene: Scene, points_m: Array, field_t: Array) -> None:
    strengths_t = np.linalg.norm(field_t, axis=1)
    found = [prefixed(pick(strengths_t), "T", 5) for pick in (np.fmin.reduce, np.fmax.reduce)]
    if np.isnan(strengths_t).all():
        case.summarise("Points", "no value: each is on a conductor", concern=True)
    elif len(points_m) == 1:
        parts = vector(field_t[0] / scene.unit.tesla, scene.unit.symbol, 5)
        case.summarise("Point", f"{found[0]} at {vector(points_m[0], 'm')}: (Bx, By, Bz) = {parts}")
    else:
        case.summarise(
            "Points",
            f"from {found[0]} to {found[1]} at {counted(int(np.isfinite(strengths_t).sum()), 'point')}",
        )


def _report_points_on_wires(job: Job, case: Case, scene: Scene, points_m: Array) -> None:
    case.add_value("points_on_wires", len(points_m))
    first_points = {
        scene.setup.place_nearest(point, scene.system.currents_a): point
        for point in points_m[:_MOST_WIRES_NAMED][::-1]
    }
    for place, point in sorted(first_points.items(), key=lambda item: item[0]):
        job.warn(
            place,
            f"the point {vector(point, 'm', 6)} is on this conductor, where the field has no value; it is "
            f"marked ({counted(len(points_m), 'point')} on conductors in all)",
            kind="on a wire",
        )


def _report_magnet(
    printer: Printer, case: Case, moment: Array, points_m: Array, field_t: Array, gradient: Array
) -> None:
    """The force is the gradient of m·B, and the torque m × B."""
    forces, torques = moment @ gradient + 0.0, np.cross(moment, field_t) + 0.0
    force = moment @ np.array(case.values["centre_gradient"]) + 0.0
    torque = np.cross(moment, case.values["centre_b"]) + 0.0
    case.add_value("magnet_force", force, "N", label="Force on the magnet at the centre")
    case.add_value("magnet_torque", torque, "N·m", label="Torque on it there")
    case.add_table(
        "magnet",
        **axis_columns("{}", points_m, "m"),
        **axis_columns("force_{}", forces, "N"),
        **axis_columns("torque_{}", torques, "N·m"),
    )
    print_heading(
        printer, f"FORCE AND TORQUE OF THE COILS ON A MAGNET OF {vector(moment, 'A-M2', 6).upper()}"
    )
    print_table(
        printer,
        *position_columns(points_m),
        Columns(["FX", "FY", "FZ"], "N", forces),
        Columns(["TX", "TY", "TZ"], "N-M", torques),
    )
    force_n, torque_n_m = (float(np.linalg.norm(it)) for it in (force, torque))
    case.summarise(
        "Magnet",
        f"a force of {prefixed(force_n, 'N')} and a torque of {prefixed(torque_n_m, 'N·m')} at the centre",
    )
