import magpylib
import numpy as np
import pytest
from numpy.testing import assert_allclose

from magdeck.core.coils import Iron, WireField, Wires, force_on_iron, summation, wire_field
from magdeck.core.coils.iron import mutual_pull, saturation_drift
from magdeck.core.coils.wires import loose_ends

INCH = 0.0254
MU0_GAUSS_IN_PER_A = 4e-7 * np.pi * 1e4 / INCH

both_kernels = pytest.mark.parametrize("compiled", [False, True], ids=["numpy", "compiled"])


def skew_loop(seed=1):
    return Wires.loops(np.random.default_rng(seed).uniform(-30, 30, (7, 3)), 2e5)


def magpylib_gauss(wires, points_in):
    sources = [
        magpylib.current.Polyline(current=row[6], vertices=row[:6].reshape(2, 3) * INCH)
        for row in wires.table
    ]
    return 1e4 * magpylib.getB(sources, points_in * INCH, sumup=True)


def square(half_side, z, current):
    return Wires.loops(
        [(half_side * x, half_side * y, z) for x, y in ((1, 1), (-1, 1), (-1, -1), (1, -1))], current
    )


@both_kernels
def test_skew_wires_agree_with_magpylib(compiled):
    rng = np.random.default_rng(0)
    wires = Wires(rng.uniform(-40, 40, (9, 3)), rng.uniform(-40, 40, (9, 3)), rng.uniform(-1e6, 1e6, 9))
    points = rng.uniform(-50, 50, (300, 3))
    field, gradient = wire_field(wires, points, compiled=compiled)
    assert_allclose(field, magpylib_gauss(wires, points), rtol=1e-8, atol=1e-6)
    for axis, step in enumerate(1e-4 * np.eye(3)):
        slope = (magpylib_gauss(wires, points + step) - magpylib_gauss(wires, points - step)) / 2e-4
        assert_allclose(gradient[:, :, axis], slope, rtol=1e-5, atol=1e-3)


@both_kernels
@pytest.mark.parametrize("distance", [1e-1, 1e-3, 1e-6])
def test_very_close_to_a_skew_wire(compiled, distance):
    # Here the three components of the cross product sum to zero, which the listing takes for its length.
    start, along, outward = np.array([3.0, -1, 2]), np.array([10.0, 10, 10]), np.array([1, 1, -2]) / 6**0.5
    wire, point = Wires(start, start + along, 1000), start + 0.4 * along + distance * outward
    field, gradient = wire_field(wire, point, compiled=compiled)
    assert_allclose(field, magpylib_gauss(wire, point), atol=1e-7 * np.linalg.norm(field))
    endless = MU0_GAUSS_IN_PER_A * 1000 / (2 * np.pi * distance)
    assert np.linalg.norm(gradient @ outward) == pytest.approx(endless / distance, rel=distance**2 + 1e-7)


@both_kernels
def test_closed_loops_have_no_divergence_and_no_curl(compiled):
    points = np.random.default_rng(2).uniform(-40, 40, (500, 3))
    gradient = wire_field(skew_loop(), points, compiled=compiled).gradient_gauss_per_in
    gradient = gradient / np.abs(gradient).max(axis=(1, 2), keepdims=True)
    assert np.abs(np.trace(gradient, axis1=1, axis2=2)).max() < 1e-11
    assert np.abs(gradient - gradient.swapaxes(1, 2)).max() < 1e-11


def test_square_coils_follow_equation_6_5_on_the_axis():
    coils = [(54.6, 30, 2e6), (54.6, -30, 2e6), (44.7, 42, 3e6), (44.7, -42, -3e6)]
    z = np.linspace(-60, 60, 25)
    field, gradient = wire_field(Wires.joined(square(*coil) for coil in coils), np.outer(z, [0, 0, 1]))
    expected = slope = 0
    for half_side, height, current in coils:
        u, scale = (height - z) / half_side, 2**0.5 / np.pi * MU0_GAUSS_IN_PER_A * current / half_side
        expected += scale * (1 + u**2 / 2) ** -0.5 / (1 + u**2)
        bracket = 2 * (1 + u**2 / 2) ** -0.5 / (1 + u**2) ** 2 + (1 + u**2 / 2) ** -1.5 / (1 + u**2) / 2
        slope += scale * bracket * u / half_side
    assert_allclose(field[:, 2], expected, rtol=1e-12)
    assert_allclose(gradient[:, 2, 2], slope, rtol=1e-11)


@both_kernels
def test_a_point_on_a_wire_has_no_value_and_one_in_line_has_no_field(compiled):
    wire = Wires([0.1, 0.2, 0.3], [1.1, 2.2, 3.3], 1e6)
    on_it = wire_field(wire, [[0.1, 0.2, 0.3], [0.4, 0.8, 1.2], [1.1, 2.2, 3.3]], compiled=compiled)
    assert np.isnan(on_it.field_gauss).all() and np.isnan(on_it.gradient_gauss_per_in).all()
    assert_allclose(wire_field(wire, [[2, 4, 6], [-1, -2, -3]], compiled=compiled).field_gauss, 0, atol=1e-9)


@both_kernels
def test_a_wire_of_no_length_adds_nothing_even_at_its_own_place(compiled):
    field, gradient = wire_field(Wires([1, 2, 3], [1, 2, 3], 1e6), [[1, 2, 3], [0, 0, 0]], compiled=compiled)
    assert not field.any() and not gradient.any()


def test_threads_cover_every_point():
    points = np.random.default_rng(3).uniform(-40, 40, (70_001, 3))
    compiled, plain = (wire_field(skew_loop(), points, compiled=choice) for choice in (True, False))
    assert_allclose(compiled.field_gauss, plain.field_gauss, rtol=1e-9, atol=1e-9)


def test_points_of_the_wrong_shape_are_refused():
    with pytest.raises(ValueError, match=r"\(\.\.\., 3\), not \(3, 2\)"):
        wire_field(skew_loop(), np.zeros((3, 2)))


def test_loose_ends_are_where_current_is_not_conserved():
    loop = skew_loop()
    assert loose_ends(loop) == []
    assert loose_ends(Wires(loop.starts_in[:-1], loop.ends_in[:-1], 5)) == [(0, False, -5), (5, True, 5)]


def vertical_force(field_gauss):
    field = WireField(np.array([0, 0, field_gauss]), np.diag([-50.0, -50, 100]))
    return force_on_iron(Iron(), field)[2]


def test_the_one_inch_sphere_of_section_4():
    assert vertical_force(10_000) * np.pi / 6 == pytest.approx(1.25, abs=0.005)


def test_below_saturation_the_force_follows_equation_4_19():
    assert vertical_force(2000) == pytest.approx(1.14 * 3 * 2 * 0.1)


def test_the_temperature_coefficient_of_section_9():
    ratio, slope = saturation_drift(530, 530)
    assert (ratio, round(slope * 1e6)) == (1, -48)
    assert saturation_drift(530.01, 530)[0] - 1 == pytest.approx(0.01 * slope, rel=1e-4)


def pull_along_the_field(radii_apart):
    """In g's, for section 13's example."""
    centres = np.array([[0, 0, 0], [0.5 * radii_apart, 0, 0]])
    return mutual_pull(Iron(), 0.5, centres, np.array([1.0, 0, 0]))[1][0, 0] * 0.5 / 0.283


def test_the_example_of_section_13():
    assert pull_along_the_field(6) == pytest.approx(2.9, abs=0.05)
    assert pull_along_the_field(8) == pytest.approx(0.88, abs=0.02)


# The report lists the figure for 6 under 5.
@pytest.mark.parametrize(
    "apart, weight", [(2, 0.111), (3, 1.57e-2), (4, 4.45e-3), (6, 8.03e-4), (10, 1.01e-4)]
)
def test_the_weighting_table_of_section_13(apart, weight):
    assert pull_along_the_field(apart) / (2 * 1.14 * 21**2 / 0.283) == pytest.approx(weight, rel=0.02)


def test_spheres_pull_as_magpylib_dipoles_do():
    centres, direction = np.array([[0, 0, 0], [1.0, 2, -2]]), np.array([0.6, 0, 0.8])
    sphere = magpylib.magnet.Sphere(polarization=2.1 * direction, diameter=INCH)
    steps = 1e-4 * np.eye(3)
    ahead, behind = (1e4 * sphere.getB((centres[1] + sign * steps) * INCH) @ direction for sign in (1, -1))
    expected = 1.14e-6 * 21_000 * (ahead - behind) / 2e-4
    assert_allclose(mutual_pull(Iron(), 0.5, centres, direction)[0], [-expected, expected], rtol=1e-6)


def test_threads_cover_every_wire_when_the_points_are_few():
    angles = np.linspace(0, 2 * np.pi, 50_001)[:-1]
    ring = Wires.loops(np.column_stack([np.cos(angles), np.sin(angles), 0 * angles]), 1)
    field = wire_field(ring, [[0, 0, 0], [1, 0, 0]], compiled=True).field_gauss
    assert field[0, 2] == pytest.approx(MU0_GAUSS_IN_PER_A / 2, rel=1e-8) and np.isnan(field[1]).all()


def test_few_points_get_the_field_and_gradient_that_many_do():
    random = np.random.default_rng(5)
    wires, points = Wires.loops(random.uniform(-30, 30, (301, 3)), 2e5), random.uniform(-40, 40, (8, 3))
    few, many = (wire_field(wires, it, compiled=True) for it in (points[:3], points))
    for found, expected in zip(few, many, strict=True):
        assert_allclose(found, expected[:3], rtol=1e-11)


def test_once_it_is_loaded_the_compiled_loop_takes_small_sums_too(monkeypatch):
    expected = wire_field(skew_loop(), [0, 0, 0], compiled=True).field_gauss
    monkeypatch.delattr(summation, "_sum_with_numpy")
    assert (wire_field(skew_loop(), [0, 0, 0]).field_gauss == expected).all()
