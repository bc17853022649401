"""Two CubeSats that flew, as decks. docs/hysteresis.md says which of these figures are assumed."""

# HyMu-80's data sheet in Oe and kG, and Gerhardt's fit to a whole 95 x 1 mm rod of it in A/m and T.
_SHEET = " 0.0120637       3.5       7.4       0.0"
_WHOLE_ROD = "    0.3381 6.0618E-4       0.3"

_FLIGHTS = {
    "Quetzal-1": """\
       0.0       0.0    1    1
 6803.7117 6790.5483    51.647  233.6756 -4.948467   93.2585 47.702232
 2020    4   28  15.33843
       1.1      0.06       0.3
    0.0018    0.0019     0.002       0.0       0.0       0.0
    1
       0.0       0.0
      0.74       0.0       0.0
    1       9.5       0.1      58.0       0.0
    -150.0     110.0     -10.0    14.434    14.434    14.434    0
    1.E-07       1.0     600.0     108.5      15.0    2
""",
    "CSSWE": """\
       0.0       0.0    1    1
 7163.1319 6857.0681   64.6715   39.1729 -3.065434  285.2254 181.86883
 2012    9   14       0.0
       3.0      0.06       0.3
     0.005    0.0222    0.0218       0.0       0.0       0.0
    1
       0.0       0.0
      0.55       0.0       0.0
    3       9.5       0.1      58.0       0.0
    -150.0     110.0     -10.0      2.93      0.17     -0.97    0
    1.E-07       1.0     600.0     103.5      15.0    2
""",
}


def flight_deck(name: str, material: int) -> str:
    """A week of flight, with MAT 2, 4 or 5."""
    return f"{name.upper()}\n{_FLIGHTS[name]}{material:5d}\n{_WHOLE_ROD if material == 5 else _SHEET}\n"
