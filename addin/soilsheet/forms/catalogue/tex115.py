"""The forms of TxDOT Tex-115-E."""

from dataclasses import replace

from soilsheet.forms import blocks
from soilsheet.forms.catalogue import nuclear, sand_cone
from soilsheet.forms.kinds import GRAM, KILOGRAM, KILOGRAMS_PER_M3, US, WATER, YES_NO, Const, Units, amount
from soilsheet.forms.model import Form, Input, Section, check, computed, use
from soilsheet.standards import checks, soil, tex115
from soilsheet.standards.citation import TEX115, Clause

_SI = Units("si", KILOGRAM, amount("m3", 6), KILOGRAMS_PER_M3, GRAM.shown(1), Const(1000, "kg/m**3"))
_US = replace(US, specimen=GRAM.shown(1))
_CLAUSES = {
    "table": "Table 2",
    "scope": "8.1",
    "age": "10.4",
    "surface": "14.8",
    "grading": "10.1.1",
    "cone": "11.1.10",
    "sand": "10.2, 12.2.8",
}


def forms(system: str) -> tuple[Form, ...]:
    units = _SI if system == "si" else _US
    cone = sand_cone.SandCone(TEX115, units, tex115.min_hole_volume, _CLAUSES)
    sample = (
        computed(
            "moisture_sample", "Moist specimen", units.specimen, use(soil.remainder, "moisture_wet", "moisture_tare")
        ),
        computed(
            "min_moisture_sample",
            "Smallest specimen allowed",
            GRAM,
            use(tex115.min_moisture_sample, "max_particle_size", units.name),
        ),
    )
    enough = check(
        "moisture_sample",
        "Moisture specimen is large enough",
        use(checks.at_least, "moisture_sample", "min_moisture_sample"),
        "specimen-mass",
        "The moisture specimen is too small for the largest particle",
        clause=Clause(TEX115, "Table 2"),
        expected=True,
    )
    return (
        nuclear.form(units),
        sand_cone.field_test("tex115-sand-cone", "Density in place by sand cone (Part II)", cone, sample, (enough,)),
        sand_cone.calibration(
            "tex115-calibration",
            "Calibration of sand and cone (Part II)",
            cone,
            use(tex115.check_sand_trials, "sand_trials", "new_source"),
            Input("new_source", "Sand is from a new source", YES_NO),
        ),
        _volumeter(units),
    )


def _volumeter(units: Units) -> Form:
    sample = (
        Input("hole_volume", "Volume of the hole", units.volume, "V", hint="read on the volumeter"),
        Input("wet_mass", "Moist soil + container", units.mass, "W1"),
        blocks.container_mass(units.mass),
        computed("soil_mass", "Moist soil", units.mass, use(soil.net_mass, "wet_mass", "container_mass")),
        Input("dry_mass", "Oven-dried soil + container", units.mass, "W2", hint="if all of it was dried"),
        computed("water_mass", "Water", units.mass, use(soil.water_mass, "wet_mass", "dry_mass"), "Ww"),
        computed("dried_mass", "Oven-dried soil", units.mass, use(soil.net_mass, "dry_mass", "container_mass"), "Ws"),
        computed(
            "sample_water_content",
            "Water content of the whole sample",
            WATER,
            use(soil.percent_of, "water_mass", "dried_mass"),
        ),
    )
    *specimen, from_specimen = blocks.water_content(units)
    density = (
        computed(
            "water_content",
            "Water content",
            WATER,
            use(soil.either, "sample_water_content", "specimen_water_content"),
            "WC",
            key=True,
        ),
        computed("solids_mass", "Dry soil", units.mass, use(soil.dry_mass, "soil_mass", "water_content"), "WD"),
        computed("wet_density", "Wet density", units.density, use(soil.density, "soil_mass", "hole_volume"), key=True),
        computed(
            "dry_density", "Dry density", units.density, use(soil.density, "solids_mass", "hole_volume"), key=True
        ),
    )
    own_checks = (
        blocks.water_routes_agree(),
        blocks.routes_agree(
            "sample", "sample and specimen", "sample_water_content", "specimen_water_content", Const(0.5)
        ),
    )
    by_specimen = replace(
        from_specimen, name="specimen_water_content", label="Water content of the specimen", symbol=""
    )
    return Form(
        "tex115-volumeter",
        "Density in place by volumeter (Part III)",
        TEX115,
        units,
        blocks.header(
            *blocks.place(units),
            Input("apparatus_id", "Volumeter no."),
            Input("layer_thickness", "Layer thickness"),
            blocks.WATER_METHOD,
            blocks.LAB_METHOD,
        ),
        (
            Section("The hole and its soil", sample),
            Section("Or: water content of a specimen", (*specimen, by_specimen)),
            Section("Density", density),
            *blocks.judgement(units, own_checks),
        ),
        needs=("dry_density",),
        method="Volumeter",
    )
