import magpylib
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import ellipe, ellipk

from magdeck.core.coils import Filaments, flux_density
from magdeck.core.coils.si.circuits import Circuit, CoilSystem
from magdeck.core.coils.si.coil import Coil, frame_of
from magdeck.core.coils.si.self_inductance import inductance_h
from magdeck.core.coils.si.uniformity import Box, best_currents, largest_cubes_m, worst_deviation

MU0 = 4e-7 * np.pi
ORIGIN = np.zeros(3)


def circle(radius, turns=1, length=0, depth=0, z=0):
    return Coil(np.array([0, 0, z]), np.eye(3), (2 * radius, 2 * radius), True, turns, length, depth)


def rectangle(widths, turns=1, length=0, depth=0, z=0):
    return Coil(np.array([0, 0, z]), np.eye(3), widths, False, turns, length, depth)


def system(*coils):
    return CoilSystem([Circuit(coils)], np.ones(1))


def test_a_thin_solenoid_follows_the_axis_formula():
    z = np.linspace(-0.5, 0.5, 21)
    field, gradient = system(circle(0.02, 500, 0.4)).field_and_gradient(np.outer(z, [0, 0, 1]))
    ends = np.array([z + 0.2, z - 0.2])
    assert_allclose(field[:, 2], MU0 * 1250 / 2 * ([1, -1] @ (ends / np.hypot(ends, 0.02))), rtol=1e-8)
    slope = MU0 * 1250 / 2 * ([1, -1] @ (0.02**2 / np.hypot(ends, 0.02) ** 3))
    assert_allclose(gradient[:, 2, 2], slope, rtol=1e-6, atol=1e-9)


def test_a_thick_solenoid_follows_the_axis_formula():
    z, inner, outer = np.linspace(-0.3, 0.3, 13), 0.03, 0.07
    field = system(circle(0.05, 800, 0.2, 0.04)).field_t(np.outer(z, [0, 0, 1]))
    ends = np.array([z + 0.1, z - 0.1])
    terms = ends * np.log((outer + np.hypot(outer, ends)) / (inner + np.hypot(inner, ends)))
    assert_allclose(field[:, 2], MU0 * 800 / (0.2 * 0.04) / 2 * (terms[0] - terms[1]), rtol=1e-8)


def test_a_solenoid_is_magpylibs_cylinder_magnet_even_beside_its_wall():
    points = np.random.default_rng(0).uniform(-1, 1, (60, 3)) * [0.08, 0.08, 0.2]
    points[:3] = [(0.0499, 0, 0.03), (0, 0.0501, -0.1), (0.05, 0, 0.1502)]
    magnet = magpylib.magnet.Cylinder(polarization=(0, 0, MU0 * 1000), dimension=(0.1, 0.3))
    assert_allclose(
        system(circle(0.05, 300, 0.3)).field_t(points), magnet.getB(points), atol=1e-8 * MU0 * 1000
    )


def test_a_long_rectangular_coil_is_magpylibs_cuboid_magnet():
    points = np.random.default_rng(1).uniform(-0.3, 0.3, (60, 3))
    magnet = magpylib.magnet.Cuboid(polarization=(0, 0, MU0 * 100), dimension=(0.4, 0.2, 0.1))
    assert_allclose(
        system(rectangle((0.4, 0.2), 10, 0.1)).field_t(points), magnet.getB(points), atol=1e-8 * MU0 * 100
    )


def test_in_a_winding_there_is_no_value():
    field = system(circle(0.05, 10, 0.2, 0.02)).field_t([[0.055, 0, 0.09], [0.061, 0, 0.09]])
    assert np.isnan(field).all(axis=1).tolist() == [True, False]


@pytest.mark.parametrize(
    "angles, axis", [((90, 0), (1, 0, 0)), ((90, 90), (0, 1, 0)), ((60, 180), (-(0.75**0.5), 0, 0.5))]
)
@pytest.mark.parametrize("is_round, strength", [(True, 1), (False, 8**0.5 / np.pi)])
def test_the_field_at_a_coils_centre_is_along_its_axis(angles, axis, is_round, strength):
    coil = Coil(np.ones(3), frame_of(*angles), (1, 1), is_round, 1)
    assert_allclose(system(coil).field_t(np.ones(3)), MU0 * strength * np.array(axis), atol=1e-20)


def test_the_inductance_of_a_round_loop_of_round_wire():
    expected = MU0 * 0.5 * (np.log(8 * 0.5 / 0.001) - 1.75)
    assert inductance_h(Circuit([circle(0.5)]), 0.002) == pytest.approx(expected, rel=1e-5)
    as_wire = Circuit(wires=Filaments.circles([1, 2, 3], [1, 1, 0], 0.5, 1))
    assert inductance_h(as_wire, 0.002) == pytest.approx(expected, rel=1e-5)
    polygon = Filaments.path(
        0.5 * np.stack([f(np.linspace(0, 2 * np.pi, 101)) for f in (np.cos, np.sin, np.zeros_like)], 1), 1
    )
    assert inductance_h(Circuit(wires=polygon), 0.002) == pytest.approx(expected, rel=2e-3)


def test_the_inductance_of_a_square_loop_of_round_wire():
    expected = 2 * MU0 / np.pi * (np.log(1 / 0.001) - 0.524)
    assert inductance_h(Circuit([rectangle((1, 1))]), 0.002) == pytest.approx(expected, rel=5e-4)
    assert inductance_h(Circuit(wires=rectangle((1, 1)).loops(0, 0, 1)), 0.002) == pytest.approx(
        expected, rel=2e-3
    )


@pytest.mark.parametrize("diameter_over_length, nagaoka", [(0.1, 0.958807), (1, 0.688423), (10, 0.203324)])
def test_a_thin_solenoid_has_nagaokas_inductance(diameter_over_length, nagaoka):
    length = 1 / diameter_over_length
    expected = nagaoka * MU0 * np.pi * 0.25 * 100**2 / length
    assert inductance_h(Circuit([circle(0.5, 100, length)]), 1e-3) == pytest.approx(expected, rel=2e-5)
    halves = [circle(0.5, 50, length / 2, z=way * length / 4) for way in (1, -1)]
    assert inductance_h(Circuit(halves), 1e-3) == pytest.approx(expected, rel=2e-5)


def test_opposed_layers_keep_only_the_flux_between_them():
    layers = [circle(0.05, 500, 100), circle(0.0505, -500, 100)]
    expected = MU0 * 500**2 * np.pi * (0.0505**2 - 0.05**2) / 100
    assert inductance_h(Circuit(layers), 5e-4) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("is_round", [True, False])
def test_a_winding_has_one_inductance_however_it_is_parted(is_round):
    def part(outward, z, length, depth, way=1):
        widths = (1 + 2 * outward, (1 if is_round else 0.6) + 2 * outward)
        frame = frame_of(90 - 90 * way, 0)
        return Coil(np.array([0, 0, z]), frame, widths, is_round, way * 1e3 * length * depth, length, depth)

    parts = [part(-0.04, 0, 0.3, 0.02), part(0.01, 0.1, 0.1, 0.08), part(0.01, -0.05, 0.2, 0.08, way=-1)]
    whole = inductance_h(Circuit([part(0, 0, 0.3, 0.1)]), 1e-3)
    assert inductance_h(Circuit(parts), 1e-3) == pytest.approx(whole, rel=1e-6)


def test_a_brooks_coil_has_its_inductance():
    assert inductance_h(Circuit([circle(1.5, 100, 1, 1)]), 1e-3) == pytest.approx(
        1.6994e-6 * 1.5 * 100**2, rel=1e-4
    )


def test_a_wound_rectangle_has_the_inductance_of_its_turns():
    outward, along = np.meshgrid(*[np.linspace(-0.04, 0.04, 5)] * 2)
    coil = rectangle((1, 0.6), 25, 0.1, 0.1)
    # The GMD of this wire is that of a 0.02 m square. It softens the neighbours too, which costs 1%.
    turn_by_turn = inductance_h(Circuit(wires=coil.loops(outward, along, 1 / 25)), 0.02296)
    assert inductance_h(Circuit([coil]), 1e-3) == pytest.approx(turn_by_turn, rel=0.015)


@pytest.mark.parametrize("sign", [1, -1])
def test_two_circles_add_maxwells_mutual_inductance(sign):
    m = 4 / (4 + 1)
    mutual = MU0 * ((2 - m) * ellipk(m) - 2 * ellipe(m)) / m**0.5
    alone, pair = (inductance_h(Circuit(it), 1e-3) for it in ([circle(1)], [circle(1), circle(1, sign, z=1)]))
    assert pair - 2 * alone == pytest.approx(2 * sign * mutual, rel=1e-6)


def test_the_worst_deviation_is_that_of_a_fine_grid_through_the_box():
    coils = system(circle(0.5, z=0.2), Coil(np.array([0.1, 0, -0.3]), frame_of(15, 40), (1.1, 0.8), False, 1))
    box, centre_t = Box(np.array([0.02, 0, 0]), np.array([0.5, 0.3, 0.2])), coils.field_t(ORIGIN)
    grid = np.stack(np.meshgrid(*[np.linspace(-0.5, 0.5, 31)] * 3), axis=-1) * box.sides_m + box.centre_m
    sampled = np.linalg.norm(coils.field_t(grid) - centre_t, axis=-1).max()
    assert 1 - 1e-9 <= worst_deviation(coils, box, centre_t).deviation_t / sampled < 1.001


def test_the_largest_cube_in_a_pure_gradient_reaches_its_limit_at_a_corner():
    coils = system(circle(1, 1.0, z=0.75**0.5), circle(1, -0.999, z=-(0.75**0.5)))
    field, gradient = coils.field_and_gradient(ORIGIN)
    (side,) = largest_cubes_m(coils, ORIGIN, 1.4, np.array([0.05]))
    assert side / 2 * gradient[2, 2] * 1.5**0.5 == pytest.approx(0.05 * field[2], rel=1e-4)


def test_a_box_knows_how_far_it_is_from_a_wire():
    box = Box(ORIGIN, np.array([2.0, 4, 2]))
    assert box.free_scale(np.array([[[3.0, 0, 0], [0, 6, 0]]])) == pytest.approx(1.5)
    assert box.free_scale(np.array([[[-9.0, 0, 0.5], [9, 0, 0.5]]])) == pytest.approx(0.5)
    assert box.free_scale(np.array([[[5.0, 0, 0], [9, 0, 0]]])) == pytest.approx(5)


def test_the_best_currents_are_those_of_least_squares_on_a_fine_grid():
    parts = [circle(0.5, z=0.3), circle(0.6, z=-0.2), Coil(ORIGIN, frame_of(80, 10), (1, 1), False, 5)]
    box, wanted = Box(ORIGIN, np.array([0.3, 0.2, 0.25])), np.array([1e-5, 0, 4e-5])
    grid = np.reshape(np.meshgrid(*[(np.arange(30) - 14.5) / 30] * 3), (3, -1)).T * box.sides_m
    columns = np.column_stack([flux_density(it.loops(0, 0, 1), grid, compiled=False).ravel() for it in parts])
    currents, (squares,), *_ = np.linalg.lstsq(columns, np.tile(wanted, len(grid)))
    fit = best_currents(CoilSystem([Circuit([it]) for it in parts], np.zeros(3)), box, wanted)
    assert_allclose([*fit.currents_a, fit.rms_t], [*currents, (squares / len(grid)) ** 0.5], rtol=2e-3)
