import pytest

from magdeck.core.attitude import Rod, synthetic_curves


@pytest.fixture(scope="session")
def long_rod_curves():
    """Nickel-iron in the report's rods: a fat loop with a knee."""
    return synthetic_curves(0.06, 5.0, 10.5, Rod(1.524, 0.002794).demagnetisation, 0.5924)


@pytest.fixture(scope="session")
def short_rod_curves():
    """A CubeSat's rod, whose demagnetisation leaves a thin, straight loop."""
    return synthetic_curves(0.02, 3.5, 7.3, Rod(0.095, 0.001).demagnetisation, 0.55)


@pytest.fixture(params=["long_rod_curves", "short_rod_curves"])
def curves(request):
    return request.getfixturevalue(request.param)
