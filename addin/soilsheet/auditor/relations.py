"""How the fields of any density sheet follow from one another, in grams and centimetres."""

from dataclasses import dataclass
from typing import Any

from soilsheet.standards import acceptance, d1556, d4254, d4564, d5030, soil, tex115
from soilsheet.standards.citation import D1556, D4254, D4564, D5030, TEX115, Clause
from soilsheet.standards.equation import AnyEquation, EquationGroup, Number, Positive

# Stands for the density of water, which sheets take as anything from 62.3 to 62.43 lb/ft3.
WATER = "water"
ZERO, ONE = "zero", "one"
CONSTANTS = {WATER: 1.0, ZERO: 0.0, ONE: 1.0}

_equation = EquationGroup(None)


@_equation(excel="100*(1-{dry_density}/{water}*(1/{gravity}+{water_content}/100))")
def _air_voids(dry_density: Positive, water_content: Number, gravity: Positive, water: Positive) -> float:
    """Air as a percentage of the soil's volume."""
    return 100 * (1 - dry_density / water * (1 / gravity + water_content / 100))


@_equation(excel="{whole}*{percent}/100")
def _share(whole: Positive, percent: Number) -> float:
    """So many percent of a mass."""
    return whole * percent / 100


@_equation(excel="100/(100+{water_content})")
def _drying_factor(water_content: Number) -> float:
    """What a wet figure is multiplied by to dry it."""
    return 100 / (100 + water_content)


@_equation(excel="{wet}*{factor}")
def _dried(wet: Positive, factor: Positive) -> float:
    """A wet figure without its water."""
    return wet * factor


@dataclass(frozen=True, eq=False)
class Relation:
    """unless: fields whose presence means that this route is not the whole story.

    shown: an operand that the sheet must show, because working it out would go round in a circle.
    rival: an operand that could as well be computed from the target; whichever the sheet computes is the result.
    varies: labs do this step in other ways too, so that a formula unlike ours is not thereby wrong.
    """

    equation: AnyEquation
    operands: tuple[str, ...]
    unless: tuple[str, ...] = ()
    shown: str = ""
    rival: str = ""
    varies: bool = False


def _by(equation: AnyEquation, operands: str, unless: str = "", **options: Any) -> Relation:
    return Relation(equation, tuple(operands.split()), tuple(unless.split()), **options)


def _corrected(equation: AnyEquation, density: str) -> tuple[Relation, ...]:
    return (
        _by(equation, f"{density} oversize_percent oversize_specific_gravity {WATER}", varies=True),
        _by(equation, f"{density} oversize_percent oversize_density {ONE}", varies=True),
        # A sheet that knows only one specific gravity means the oversize's.
        _by(equation, f"{density} oversize_percent specific_gravity {WATER}", "oversize_specific_gravity", varies=True),
    )


_AFTER_OVERSIZE = (
    _by(acceptance.compaction, "control_dry_density max_dry_density"),
    _by(acceptance.compaction, "corrected_dry_density max_dry_density"),
    _by(acceptance.compaction, "dry_density corrected_max_dry_density"),
)

RELATIONS: dict[str, tuple[Relation, ...]] = {
    "sand_used": (_by(soil.mass_used, "apparatus_before apparatus_after"),),
    "cone_sand": (
        _by(
            soil.mass_used,
            "apparatus_before apparatus_after",
            unless="hole_volume wet_density dry_density hole_sand sand_used container_sand wet_mass soil_mass",
        ),
    ),
    "hole_sand": (_by(soil.remainder, "sand_used cone_sand"),),
    "total_volume": (_by(soil.volume_from_mass, "sand_used sand_density"),),
    "cone_volume": (_by(soil.volume_from_mass, "cone_sand sand_density"),),
    "container_sand": (
        _by(soil.remainder, "container_with_sand mold_mass"),
        _by(soil.remainder, "container_with_sand container_mass"),
        _by(soil.remainder, "sand_used cone_sand", unless="hole_volume wet_density dry_density wet_mass soil_mass"),
    ),
    "sand_density": (_by(soil.density, "container_sand mold_volume"),),
    "template_and_pit_water_mass": (_by(soil.mass_used, "pit_water_before pit_water_after"),),
    "template_water_mass": (_by(soil.mass_used, "template_water_before template_water_after"),),
    "pit_water_mass": (_by(d5030.pit_water, "template_and_pit_water_mass template_water_mass"),),
    "water_volume": (
        _by(d5030.pit_water, "water_template_and_pit water_template"),
        _by(soil.volume_from_mass, "pit_water_mass water_density"),
        _by(soil.volume_from_mass, f"pit_water_mass {WATER}"),
    ),
    "mortar_volume": (_by(soil.volume_from_mass, "mortar_mass mortar_density"),),
    "hole_volume": (
        _by(d1556.hole_volume, "sand_used cone_sand sand_density", unless="hole_sand"),
        _by(soil.volume_from_mass, "hole_sand sand_density"),
        _by(soil.remainder, "total_volume cone_volume", unless="cone_sand"),
        _by(d5030.pit_volume, "water_volume mortar_volume"),
        _by(d5030.pit_water, "water_template_and_pit water_template", unless="water_volume mortar_volume mortar_mass"),
        _by(soil.either, "water_volume", unless="mortar_volume mortar_mass"),
        _by(d4254.measured_volume, "diameter height"),
    ),
    "moisture_water": (
        _by(soil.water_mass, "moisture_wet moisture_dry"),
        _by(soil.water_mass, "moisture_sample moisture_solids"),
    ),
    "moisture_sample": (_by(soil.remainder, "moisture_wet moisture_tare"),),
    "moisture_solids": (_by(soil.remainder, "moisture_dry moisture_tare"),),
    "water_content": (
        _by(soil.percent_of, "moisture_water moisture_solids", unless="control_water_content"),
        _by(soil.water_content, f"soil_mass dry_mass {ZERO}", shown="dry_mass", rival="dry_mass"),
        _by(
            tex115.gauge_water_content,
            "moisture_density wet_density",
            shown="moisture_density",
            rival="moisture_density",
        ),
    ),
    "control_water_content": (_by(soil.percent_of, "moisture_water moisture_solids", unless="water_content"),),
    "soil_mass": (
        _by(soil.net_mass, "wet_mass container_mass"),
        _by(soil.either, "moisture_sample", unless="wet_mass soil_mass"),
    ),
    "dry_mass": (
        _by(d5030.total_dry_mass, "control_dry_mass oversize_solids"),
        _by(soil.dry_mass, "soil_mass water_content", rival="water_content"),
    ),
    "wet_density": (
        _by(soil.density, "soil_mass hole_volume"),
        _by(soil.density, "control_mass control_volume", unless="control_wet_density"),
    ),
    "average_depth": (_by(d4564.average_depth, "depth_a depth_b"),),
    "wet_mass_per_depth": (_by(d4564.mass_per_depth, "soil_mass average_depth"),),
    "dry_mass_per_depth": (
        _by(soil.dry_mass, "wet_mass_per_depth water_content"),
        _by(d4564.mass_per_depth, "dry_mass average_depth"),
    ),
    "drying_factor": (_by(_drying_factor, "water_content"),),
    "dry_density": (
        _by(soil.dry_density, "wet_density water_content", unless="drying_factor"),
        _by(_dried, "wet_density drying_factor", shown="drying_factor"),
        _by(soil.density, "dry_mass hole_volume"),
        _by(soil.remainder, "wet_density moisture_density", shown="moisture_density", rival="moisture_density"),
        _by(d4564.dry_density, "dry_mass_per_depth slope intercept"),
    ),
    "oversize_mass": (
        _by(soil.remainder, "oversize_wet_mass oversize_container_mass"),
        _by(_share, "soil_mass oversize_percent", shown="oversize_percent", rival="oversize_percent", varies=True),
    ),
    "oversize_volume": (
        _by(d5030.particle_volume, f"oversize_mass oversize_specific_gravity {WATER}"),
        _by(soil.volume_from_mass, "oversize_mass oversize_density"),
    ),
    "control_mass": (_by(soil.remainder, "soil_mass oversize_mass"),),
    "control_volume": (_by(soil.remainder, "hole_volume oversize_volume"),),
    "control_wet_density": (_by(soil.density, "control_mass control_volume"),),
    "control_dry_density": (
        _by(soil.dry_density, "control_wet_density control_water_content"),
        _by(soil.dry_density, "control_wet_density water_content", unless="control_water_content"),
    ),
    "control_dry_mass": (_by(soil.dry_mass, "control_mass control_water_content"),),
    "oversize_solids": (
        _by(soil.remainder, "oversize_dry_mass oversize_container_mass"),
        _by(soil.dry_mass, "oversize_mass oversize_water_content"),
    ),
    "oversize_percent": (
        _by(soil.percent_of, "oversize_solids dry_mass", varies=True),
        _by(soil.percent_of, "oversize_mass soil_mass", rival="oversize_mass", varies=True),
        _by(soil.percent_of, "oversize_mass dry_mass", rival="oversize_mass", varies=True),
    ),
    "corrected_dry_density": (
        *_corrected(soil.fine_density, "dry_density"),
        _by(soil.dry_density, "control_wet_density water_content", varies=True),
        _by(soil.dry_density, "wet_density corrected_water_content", varies=True),
    ),
    "corrected_max_dry_density": _corrected(soil.oversize_density, "max_dry_density"),
    "corrected_water_content": (
        _by(soil.fine_water_content, "water_content oversize_percent oversize_water_content", varies=True),
    ),
    "corrected_optimum_water_content": (
        _by(soil.oversize_water_content, "optimum_water_content oversize_percent oversize_water_content", varies=True),
    ),
    "compaction": (_by(acceptance.compaction, "dry_density max_dry_density"), *_AFTER_OVERSIZE),
    "corrected_compaction": _AFTER_OVERSIZE,
    "air_voids": (_by(_air_voids, f"dry_density water_content specific_gravity {WATER}"),),
    "saturation": (_by(soil.saturation, f"dry_density water_content specific_gravity {WATER}"),),
    "loose_mass": (_by(soil.remainder, "mold_with_soil mold_mass"),),
    "mold_volume": (_by(soil.volume_from_mass, f"water_mass {WATER}"), _by(d4254.measured_volume, "diameter height")),
    "min_index_density": (_by(soil.density, "loose_mass mold_volume"),),
    "specific_gravity": (
        _by(d4254.average_specific_gravity, "oversize_percent oversize_specific_gravity fine_specific_gravity"),
        _by(soil.density, f"particle_density {WATER}"),
    ),
    "void_ratio": (_by(soil.void_ratio, f"dry_density specific_gravity {WATER}"),),
    "max_void_ratio": (_by(soil.void_ratio, f"min_index_density specific_gravity {WATER}"),),
    "min_void_ratio": (_by(soil.void_ratio, f"max_index_density specific_gravity {WATER}"),),
    "relative_density": (
        _by(d4254.relative_density_voids, "void_ratio min_void_ratio max_void_ratio", shown="void_ratio"),
        _by(d4254.relative_density, "dry_density min_index_density max_index_density"),
    ),
    "density_index": (_by(d4254.density_index, "dry_density min_index_density max_index_density"),),
}

# Where each method sets out its calculation, by the start of its form's key.
_CALCULATIONS = {
    "d1556": Clause(D1556, "8"),
    "d5030": Clause(D5030, "14, 15"),
    "d4564": Clause(D4564, "10"),
    "d4254": Clause(D4254, "10"),
    "tex115-nuclear": Clause(TEX115, "6"),
    "tex115-volumeter": Clause(TEX115, "20"),
    "tex115": Clause(TEX115, "15"),
}


def clause_for(relation: Relation, form: str | None) -> str | None:
    """In the sheet's own standard, unless the equation belongs to another, as relative density does."""
    section = next((clause for key, clause in _CALCULATIONS.items() if (form or "d1556").startswith(key)), None)
    cites = relation.equation.cites
    own = [clause for clause in cites if section and clause.standard == section.standard]
    borrowed = cites if relation.equation.udf.startswith("SOIL_D4254_") else ()
    return next((str(clause) for clause in (*own, *borrowed, section) if clause), None)
