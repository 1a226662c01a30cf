"""ASTM D4254-00: minimum index density and relative density."""

import math
from collections.abc import Callable, Sequence
from typing import Annotated, Any

from soilsheet.standards import water
from soilsheet.standards.checks import status, status_twin, within, within_twin
from soilsheet.standards.citation import D4254, Clause
from soilsheet.standards.equation import (
    EquationGroup,
    NonNegative,
    Number,
    Parameter,
    Positive,
    System,
    Text,
    given,
    is_si,
    require,
)
from soilsheet.standards.rounding import rounded_twin, to_places
from soilsheet.standards.soil import Divisor
from soilsheet.standards.tables import SIEVE_ALLOWANCE, ParticleSize, SizeTable

equation = EquationGroup("SOIL_D4254_")

MOST_TRIALS = 6

Method = Annotated[str, Parameter(text=True, help='"A", "B" or "C"; A governs if blank (1.4).')]
Trials = Annotated[Sequence[float | None], Parameter("series", floor=">0", help="The density of each trial.")]
Loosest = Annotated[float, Parameter(floor=">0", help="Minimum index density or unit weight.")]
Densest = Annotated[float, Parameter(floor=">0", help="Maximum index density or unit weight.")]
InPlace = Annotated[float, Parameter(floor=">0", help="Dry density or unit weight of the soil, in the same unit.")]
Voids = Annotated[float, Parameter(floor=">0", help="Void ratio of the soil.")]
MostVoids = Annotated[float, Parameter(floor=">0", help="Maximum index void ratio.")]
LeastVoids = Annotated[float, Parameter(floor=">0", help="Minimum index void ratio.")]

_KNOWN_METHOD = 'OR({method}="",{method}="A",{method}="B",{method}="C")'


def _method(method: str | None) -> str:
    letter = (method or "A").upper()
    require(letter in ("A", "B", "C"), "the method must be A, B or C")
    return letter


def _ordered(low: float, high: float) -> None:
    require(high > low, "the maximum is not above the minimum")


@equation(
    cite=(Clause(D4254, "3.2.7", "2"), Clause(D4254, "3.2.7", "3")),
    excel="{maximum}*({dry_density}-{minimum})/({dry_density}*({maximum}-{minimum}))*100",
    valid="{maximum}>{minimum}",
    refusal="the maximum is not above the minimum",
    example=((100, 90, 110), 55),
)
def relative_density(dry_density: InPlace, minimum: Loosest, maximum: Densest) -> float:
    """Relative density, %, from densities or unit weights."""
    _ordered(minimum, maximum)
    return maximum * (dry_density - minimum) / (dry_density * (maximum - minimum)) * 100


@equation(
    cite=Clause(D4254, "3.2.7", "1"),
    excel="({maximum}-{void_ratio})/({maximum}-{minimum})*100",
    valid="{maximum}>{minimum}",
    refusal="the maximum is not above the minimum",
    example=((0.6, 0.5, 0.9), 75),
)
def relative_density_voids(void_ratio: Voids, minimum: LeastVoids, maximum: MostVoids) -> float:
    """Relative density, %, from void ratios."""
    _ordered(minimum, maximum)
    return (maximum - void_ratio) / (maximum - minimum) * 100


@equation(
    cite=(Clause(D4254, "3.2.8", "4"), Clause(D4254, "3.2.8", "5")),
    excel="({dry_density}-{minimum})/({maximum}-{minimum})*100",
    valid="{maximum}>{minimum}",
    refusal="the maximum is not above the minimum",
    example=((100, 90, 110), 50),
)
def density_index(dry_density: InPlace, minimum: Loosest, maximum: Densest) -> float:
    """Density index, %. It is not the relative density."""
    _ordered(minimum, maximum)
    return (dry_density - minimum) / (maximum - minimum) * 100


@equation(
    cite=Clause(D4254, "3.2.8", "4"),
    excel="({maximum}-{void_ratio})/({maximum}-{minimum})*(1+{minimum})/(1+{void_ratio})*100",
    valid="{maximum}>{minimum}",
    refusal="the maximum is not above the minimum",
    example=((0.6, 0.5, 0.9), 70.3125),
)
def density_index_voids(void_ratio: Voids, minimum: LeastVoids, maximum: MostVoids) -> float:
    """Density index, %, from void ratios."""
    _ordered(minimum, maximum)
    return density_index(1 / (1 + void_ratio), 1 / (1 + maximum), 1 / (1 + minimum))


@equation(
    cite=Clause(D4254, "3.2.7", "2"),
    excel="{maximum}*{minimum}/({maximum}-{target}/100*({maximum}-{minimum}))",
    valid="{maximum}>{minimum},{maximum}>{target}/100*({maximum}-{minimum})",
    words="the equation for Dd solved at {target}",
    example=((55, 90, 110), 100),
)
def required_density(target: NonNegative, minimum: Loosest, maximum: Densest) -> float:
    """Dry density that gives a relative density.

    target: The relative density wanted, %.
    """
    _ordered(minimum, maximum)
    divisor = maximum - target / 100 * (maximum - minimum)
    require(divisor > 0, "no density gives that relative density")
    return maximum * minimum / divisor


@equation(
    cite=Clause(D4254, "10.2", "10"),
    excel="100/({retained}/{coarse_gravity}+(100-{retained})/{fine_gravity})",
    valid="{retained}<=100",
    example=((40, 2.5, 3), 2.7777778),
)
def average_specific_gravity(retained: NonNegative, coarse_gravity: Positive, fine_gravity: Positive) -> float:
    """Average specific gravity of a soil with particles on both sides of the No. 4 sieve.

    retained: Retained on the No. 4 sieve, %.
    coarse_gravity: Apparent specific gravity of the retained part.
    fine_gravity: Specific gravity of the passing part.
    """
    require(retained <= 100, "more than 100 % is retained")
    return 1 / (retained / (100 * coarse_gravity) + (100 - retained) / (100 * fine_gravity))


def _agreeing(densities: Trials, method: str | None) -> list[float]:
    """The largest set whose range is at most 1 % of its mean, the tightest on a tie.

    The best set is always a run of the sorted values: swapping its lowest for a skipped one only tightens it.
    """
    ordered = sorted(given(densities))
    for size in range(len(ordered), 2 if _method(method) == "C" else 1, -1):
        runs = [ordered[start : start + size] for start in range(len(ordered) - size + 1)]
        tightest = min(runs, key=_spread)
        if _spread(tightest) <= 0.01:
            return tightest
    return []


def _spread(run: list[float]) -> float:
    return float(round((run[-1] - run[0]) / (sum(run) / len(run)), 9))


def _ranked(rank: int) -> str:
    return f"SMALL({{densities}},{rank})"


def _run_mean(first: int, last: int) -> str:
    return f"({'+'.join(_ranked(rank) for rank in range(first, last + 1))})/{last - first + 1}"


def _agreeing_twin(pick: Callable[[int, int], str]) -> str:
    """Try every run of the sorted trials, longest first, and apply `pick` to the ranks of the one chosen."""
    formula = '""'
    for size in range(2, MOST_TRIALS + 1):
        runs = [(first, first + size - 1) for first in range(1, MOST_TRIALS - size + 2)]
        spreads = ",".join(f"IFERROR(ROUND(({_ranked(b)}-{_ranked(a)})/({_run_mean(a, b)}),9),1)" for a, b in runs)
        # The run's position rides in the digits below the spread, so that one MIN finds both.
        keyed = ",".join(
            f"IFERROR(ROUND(({_ranked(b)}-{_ranked(a)})/({_run_mean(a, b)})*10^9,0)*10+{a},10^12)" for a, b in runs
        )
        allowed = f"MIN({spreads})<=0.01" if size > 2 else f'AND({{method}}<>"C",MIN({spreads})<=0.01)'
        formula = f"IF({allowed},CHOOSE(RIGHT(MIN({keyed}))+0,{','.join(pick(a, b) for a, b in runs)}),{formula})"
    return formula


_AGREEING: dict[str, Any] = {"cite": Clause(D4254, "10.1.1"), "valid": _KNOWN_METHOD}
_TRIALS = ([1.5, 1.56, 1.51, 1.505],)


@equation(**_AGREEING, excel=_agreeing_twin(_run_mean), words="mean of the trials used", example=(_TRIALS, 1.505))
def min_index_density(densities: Trials, method: Method | None = None) -> float | None:
    """Mean of the trials that agree within 1 %. Blank unless two agree (three in Method C)."""
    run = _agreeing(densities, method)
    return sum(run) / len(run) if run else None


@equation(
    **_AGREEING,
    excel=_agreeing_twin(lambda first, _: _ranked(first)),
    words="largest set of {densities} with range ≤ 1 % of its mean",
    example=(_TRIALS, 1.5),
)
def lowest_agreeing(densities: Trials, method: Method | None = None) -> float | None:
    """Lowest of the trials that agree within 1 %."""
    return min(_agreeing(densities, method), default=None)


@equation(
    **_AGREEING, excel=_agreeing_twin(lambda _, last: _ranked(last)), words="of the same set", example=(_TRIALS, 1.51)
)
def highest_agreeing(densities: Trials, method: Method | None = None) -> float | None:
    """Highest of the trials that agree within 1 %."""
    return max(_agreeing(densities, method), default=None)


@equation(
    cite=Clause(D4254, "10.1.1"),
    excel='IF({lowest}="","no",IF(AND(ROUND({density}-{lowest},9)>=0,ROUND({density}-N({highest}),9)<=0),"yes","no"))',
    words="{density} from {lowest} to {highest}",
    example=((1.56, 1.5, 1.51), "no"),
)
def trial_used(density: Positive, lowest: Positive | None = None, highest: Positive | None = None) -> str:
    """Whether a trial is one of those averaged: yes or no.

    density: The density of this trial.
    lowest: Lowest of the trials that agree.
    highest: Highest of them.
    """
    used = lowest is not None and highest is not None and within(lowest, density) and within(density, highest)
    return "yes" if used else "no"


@equation(
    cite=Clause(D4254, "10.1.1"),
    excel=status_twin('{result}<>""'),
    words="two within 1 %; three in Method C",
    example=(([1.5, 1.56], None), "CHECK"),
)
def check_trials(densities: Trials, result: Positive | None = None) -> str:
    """OK if enough trials agree to give a result.

    result: The minimum index density found from them.
    """
    return status(result is not None)


@equation(
    cite=Clause(D4254, "10.1"),
    excel='IF({method}="C",IF({cylinder_volume}="","",{cylinder_volume}*{factor}),IF({mold_volume}="","",{mold_volume}))',
    valid=_KNOWN_METHOD,
    words="{mold_volume}; {cylinder_volume} in Method C",
    example=((1000, "C", 2830, 660), 660),
)
def soil_volume(
    soil_mass: Positive,
    method: Method | None = None,
    mold_volume: Positive | None = None,
    cylinder_volume: Positive | None = None,
    factor: Positive = 1,
) -> float | None:
    """Volume that a trial's soil fills: the mold, or the cylinder reading in Method C.

    soil_mass: Mass of soil; the result is blank for a trial that was not run.
    mold_volume: Calibrated volume of the mold.
    cylinder_volume: Volume read on the graduated cylinder.
    factor: Turns the cylinder's unit into the mold's; 1 if left out.
    """
    if _method(method) != "C":
        return mold_volume
    return None if cylinder_volume is None else cylinder_volume * factor


@equation(
    cite=Clause(D4254, "9.4.1"),
    excel={
        "si": status_twin(within_twin("ABS({soil_mass}-1000)", "1")),
        "us": status_twin(within_twin("ABS({soil_mass}*453.59237-1000)", "1")),
    },
    blank='{method}<>"C"',
    words="{soil_mass} is 1000 ± 1 g",
    units={"si": ("g", ""), "us": ("lb", "")},
    example=((1002, "SI", "C"), "CHECK"),
)
def check_cylinder_mass(soil_mass: Positive, units: System, method: Method) -> str | None:
    """OK if a Method C trial used 1000 g of sand, give or take 1 g.

    soil_mass: Mass of the sand: g (SI) or lb (US).
    """
    grams = soil_mass * (1 if is_si(units) else 453.59237)
    return status(within(abs(grams - 1000), 1)) if method.upper() == "C" else None


_LARGEST = {"si": {"A": 75, "B": 19, "C": 9.5}, "us": {"A": 3, "B": 0.75, "C": 0.375}}


@equation(
    cite=Clause(D4254, "1.5"),
    excel={
        system: status_twin(
            f'{{max_particle_size}}<={SIEVE_ALLOWANCE}*IF({{method}}="C",{top["C"]},IF({{method}}="B",{top["B"]},{top["A"]}))'
        )
        for system, top in _LARGEST.items()
    },
    valid=_KNOWN_METHOD,
    words="{max_particle_size} ≤ 3, 3/4 or 3/8 in (A, B, C)",
    units={"si": ("mm", ""), "us": ("in", "")},
    example=((25, "SI", "B"), "CHECK"),
)
def check_size(max_particle_size: ParticleSize, units: System, method: Method | None = None) -> str:
    """OK if the method takes particles of this size."""
    return status(max_particle_size <= SIEVE_ALLOWANCE * _LARGEST["si" if is_si(units) else "us"][_method(method)])


@equation(
    cite=(Clause(D4254, "1.5.1"), Clause(D4254, "1.5.3")),
    excel=status_twin(within_twin("{retained}", "{limit}")),
    blank='IF({method}="","A",{method})<>{applies_to}',
    valid=_KNOWN_METHOD,
    words="{retained} ≤ {limit} in Method {applies_to}",
    example=((12, 10, "C", "C"), "CHECK"),
)
def check_retained(retained: NonNegative, limit: Number, applies_to: Text, method: Method | None = None) -> str | None:
    """OK if no more is retained on a sieve than one method allows; blank for the other methods.

    retained: Retained on the sieve, %.
    limit: 30 on the 1 1/2 in sieve in Method A; 10 on the No. 10 sieve in Method C.
    applies_to: The method that has this limit.
    """
    return status(within(retained, limit)) if (method or "A").upper() == applies_to.upper() else None


_SIZES = {"si": (4.75, 9.5, 19, 38.1, 75), "us": (0.187, 0.375, 0.75, 1.5, 3)}
_SPECIMEN = {"si": (11, 11, 11, 34, 34), "us": (24.25, 24.25, 24.25, 74.96, 74.96)}
_MOLD = {"si": (2830, 2830, 2830, 14200, 14200), "us": (0.1, 0.1, 0.1, 0.5, 0.5)}
_DEVICE = {
    "si": ("13 mm spout", "25 mm spout", "scoop", "scoop", "shovel"),
    "us": ("1/2 in spout", "1 in spout", "scoop", "scoop", "shovel"),
}


def _table_1(size: float, units: str, column: dict[str, Any]) -> Any:
    system = "si" if is_si(units) else "us"
    return SizeTable(_SIZES[system], column[system]).lookup(size)


def _table_1_spec(column: dict[str, Any], si: str, us: str) -> dict[str, Any]:
    return {
        "cite": Clause(D4254, "Table 1"),
        "excel": {system: SizeTable(sizes, column[system]).twin for system, sizes in _SIZES.items()},
        "words": "by {max_particle_size}",
        "units": {"si": ("mm", si), "us": ("in", us)},
    }


@equation(**_table_1_spec(_SPECIMEN, "kg", "lb"), example=((37.5, "SI"), 34))
def specimen_mass(max_particle_size: ParticleSize, units: System) -> Any:
    """Specimen needed for a standard mold: kg (SI) or lb (US). Blank beyond the table."""
    return _table_1(max_particle_size, units, _SPECIMEN)


@equation(**_table_1_spec(_MOLD, "cm3", "ft3"), example=((0.75, "US"), 0.1))
def mold_size(max_particle_size: ParticleSize, units: System) -> Any:
    """Nominal volume of the mold to use: cm3 (SI) or ft3 (US). Blank beyond the table."""
    return _table_1(max_particle_size, units, _MOLD)


@equation(**_table_1_spec(_DEVICE, "", ""), example=((9.5, "SI"), "25 mm spout"))
def placing_device(max_particle_size: ParticleSize, units: System) -> Any:
    """What to place the soil with in Method A. Blank beyond the table."""
    return _table_1(max_particle_size, units, _DEVICE)


# A special mold is smaller than the small standard mold can be (6.3.1, 6.3.2).
_SPECIAL = {"si": 2787.55, "us": 0.0985}


@equation(
    cite=Clause(D4254, "7.3.3.1", "6"),
    excel={
        "si": f'IF({{mold_volume}}<{_SPECIAL["si"]},0.0024*{{mold_volume}},"")',
        "us": f'IF({{mold_volume}}<{_SPECIAL["us"]},149.83*{{mold_volume}},"")',
    },
    words="2.4 g per cm³ of {mold_volume}, if a special mold",
    units={"si": ("cm3", "kg"), "us": ("ft3", "lb")},
    example=((1000, "SI"), 2.4),
)
def special_specimen_mass(mold_volume: Positive, units: System) -> float | None:
    """Specimen needed for a special mold: kg (SI) or lb (US). Blank for a standard mold.

    mold_volume: Volume of the mold: cm3 (SI) or ft3 (US).
    """
    if is_si(units):
        return 0.0024 * mold_volume if mold_volume < _SPECIAL["si"] else None
    return 149.83 * mold_volume if mold_volume < _SPECIAL["us"] else None


@equation(
    cite=(Clause(D4254, "7.3"), Clause(D4254, "7.4")),
    excel={
        system: f'IF({{method}}="C",{mass},IF({{special}}="",IF({{tabled}}="","",{{tabled}}),{{special}}))'
        for system, mass in (("si", 1.5), ("us", 3.3))
    },
    valid=_KNOWN_METHOD,
    words="{special}, else {tabled}; 1.5 kg in Method C",
    units={"si": ("kg", "kg", "kg"), "us": ("lb", "lb", "lb")},
    example=(("SI", "A", None, 11), 11),
)
def required_specimen_mass(
    units: System, method: Method | None = None, special: Positive | None = None, tabled: Positive | None = None
) -> float | None:
    """Specimen needed for the method and mold in use: kg (SI) or lb (US).

    special: From SOIL_D4254_SPECIAL_SPECIMEN_MASS.
    tabled: From SOIL_D4254_SPECIMEN_MASS.
    """
    if _method(method) == "C":
        return 1.5 if is_si(units) else 3.3
    return tabled if special is None else special


@equation(
    cite=(Clause(D4254, "Table 1"), Clause(D4254, "7.3.3")),
    excel=status_twin(
        f"OR({within_twin('{tabled}', '{small_mold}')},{within_twin('0.985*{tabled}', '{mold_volume}')})"
    ),
    words="{mold_volume} is the large mold where {tabled} is",
    example=((2830, 14200, 2830), "CHECK"),
)
def check_mold(mold_volume: Positive, tabled: Positive, small_mold: Positive) -> str:
    """OK unless the soil needs the large mold and a smaller one was used.

    mold_volume: Volume of the mold used.
    tabled: From SOIL_D4254_MOLD_SIZE.
    small_mold: Nominal volume of the small standard mold: 2830 cm3 or 0.1 ft3.
    """
    return status(within(tabled, small_mold) or within(0.985 * tabled, mold_volume))


_STANDARD_MOLDS = {"si": (2830, 14200), "us": (0.1, 0.5)}


def _standard_mold_twin(small: float, large: float) -> str:
    near = (within_twin(f"ABS({{mold_volume}}/{nominal}-1)", "0.015") for nominal in (small, large))
    return status_twin(f'OR({",".join(near)},AND({{method}}="B",{{mold_volume}}<{small}))')


@equation(
    cite=(Clause(D4254, "1.4"), Clause(D4254, "6.3.1")),
    excel={system: _standard_mold_twin(*molds) for system, molds in _STANDARD_MOLDS.items()},
    blank='{method}="C"',
    valid=_KNOWN_METHOD,
    words="{mold_volume} within 1.5 % of a standard mold",
    units={"si": ("cm3", ""), "us": ("ft3", "")},
    example=((2382, "SI", "A"), "CHECK"),
)
def check_standard_mold(mold_volume: Positive, units: System, method: Method | None = None) -> str | None:
    """OK if a mold is within 1.5 % of a standard one, or is a smaller special mold in Method B. Blank in Method C.

    mold_volume: Volume of the mold: cm3 (SI) or ft3 (US).
    """
    if _method(method) == "C":
        return None
    molds = _STANDARD_MOLDS["si" if is_si(units) else "us"]
    special = _method(method) == "B" and mold_volume < molds[0]
    return status(special or any(within(abs(mold_volume / nominal - 1), 0.015) for nominal in molds))


@equation(
    cite=Clause(D4254, "7.3.3"),
    excel=status_twin("ROUND({retained}-10,9)<0"),
    words="{retained} < 10, if a special mold",
    example=((10, 2.4), "CHECK"),
)
def check_special_mold(retained: NonNegative, special_specimen_mass: Positive) -> str:
    """OK if a soil is fine enough for a special mold.

    retained: Retained on the 3/8 in sieve, %.
    special_specimen_mass: From SOIL_D4254_SPECIAL_SPECIMEN_MASS, which is blank for a standard mold.
    """
    return status(not within(10, retained))


@equation(
    cite=Clause(D4254, "8.1.1"),
    excel="PI()/4*{diameter}^2*{height}/{divisor}",
    words="π/4 × {diameter}² × {height}",
    example=((200, 100, 1000), 3141.5927),
)
def measured_volume(diameter: Positive, height: Positive, divisor: Divisor = 1) -> float:
    """Volume of a mold from its dimensions.

    diameter: Mean inside diameter.
    height: Mean inside height, in the same unit.
    divisor: 1000 for mm to cm3; 1728 for in to ft3; leave out if the units are consistent.
    """
    return math.pi / 4 * diameter**2 * height / divisor


# mL per gram from 15 to 30 C. Our copy reads 1.00129 at 19 C, between 1.00140 and 1.00180.
_TABLE_2 = (
    1.00090, 1.00106, 1.00122, 1.00140, 1.00159, 1.00180, 1.00201, 1.00223,
    1.00246, 1.00271, 1.00296, 1.00322, 1.00350, 1.00378, 1.00407, 1.00437,
)  # fmt: skip


def _table_2_twin(degrees: str) -> str:
    whole = rounded_twin(degrees, 0)
    table = f"CHOOSE({whole}-14,{','.join(map(str, _TABLE_2))})"
    return f"IF(AND({whole}>=15,{whole}<=30),{table},1/{water.grams_per_millilitre_twin(degrees)})"


@equation(
    cite=Clause(D4254, "Table 2"),
    excel={system: _table_2_twin(degrees) for system, degrees in water.CELSIUS_TWIN.items()},
    valid=water.LIQUID_TWIN,
    words="at {temperature}, to the nearest °C",
    units={"si": ("°C", "mL/g"), "us": ("°F", "mL/g")},
    example=((19, "SI"), 1.00159),
)
def water_volume_per_gram(temperature: water.Temperature, units: System) -> float:
    """Volume of a gram of water, mL: Table 2 at the nearest degree C, and by formula outside 15 to 30 C."""
    degrees = water.celsius(temperature, units)
    whole = int(to_places(degrees, 0))
    return _TABLE_2[whole - 15] if 15 <= whole <= 30 else 1 / water.grams_per_millilitre(degrees)


@equation(
    cite=Clause(D4254, "8.1.2.1"),
    excel="{water_mass}*{volume_per_gram}/{divisor}",
    example=((2825, 1.0018), 2830.085),
)
def filled_volume(water_mass: Positive, volume_per_gram: Positive, divisor: Divisor = 1) -> float:
    """Volume of a mold from the water that fills it.

    water_mass: Mass of the water.
    volume_per_gram: From Table 2, mL/g.
    divisor: Leave out for g and cm3; 62.428 for lb and ft3.
    """
    return water_mass * volume_per_gram / divisor


_RANGES = {"operator": 1.4, "laboratories": 6.9, "single tests": 7.3}


def _precision_twin(scale: str) -> str:
    limit = 'IF({basis}="operator",1.4,IF({basis}="laboratories",6.9,7.3))'
    return status_twin(within_twin(f"ABS({{first}}-{{second}}){scale}", limit))


@equation(
    cite=(Clause(D4254, "Table 3"), Clause(D4254, "Table 4")),
    excel={"si": _precision_twin("*62.428"), "us": _precision_twin("")},
    valid='OR({basis}="operator",{basis}="laboratories",{basis}="single tests")',
    example=((98.2, 96.5, "operator", "US"), "CHECK"),
)
def check_precision(first: Positive, second: Positive, basis: Text, units: System) -> str:
    """OK if two results are within the acceptable range, which was found for one poorly graded sand by Method A.

    first: One result: Mg/m3 (SI) or lbf/ft3 (US).
    second: The other result.
    basis: "operator" or "laboratories" (Table 3), or "single tests" from two laboratories (Table 4).
    """
    require(basis.lower() in _RANGES, 'the basis must be "operator", "laboratories" or "single tests"')
    return status(within(abs(first - second) * (62.428 if is_si(units) else 1), _RANGES[basis.lower()]))
