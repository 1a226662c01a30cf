"""The peak of a laboratory curve of dry density against water content.

No standard gives a formula for it. This is a Catmull-Rom spline, which passes through every point: between two
neighbours it is the cubic whose slope at each is that of the chord between the points on either side.
"""

import math

from soilsheet.standards.equation import EquationGroup, NonNegative, Positive, require

equation = EquationGroup("SOIL_PROCTOR_")

_WIDTH, _RISE = "({water_3}-{water_2})", "({density_3}-{density_2})"
_A = f"({_WIDTH}*({{density_3}}-{{density_1}})/({{water_3}}-{{water_1}}))"
_E = f"({_WIDTH}*({{density_4}}-{{density_2}})/({{water_4}}-{{water_2}}))"
_B, _C = f"(3*{_RISE}-2*{_A}-{_E})", f"({_A}+{_E}-2*{_RISE})"
_IN_ORDER = "AND({water_1}<={water_2},{water_2}<{water_3},{water_3}<={water_4})"
_SHARE = f"(({{water}}-{{water_2}})/{_WIDTH})"
SPLINE_TWIN = f"{{density_2}}+{_SHARE}*({_A}+{_SHARE}*({_B}+{_SHARE}*{_C}))"
_EXAMPLE = (8, 110, 10, 114, 12, 114, 14, 110)

Point = tuple[float, float]


def _cubic(first: Point, second: Point, third: Point, fourth: Point) -> tuple[float, float, float]:
    """a, b and c of density = the second's + t (a + t (b + t c)), as t goes from 0 at the second to 1 at the third."""
    require(first[0] <= second[0] < third[0] <= fourth[0], "the water contents are not in rising order")
    width, rise = third[0] - second[0], third[1] - second[1]
    opening = width * (third[1] - first[1]) / (third[0] - first[0])
    closing = width * (fourth[1] - second[1]) / (fourth[0] - second[0])
    return opening, 3 * rise - 2 * opening - closing, opening + closing - 2 * rise


@equation(
    excel=f"{{water_2}}+{_WIDTH}*IF({{density_3}}={{density_1}},IF({_B}>0,-2*{_B}/3/{_C},0),"
    f"{_A}/(SQRT(MAX(0,{_B}^2-3*{_A}*{_C}))-{_B}))",
    valid=f"AND({_IN_ORDER},{{density_3}}>={{density_1}},{{density_4}}<={{density_2}})",
    refusal="the curve has no peak between these points",
    words="the top of the curve between {water_2} and {water_3}",
    example=(_EXAMPLE, 11),
)
def optimum(
    water_1: NonNegative,
    density_1: Positive,
    water_2: NonNegative,
    density_2: Positive,
    water_3: NonNegative,
    density_3: Positive,
    water_4: NonNegative,
    density_4: Positive,
) -> float:
    """Optimum water content of a Proctor curve, %, from four neighbouring points with the peak between the middle two.

    water_1: Water content of the driest of the four, %. With no such point, repeat the second.
    density_1: Its dry density.
    water_2: Water content of the point just dry of the peak, %.
    density_2: Its dry density.
    water_3: Water content of the point just wet of the peak, %.
    density_3: Its dry density.
    water_4: Water content of the wettest of the four, %. With no such point, repeat the third.
    density_4: Its dry density.
    """
    a, b, c = _cubic((water_1, density_1), (water_2, density_2), (water_3, density_3), (water_4, density_4))
    require(density_3 >= density_1 and density_4 <= density_2, "the curve has no peak between these points")
    if density_3 == density_1:
        share = -2 * b / (3 * c) if b / density_2 > 0 else 0.0
    else:
        share = 1 / (math.sqrt(max(0, (b / a) ** 2 - 3 * c / a)) - b / a)
    return water_2 + share * (water_3 - water_2)


@equation(
    excel=SPLINE_TWIN,
    valid=f"AND({_IN_ORDER},{{water}}>={{water_2}}-0.000001,{{water}}<={{water_3}}+0.000001)",
    refusal="the water content is not between the middle two points",
    words="the curve at {water}",
    example=((11, *_EXAMPLE), 114.5),
)
def dry_density(
    water: NonNegative,
    water_1: NonNegative,
    density_1: Positive,
    water_2: NonNegative,
    density_2: Positive,
    water_3: NonNegative,
    density_3: Positive,
    water_4: NonNegative,
    density_4: Positive,
) -> float:
    """Dry density on a Proctor curve, between the middle two of four neighbouring points. At optimum, the maximum.

    water: Water content at which to read the curve, %.
    water_1: Water content of the driest of the four, %. With no such point, repeat the second.
    density_1: Its dry density.
    water_2: Water content of the second, %.
    density_2: Its dry density.
    water_3: Water content of the third, %.
    density_3: Its dry density.
    water_4: Water content of the wettest of the four, %. With no such point, repeat the third.
    density_4: Its dry density.
    """
    a, b, c = _cubic((water_1, density_1), (water_2, density_2), (water_3, density_3), (water_4, density_4))
    require(water_2 - 1e-6 <= water <= water_3 + 1e-6, "the water content is not between the middle two points")
    share = (water - water_2) / (water_3 - water_2)
    return density_2 + share * (a + share * (b + share * c))
