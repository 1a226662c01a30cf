"""Points for the charts on forms. They are plain formulas in both kinds of workbook, and not functions of Excel.

Excel plots empty text as zero, and #N/A would put errors on a blank form, so an unused point repeats a real one.
"""

from soilsheet.standards.checks import HEAVIEST_SOLIDS
from soilsheet.standards.equation import EquationGroup, Number, Positive, Series, WaterDensity, given

equation = EquationGroup(None)


@equation(excel="{value}")
def paired(value: Number, partner: Number) -> float:
    """One coordinate of a point that has both."""
    return value


_LAST = "SUMPRODUCT(MAX(ISNUMBER({values})*(COLUMN({values})-MIN(COLUMN({values}))+1)))"


@equation(excel=f'IF({{value}}="",INDEX({{values}},{_LAST}),{{value}})')
def or_last(values: Series, value: Number | None = None) -> float:
    """A coordinate, or that of the last real point."""
    return given(values)[-1] if value is None else value


@equation(excel="0.97*MIN({values})+(1.05*MAX({values})-0.97*MIN({values}))*({position}-1)/({positions}-1)")
def spread(values: Series, position: Positive, positions: Positive) -> float:
    """Densities at equal steps, a little past the tests. Much further, and the chart's axis would start at zero."""
    low, high = 0.97 * min(given(values)), 1.05 * max(given(values))
    return low + (high - low) * (position - 1) / (positions - 1)


@equation(excel="({water_density}/{dry_density}-1/IF(COUNT({gravities})=0,3,MAX({gravities})))*100")
def saturating(dry_density: Positive, water_density: WaterDensity, gravities: Series | None = None) -> float:
    """The water content of zero air voids, at the highest specific gravity given."""
    return (water_density / dry_density - 1 / max(given(gravities), default=HEAVIEST_SOLIDS)) * 100


@equation(
    excel="IF(COUNT({maximum},{required})<2,{rest},IF(COUNT({optimum},{allowed})<2,{edge},{optimum}+{side}*{allowed}))"
)
def window_water(
    rest: Number,
    edge: Number,
    side: Number,
    maximum: Number | None = None,
    required: Number | None = None,
    optimum: Number | None = None,
    allowed: Number | None = None,
) -> float:
    """One side of a test's window: the chart's edge without a water limit, the test itself without a window."""
    if maximum is None or required is None:
        return rest
    return edge if optimum is None or allowed is None else optimum + side * allowed


@equation(
    excel="IF(COUNT({maximum},{required})<2,{rest},{maximum}/100*"
    'IF({ceiling}<>"",{ceiling},IF(COUNT({optimum},{allowed})<2,{required},MAX({required},100)+3)))'
)
def window_density(
    rest: Number,
    maximum: Number | None = None,
    required: Number | None = None,
    ceiling: Number | None = None,
    optimum: Number | None = None,
    allowed: Number | None = None,
) -> float:
    """The height of a corner of the window. A side is drawn only where there is a limit."""
    if maximum is None or required is None:
        return rest
    if ceiling is None:
        ceiling = required if optimum is None or allowed is None else max(required, 100) + 3
    return maximum / 100 * ceiling


@equation(excel='IF({ceiling}="",{last},{first})')
def closing(first: Number, last: Number, ceiling: Number | None = None) -> float:
    """Back to the first corner if the window has a top; otherwise it stays open."""
    return last if ceiling is None else first


@equation(excel="MAX(0,MIN({values})-3)")
def lowest(values: Series) -> float:
    """The left edge."""
    return max(0, min(given(values)) - 3)


@equation(excel="MAX({values})+3")
def highest(values: Series) -> float:
    """The right edge."""
    return max(given(values)) + 3


@equation(excel="({density}-{intercept})/{slope}", valid="{slope}<>0")
def on_line(density: Number, slope: Number, intercept: Number) -> float:
    """M on the calibration line."""
    return (density - intercept) / slope
