"""The drive cylinder, core cutter or ring: the arithmetic of ASTM D2937 and IS 2720 Part 29."""

import math

from soilsheet.standards.equation import EquationGroup, Positive

equation = EquationGroup("SOIL_CYLINDER_")


@equation(
    excel="PI()*{diameter}^2/4*{height}/{divisor}",
    words="π × {diameter}² / 4 × {height} / {divisor}",
    example=((100, 130, 1000), 1021.017612),
)
def volume(diameter: Positive, height: Positive, divisor: Positive = 1) -> float:
    """Volume of a drive cylinder, core cutter or ring.

    diameter: Inside diameter.
    height: Inside height, in the same unit.
    divisor: 1000 for cm3 from mm, or 1728 for ft3 from inches.
    """
    return math.pi * diameter**2 / 4 * height / divisor
