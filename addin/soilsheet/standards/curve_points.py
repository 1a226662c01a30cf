"""Steps that put a curve's points, typed in any order, beside their neighbours. They are not functions of Excel."""

from statistics import fmean

from soilsheet.standards import proctor
from soilsheet.standards.checks import CHECK, status, status_twin
from soilsheet.standards.equation import EquationGroup, Number, Series, Sign, given
from soilsheet.standards.helpers import Texts

equation = EquationGroup(None)

# Two points that differ by less than this are at one water content, or equally high.
_DECIMALS = 9


@equation(excel=f"ROUND({{value}},{_DECIMALS})", words="{value}, once {partner} is there too")
def settled(value: Number, partner: Number) -> float:
    """A coordinate of a whole point, without the noise of binary arithmetic."""
    return round(value, _DECIMALS)


@equation(
    excel=f"ROUND(SUMPRODUCT(--({{waters}}={{water}}),{{densities}})/SUMPRODUCT(--({{waters}}={{water}})),{_DECIMALS})",
    words="mean of {densities} at {water}",
)
def density_at(water: Number, waters: Series, densities: Series) -> float:
    """Points that share a water content count as one."""
    return round(fmean(given([density for at, density in zip(waters, densities) if at == water])), _DECIMALS)


@equation(excel="MAX({values})", words="the highest of {values}")
def highest(values: Series) -> float:
    """The largest."""
    return max(given(values))


@equation(excel="{water}", blank="{density}<MAX({densities})", words="{water}, if {density} is the highest")
def if_highest(water: Number, density: Number, densities: Series) -> float | None:
    """The water content of a point that no other is above."""
    return None if density < max(given(densities)) else water


@equation(
    excel="SMALL({tops},MIN(COUNT({tops}),SUMPRODUCT(--({tops}<=MIN({waters})))+1))",
    words="the driest of {tops} that is not the dry end, if any",
)
def top(tops: Series, waters: Series) -> float:
    """Of points that are equally high, one at the dry end gives way."""
    return wetter(min(given(waters)), tops) if max(given(tops)) > min(given(waters)) else min(given(tops))


@equation(excel="MIN({values})", words="the lowest of {values}")
def lowest(values: Series) -> float:
    """The smallest."""
    return min(given(values))


@equation(excel="SMALL({waters},MAX(1,SUMPRODUCT(--({waters}<{water}))))", words="the next below {water}, or itself")
def drier(water: Number, waters: Series) -> float:
    """The next water content down, or the same at the dry end."""
    return max((other for other in given(waters) if other < water), default=water)


@equation(
    excel="SMALL({waters},MIN(COUNT({waters}),SUMPRODUCT(--({waters}<={water}))+1))",
    words="the next above {water}, or itself",
)
def wetter(water: Number, waters: Series) -> float:
    """The next water content up, or the same at the wet end."""
    return min((other for other in given(waters) if other > water), default=water)


@equation(
    excel="IF({wetter_density}<{drier_density},{drier_water},{top})",
    blank="OR({drier_water}={top},{wetter_water}={top})",
    words="{top}, or {drier_water} if that side is higher; blank at an end",
)
def dry_of_peak(
    top: Number, drier_water: Number, drier_density: Number, wetter_water: Number, wetter_density: Number
) -> float | None:
    """The peak lies between the highest point and the higher of its neighbours."""
    if top in (drier_water, wetter_water):
        return None
    return drier_water if wetter_density < drier_density else top


@equation(excel=f"ROUND({{next_water}}-{{water}},{_DECIMALS})", words="{next_water} − {water}")
def step(water: Number, next_water: Number) -> float:
    """From one point to the next."""
    return round(next_water - water, _DECIMALS)


@equation(
    excel="MIN(SUMPRODUCT(--({waters}<ROUND({optimum},6))),"
    "COUNT({waters})-SUMPRODUCT(--({waters}<=ROUND({optimum},6))))",
    words="the fewer of {waters} below and above {optimum}",
)
def fewest_on_a_side(optimum: Number, waters: Series) -> float:
    """Of the points dry of optimum and those wet of it."""
    peak, points = round(optimum, 6), given(waters)
    return min(sum(water < peak for water in points), sum(water > peak for water in points))


@equation(excel=status_twin('{result}<>""'), words="{result} is there, once {begun} is")
def is_found(begun: Sign, result: Sign | None = None) -> str:
    """OK if there is a result."""
    return status(result is not None)


@equation(
    excel="{value}",
    blank="+".join(f'SUMPRODUCT(--({{{name}}}="{CHECK}"))' for name in ("first", "second", "third")) + ">0",
    words="{value}, unless a point is impossible",
)
def unless_failed(
    value: Number, first: Texts | None = None, second: Texts | None = None, third: Texts | None = None
) -> float | None:
    """A value that any of three checks withholds, in any trial."""
    return None if any(CHECK in (outcomes or ()) for outcomes in (first, second, third)) else value


@equation(excel="{start}+({end}-{start})*{share}", words="{share} of the way from {start} to {end}")
def part_way(start: Number, end: Number, share: Number) -> float:
    """A water content at which to draw the curve."""
    return start + (end - start) * share


@equation(excel=f"IF({{water_2}}={{water_3}},{{density_2}},{proctor.SPLINE_TWIN})", words="the curve at {water}")
def drawn(
    water: Number,
    water_1: Number,
    density_1: Number,
    water_2: Number,
    density_2: Number,
    water_3: Number,
    density_3: Number,
    water_4: Number,
    density_4: Number,
) -> float:
    """The curve from a point to the next. That of the wettest point goes nowhere."""
    if water_2 == water_3:
        return density_2
    return proctor.dry_density(water, water_1, density_1, water_2, density_2, water_3, density_3, water_4, density_4)


@equation(excel="IF(COUNT({optimum},{maximum})<2,{rest},{value})", words="{value} if there is a peak, else {rest}")
def at_peak(
    rest: Number, value: Number | None = None, optimum: Sign | None = None, maximum: Sign | None = None
) -> float | None:
    """A corner of the lines that mark the peak. With no peak they shrink into a point, and so are not seen."""
    return rest if optimum is None or maximum is None else value


@equation(
    excel="MIN({values})+(1.03*MAX({values})-MIN({values}))*({position}-1)/({positions}-1)",
    words="equal steps over {values}",
)
def spread(values: Series, position: Number, positions: Number) -> float:
    """Densities from the lowest point to a little over the peak. Much further, and the axis would start at zero."""
    low, high = min(given(values)), 1.03 * max(given(values))
    return low + (high - low) * (position - 1) / (positions - 1)


def outline(points: list[proctor.Point], steps: int = 8) -> list[proctor.Point]:
    """The whole curve through (water content, dry density) points, as short straight pieces."""
    waters, densities = [water for water, _ in points], [density for _, density in points]
    line = []
    for start in sorted(set(waters)):
        end = wetter(start, waters)
        around = (drier(start, waters), start, end, wetter(end, waters))
        four = [figure for water in around for figure in (water, density_at(water, waters, densities))]
        along = dict.fromkeys(part_way(start, end, count / steps) for count in range(steps))
        line += [(water, drawn(water, *four)) for water in along]
    return line
