"""The forms of ASTM D5030."""

from dataclasses import replace
from typing import Any

from soilsheet.forms import blocks
from soilsheet.forms.kinds import (
    GRAVITY,
    MEGAGRAMS_PER_M3,
    NOTHING,
    PERCENT,
    SI_LABORATORY,
    TEXT,
    US,
    WATER,
    Const,
    Kind,
    Units,
    amount,
    choice,
)
from soilsheet.forms.model import Form, Input, Line, Section, Span, check, computed, side_by_side, span, use
from soilsheet.standards import checks, d5030, soil, water
from soilsheet.standards.citation import D5030, Clause

WEIGHINGS = 6

_SI = replace(
    SI_LABORATORY,
    mass=amount("kg", 1),
    volume=amount("m3", 4),
    density=MEGAGRAMS_PER_M3,
    water_density=Const(1, "Mg/m**3"),
)
_US = replace(US, mass=amount("lb", 1), volume=amount("ft3", 3))
_WATER_DIGITS = (3, 1)


def forms(system: str) -> tuple[Form, ...]:
    units = _SI if system == "si" else _US
    return _procedure_a(units), _procedure_b(units)


def _thousand(units: Units) -> Const:
    return units.pick(Const(1000, "kg/Mg"), NOTHING)


def _names(first: str) -> tuple[str, ...]:
    return (first, *(f"{first}_{count}" for count in range(2, WEIGHINGS + 1)))


def _weighings(name: str, label: str, units: Units, **options: Any) -> tuple[Input, ...]:
    first = Input(name, label, units.mass, **options)
    row = side_by_side(first, _names(name)[1:])
    return (first, *(replace(line, blank_is_none=True) for line in row[1:]))


def _density(name: str, label: str, units: Units, mass: str, volume: str, symbol: str) -> Line:
    return computed(
        name,
        label,
        units.density,
        use(soil.density, mass, volume, _thousand(units)),
        symbol,
        key=True,
        significant=(3, units.pick(0, 2)),
    )


def _dry(prefix: str, label: str, units: Units) -> tuple[Line, ...]:
    return (
        computed(
            f"{prefix}dry_density",
            f"Dry density{label}",
            units.density,
            use(soil.dry_density, f"{prefix}wet_density", f"{prefix}water_content"),
            "ρd",
            key=True,
            significant=(3, units.pick(0, 2)),
        ),
        computed(
            f"{prefix}dry_unit_weight",
            f"Dry unit weight{label}",
            units.weight,
            use(soil.unit_weight, f"{prefix}dry_density", units.gravity),
            "γd",
            key=True,
            significant=(3, units.pick(1, 2)),
        ),
    )


def _pit(units: Units) -> tuple[Section, ...]:
    """The volume of the pit and the mass taken from it: all that the two procedures have in common."""
    liquid = units.pick(amount("L", 1), amount("gal", 1))
    to_volume = units.pick(Const(0.001, "m**3/L"), Const(0.13368, "ft**3/gal"))
    volume = (
        Input("water_template_and_pit", "Water in template and pit", liquid, "V1", hint="or by mass, on a later page"),
        Input("water_template", "Water in template", liquid, "V2"),
        computed(
            "metered_water",
            "Water in the pit",
            liquid,
            use(d5030.pit_water, "water_template_and_pit", "water_template"),
            "V3",
        ),
        computed("metered_volume", "Its volume", units.volume, use(soil.scaled_volume, "metered_water", to_volume)),
        computed(
            "water_volume", "Volume of water", units.volume, use(soil.either, "weighed_volume", "metered_volume"), "V4"
        ),
        computed(
            "pit_volume",
            "Volume of the pit",
            units.volume,
            use(d5030.pit_volume, "water_volume", "mortar_volume", "mortar_mass"),
            "V6",
            key=True,
            significant=(4, units.pick(-1, 1)),
        ),
    )
    loads = _weighings("wet_mass", "Wet material + containers", units, symbol="m8", hint="one column per weighing")
    tares = _weighings("container_mass", "Containers", units, symbol="m9", hint="blank if none", blank_is_none=True)
    material = (
        *loads,
        *tares,
        computed(
            "excavated_mass", "Wet material", units.mass, use(d5030.material_mass, span(loads), span(tares)), "m10"
        ),
        _density("wet_density", "Wet density", units, "soil_mass", "sample_volume", "ρwet"),
    )
    pit_before = _weighings(
        "pit_water_before", "Template and pit: water, before", units, symbol="m1", hint="with containers"
    )
    pit_after = _weighings("pit_water_after", "Template and pit: water, after", units, symbol="m3")
    ring_before = _weighings(
        "template_water_before", "Template: water, before", units, symbol="m2", hint="with containers"
    )
    ring_after = _weighings("template_water_after", "Template: water, after", units, symbol="m4")
    fine_density = units.density.shown(units.pick(4, 2))
    weighed = (
        *pit_before,
        *pit_after,
        *ring_before,
        *ring_after,
        computed(
            "template_and_pit_water_mass",
            "Water in template and pit",
            units.mass,
            use(d5030.water_used, span(pit_before), span(pit_after)),
            "m5",
        ),
        computed(
            "template_water_mass",
            "Water in template",
            units.mass,
            use(d5030.water_used, span(ring_before), span(ring_after)),
            "m6",
        ),
        computed(
            "pit_water_mass",
            "Water in the pit",
            units.mass,
            use(d5030.pit_water, "template_and_pit_water_mass", "template_water_mass"),
            "m7",
        ),
        Input("water_temperature", "Temperature of the water", units.temperature),
        computed(
            "warm_water_density",
            "Density of water at that temperature",
            fine_density,
            use(water.water_density, "water_temperature", units.name),
        ),
        computed(
            "water_density",
            "Density of water",
            fine_density,
            use(d5030.pit_water_density, "pit_water_mass", units.water_density, "warm_water_density"),
            "ρw",
        ),
        computed(
            "weighed_volume",
            "Volume of that water",
            units.volume,
            use(soil.volume_from_mass, "pit_water_mass", "water_density", _thousand(units)),
        ),
        blocks.routes_agree_percent("water_volume", "the volume", "weighed_volume", "metered_volume"),
    )
    extras = (
        Input("mortar_mass", "Mortar in the pit", units.mass, "m11", blank_is_none=True),
        Input("mortar_density", "Density of the mortar", units.density, "ρm"),
        computed(
            "mortar_volume",
            "Volume of mortar",
            units.volume,
            use(soil.volume_from_mass, "mortar_mass", "mortar_density", _thousand(units)),
            "V5",
        ),
        Input(
            "outsize_mass",
            "Outsize particles, 1.5 × planned or more",
            units.mass,
            blank_is_none=True,
            hint="also weighed with the material",
        ),
        Input("outsize_specific_gravity", "Their bulk specific gravity", GRAVITY),
        computed(
            "outsize_volume",
            "Their volume",
            units.volume,
            use(
                d5030.particle_volume, "outsize_mass", "outsize_specific_gravity", units.water_density, _thousand(units)
            ),
        ),
        computed(
            "mass_less_outsize",
            "Wet material without them",
            units.mass,
            use(soil.remainder, "excavated_mass", "outsize_mass"),
        ),
        computed(
            "volume_less_outsize",
            "Volume without them",
            units.volume,
            use(soil.remainder, "pit_volume", "outsize_volume"),
        ),
        computed(
            "soil_mass",
            "Wet material tested",
            units.mass,
            use(soil.adjusted, "excavated_mass", "mass_less_outsize", "outsize_mass"),
        ),
        computed(
            "sample_volume",
            "Volume tested",
            units.volume,
            use(soil.adjusted, "pit_volume", "volume_less_outsize", "outsize_mass"),
        ),
        computed(
            "outsize_percent",
            "Outsize share of the material",
            PERCENT,
            use(soil.percent_of, "outsize_mass", "excavated_mass"),
        ),
    )
    length = units.size.shown(0)
    planned = ("max_particle_size", units.name, "pit_type")
    plan = (
        blocks.max_particle_size(units),
        Input("pit_type", "Pit type", choice("A", "B", "C"), hint="frustum, segment or cone"),
        Input("pit_depth", "Depth of the pit", length, "d", aliases=("depth",)),
        Input("pit_diameter", "Diameter of the pit", length, "D", aliases=("diameter",)),
        Input("template_slope", "Slope of the template", PERCENT),
        computed("min_pit_volume", "Smallest pit", units.volume.shown(2), use(d5030.min_volume, *planned)),
        computed("min_pit_depth", "Least depth", length, use(d5030.min_depth, *planned)),
        computed("suggested_template", "Suggested template", TEXT, use(d5030.template, *planned), wide=True),
    )
    return (
        Section("Volume of the pit", volume),
        Section("Material from the pit", material),
        Section("Size of the pit", plan, "appendix"),
        Section("Water measured by mass", weighed, "appendix"),
        Section("Mortar and outsize particles, if any", extras, "appendix"),
    )


def _pit_checks(units: Units) -> tuple[Line, ...]:
    shape: dict[str, Any] = {"code": "pit-shape", "clause": Clause(D5030, "X1.3.3"), "expected": True}
    return (
        check(
            "pit_volume",
            "Pit is large enough",
            use(checks.at_least, "pit_volume", "min_pit_volume"),
            "hole-too-small",
            "The pit is too small for the largest particle",
            clause=Clause(D5030, "Table A1.1"),
            expected=True,
        ),
        check(
            "pit_depth",
            "Pit is as deep as tabled",
            use(checks.at_least, "pit_depth", "min_pit_depth"),
            "pit-shape",
            "The pit is shallower than the table gives for its type",
            clause=Clause(D5030, "Table A1.1"),
            expected=True,
        ),
        check(
            "in_table",
            "Particle size is in the tables",
            use(d5030.check_tabled, "max_particle_size", "min_pit_volume"),
            "outside-scope",
            "The tables do not reach this particle size; size the pit case by case",
            clause=Clause(D5030, "Table A1.2"),
        ),
        check(
            "depth_ratio",
            "Depth at least a third of the width",
            use(d5030.check_depth, "pit_diameter", "pit_depth"),
            message="The pit is too shallow for its width",
            **shape,
        ),
        check(
            "diameter",
            "Width at least four particles",
            use(d5030.check_diameter, "pit_diameter", "max_particle_size"),
            message="The pit is too narrow for the largest particle",
            **shape,
        ),
        check(
            "particle_volume",
            "Volume at least fifty particles",
            use(
                d5030.check_volume,
                "pit_volume",
                "max_particle_size",
                units.pick(Const(1000, "mm/m"), Const(12, "inch/ft")),
            ),
            message="The pit holds fewer than fifty of the largest particles",
            **shape,
        ),
        check(
            "containers",
            "Every weighing has its container",
            use(checks.containers, *(Span(_names(name)) for name in ("wet_mass", "container_mass"))),
            "container-missing",
            "Some weighings have no container mass; right only if one figure is their total",
        ),
        check(
            "slope",
            "Template slope at most 5 %",
            use(checks.at_most, "template_slope", 5),
            "template-slope",
            "The template slopes too much",
            clause=Clause(D5030, "12.7.1"),
            expected=True,
        ),
        check(
            "outsize",
            "Outsize particles under 5 %",
            use(checks.below, "outsize_percent", 5),
            "too-much-oversize",
            "There are too many outsize particles; repeat the test with a larger pit",
            clause=Clause(D5030, "12.9.5.2"),
        ),
    )


def _header(units: Units, *extra: Input) -> tuple[Input, ...]:
    return blocks.header(
        *blocks.place(units),
        Input("apparatus_id", "Template no."),
        Input("water_apparatus", "Water meter or scale"),
        Input("soil_apparatus", "Scale for material"),
        Input("moisture_apparatus", "Oven and balance"),
        *extra,
        blocks.WATER_METHOD,
        blocks.LAB_METHOD,
        Input("site_conditions", "Site and weather", wide=True),
    )


def _procedure_a(units: Units) -> Form:
    density = (*blocks.water_content(units, significant=_WATER_DIGITS), *_dry("", "", units))
    return Form(
        "d5030-a",
        "Density in place by water replacement, Procedure A",
        D5030,
        units,
        _header(units),
        (
            *_pit(units),
            Section("Water content and dry density", density),
            *blocks.judgement(units, (*_pit_checks(units), blocks.water_routes_agree())),
        ),
        needs=("dry_density",),
        method="Water replacement",
    )


def _procedure_b(units: Units) -> Form:
    loads = _weighings("oversize_wet_mass", "Wet oversize + containers", units, symbol="m12")
    tares = _weighings("oversize_container_mass", "Containers for oversize", units, symbol="m13", hint="0 if none")
    dried = _weighings("oversize_dry_mass", "Dry oversize + the same containers", units, symbol="m15")
    control = (
        *loads,
        *tares,
        computed("oversize_mass", "Wet oversize", units.mass, use(d5030.tared_mass, span(loads), span(tares)), "m14"),
        Input("oversize_specific_gravity", "Bulk specific gravity of oversize", GRAVITY, "Gm"),
        computed(
            "oversize_volume",
            "Volume of oversize",
            units.volume,
            use(
                d5030.particle_volume,
                "oversize_mass",
                "oversize_specific_gravity",
                units.water_density,
                _thousand(units),
            ),
            "Vos",
        ),
        computed(
            "control_mass", "Wet control fraction", units.mass, use(soil.remainder, "soil_mass", "oversize_mass"), "m18"
        ),
        computed(
            "control_volume",
            "Volume of control fraction",
            units.volume,
            use(soil.remainder, "sample_volume", "oversize_volume"),
            "Vc",
        ),
        _density(
            "control_wet_density", "Wet density of control fraction", units, "control_mass", "control_volume", "ρwet"
        ),
        *(_of_control(line) for line in blocks.water_content(units, "control_water_content", _WATER_DIGITS)),
        *_dry("control_", " of control fraction", units),
    )
    total = (
        *dried,
        computed(
            "oversize_solids_weighed",
            "Dry oversize, weighed",
            units.mass,
            use(d5030.tared_mass, span(dried), span(tares)),
        ),
        computed(
            "oversize_water",
            "Water in the oversize",
            units.mass,
            use(soil.water_mass, "oversize_mass", "oversize_solids_weighed"),
        ),
        Input("oversize_water_content", "Or: water content of oversize", WATER, "wos"),
        computed(
            "oversize_solids_derived",
            "Dry oversize, from that",
            units.mass,
            use(soil.dry_mass, "oversize_mass", "oversize_water_content"),
        ),
        computed(
            "oversize_solids",
            "Dry oversize",
            units.mass,
            use(soil.either, "oversize_solids_weighed", "oversize_solids_derived"),
            "m17",
        ),
        computed(
            "control_dry_mass",
            "Dry control fraction",
            units.mass,
            use(soil.dry_mass, "control_mass", "control_water_content"),
            "m19",
        ),
        computed(
            "dry_mass",
            "Dry total material",
            units.mass,
            use(d5030.total_dry_mass, "control_dry_mass", "oversize_solids"),
            "m20",
        ),
        computed(
            "oversize_percent",
            "Oversize",
            PERCENT,
            use(soil.percent_of, "oversize_solids", "dry_mass"),
            key=True,
            significant=_WATER_DIGITS,
        ),
        computed(
            "water_content",
            "Water content of total material",
            WATER,
            use(soil.water_content, "soil_mass", "dry_mass", Const(0, units.mass.unit)),
            "w",
            key=True,
            significant=_WATER_DIGITS,
            how="({wet} − {dry}) / {dry} × 100",
        ),
        *_dry("", " of total material", units),
        blocks.routes_agree_percent(
            "oversize_solids", "dry oversize", "oversize_solids_weighed", "oversize_solids_derived"
        ),
    )
    own_checks = (*_pit_checks(units), blocks.water_routes_agree("control_water_content"))
    sieve = Input("control_sieve", "Control sieve", Kind("text", choices=("No. 4", "3/8 in", "3/4 in", "3 in")))
    return Form(
        "d5030-b",
        "Density in place by water replacement, Procedure B",
        D5030,
        units,
        _header(units, sieve, Input("oversize_apparatus", "Oversize apparatus")),
        (
            *_pit(units),
            Section("Control fraction", control),
            Section("Total material, if wanted", total),
            *blocks.judgement(units, own_checks, "control_dry_density", "control_water_content"),
        ),
        needs=("control_dry_density",),
        method="Water replacement",
        note="Acceptance is on the control fraction, and does not speak for the total material.",
    )


def _of_control(line: Line) -> Line:
    return replace(line, label="Water content of control fraction") if line.name == "control_water_content" else line
