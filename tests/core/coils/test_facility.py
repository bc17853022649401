from dataclasses import replace

import magpylib
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal

from magdeck.core.coils import Iron, force_on_iron, wire_field
from magdeck.core.coils.facility import Facility
from magdeck.core.coils.inductance import coil_inductance_h, inductance_matrix_h, mutual_inductance_h
from magdeck.core.coils.peak_field import peak_fields
from magdeck.core.coils.performance import best_angle_deg, strength_at_centre, strength_on_axis
from magdeck.core.coils.scaling import FieldPlan, Scaling
from magdeck.core.coils.supplies import Circuits
from magdeck.core.coils.windings import Shape, Winding, clearances_in

MU0_H_PER_IN = 4e-7 * np.pi * 0.0254
MU0_GAUSS_IN_PER_A = 4e-7 * np.pi * 1e4 / 0.0254
THIN = Shape(1, (1e-9, 1e-9), [1] * 4, [0] * 4, [(1, 1)] * 4, 45)
THICK = Shape(36, (0.3, 0.25), [1, 0.8, 1.5, 1.2], [0.1, 0.1, 0.15, 0.2], [(2, 3)] * 4, 22.5)
ANGLES = [29, 43, 61, 47]
# The report's 84 g per kilogauss per inch (equation 4.24).
IRON_LB_PER_IN3 = 1.14 * 21 / 84


def square_pair(half_side, offset, *, is_gradient=False, length=1e-3, depth=1e-3):
    return Winding(2, is_gradient, offset, half_side, length, depth, 0, 45, 1, 1)


@pytest.mark.parametrize("pair, spacing, factor", [(0, 0.5445, 1.018), (1, 0.94585, 0.822)])
def test_the_best_spacing_of_square_pairs(pair, spacing, factor):
    # The report rounds these to 0.55 and 0.94, with factors 1 and 0.81 (equations 6.10 to 6.13).
    winding = THIN.winding(pair, best_angle_deg(THIN, pair, 0.002))
    assert winding.offset_in == pytest.approx(spacing, abs=5e-5)
    assert strength_at_centre(winding) * np.pi / MU0_GAUSS_IN_PER_A == pytest.approx(factor, abs=5e-4)
    assert best_angle_deg(THIN, pair + 2, 0.005) == pytest.approx(
        90 - np.degrees(np.arctan(spacing)), abs=0.01
    )


@pytest.mark.parametrize("pair", range(4))
def test_optimised_angles_meet_equations_11_14_to_11_17(pair):
    winding = THICK.winding(pair, best_angle_deg(THICK, pair, 12))
    behind, centre, ahead = strength_on_axis(winding, np.array([-12, 0, 12]))
    assert behind + ahead == pytest.approx(2 * centre, rel=1e-9)


def test_the_ampere_turns_of_section_6():
    # Undo the rounding of the report's factors, 1 and 0.81.
    field = strength_at_centre(square_pair(54.6, 0.5445 * 54.6)) / 1.018
    assert 12_420 / field == pytest.approx(4.31e6, rel=2e-3)
    # The report puts the field pair's 54.6 in into this sum, and cuts its 10.56 to 10.5.
    for half_side, expected in ((44.7, 7.07e6), (54.6, 10.56e6)):
        gradient = strength_at_centre(square_pair(half_side, 0.9458 * half_side, is_gradient=True))
        assert 452 / (gradient * 0.81 / 0.822) == pytest.approx(expected, rel=2e-3)


def level_plan():
    return FieldPlan.for_force(Iron(), Scaling(1 / 20, 1, 1).magnetic_gravity_g(0) * 2 * IRON_LB_PER_IN3)


def test_the_saturated_example_of_section_4():
    plan = level_plan()
    assert plan.gradient_gauss_per_in / 1000 / (19 * 2) == pytest.approx(0.0119, abs=5e-5)
    ambient = plan.least_ambient_gauss(Iron(), np.array([[-12, -12, -12], [12, 12, 24]]))
    assert ambient == pytest.approx(12_420, abs=10)
    assert plan.ideal_field(ambient, np.array([0, 0, 24])).field_gauss[2] == pytest.approx(23_300, abs=50)


@pytest.mark.parametrize(
    "point, outward, lost",
    [
        ((12, 0, 0), 10.65, 2.4),
        ((12, 12, -12), 17.0, 12.2),  # The report prints 18.5.
        ((12, 12, 0), 10.17, 4.7),
        ((12, 12, 12), 7.4, 2.3),
        ((12, 12, 24), 5.8, 1.4),
    ],
)
def test_the_off_axis_table_of_section_8(point, outward, lost):
    centre, aside = force_on_iron(Iron(), level_plan().ideal_field(12_420, np.array([(0, 0, 0), point])))
    assert 100 * aside[0] / centre[2] == pytest.approx(outward, abs=0.3)
    assert 100 * (1 - aside[2] / centre[2]) == pytest.approx(lost, abs=0.3)


def test_scaling_keeps_air_loads_in_step_with_weight():
    scaling = Scaling(length=1 / 15, temperature=0.8, dynamic_pressure=1.7)
    assert scaling.gravity == pytest.approx(scaling.dynamic_pressure / (scaling.density * scaling.length))
    assert scaling.gravity * scaling.time**2 == pytest.approx(scaling.length)
    air_density, viscosity = 1.7 / 0.8, 0.8**0.76
    assert scaling.reynolds_number == pytest.approx(air_density * scaling.speed * scaling.length / viscosity)


@pytest.mark.parametrize("dive", [-90, -35, 0, 20, 45, 70, 89, 90])
def test_the_windings_give_the_wanted_force_at_any_dive_on_four_supplies_or_two(dive):
    wanted = Scaling(1 / 20, 1, 1).magnetic_gravity_g(dive) * 0.566
    facility = Facility(THICK.windings(ANGLES), FieldPlan.for_force(Iron(), wanted), 15_000, 0, 0.5)
    assert_allclose(force_on_iron(Iron(), wire_field(facility.wires, [0, 0, 0])), wanted, atol=1e-9)
    currents = facility.ampere_turns[::2] / [100, 300]
    assert_allclose(facility.series_turns(100, 300) @ currents, facility.ampere_turns, atol=1e-6)


def test_areas_and_mean_turns_follow_equations_11_7_to_11_13():
    x, xx, z, zz = THICK.windings(ANGLES)
    tan_z, tan_zz = np.tan(np.radians(ANGLES[2:]))
    rounding = 1 - np.pi / 4
    axial = 1 + np.pi / 8 * 0.3 - rounding * 0.1
    vertical = [1.15 * tan_z - rounding * (0.15 + 0.3 * 0.75), 1.425 * tan_zz - rounding * (0.2 + 0.25 * 0.6)]
    assert_allclose([each.mean_turn_in / 36 / 8 for each in (x, xx, z, zz)], [axial, axial, *vertical])
    assert_allclose([each.area_in2 / 36**2 for each in (x, xx, z, zz)], [0.09, 0.072, 0.135, 0.075])


def test_a_bevel_of_22_5_degrees_touches_the_round_corner():
    winding = THICK.winding(2, 61)
    inside = winding.octagons(np.zeros(1), np.array([-0.5]))[0]
    bevel_middle, centre = inside[:2, :2].mean(axis=0), winding.opening_in - 0.15 * 36
    assert np.linalg.norm(bevel_middle - centre) == pytest.approx(0.15 * 36)


def test_clearances_vanish_at_the_limits_of_equations_11_13a_and_b():
    tan_xx = np.tan(np.radians(43))
    tan_x = tan_xx - 0.3 * (1 + 0.8) / 2.3
    tan_z = tan_xx + (0.3 * (1.5 + 0.8) + 2**0.5 * 0.15) / 2.3
    clearances = clearances_in(THICK.windings(np.degrees(np.arctan([tan_x, tan_xx, tan_z, 1]))))
    assert_allclose([clearances["x", "xx"], clearances["z", "xx"]], 0, atol=1e-12)


@pytest.mark.parametrize("length, depth", [(0.1, 0.1), (2, 2), (6, 2), (0.2, 4)])
def test_self_inductance_of_a_textbook_square_loop(length, depth):
    side, section = 100, length + depth
    expected = 2 * MU0_H_PER_IN * side / np.pi * (np.log(side / section) + 0.2235 * section / side + 0.726)
    assert coil_inductance_h(square_pair(50, 0, length=length, depth=depth)) == pytest.approx(
        expected, rel=3e-3
    )


def test_mutual_inductance_of_textbook_coaxial_squares():
    side, gap = 100, 60
    near, far = np.hypot(side, gap), np.sqrt(2 * side**2 + gap**2)
    bracket = side * np.log((side + near) / (side + far) * near / gap) + far - 2 * near + gap
    pair = square_pair(side / 2, gap / 2)
    assert mutual_inductance_h(pair, pair, -1) == pytest.approx(2 * MU0_H_PER_IN / np.pi * bracket, rel=1e-5)


def test_the_gradient_pairs_coupling_is_the_flux_of_one_through_the_other():
    windings = replace(THIN, half_bore_in=40, builds=(1e-4, 1e-4)).windings(ANGLES)
    windings[3] = replace(windings[3], offset_in=60)
    axial, vertical = windings[1], windings[3]
    nodes, weights = (axial.half_side_in * each for each in np.polynomial.legendre.leggauss(24))
    points = np.stack(np.broadcast_arrays(axial.offset_in, nodes[:, None], nodes), axis=-1)
    # Half a turn on each side, and by symmetry the same flux through both.
    flux_gauss_in2 = weights @ wire_field(vertical.wires(1), points).field_gauss[..., 0] @ weights
    assert inductance_matrix_h(windings)[1, 3] == pytest.approx(flux_gauss_in2 * 1e-4 * 0.0254**2, rel=1e-5)


def test_peak_field_agrees_with_a_nest_of_magpylib_magnets():
    # A square coil's field is that of nested blocks, each magnetised by one layer of its current.
    windings = [square_pair(40, 1e4 * (n + 1), length=10, depth=8) for n in range(4)]
    peaks, places = peak_fields(windings, np.array([2e6, 0, 0, 0]))
    assert_allclose(np.abs(places[0]), [36, 36, 1e4])
    nodes, weights = np.polynomial.legendre.leggauss(40)
    blocks = [
        magpylib.magnet.Cuboid(dimension=(side, side, 10), polarization=(0, 0, share))
        for side, share in zip(80 + 8 * nodes, weights / 2, strict=True)
    ]
    expected = MU0_GAUSS_IN_PER_A * 1e6 / 10 * magpylib.getB(blocks, (36, 36, 0), sumup=True)[2]
    assert peaks[0] == pytest.approx(expected, rel=0.005)


COUPLED = Circuits(np.array([2.0, 0.5]), np.array([[3.0, -1.2], [-1.2, 8.0]]))


def test_step_response_follows_the_transfer_functions_12_15_and_12_16():
    times = np.linspace(0, 40, 81)
    tau_xx, tau_zz, k = 1.5, 16, -1.2 / 24**0.5
    poles = [(1 - k**2) * tau_xx * tau_zz, tau_xx + tau_zz, 1]
    own = signal.step(([tau_zz / 2, 1 / 2], poles), T=times)[1]
    induced = signal.step(([-k * (tau_xx * tau_zz) ** 0.5, 0], poles), T=times)[1]
    currents = COUPLED.step_currents_a(np.array([1.0, 0]), times)
    assert_allclose(currents.T, [own, induced], atol=1e-9)
    assert_allclose(COUPLED.time_constants_s, sorted(-1 / np.roots(poles), reverse=True))


@pytest.mark.parametrize("circuits", [COUPLED, replace(COUPLED, resistances_ohm=np.zeros(2))])
def test_the_step_voltage_reaches_the_currents_and_its_energy_is_stored_or_lost(circuits):
    wanted, times = np.array([30.0, -20]), np.linspace(0, 5, 2001)
    volts = circuits.volts_to_reach(wanted, 5)
    currents = circuits.step_currents_a(volts, times)
    assert_allclose(currents[-1], wanted)
    lost = np.trapezoid(currents**2 @ circuits.resistances_ohm, times)
    assert circuits.energy_drawn_j(volts, 5) == pytest.approx(
        circuits.stored_energy_j(wanted) + lost, rel=1e-6
    )


def flux_h(source, target):
    """magpylib's flux through the pair `target` for one ampere-turn in the pair `source`, both thin."""
    nodes, weights = np.polynomial.legendre.leggauss(40)
    wires = source.wires(1)
    segments = [
        magpylib.current.Polyline(vertices=0.0254 * np.array([start, end]), current=current)
        for start, end, current in zip(wires.starts_in, wires.ends_in, wires.currents_a, strict=True)
        if np.any(start != end)
    ]
    total = 0
    for side in (1, -1):
        across = np.meshgrid(*[target.half_side_in * nodes] * 2)
        across = [*across[: target.axis], np.full((40, 40), side * target.offset_in), *across[target.axis :]]
        field = magpylib.getB(segments, 0.0254 * np.stack(across, axis=-1), sumup=True)[..., target.axis]
        turns = 0.5 * (target.mirror_sign if side < 0 else 1)
        total += turns * weights @ field @ weights * (0.0254 * target.half_side_in) ** 2
    return total


def test_the_coupling_of_the_gradient_pairs_has_the_sign_and_size_of_their_flux():
    axial = replace(square_pair(10, 9, is_gradient=True), axis=0)
    vertical = square_pair(5, 4, is_gradient=True)
    matrix = inductance_matrix_h([replace(axial, is_gradient=False), axial, square_pair(5, 2), vertical])
    assert matrix[1, 3] == matrix[3, 1] == pytest.approx(flux_h(axial, vertical), rel=1e-3, abs=0)


@pytest.mark.parametrize("is_gradient", [False, True])
def test_the_time_constant_of_a_pair_from_textbook_inductance_and_resistance(is_gradient):
    half_side, offset, width, resistivity = 20, 8, 0.2, 0.68e-6
    pair = square_pair(half_side, offset, is_gradient=is_gradient, length=width, depth=width)
    side, gap = 2 * half_side, 2 * offset
    # A square turn of square section, and two coaxial squares as pairs of parallel filaments.
    own_h = 2 * MU0_H_PER_IN * side / np.pi * (np.log(side / (0.44705 * width)) - 0.77401)

    def filaments_h(distance):
        shape = side * np.arcsinh(side / distance) - np.hypot(side, distance) + distance
        return MU0_H_PER_IN / (2 * np.pi) * shape

    mutual_h = 4 * (filaments_h(gap) - filaments_h(np.hypot(gap, side)))
    resistance_ohm = resistivity * 4 * side / (0.5 * width**2)
    one_turn = Facility([pair] * 4, None, 0, resistivity, 0.5).one_turn
    expected_s = (own_h + (-mutual_h if is_gradient else mutual_h)) / resistance_ohm
    assert one_turn.inductances_h[0, 0] / one_turn.resistances_ohm[0] == pytest.approx(expected_s, rel=3e-3)
