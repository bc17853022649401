import math

import numpy as np
import pytest
from scipy.special import lpmv, sph_legendre_p

from magdeck.core.harmonics import (
    Grid,
    Multipole,
    RandomStream,
    analyse,
    level_curves,
    schmidt_functions,
    simulate,
)
from magdeck.core.harmonics.analysis import interpolate_curves
from magdeck.core.harmonics.grid import exact_factors


def random_multipole(degree, position_in=(0, 0, 0)):
    random = np.random.default_rng(degree)
    return Multipole(random.normal(size=degree + 1), random.normal(size=degree), position_in)


def potential_gauss_cm(multipole, point_in):
    """From SciPy's Legendre functions, less their (-1)^m."""
    x, y, z = (np.asarray(point_in) - multipole.position_in) * 2.54
    radius, n = math.hypot(x, y, z), multipole.degree
    total = 0
    for m, (a, b) in enumerate(zip(multipole.cosine, [0, *multipole.sine], strict=True)):
        norm = math.sqrt((2 - (m == 0)) * math.factorial(n - m) / math.factorial(n + m))
        angle = m * math.atan2(y, x)
        total += (-1) ** m * norm * lpmv(m, n, z / radius) * (a * math.cos(angle) + b * math.sin(angle))
    return total / radius ** (n + 1)


@pytest.mark.parametrize("degree", [0, 1, 2, 7, 60, 100])
def test_schmidt_functions_agree_with_scipy(degree):
    angles = np.linspace(0, np.pi, 181)
    orders = np.arange(degree + 1)[:, None]
    scale = (-1.0) ** orders * np.sqrt(4 * np.pi * (2 - (orders == 0)) / (2 * degree + 1))
    expected = scale * np.reshape(sph_legendre_p(degree, orders, angles), (degree + 1, -1))
    np.testing.assert_allclose(schmidt_functions(degree, angles), expected, atol=1e-11)


def test_offset_dipole_has_the_closed_form_field_even_on_its_axis():
    moment, position = np.array([300.0, -700.0, 1100.0]), (5.0, -2.0, 9.0)
    points = np.array([[40, 10, -25], [5, -2, 60], [5, -2, -60]])
    offset = (points - position) * 2.54
    distance = np.linalg.norm(offset, axis=1, keepdims=True)
    gauss = 3 * offset * (offset @ moment)[:, None] / distance**5 - moment / distance**3
    np.testing.assert_allclose(Multipole.from_dipole(moment, position).field(points), 1e5 * gauss, rtol=1e-12)


@pytest.mark.parametrize("degree", [1, 2, 3, 6, 12])
def test_field_is_minus_the_gradient_of_the_potential(degree):
    multipole, point, step = random_multipole(degree, (1.0, 2.0, -0.5)), np.array([4.0, -3.0, 2.5]), 1e-5
    rise = [
        potential_gauss_cm(multipole, point + d) - potential_gauss_cm(multipole, point - d)
        for d in step * np.eye(3)
    ]
    expected = -1e5 * np.array(rise) / (2 * step * 2.54)
    np.testing.assert_allclose(multipole.field(point), expected, atol=1e-8 * np.abs(expected).max())


def test_quadrupole_tensor_gives_the_potential():
    multipole, point = random_multipole(2), np.array([1.0, -2.0, 0.7])
    r = point * 2.54
    from_tensor = r @ multipole.quadrupole() @ r / (2 * np.linalg.norm(r) ** 5)
    assert from_tensor == pytest.approx(potential_gauss_cm(multipole, point), rel=1e-12)


@pytest.mark.parametrize(
    ("points", "factors"),
    [
        (7, [1 / 9, 8 / 9, 8 / 9, 2 / 9, 8 / 9, 8 / 9, 1 / 9]),
        (9, [1 / 15, 8 / 15, 4 / 5, 8 / 15, 2 / 15, 8 / 15, 4 / 5, 8 / 15, 1 / 15]),
    ],
)
def test_weights_of_paragraphs_30_and_31(points, factors):
    np.testing.assert_allclose(exact_factors(points), factors, rtol=1e-14)


@pytest.mark.parametrize("exact", [True, False])
def test_weights_cover_the_sphere_once(exact):
    assert 5 * Grid(5, 21, 96).weights(exact=exact).sum() == pytest.approx(1, rel=1e-14)


def test_degree_60_is_recovered_on_the_full_grid():
    multipole, grid = random_multipole(60), Grid(360, 721, 96)
    found = analyse(simulate([multipole], grid), grid, 60)[60]
    np.testing.assert_allclose(found.cosine, multipole.cosine, rtol=1e-9)
    np.testing.assert_allclose(found.sine, multipole.sine, rtol=1e-9)


def test_levelling_removes_a_drift_between_curves():
    field = simulate([random_multipole(2)], Grid(4, 9, 1))
    np.testing.assert_allclose(level_curves(field + np.arange(4)[:, None] * 50), field, atol=1e-9)


def test_interpolation_follows_a_series_up_to_its_highest_term():
    def curve(count):
        angles = np.linspace(0, 2 * np.pi, count + 1)
        return 1 + np.sin(3 * angles) + 0.5 * np.cos(4 * angles)

    np.testing.assert_allclose(interpolate_curves(curve(8), 144), curve(144), atol=1e-12)


def test_random_stream_is_the_multiplicative_generator_in_whole_numbers():
    stream = RandomStream()
    expected = [0o1274321477413155 * 0o553645**n % 2**48 / 2**48 for n in range(1, 101)]
    assert [*stream.draw(37), *stream.draw(63)] == expected
    assert list(RandomStream(1).draw(5)) != expected[:5]
