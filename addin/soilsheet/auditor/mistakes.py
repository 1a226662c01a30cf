"""Known ways to get a result wrong. Each names its fields as its arguments, in grams and centimetres."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass

from soilsheet.standards import d4254


@dataclass(frozen=True)
class Mistake:
    """An argument called `right` takes the right result, and `inverse` one over it, in the cell's own unit.

    `names` gives the fields, where one function serves several.
    """

    code: str
    what: str
    gives: Callable[..., float]
    names: tuple[str, ...] = ()

    @property
    def operands(self) -> list[str]:
        return list(self.names or inspect.signature(self.gives).parameters)


def _in_drying(*names: str) -> tuple[Mistake, ...]:
    """`names` are the wet figure and its water content."""
    return (
        Mistake(
            "wet-times-one-minus-w",
            "It uses wet × (1 − w) instead of wet ÷ (1 + w)",
            lambda wet, w: wet * (1 - w / 100),
            names,
        ),
        Mistake(
            "percent-divided-twice",
            "The water content is divided by 100 twice",
            lambda wet, w: wet / (1 + w / 1e4),
            names,
        ),
    )


_TARE = "The container's mass was not taken off"
_AS_RATIO = Mistake("ratio-called-percent", "It is a ratio labelled %; it needs × 100", lambda right: right / 100)

MISTAKES: dict[str, tuple[Mistake, ...]] = {
    "dry_density": (
        *_in_drying("wet_density", "water_content"),
        Mistake(
            "percent-not-divided",
            "The water content is not divided by 100",
            lambda wet_density, water_content: wet_density / (1 + water_content),
        ),
        Mistake("intercept-sign", "The intercept has the wrong sign", lambda right, intercept: right - 2 * intercept),
    ),
    "drying_factor": (
        Mistake(
            "wet-times-one-minus-w",
            "It uses 1 − w instead of 1 ÷ (1 + w)",
            lambda water_content: 1 - water_content / 100,
        ),
    ),
    "control_wet_density": (
        Mistake(
            "oversize-volume-left-in",
            "The oversize is taken off the mass but not off the volume",
            lambda control_mass, hole_volume: control_mass / hole_volume,
        ),
    ),
    "control_dry_density": (*_in_drying("control_wet_density", "control_water_content"),),
    "dry_mass": (
        *_in_drying("soil_mass", "water_content"),
        Mistake(
            "misprint-followed", "It has 10 for 100, as one copy of Tex-115-E 15.2 reads", lambda right: right / 10
        ),
    ),
    "dry_mass_per_depth": (
        Mistake(
            "misprint-followed",
            "It takes the 13 in line 7 of D4564 Fig. 2 for a number; it means line (13)",
            lambda wet_mass_per_depth: wet_mass_per_depth / 1.13,
        ),
        *_in_drying("wet_mass_per_depth", "water_content"),
    ),
    "hole_volume": (
        Mistake(
            "cone-sand-left-in",
            "The sand in the cone is counted as part of the hole",
            lambda sand_used, sand_density: sand_used / sand_density,
        ),
        Mistake(
            "misprint-followed",
            "It takes the filled apparatus for M2, as Tex-115-E 14.4 reads; M2 is the cone's sand",
            lambda sand_used, apparatus_before, sand_density: (sand_used - apparatus_before) / sand_density,
        ),
        Mistake(
            "template-left-in",
            "The water in the template is counted as part of the pit",
            lambda water_template_and_pit: water_template_and_pit,
        ),
    ),
    "hole_sand": (
        Mistake(
            "cone-sand-left-in", "The sand in the cone is counted as part of the hole", lambda sand_used: sand_used
        ),
    ),
    "cone_volume": (
        Mistake(
            "misprint-followed",
            "It divides density by mass, as D1556 A1.2.4.3 reads; it is mass ÷ density",
            lambda inverse: inverse,
        ),
    ),
    "mortar_volume": (
        Mistake("misprint-followed", "It lacks the ÷ 1000 that D5030 Eq 8 needs in SI", lambda right: right * 1000),
    ),
    "mold_volume": (
        Mistake(
            "misprint-followed",
            "It uses 1.00129 mL/g, as one copy of D4254 Table 2 reads at 19 °C; it is 1.00159",
            lambda water_mass: water_mass * 1.00129,
        ),
    ),
    "oversize_solids": (
        Mistake(
            "misprint-followed",
            "It takes off m10, as D5030 Eq 24 reads; it is the container that comes off",
            lambda oversize_dry_mass, soil_mass: oversize_dry_mass - soil_mass,
        ),
        Mistake("tare-forgotten", _TARE, lambda oversize_dry_mass: oversize_dry_mass),
    ),
    "water_content": (
        Mistake(
            "water-on-wet-mass",
            "The water is divided by the wet mass instead of the dry",
            lambda right: 100 * right / (100 + right),
        ),
        Mistake(
            "tare-forgotten",
            "The pan's mass was not taken off",
            lambda moisture_water, moisture_dry: moisture_water / moisture_dry * 100,
        ),
        _AS_RATIO,
    ),
    "moisture_solids": (
        Mistake("tare-forgotten", "The pan's mass was not taken off", lambda moisture_dry: moisture_dry),
    ),
    "soil_mass": (Mistake("tare-forgotten", _TARE, lambda wet_mass: wet_mass),),
    "loose_mass": (
        Mistake("tare-forgotten", "The mold's mass was not taken off", lambda mold_with_soil: mold_with_soil),
    ),
    "container_sand": (Mistake("tare-forgotten", _TARE, lambda container_with_sand: container_with_sand),),
    "wet_density": (Mistake("tare-forgotten", _TARE, lambda wet_mass, hole_volume: wet_mass / hole_volume),),
    "min_index_density": (
        Mistake(
            "tare-forgotten",
            "The mold's mass was not taken off",
            lambda mold_with_soil, mold_volume: mold_with_soil / mold_volume,
        ),
    ),
    "compaction": (
        Mistake(
            "compaction-against-sand",
            "It divides by the sand's density instead of the laboratory maximum",
            lambda dry_density, sand_density: dry_density / sand_density * 100,
        ),
        Mistake(
            "compaction-from-wet",
            "It uses the wet density instead of the dry",
            lambda wet_density, max_dry_density: wet_density / max_dry_density * 100,
        ),
        Mistake("compaction-inverted", "It divides the maximum by the dry density", lambda right: 1e4 / right),
        _AS_RATIO,
    ),
    "relative_density": (
        Mistake(
            "density-index-as-relative",
            "It is the density index, not the relative density",
            lambda dry_density, min_index_density, max_index_density: d4254.density_index(
                dry_density, min_index_density, max_index_density
            ),
        ),
        Mistake("one-minus-dr", "It is 1 − Dr: the ends of the range are swapped", lambda right: 100 - right),
        _AS_RATIO,
    ),
    "specific_gravity": (
        Mistake(
            "misprint-followed",
            "The retained and passing percentages of D4254 Eq 10 are swapped",
            lambda oversize_percent, oversize_specific_gravity, fine_specific_gravity: d4254.average_specific_gravity(
                100 - oversize_percent, oversize_specific_gravity, fine_specific_gravity
            ),
        ),
    ),
}
