"""ASTM D4564-93: the sleeve method."""

from collections.abc import Sequence
from typing import Annotated, Any

from soilsheet.standards.checks import status, status_twin, within, within_twin
from soilsheet.standards.citation import D4564, Clause
from soilsheet.standards.equation import (
    EquationGroup,
    NonNegative,
    Number,
    Parameter,
    Positive,
    PositiveSeries,
    Series,
    Text,
    given,
    require,
)

equation = EquationGroup("SOIL_D4564_")

Densities = Annotated[Sequence[float | None], Parameter("series", floor=">0", help="A column of control densities.")]
Masses = Annotated[
    Sequence[Sequence[float | None]],
    Parameter("grid", floor=">0", help="Dry mass per unit depth: a row per density, a column per trial."),
]
LeftOut = Annotated[
    Sequence[str | None], Parameter("series", text=True, help='A column with "yes" beside each row to leave out.')
]


@equation(cite=Clause(D4564, "10.1"), excel="({depth_a}+{depth_b})/2", example=((7.57, 7.53), 7.55))
def average_depth(depth_a: Positive, depth_b: Positive) -> float:
    """Average depth of the hole.

    depth_a: Depth at one keystock.
    depth_b: Depth at the opposite keystock.
    """
    return (depth_a + depth_b) / 2


@equation(cite=Clause(D4564, "10.3"), excel="{mass}/{depth}", example=((21, 7.5), 2.8))
def mass_per_depth(mass: Positive, depth: Positive) -> float:
    """Mass of soil per unit depth of hole.

    mass: Wet or dry mass of the soil taken out.
    depth: Average depth of the hole.
    """
    return mass / depth


@equation(
    cite=Clause(D4564, "10.4"),
    excel="{slope}*{dry_mass_per_depth}+{intercept}",
    valid="{slope}*{dry_mass_per_depth}+{intercept}>0",
    refusal="the calibration equation gives no density",
    example=((2.85, 47.769, -38.8), 97.34165),
)
def dry_density(dry_mass_per_depth: Positive, slope: Positive, intercept: Number) -> float:
    """Dry density in place, from the calibration equation.

    dry_mass_per_depth: M, in the unit of the calibration.
    slope: Slope of the calibration equation.
    intercept: Its intercept, with its sign.
    """
    density = slope * dry_mass_per_depth + intercept
    require(density > 0, "the calibration equation gives no density for this mass per depth")
    return density


# The twins sum over the points that count: both figures present and the row not left out.
_POINTS = '({masses}<>"")*({densities}<>"")*({left_out}<>"yes")'
_N, _SX, _SM, _SXX, _SXM, _SMM = (
    f"SUMPRODUCT({_POINTS}{term})"
    for term in ("", "*{densities}", "*{masses}", "*{densities}^2", "*{densities}*{masses}", "*{masses}^2")
)
_XX, _XM, _MM = f"({_N}*{_SXX}-{_SX}^2)", f"({_N}*{_SXM}-{_SX}*{_SM})", f"({_N}*{_SMM}-{_SM}^2)"
_NO_LINE = f"ABS({_XM})<=0.000000001*{_SX}*{_SM}"
_EXAMPLE = ([90, 100, 120], [[2.4, 2.6], [2.7, 2.8], [9, 9]], [None, None, "yes"])


def _points(densities: Densities, masses: Masses, left_out: LeftOut | None) -> list[tuple[float, float]]:
    switches = left_out or [None] * len(densities)
    require(len(densities) == len(masses) == len(switches), "the ranges must have the same number of rows")
    return [
        (density, mass)
        for density, row, switch in zip(densities, masses, switches)
        if density is not None and (switch or "").lower() != "yes"
        for mass in given(row)
    ]


def _moments(points: list[tuple[float, float]]) -> tuple[Any, ...] | None:
    """The two means, then the centred sums xx, xm and mm; None where the points fix no line."""
    if not points:
        return None
    count = len(points)
    mean_x, mean_m = sum(x for x, _ in points) / count, sum(m for _, m in points) / count
    xm = sum((x - mean_x) * (m - mean_m) for x, m in points)
    if abs(xm) <= 1e-9 * count * mean_x * mean_m:
        return None
    return mean_x, mean_m, sum((x - mean_x) ** 2 for x, _ in points), xm, sum((m - mean_m) ** 2 for _, m in points)


@equation(
    cite=Clause(D4564, "A1.8.8"),
    excel=f"{_XX}/{_XM}",
    blank=_NO_LINE,
    words="M regressed on density, then inverted",
    example=(_EXAMPLE, 40),
)
def slope(densities: Densities, masses: Masses, left_out: LeftOut | None = None) -> float | None:
    """Slope of the calibration equation. M is regressed on density and the line inverted, as in Fig. A1.2."""
    moments = _moments(_points(densities, masses, left_out))
    return None if moments is None else moments[2] / moments[3]


@equation(
    cite=Clause(D4564, "A1.8.8"),
    excel=f"({_SX}-{_XX}/{_XM}*{_SM})/{_N}",
    blank=_NO_LINE,
    words="mean density − S × mean M",
    example=(_EXAMPLE, -10),
)
def intercept(densities: Densities, masses: Masses, left_out: LeftOut | None = None) -> float | None:
    """Intercept of the calibration equation."""
    moments = _moments(_points(densities, masses, left_out))
    return None if moments is None else moments[0] - moments[2] / moments[3] * moments[1]


@equation(
    cite=Clause(D4564, "A1.8.8.1"),
    excel=f"{_XM}/SQRT({_XX}*{_MM})",
    blank=_NO_LINE,
    words="over every trial used",
    example=(_EXAMPLE, 0.8451543),
)
def correlation(densities: Densities, masses: Masses, left_out: LeftOut | None = None) -> float | None:
    """Correlation coefficient of the calibration points."""
    moments = _moments(_points(densities, masses, left_out))
    return None if moments is None else moments[3] / (moments[2] * moments[4]) ** 0.5


_USED = f"SUMPRODUCT(MAX({_POINTS}*{{densities}}))"


@equation(
    cite=(Clause(D4564, "1.3.3"), Clause(D4564, "A1.8.8.2")),
    excel=f"MAX({{densities}})-SUMPRODUCT(MAX({_POINTS}*(MAX({{densities}})-{{densities}})))",
    blank=f"{_N}=0",
    words="lowest density used",
    example=(_EXAMPLE, 90),
)
def range_low(densities: Densities, masses: Masses, left_out: LeftOut | None = None) -> float | None:
    """Lowest density for which the calibration holds."""
    return min((density for density, _ in _points(densities, masses, left_out)), default=None)


@equation(
    cite=Clause(D4564, "1.3.3"), excel=_USED, blank=f"{_N}=0", words="highest density used", example=(_EXAMPLE, 100)
)
def range_high(densities: Densities, masses: Masses, left_out: LeftOut | None = None) -> float | None:
    """Highest density for which the calibration holds."""
    return max((density for density, _ in _points(densities, masses, left_out)), default=None)


@equation(
    cite=Clause(D4564, "A1.8.7"),
    excel='IF({left_out}="yes",0,COUNT({masses}))',
    example=((91.8, [2.62, None, 2.77]), 2),
)
def trials_used(density: Positive, masses: PositiveSeries, left_out: Text | None = None) -> float:
    """How many points one row of the summary gives to the fit.

    density: The row's control density.
    masses: Its trials.
    left_out: "yes" if the row is left out.
    """
    return 0 if (left_out or "").lower() == "yes" else len(given(masses))


@equation(
    cite=Clause(D4564, "A1.8.4"),
    excel=status_twin('SUM({counts})=5*COUNTIF({counts},">0")'),
    words="in every row that is used",
    example=(([5, 0, 4],), "CHECK"),
)
def check_five_each(counts: Series) -> str:
    """OK if every row that is used has five trials.

    counts: From SOIL_D4564_TRIALS_USED, for each row.
    """
    return status(all(count in (0, 5) for count in given(counts)))


@equation(
    cite=Clause(D4564, "8.2.1"),
    excel=status_twin("ROUND(MAX({diameters})-MIN({diameters})-{limit},9)<0"),
    blank="COUNT({diameters})<3",
    words="{diameters} differ by less than {limit}",
    example=(([7.98, 8.02, 8.08], 0.1), "CHECK"),
)
def check_round(diameters: PositiveSeries, limit: NonNegative) -> str | None:
    """OK if three inside diameters of the sleeve differ by less than the limit.

    diameters: A range of three diameters.
    limit: 0.10 in or 2.5 mm.
    """
    sizes = given(diameters)
    return None if len(sizes) < 3 else status(not within(limit, max(sizes) - min(sizes)))


@equation(
    cite=(Clause(D4564, "8.2.2"), Clause(D4564, "8.2.3")),
    excel=status_twin(f"NOT({within_twin('{limit}', 'MAX(MAX({diameters})-{initial},{initial}-MIN({diameters}))')})"),
    words="each {diameters} less than {limit} from {initial}",
    example=(([7.98, 8.02, 8.03], 8, 0.05), "OK"),
)
def check_wear(diameters: PositiveSeries, initial: Positive, limit: NonNegative) -> str:
    """OK if every diameter is still close to that of the new sleeve, or of the sleeve that was calibrated.

    diameters: A range of diameters measured now.
    initial: The diameter to compare with.
    limit: 0.05 in or 1.3 mm.
    """
    return status(not any(within(limit, abs(size - initial)) for size in given(diameters)))


@equation(cite=Clause(D4564, "A1.5"), excel="{max_index_density}*{box_volume}*1.25", example=((104, 12.5), 1625))
def sample_mass(max_index_density: Positive, box_volume: Positive) -> float:
    """Soil to collect for a calibration: a full container at its densest, and a quarter more.

    max_index_density: Maximum index density.
    box_volume: Volume of the calibration container, in a consistent unit.
    """
    return max_index_density * box_volume * 1.25
