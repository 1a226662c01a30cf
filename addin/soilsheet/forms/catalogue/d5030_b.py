"""ASTM D5030 Procedure B: the density of the control fraction."""

from dataclasses import replace

from soilsheet.forms import blocks
from soilsheet.forms.blocks import oversize, soundness
from soilsheet.forms.catalogue.d5030 import WATER_DIGITS, Pit, density, dry, header, units_of
from soilsheet.forms.catalogue.pit_options import thousand
from soilsheet.forms.catalogue.weighings import Weighings, further_table, heaviest, one_by_one, paired
from soilsheet.forms.kinds import (
    GRAVITY,
    PERCENT,
    WATER,
    Const,
    Kind,
    Units,
)
from soilsheet.forms.lines import (
    Input,
    Line,
    Section,
    check,
    computed,
    helper,
    use,
)
from soilsheet.forms.model import Form
from soilsheet.standards import checks, d5030, helpers, slips, soil
from soilsheet.standards.citation import D5030, Clause


def forms(system: str) -> tuple[Form, ...]:
    return (_procedure_b(units_of(system)),)


def _procedure_b(units: Units) -> Form:
    pit, mass = Pit(units), units.mass
    loads = Weighings(
        Input("oversize_wet_mass", "Wet oversize + containers", mass, "m12", until="oversize_mass"),
        "Wet oversize + container",
        "oversize_container_mass",
    )
    tares = Weighings(
        Input(
            "oversize_container_mass", "Containers for oversize", mass, "m13", hint="0 if none", until="oversize_mass"
        ),
        "Container for oversize",
        "oversize_wet_mass",
    )
    dried = Weighings(
        Input(
            "oversize_dry_mass", "Dry oversize + the same containers", mass, "m15", caption="Dry oversize + containers"
        ),
        "Dry oversize + container",
        "oversize_container_mass",
    )
    stones = (
        *loads.row,
        *tares.row,
        computed("oversize_mass", "Wet oversize", units.mass, use(d5030.tared_mass, loads.all, tares.all), "m14"),
        Input("oversize_specific_gravity", "Bulk specific gravity of oversize", GRAVITY, "Gm", until="oversize_volume"),
        computed(
            "oversize_volume",
            "Volume of oversize",
            units.volume,
            use(
                d5030.particle_volume,
                "oversize_mass",
                "oversize_specific_gravity",
                units.water_density,
                thousand(units),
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
        density(
            "control_wet_density", "Wet density of control fraction", units, "control_mass", "control_volume", "ρwet"
        ),
    )
    control = (
        *(_of_control(line) for line in blocks.water_content(units, "control_water_content", WATER_DIGITS)),
        *dry("control_", " of control fraction", units),
    )
    total = (
        *dried.row,
        computed(
            "oversize_solids_weighed",
            "Dry oversize, weighed",
            units.mass,
            use(d5030.tared_mass, dried.all, tares.all),
            working=True,
        ),
        computed(
            "oversize_water",
            "Water in the oversize",
            units.mass,
            use(soil.water_mass, "oversize_mass", "oversize_solids_weighed"),
            working=True,
        ),
        Input("oversize_water_content", "Or: water content of oversize", WATER, "wos"),
        computed(
            "oversize_solids_derived",
            "Dry oversize, from that",
            units.mass,
            use(soil.dry_mass, "oversize_mass", "oversize_water_content"),
            working=True,
        ),
        computed(
            "oversize_solids",
            "Dry oversize",
            units.mass,
            use(soil.either, "oversize_solids_weighed", "oversize_solids_derived"),
            "m17",
            how="Σ{oversize_dry_mass} − Σ{oversize_container_mass}; or {oversize_mass} "
            "dried by {oversize_water_content}",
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
            significant=WATER_DIGITS,
        ),
        computed(
            "water_content",
            "Water content of total material",
            WATER,
            use(soil.water_content, "soil_mass", "dry_mass", Const(0, units.mass.unit)),
            "w",
            key=True,
            significant=WATER_DIGITS,
            how="({wet} − {dry}) / {dry} × 100",
        ),
        *dry("", " of total material", units),
        blocks.routes_agree_percent(
            "oversize_solids", "dry oversize", "oversize_solids_weighed", "oversize_solids_derived"
        ),
    )
    own_checks = (
        *pit.checks(),
        *(weighings.count() for weighings in (loads, tares, dried)),
        paired(loads, tares),
        paired(tares, dried),
        *one_by_one(loads, tares),
        *heaviest(loads),
        blocks.water_routes_agree("control_water_content"),
        *_control_checks(units),
    )
    sieve = Input("control_sieve", "Control sieve", Kind("text", choices=("No. 4", "3/8 in", "3/4 in", "3 in")))
    return Form(
        "d5030-b",
        "Density in place by water replacement, Procedure B",
        D5030,
        units,
        header(units, sieve, Input("oversize_apparatus", "Oversize apparatus")),
        (
            *pit.on_the_page(),
            Section("Oversize, and the control fraction", stones),
            Section("Water content and dry density of the control fraction", control),
            Section("Total material, if wanted", total),
            *pit.options(),
            *blocks.judgement(units, own_checks, blocks.Judged("control_dry_density", "control_water_content")),
            further_table(*pit.weighings, loads, tares, dried),
        ),
        needs=("control_dry_density",),
        method="Water replacement",
        note="Acceptance is on the control fraction, and does not speak for the total material.",
        headline=("control_dry_density", "control_water_content", "compaction"),
    )


def _control_checks(units: Units) -> tuple[Line, ...]:
    return (
        soundness.gravity_is_believable("oversize_gravity", "oversize_specific_gravity", "the oversize"),
        helper(
            "oversize_share", "Oversize, of the wet mass", PERCENT, use(soil.percent_of, "oversize_mass", "soil_mass")
        ),
        check(
            "control_share",
            "Control fraction is at least half",
            use(checks.at_most, "oversize_share", 50),
            "departure",
            "too-much-oversize",
            "Oversize is {oversize_share} of the material, so the control fraction's density turns on its gravity of "
            "{oversize_specific_gravity}, and says little of the fill. Measure that gravity",
            clause=Clause(D5030, "6.1"),
        ),
        helper(
            "oversize_wetness",
            "Water content of oversize, weighed",
            WATER,
            use(soil.percent_of, "oversize_water", "oversize_solids_weighed"),
        ),
        helper(
            "oversize_water_used",
            "Water content of oversize",
            WATER,
            use(soil.either, "oversize_wetness", "oversize_water_content"),
        ),
        oversize.water_is_believable("oversize_water_used"),
        oversize.laboratory_size(units),
        helper(
            "sieve_size",
            "A coarse control sieve",
            Kind(unit=units.size.unit),
            use(helpers.coarse_sieve, "control_sieve", units.name),
        ),
        check(
            "maximum_applies",
            "The laboratory maximum applies",
            use(slips.laboratory_applies, "sieve_size", "laboratory_size", "compaction"),
            "doubt",
            "maximum-not-applicable",
            "The control fraction has particles up to {sieve_size}, and {lab_method} takes none over "
            "{laboratory_size}. Separate it on the sieve that the laboratory used",
            clause=Clause(D5030, "1.4"),
        ),
    )


def _of_control(line: Line) -> Line:
    return (
        line
        if line.name != "control_water_content"
        else replace(line, label="Water content of control fraction", caption="Control water content")
    )
