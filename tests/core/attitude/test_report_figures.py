"""The figures that GE 64SD5242 prints."""

import numpy as np
import pytest

from magdeck.core.attitude import ReferenceCurves, Rod
from magdeck.core.attitude.materials.curves import extrapolated_tip_oe
from magdeck.core.attitude.rods import external_field_oe, torque_constant

SIXTY_INCH = Rod(60 * 0.0254, 0.11 * 0.0254)
# Appendix I rounds the same rod's size.
APPENDIX_I = Rod(1.525, 0.0028)


def test_torque_constant_of_two_rods():
    assert SIXTY_INCH.moment_am2_per_kg == pytest.approx(0.5428, abs=1e-4)
    assert torque_constant(2 * SIXTY_INCH.moment_am2_per_kg) == pytest.approx(80.07e-6, abs=0.005e-6)


def test_demagnetisation_factor():
    assert SIXTY_INCH.demagnetisation == pytest.approx(1.69e-5, abs=0.005e-5)


def test_ring_field_becomes_the_tip_of_table_4_1():
    assert external_field_oe(np.array(0.285), np.array(8.0), 1.5e-5) == pytest.approx(0.405)


def test_eddy_torque_against_hysteresis_torque():
    moment_am2 = APPENDIX_I.moment_am2_per_kg * 9.2
    assert 1000 * moment_am2 == pytest.approx(5020, abs=5)
    assert 1000 * moment_am2 * 0.5924 == pytest.approx(2980, abs=10)
    assert 1e7 * APPENDIX_I.eddy_torque_nm(50e-8, 0.00203, 9.2) == pytest.approx(0.079, abs=0.0005)


def test_the_printed_parabola_gives_the_printed_tip():
    flux = np.array([4.0, 6.0, 8.0])
    assert extrapolated_tip_oe(0.436 - 0.144 * flux + 0.0175 * flux**2, flux, 9.2) == pytest.approx(0.5924)


def test_the_parabola_through_table_4_1_is_not_quite_the_printed_one():
    by_differences = 0.405 + 1.2 * (0.405 - 0.202) / 2 + 1.2 * 3.2 * (0.405 - 2 * 0.202 + 0.140) / 8
    found = extrapolated_tip_oe(np.array([0.140, 0.202, 0.405]), np.array([4.0, 6.0, 8.0]), 9.2)
    assert found == pytest.approx(by_differences)
    assert found == pytest.approx(0.5945, abs=5e-5)


def test_stretch(long_rod_curves):
    before = ReferenceCurves(long_rod_curves.coefficients, 0.405)
    after = before.stretched(1.15, 0.5924)
    assert after.coefficients == pytest.approx(1.15 * 0.68366 ** np.arange(8) * before.coefficients, rel=2e-5)
