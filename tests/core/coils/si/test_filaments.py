from decimal import Decimal, localcontext

import magpylib
import numpy as np
import pytest
from numpy.testing import assert_allclose

from magdeck.core.coils import Filaments, coil_field, flux_density

MU0 = 4e-7 * np.pi
UNIT_CIRCLE = Filaments.circles([0, 0, 0], [0, 0, 1], 1, 1)

both_kernels = pytest.mark.parametrize("compiled", [False, True], ids=["numpy", "compiled"])


def magpylib_circle(centre, axis, radius, current):
    from scipy.spatial.transform import Rotation

    turned = Rotation.align_vectors([axis], [[0, 0, 1]])[0]
    return magpylib.current.Circle(position=centre, orientation=turned, diameter=2 * radius, current=current)


@both_kernels
def test_tilted_circles_agree_with_magpylib(compiled):
    rng = np.random.default_rng(0)
    circles = rng.uniform(-1, 1, (5, 3)), rng.normal(size=(5, 3)), rng.uniform(0.1, 1, 5), rng.normal(size=5)
    sources, points = list(map(magpylib_circle, *circles)), rng.uniform(-2, 2, (300, 3))
    field, gradient = coil_field(Filaments.circles(*circles), points, compiled=compiled)
    assert_allclose(field, magpylib.getB(sources, points, sumup=True), rtol=1e-8, atol=1e-16)
    assert_allclose(flux_density(Filaments.circles(*circles), points, compiled=compiled), field, atol=1e-19)
    for axis, step in enumerate(1e-5 * np.eye(3)):
        ahead, behind = (magpylib.getB(sources, points + way * step, sumup=True) for way in (1, -1))
        assert_allclose(gradient[:, :, axis], (ahead - behind) / 2e-5, rtol=1e-5, atol=1e-13)


@both_kernels
@pytest.mark.parametrize("rho", [0, 1e-14, 1e-9])
def test_a_circle_keeps_its_digits_on_and_near_its_axis(compiled, rho):
    z = np.array([0, 1e-8, 0.3, 1, 30, 1e4])
    field, gradient = coil_field(UNIT_CIRCLE, np.column_stack([0 * z + rho, 0 * z, z]), compiled=compiled)
    slope = -1.5 * MU0 * z / (1 + z * z) ** 2.5
    curvature = 1.5 * MU0 * (4 * z * z - 1) / (1 + z * z) ** 3.5
    assert_allclose(field[:, 2], MU0 / 2 / (1 + z * z) ** 1.5, rtol=1e-14)
    assert_allclose(field[:, 0], -rho / 2 * slope, rtol=1e-14)
    assert_allclose(np.einsum("nii->in", gradient), np.outer([-0.5, -0.5, 1], slope), rtol=1e-14)
    assert_allclose(gradient[:, 0, 2], -rho / 2 * curvature, rtol=1e-14)


@both_kernels
def test_beside_its_wire_a_circle_is_a_straight_wire_and_on_it_has_no_value(compiled):
    field, gradient = coil_field(UNIT_CIRCLE, [[1, 0, 1e-8], [0.6, 0.8, 0]], compiled=compiled)
    assert field[0, 0] == pytest.approx(MU0 / (2 * np.pi * 1e-8), rel=1e-12)
    assert gradient[0, 0, 2] == pytest.approx(-MU0 / (2 * np.pi * 1e-16), rel=1e-12)
    assert np.isnan(field[1]).all() and np.isnan(gradient[1]).all()


def textbook_wire_t(along, aside):
    """Of 1 A from x = 0 to 1, in 60 digits."""
    with localcontext(prec=60):
        x, y = Decimal(along), Decimal(aside)
        return float((x / (x * x + y * y).sqrt() + (1 - x) / ((1 - x) ** 2 + y * y).sqrt()) / y / 10**7)


@both_kernels
def test_a_wire_keeps_its_digits_near_and_far(compiled):
    points = [(x, y, 0) for x in (-1e3, -1e-3, 0, 0.37, 1.5) for y in np.logspace(-8, 5, 14)]
    wire, expected = Filaments.wires([0, 0, 0], [1, 0, 0], 1), [textbook_wire_t(x, y) for x, y, _ in points]
    assert_allclose(flux_density(wire, points, compiled=compiled)[:, 2], expected, rtol=2e-15)
    assert_allclose(coil_field(wire, points, compiled=compiled).field_t[:, 2], expected, rtol=2e-15)


def test_wires_and_circles_add_and_no_current_makes_no_field():
    square = Filaments.path([(1, 1, 0), (-1, 1, 0), (-1, -1, 0), (1, -1, 0), (1, 1, 0)], 3)
    both = Filaments.joined([square, UNIT_CIRCLE])
    assert_allclose(flux_density(both.times(2), [0, 0, 0]), [0, 0, 2 * MU0 * (3 * 2**0.5 / np.pi + 0.5)])
    assert not flux_density(both.times(0), [1, 0, 0]).any()


def test_a_circle_needs_an_axis_and_a_radius():
    with pytest.raises(ValueError, match="radius above zero"):
        Filaments.circles([0, 0, 0], [0, 0, 0], 1, 1)
