"""TxDOT Tex-115-E, August 1999: nuclear gauge, sand cone and volumeter."""

from soilsheet.standards.checks import status, status_twin, within, within_twin
from soilsheet.standards.citation import TEX115, Clause
from soilsheet.standards.equation import (
    EquationGroup,
    NonNegative,
    Positive,
    PositiveSeries,
    Series,
    System,
    Text,
    given,
    is_si,
    require,
)
from soilsheet.standards.tables import ParticleSize, SizeTable

equation = EquationGroup("SOIL_TEX115_")


@equation(
    cite=(Clause(TEX115, "Note 2"), Clause(TEX115, "4.1.6"), Clause(TEX115, "Table 1")),
    excel="1.96*SQRT({mean_count}*{multiplier})/{multiplier}",
    words="1.96 √({mean_count} × {multiplier}) / {multiplier}",
    example=((2250, 10), 29.4),
)
def count_tolerance(mean_count: Positive, multiplier: Positive) -> float:
    """How far a standard count may lie from the mean, in displayed counts.

    mean_count: Mean of the standard counts, as displayed.
    multiplier: 1, or 10 or 100 for a gauge that drops digits.
    """
    return float(1.96 * (mean_count * multiplier) ** 0.5 / multiplier)


@equation(
    cite=Clause(TEX115, "Note 2"),
    excel=status_twin(
        within_twin("MAX(MAX({counts})-AVERAGE({counts}),AVERAGE({counts})-MIN({counts}))", "{tolerance}")
    ),
    blank="COUNT({counts})<2",
    words="each {counts} within {tolerance} of the mean",
    example=(([2250, 2240, 2290, 2220], 29.4), "CHECK"),
)
def check_counts(counts: PositiveSeries, tolerance: Positive) -> str | None:
    """OK if every standard count is within the tolerance of their mean.

    counts: A range of standard counts.
    tolerance: From SOIL_TEX115_COUNT_TOLERANCE.
    """
    numbers = given(counts)
    average = sum(numbers) / len(numbers)
    return status(all(within(abs(count - average), tolerance) for count in numbers)) if len(numbers) > 1 else None


@equation(
    cite=Clause(TEX115, "5.9"),
    excel="AVERAGE({first},{turned})",
    words="mean of {first} and {turned}, if taken",
    example=((120.2, 121), 120.6),
)
def reading(first: NonNegative, turned: NonNegative | None = None) -> float:
    """A gauge reading, averaged with the one at 90 degrees if that was taken.

    first: The first reading.
    turned: The reading after turning the gauge.
    """
    return first if turned is None else (first + turned) / 2


@equation(cite=Clause(TEX115, "6.1"), excel="{field_count}/{standard_count}", example=((1800, 2250), 0.8))
def count_ratio(field_count: Positive, standard_count: Positive) -> float:
    """Count ratio.

    field_count: The count on the soil.
    standard_count: The day's mean standard count.
    """
    return field_count / standard_count


_BELOW = 'SMALL({ratios},MAX(1,MIN(SUMPRODUCT(({ratios}<>"")*({ratios}<={ratio})),COUNT({ratios})-1)))'
_ABOVE = f'SMALL({{ratios}},SUMPRODUCT(({{ratios}}<>"")*({{ratios}}<={_BELOW}))+1)'
_AT_BELOW, _AT_ABOVE = (f"INDEX({{densities}},MATCH({edge},{{ratios}},0))" for edge in (_BELOW, _ABOVE))
_IN_TABLE = f"AND({within_twin('MIN({ratios})', '{ratio}')},{within_twin('{ratio}', 'MAX({ratios})')})"


@equation(
    cite=Clause(TEX115, "6.1"),
    excel=f"{_AT_BELOW}+({_AT_ABOVE}-{_AT_BELOW})*({{ratio}}-{_BELOW})/({_ABOVE}-{_BELOW})",
    blank=f'OR(COUNT({{ratios}})<2,SUMPRODUCT(--(({{ratios}}="")<>({{densities}}="")))>0,NOT({_IN_TABLE}))',
    valid='SUMPRODUCT(({ratios}<>"")*COUNTIF({ratios},{ratios}))=COUNT({ratios})',
    refusal="the calibration table has the same count ratio twice",
    words="{ratio} interpolated in {ratios}, {densities}",
    example=((0.8, [1.2, 0.9, 0.5], [100, 115, 135]), 120),
)
def from_table(ratio: Positive, ratios: Series, densities: Series) -> float | None:
    """Density at a count ratio, by straight lines between the gauge's calibration points. Never extrapolated.

    ratio: The count ratio of the test.
    ratios: Count ratios of the calibration table, in any order.
    densities: The density at each.
    """
    require(len(ratios) == len(densities), "the two ranges must be the same size")
    points = sorted((x, y) for x, y in zip(ratios, densities) if x is not None and y is not None)
    complete = len(points) == len(given(ratios)) == len(given(densities))
    if len(points) < 2 or not complete or not (within(points[0][0], ratio) and within(ratio, points[-1][0])):
        return None
    require(len({x for x, _ in points}) == len(points), "the calibration table has the same count ratio twice")
    upper = next((index for index in range(1, len(points)) if ratio <= points[index][0]), len(points) - 1)
    (x0, y0), (x1, y1) = points[upper - 1], points[upper]
    return y0 + (y1 - y0) * (ratio - x0) / (x1 - x0)


@equation(
    cite=Clause(TEX115, "6.1"),
    excel=status_twin(_IN_TABLE),
    words="{ratio} inside {ratios}",
    example=((1.3, [1.2, 0.9, 0.5]), "CHECK"),
)
def check_in_table(ratio: Positive, ratios: Series) -> str:
    """OK if a count ratio lies inside the calibration table.

    ratio: The count ratio of the test.
    ratios: Count ratios of the table.
    """
    return status(within(min(given(ratios)), ratio) and within(ratio, max(given(ratios))))


@equation(
    cite=Clause(TEX115, "6.1"),
    excel='{moisture_density}/IF({wet_density}="",{dry_density},{wet_density}-{moisture_density})*100',
    blank="COUNT({wet_density},{dry_density})=0",
    valid='OR({wet_density}="",{wet_density}>{moisture_density})',
    refusal="the water alone is as dense as the wet soil",
    words="{moisture_density} / dry density × 100",
    example=((13.5, 126), 12),
)
def gauge_water_content(
    moisture_density: NonNegative, wet_density: Positive | None = None, dry_density: Positive | None = None
) -> float | None:
    """Water content, %, from the mass of water per unit volume.

    moisture_density: Mass of water per unit volume of soil.
    wet_density: Wet density, in the same unit.
    dry_density: Dry density; used only if the wet density is blank.
    """
    if wet_density is None:
        return None if dry_density is None else moisture_density / dry_density * 100
    require(wet_density > moisture_density, "the water alone is as dense as the wet soil, or denser")
    return moisture_density / (wet_density - moisture_density) * 100


@equation(
    cite=Clause(TEX115, "Note 6"),
    excel=status_twin('{wet_density}<>""'),
    words="{oven_water_content} needs {wet_density}",
    example=((11.2, None), "CHECK"),
)
def check_oven(oven_water_content: NonNegative, wet_density: Positive | None = None) -> str:
    """OK if an oven result can correct the dry density, which takes a wet density.

    oven_water_content: Water content by oven, %.
    wet_density: Wet density of the test.
    """
    return status(wet_density is not None)


_SIZES = {"si": (4.75, 12.5, 25, 50), "us": (0.187, 0.5, 1, 2)}
_HOLES = {
    "si": SizeTable(_SIZES["si"], (0.0007, 0.0014, 0.0021, 0.0028)),
    "us": SizeTable(_SIZES["us"], (0.025, 0.05, 0.075, 0.1)),
}
_SAMPLES = {system: SizeTable(sizes, (100.0, 300.0, 500.0, 1000.0)) for system, sizes in _SIZES.items()}


@equation(
    cite=Clause(TEX115, "Table 2"),
    excel={system: table.twin for system, table in _HOLES.items()},
    words="by {max_particle_size}",
    units={"si": ("mm", "m3"), "us": ("in", "ft3")},
    example=((0.75, "US"), 0.075),
)
def min_hole_volume(max_particle_size: ParticleSize, units: System) -> float | None:
    """Smallest test hole for a particle size: m3 (SI) or ft3 (US). Blank beyond the table."""
    return _HOLES["si" if is_si(units) else "us"].lookup(max_particle_size)


@equation(
    cite=Clause(TEX115, "Table 2"),
    excel={system: table.twin for system, table in _SAMPLES.items()},
    words="by {max_particle_size}",
    units={"si": ("mm", "g"), "us": ("in", "g")},
    example=((12.5, "SI"), 300),
)
def min_moisture_sample(max_particle_size: ParticleSize, units: System) -> float | None:
    """Smallest water content specimen for a particle size, g. Blank beyond the table."""
    return _SAMPLES["si" if is_si(units) else "us"].lookup(max_particle_size)


@equation(
    cite=(Clause(TEX115, "10.2"), Clause(TEX115, "12.2.8")),
    excel=status_twin('{trials}>=IF({new_source}="yes",5,3)'),
    words="{trials} ≥ 3, or 5 if {new_source}",
    example=((3, "yes"), "CHECK"),
)
def check_sand_trials(trials: Positive, new_source: Text | None = None) -> str:
    """OK if the bulk density of the sand was found often enough: three times, or five for a new source.

    trials: Trials run.
    new_source: "yes" for sand from a source not used before.
    """
    return status(trials >= (5 if (new_source or "").lower() == "yes" else 3))
