import math

import pytest

from magdeck.decks.output.digits import duration, percent, prefixed, rounded, vector, with_error


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (rounded(1234.5678, "gamma"), "1235 gamma"),
        (rounded(123456.7), "123457"),
        (rounded(0.25, "m"), "0.25 m"),
        (rounded(-1.5e-7, "T"), "-1.5e-07 T"),
        (rounded(9.99996), "10"),
        (rounded(2.5e9), "2.5e+09"),
        (rounded(-0.0), "0"),
        (rounded(math.nan, "m"), "undefined"),
        (with_error(12.3456, 0.123, "nT"), "12.35 ± 0.12 nT"),
        (with_error(12.0, 0.5), "12.00 ± 0.50"),
        (with_error(-0.0001, 0.5), "0.00 ± 0.50"),
        (with_error(12345.6, 321.0), "12346 ± 321"),
        (with_error(1.0, 3e-12), "1.000000 ± 3e-12"),
        (with_error(1.23456, math.nan), "1.235"),
        (vector([120.54, -1e-13, -3.21], "nT"), "(120.5, 0, -3.2) nT"),
        (vector([1.0, 2.0], errors=[0.1, 0.25]), "(1.00 ± 0.10, 2.00 ± 0.25)"),
        (prefixed(4.5e-5, "T"), "45 µT"),
        (prefixed(999.99, "W"), "1 kW"),
        (prefixed(0.0, "W"), "0 W"),
        (prefixed(0.01234, "T", error=0.0005), "12.34 ± 0.50 mT"),
        (percent(0.0123), "1.2%"),
        (duration(3.2 * 86400), "3.2 days"),
        (duration(2700), "45 minutes"),
        (duration(0.012), "12 ms"),
    ],
)
def test_quantities_are_written_as_a_person_would(written, expected):
    assert written == expected


def test_a_value_and_its_error_and_the_parts_of_a_vector_are_written_alike():
    assert with_error(0.0899971, 3.3e-5) == "0.089997 ± 0.000033"
    assert vector([19026.2, 9049.0, -18985612.0], digits=6) == "(19026, 9049, -18985612)"
