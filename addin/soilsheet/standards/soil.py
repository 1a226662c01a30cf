"""Relations between mass, volume and water that several standards share."""

from typing import Annotated

from soilsheet.standards.citation import D1556, D4254, D4564, D5030, TEX115, UFC, Clause
from soilsheet.standards.equation import (
    EquationGroup,
    NonNegative,
    Number,
    Parameter,
    Positive,
    Series,
    Sign,
    SpecificGravity,
    Text,
    WaterContent,
    WaterDensity,
    given,
    require,
)

equation = EquationGroup("SOIL_")

Divisor = Annotated[
    float, Parameter(floor=">0", help="Leave out if the units are consistent; 1000 for kg with m3 and Mg/m3.")
]


@equation(
    cite=(Clause(D1556, "7.1.9"), Clause(D4564, "Fig. 2"), Clause(TEX115, "14.28")),
    excel="{gross_mass}-N({container_mass})",
    valid="{gross_mass}>N({container_mass})",
    refusal="the container is as heavy as the container with its contents",
    words="{gross_mass} − {container_mass}",
    example=((24.06, 2.16), 21.9),
)
def net_mass(gross_mass: Positive, container_mass: NonNegative | None = None) -> float:
    """Mass of a container's contents.

    gross_mass: Contents with their container.
    container_mass: The empty container; blank means that there is none.
    """
    net = gross_mass if container_mass is None else gross_mass - container_mass
    require(net > 0, "the container is as heavy as the container with its contents, or heavier")
    return net


@equation(
    cite=(Clause(D4254, "9.2.4"), Clause(D5030, "15.1", "15"), Clause(D5030, "15.8", "24"), Clause(TEX115, "20.3")),
    excel="{whole}-{part}",
    valid="{whole}>{part}",
    refusal="the part taken away is as large as the whole",
    example=((12.42, 2.18), 10.24),
)
def remainder(whole: Positive, part: NonNegative) -> float:
    """What is left of a mass or volume without a part of it, such as a tare. Both are required.

    whole: The larger mass or volume.
    part: The part to take away, in the same unit.
    """
    require(whole > part, "the part taken away is as large as the whole, or larger")
    return whole - part


@equation(
    cite=(Clause(D1556, "7.1.8"), Clause(D1556, "A1.2.3.5"), Clause(TEX115, "14.27"), Clause(TEX115, "11.1.9")),
    excel="{before}-{after}",
    valid="{before}>{after}",
    refusal="the mass after is not less than the mass before",
    example=((5000, 788), 4212),
)
def mass_used(before: Positive, after: NonNegative) -> float:
    """Mass poured out of an apparatus.

    before: Mass before pouring.
    after: Mass after pouring.
    """
    require(before > after, "the mass after is not less than the mass before")
    return before - after


@equation(
    cite=(Clause(D4564, "10.2"), Clause(TEX115, "20.2")),
    excel="{wet}-{dry}",
    valid="{wet}>={dry}",
    refusal="the dry mass is above the wet mass",
    example=((12.61, 12.42), 0.19),
)
def water_mass(wet: Positive, dry: Positive) -> float:
    """Mass of water lost in drying.

    wet: Mass before drying.
    dry: Mass after drying, in the same pan.
    """
    require(wet >= dry, "the dry mass is above the wet mass")
    return wet - dry


@equation(
    cite=(Clause(D1556, "7.1.11"), Clause(D4564, "10.2"), Clause(D5030, "15.11", "28"), Clause(TEX115, "20.4")),
    excel="({wet}-{dry})/({dry}-{tare})*100",
    valid="{wet}>={dry},{dry}>{tare}",
    refusal="the moist, dry and pan masses do not fall in that order",
    example=((270, 250, 50), 10),
)
def water_content(wet: Positive, dry: Positive, tare: NonNegative) -> float:
    """Water content, % of dry mass.

    wet: Moist specimen with its pan.
    dry: Dried specimen with its pan.
    tare: The empty pan; 0 if the masses are net.
    """
    water = water_mass(wet, dry)
    require(dry > tare, "the pan is as heavy as the dry specimen with its pan, or heavier")
    return water / (dry - tare) * 100


@equation(
    cite=(Clause(D1556, "7.1.11"), Clause(D4564, "10.2"), Clause(D5030, "15.10", "27")),
    excel="{part}/{whole}*100",
    example=((47, 500), 9.4),
)
def percent_of(part: NonNegative, whole: Positive) -> float:
    """One quantity as a percentage of another.

    part: The quantity to express.
    whole: The quantity that is 100 %, in the same unit.
    """
    return part / whole * 100


@equation(
    cite=(
        Clause(D1556, "8.3", "2"),
        Clause(D4564, "10.2"),
        Clause(D5030, "15.7", "23"),
        Clause(D5030, "15.8", "25"),
        Clause(TEX115, "15.2"),
    ),
    excel="{wet_mass}/(1+{water_content}/100)",
    example=((3300, 10), 3000),
)
def dry_mass(wet_mass: Positive, water_content: WaterContent) -> float:
    """Dry mass of moist soil.

    wet_mass: Moist mass without a container, or moist mass per unit depth.
    """
    return wet_mass / (1 + water_content / 100)


@equation(
    cite=(Clause(D5030, "14.9", "14"), Clause(D5030, "15.6", "22"), Clause(D1556, "8.4"), Clause(TEX115, "7.1")),
    excel="{wet_density}/(1+{water_content}/100)",
    example=((126, 12), 112.5),
)
def dry_density(wet_density: Positive, water_content: WaterContent) -> float:
    """Dry density from wet density and water content.

    wet_density: Wet density or unit weight, in any unit.
    """
    return dry_mass(wet_density, water_content)


@equation(cite=Clause(D4564, "Fig. A1.1"), excel="{dry}*(1+{water_content}/100)", example=((112.5, 12), 126))
def wet_from_dry(dry: Positive, water_content: WaterContent) -> float:
    """Wet mass or density from the dry one.

    dry: Dry mass or dry density.
    """
    return dry * (1 + water_content / 100)


@equation(
    cite=(
        Clause(D1556, "8.4", "3"),
        Clause(D1556, "A2.4.1", "A2.1"),
        Clause(D4254, "10.1", "7"),
        Clause(D5030, "14.8", "12, 13"),
        Clause(D5030, "15.5", "20, 21"),
        Clause(TEX115, "13.1"),
        Clause(TEX115, "15.3"),
        Clause(TEX115, "15.4"),
        Clause(TEX115, "20.5"),
    ),
    excel="{mass}/{volume}/{divisor}",
    example=((516, 0.258, 1000), 2),
)
def density(mass: Positive, volume: Positive, divisor: Divisor = 1) -> float:
    """Density: mass over volume.

    mass: Wet or dry mass.
    volume: The volume that it filled.
    """
    return mass / volume / divisor


@equation(
    cite=(
        Clause(D1556, "A1.2.4.3"),
        Clause(D5030, "14.4", "4, 5"),
        Clause(D5030, "14.5", "8"),
        Clause(TEX115, "11.2.2"),
    ),
    excel="{mass}/{density}/{divisor}",
    example=((42, 2.1, 1000), 0.02),
)
def volume_from_mass(mass: NonNegative, density: Positive, divisor: Divisor = 1) -> float:
    """Volume of a mass of sand, water or mortar: mass over density.

    mass: The mass used.
    density: Its density.
    """
    return mass / density / divisor


@equation(
    cite=(Clause(D1556, "A1.2.4.1"), Clause(D4564, "A1.8.2")),
    excel="{density}*{volume}*{multiplier}",
    example=((91.8, 12.66), 1162.188),
)
def mass_from_volume(density: Positive, volume: Positive, multiplier: Divisor = 1) -> float:
    """Mass that fills a volume at a density.

    density: The density.
    volume: The volume.
    """
    return density * volume * multiplier


@equation(
    cite=(Clause(D1556, "9.1.5"), Clause(D4254, "10.1.2", "8")),
    excel="{density}*{factor}",
    example=((2, 9.807), 19.614),
)
def unit_weight(density: Positive, factor: Positive) -> float:
    """Unit weight from density.

    density: The density.
    factor: From g/cm3 or Mg/m3: 9.807 for kN/m3, 62.43 for lbf/ft3. From lb/ft3: 1.
    """
    return density * factor


@equation(
    cite=(Clause(D5030, "14.4", "6, 7"), Clause(D4254, "10.1")),
    excel="{volume}*{factor}",
    example=((100, 0.13368), 13.368),
)
def scaled_volume(volume: Positive, factor: Positive) -> float:
    """A volume in another unit, by a standard's own constant.

    volume: The volume as measured.
    factor: 0.13368 from US gallons to ft3; 0.001 from litres to m3.
    """
    return volume * factor


@equation(
    cite=Clause(D4254, "10.2", "9"),
    excel="{specific_gravity}*{water_density}/{dry_density}-1",
    valid="{specific_gravity}*{water_density}>{dry_density}",
    refusal="the soil is denser than its own particles",
    example=((1.5, 2.7, 1), 0.8),
)
def void_ratio(dry_density: Positive, specific_gravity: SpecificGravity, water_density: WaterDensity) -> float:
    """Void ratio at a dry density.

    dry_density: Dry density.
    """
    require(specific_gravity * water_density > dry_density, "the soil is denser than its own particles")
    return specific_gravity * water_density / dry_density - 1


@equation(
    cite=Clause(D1556, "Note 1"),
    excel="{water_content}*{specific_gravity}/({specific_gravity}*{water_density}/{dry_density}-1)",
    valid="{specific_gravity}*{water_density}>{dry_density}",
    refusal="the soil is denser than its own particles",
    words="{water_content} × {specific_gravity} / void ratio",
    example=((1.8, 15, 2.7, 1), 81),
)
def saturation(
    dry_density: Positive, water_content: WaterContent, specific_gravity: SpecificGravity, water_density: WaterDensity
) -> float:
    """Degree of saturation, %.

    dry_density: Dry density.
    """
    return water_content * specific_gravity / void_ratio(dry_density, specific_gravity, water_density)


@equation(
    cite=Clause(D1556, "Note 1"),
    excel="{specific_gravity}*{water_density}/(1+{water_content}*{specific_gravity}/100)",
    example=((10, 2.5, 1), 2),
)
def zero_air_voids(
    water_content: WaterContent, specific_gravity: SpecificGravity, water_density: WaterDensity
) -> float:
    """Dry density at which soil of this water content holds no air."""
    return specific_gravity * water_density / (1 + water_content * specific_gravity / 100)


@equation(
    cite=Clause(UFC, "", "3-7"),
    excel="100/({oversize_percent}/({specific_gravity}*{water_density})+(100-{oversize_percent})/{fine_density})",
    valid="{oversize_percent}<100",
    refusal="the oversize is the whole sample",
    words="100 / ({oversize_percent}/({specific_gravity} × {water_density}) "
    "+ (100 − {oversize_percent})/{fine_density})",
    example=((1.5, 50, 2.5, 1), 1.875),
)
def oversize_density(
    fine_density: Positive,
    oversize_percent: NonNegative,
    specific_gravity: SpecificGravity,
    water_density: WaterDensity,
) -> float:
    """Laboratory maximum dry density corrected to the total material.

    fine_density: Maximum dry density of the finer fraction.
    oversize_percent: Oversize, % of the total dry mass.
    specific_gravity: Bulk specific gravity of the oversize particles.
    """
    require(oversize_percent < 100, "the oversize is the whole sample, or more")
    coarse, solid = oversize_percent / 100, specific_gravity * water_density
    return fine_density * solid / (fine_density * coarse + solid * (1 - coarse))


@equation(
    cite=Clause(UFC, "", "3-6"),
    excel="({oversize_percent}*{oversize_water}+(100-{oversize_percent})*{fine_water})/100",
    valid="{oversize_percent}<100",
    refusal="the oversize is the whole sample",
    example=((7.5, 9.4, 1), 6.889),
)
def oversize_water_content(
    fine_water: NonNegative, oversize_percent: NonNegative, oversize_water: NonNegative
) -> float:
    """Optimum water content corrected to the total material, %.

    fine_water: Optimum water content of the finer fraction, %.
    oversize_percent: Oversize, % of the total dry mass.
    oversize_water: Water content of the oversize particles, %.
    """
    require(oversize_percent < 100, "the oversize is the whole sample, or more")
    coarse = oversize_percent / 100
    return coarse * oversize_water + (1 - coarse) * fine_water


@equation(
    cite=Clause(UFC, "", "3-7"),
    excel="(100-{oversize_percent})/(100/{total_density}-{oversize_percent}/({specific_gravity}*{water_density}))",
    valid="{oversize_percent}<100,{total_density}*{oversize_percent}<100*{specific_gravity}*{water_density}",
    refusal="the oversize alone would fill the hole",
    words="(100 − {oversize_percent}) / (100/{total_density} "
    "− {oversize_percent}/({specific_gravity} × {water_density}))",
    example=((1.875, 50, 2.5, 1), 1.5),
)
def fine_density(
    total_density: Positive,
    oversize_percent: NonNegative,
    specific_gravity: SpecificGravity,
    water_density: WaterDensity,
) -> float:
    """Dry density in place corrected to the finer fraction, to compare with the laboratory maximum as measured.

    total_density: Dry density in place of the total material.
    oversize_percent: Oversize, % of the total dry mass.
    specific_gravity: Bulk specific gravity of the oversize particles.
    """
    coarse, solid = oversize_percent / 100, specific_gravity * water_density
    require(coarse < 1 and total_density * coarse < solid, "the oversize alone would fill the hole")
    return total_density * solid * (1 - coarse) / (solid - total_density * coarse)


@equation(
    cite=Clause(UFC, "", "3-6"),
    excel="(100*{total_water}-{oversize_percent}*{oversize_water})/(100-{oversize_percent})",
    valid="{oversize_percent}<100,100*{total_water}>={oversize_percent}*{oversize_water}",
    refusal="the oversize would hold more water than the whole sample",
    example=((8, 20, 2), 9.5),
)
def fine_water_content(total_water: NonNegative, oversize_percent: NonNegative, oversize_water: NonNegative) -> float:
    """Water content in place corrected to the finer fraction, %.

    total_water: Water content of the total material, %.
    oversize_percent: Oversize, % of the total dry mass.
    oversize_water: Water content of the oversize particles, %.
    """
    require(oversize_percent < 100, "the oversize is the whole sample, or more")
    in_fines = 100 * total_water - oversize_percent * oversize_water
    require(in_fines >= 0, "the oversize would hold more water than the whole sample")
    return in_fines / (100 - oversize_percent)


@equation(
    cite=Clause(D1556, "7.1.9"),
    excel='IF({sieve}="3/4 in",30,40)',
    words="30 on the 3/4 in sieve, else 40",
    example=((12, "3/4 in"), 30),
)
def oversize_limit(oversize_percent: NonNegative, sieve: Text | None = None) -> float:
    """Largest oversize percentage for which the correction holds.

    oversize_percent: The oversize found; the result is blank without it.
    sieve: "No. 4" or "3/4 in".
    """
    return 30 if (sieve or "").lower() == "3/4 in" else 40


@equation(
    cite=(Clause(D1556, "A1.2.3.6"), Clause(D1556, "A2.3.5"), Clause(TEX115, "11.1.11"), Clause(TEX115, "12.2.10")),
    excel="AVERAGE({values})",
    words="mean of {values}",
    example=(([1799, None, 1805],), 1802),
)
def mean(values: Series) -> float:
    """Mean of the trials that were run.

    values: A range; blank cells are left out.
    """
    numbers = given(values)
    return sum(numbers[1:], numbers[0]) / len(numbers)


@equation(excel="COUNT({values})", words="count of {values}", example=(([1799, None, 1805],), 2))
def trial_count(values: Series) -> float:
    """How many trials were run; blank while there is none.

    values: A range with one cell per trial.
    """
    return len(given(values))


@equation(
    excel='IF({preferred}="",IF({fallback}="","",{fallback}),{preferred})',
    words="{preferred}, else {fallback}",
    example=((None, 10.2), 10.2),
)
def either(preferred: Number | None = None, fallback: Number | None = None) -> float | None:
    """The measured value where there is one, else the other.

    preferred: The value that wins.
    fallback: The value used while the first is blank.
    """
    return fallback if preferred is None else preferred


@equation(
    excel='IF(COUNT({sign},{other_sign})=0,IF({plain}="","",{plain}),IF({adjusted}="","",{adjusted}))',
    words="{adjusted} where it applies, else {plain}",
    example=((134, 136.6, 9.4), 136.6),
)
def adjusted(
    plain: Number | None = None,
    adjusted: Number | None = None,
    sign: Sign | None = None,
    other_sign: Sign | None = None,
) -> float | None:
    """A corrected value once a correction is begun: blank until it is complete, never the uncorrected one.

    plain: The value without the correction.
    adjusted: The corrected value.
    sign: A reading whose presence shows that the correction applies.
    other_sign: Another such reading.
    """
    return plain if sign is None and other_sign is None else adjusted
