"""Comparisons with a limit. Each reads OK or CHECK, and is blank while it lacks a reading."""

from soilsheet.standards.citation import D1556, TEX115, Clause
from soilsheet.standards.equation import (
    EquationGroup,
    NonNegative,
    Number,
    Positive,
    PositiveSeries,
    Series,
    WaterContent,
    WaterDensity,
    given,
)
from soilsheet.standards.soil import zero_air_voids

equation = EquationGroup("SOIL_CHECK_")

OK, CHECK = "OK", "CHECK"

# No ordinary soil's particles are heavier, so a point beyond this is wrong whatever the soil.
HEAVIEST_SOLIDS = 3.0
# In multiples of the density of water. Anything lighter is a slip of unit, not a fill.
LIGHTEST_SOIL = 0.2


def status(passed: bool) -> str:
    return OK if passed else CHECK


def within(value: float, limit: float) -> bool:
    """value <= limit, ignoring binary noise: 7.60 - 7.55 is 0.05."""
    return round(value - limit, 9) <= 0


def within_twin(value: str, limit: str) -> str:
    return f"ROUND({value}-({limit}),9)<=0"


def status_twin(*conditions: str) -> str:
    joined = conditions[0] if len(conditions) == 1 else f"AND({','.join(conditions)})"
    return f'IF({joined},"{OK}","{CHECK}")'


@equation(
    excel=status_twin(within_twin("{minimum}", "{value}")), words="{value} ≥ {minimum}", example=((1400, 1415), CHECK)
)
def at_least(value: Number, minimum: Number) -> str:
    """OK if a value reaches a minimum.

    value: The value to check.
    minimum: The least that is allowed.
    """
    return status(within(minimum, value))


@equation(excel=status_twin(within_twin("{value}", "{maximum}")), words="{value} ≤ {maximum}", example=((5, 5), OK))
def at_most(value: Number, maximum: Number) -> str:
    """OK if a value does not pass a maximum.

    value: The value to check.
    maximum: The most that is allowed.
    """
    return status(within(value, maximum))


@equation(excel=status_twin("ROUND({value}-({limit}),9)<0"), words="{value} < {limit}", example=((2, 2), CHECK))
def below(value: Number, limit: Number) -> str:
    """OK if a value stays under a limit.

    value: The value to check.
    limit: The first value that is not allowed.
    """
    return status(not within(limit, value))


@equation(
    excel=status_twin(within_twin("{minimum}", "{value}"), within_twin("{value}", "{maximum}")),
    words="{minimum} ≤ {value} ≤ {maximum}",
    example=((97.3, 91.8, 104.1), OK),
)
def between(value: Number, minimum: Number, maximum: Number) -> str:
    """OK if a value lies in a range, ends included.

    value: The value to check.
    minimum: The lower end.
    maximum: The upper end.
    """
    return status(within(minimum, value) and within(value, maximum))


@equation(
    excel=status_twin(within_twin("ABS({first}-{second})", "{tolerance}")),
    words="{first} within {tolerance} of {second}",
    example=((7.6, 7.55, 0.05), OK),
)
def agree(first: Number, second: Number, tolerance: NonNegative) -> str:
    """OK if two values differ by no more than a tolerance.

    first: One value.
    second: The other, in the same unit.
    tolerance: The largest difference allowed.
    """
    return status(within(abs(first - second), tolerance))


@equation(
    excel=status_twin(within_twin("ABS({first}-{second})/{base}*100", "{percent}")),
    words="{first} − {second} within {percent} % of {base}",
    example=((2850, 2830, 2830, 0.5), CHECK),
)
def agree_percent(first: Number, second: Number, base: Positive, percent: NonNegative) -> str:
    """OK if two values differ by no more than a percentage of a third.

    first: One value.
    second: The other, in the same unit.
    base: The value that the percentage is of.
    percent: The largest difference allowed, %.
    """
    return status(within(abs(first - second) / base * 100, percent))


@equation(
    cite=(Clause(D1556, "A1.2.3.6"), Clause(D1556, "A2.3.5"), Clause(TEX115, "11.1.10"), Clause(TEX115, "12.2.8")),
    excel=status_twin(
        within_twin("MAX(MAX({values})/AVERAGE({values})-1,1-MIN({values})/AVERAGE({values}))*100", "{percent}")
    ),
    words="each {values} within {percent} % of the mean",
    example=(([1780, 1800, 1820], 1), CHECK),
)
def near_mean(values: PositiveSeries, percent: NonNegative) -> str:
    """OK if every trial is within a percentage of the mean.

    values: A range with one cell per trial.
    percent: The largest departure allowed, %.
    """
    numbers = given(values)
    average = sum(numbers[1:], numbers[0]) / len(numbers)
    return status(all(within(abs(number - average) / average * 100, percent) for number in numbers))


@equation(
    excel=status_twin("COUNT({masses})=COUNT({containers})"),
    words="as many {containers} as {masses}",
    example=(([21.18, 21.28], [2.55, None]), CHECK),
)
def containers(masses: Series, containers: Series) -> str:
    """OK if every weighing has a container mass; blank if none has.

    masses: The weighings, with their containers.
    containers: The container masses.
    """
    return status(len(given(masses)) == len(given(containers)))


@equation(
    cite=(Clause(D1556, "6.2"), Clause(TEX115, "4.1"), Clause(TEX115, "10.4")),
    excel=status_twin("INT({tested})>=INT({calibrated})", "INT({tested})-INT({calibrated})<={days}"),
    words="{calibrated} at most {days} days before the test",
    example=((46100, 46085, 14), CHECK),
)
def age(tested: Positive, calibrated: Positive, days: NonNegative) -> str:
    """OK if a calibration was made on or before the day of the test, and recently enough.

    tested: Date of the test.
    calibrated: Date of the calibration.
    days: The greatest age allowed, in days.
    """
    return status(0 <= int(tested) - int(calibrated) <= days)


@equation(
    cite=Clause(D1556, "Note 1"),
    excel=status_twin(within_twin("{dry_density}", "3*{water_density}/(1+{water_content}*3/100)")),
    blank='{specific_gravity}<>""',
    words="{dry_density} ≤ zero air voids at {water_content}, if no gravity is given",
    example=((2.1, 15, 1), CHECK),
)
def air_voids(
    dry_density: Positive,
    water_content: WaterContent,
    water_density: WaterDensity,
    specific_gravity: Positive | None = None,
) -> str | None:
    """OK if a test is not above zero air voids at an assumed specific gravity of 3.0.

    dry_density: Dry density.
    specific_gravity: If known, this check is blank: check the saturation instead.
    """
    if specific_gravity is not None:
        return None
    return status(within(dry_density, zero_air_voids(water_content, HEAVIEST_SOLIDS, water_density)))


@equation(
    excel=status_twin(
        "{dry_density}>=0.2*{water_density}",
        '{dry_density}<IF({specific_gravity}="",3,{specific_gravity})*{water_density}',
    ),
    words="0.2 ≤ {dry_density} / {water_density} < Gs, else 3.0",
    example=((274.3, 62.43), CHECK),
)
def possible(dry_density: Number, water_density: WaterDensity, specific_gravity: Positive | None = None) -> str:
    """OK if a soil can have this dry density: at least 0.2 times water, and lighter than its own particles.

    dry_density: Dry density.
    specific_gravity: Of the particles; 3.0 is assumed if blank.
    """
    heaviest = (specific_gravity or HEAVIEST_SOLIDS) * water_density
    return status(LIGHTEST_SOIL * water_density <= dry_density < heaviest)
