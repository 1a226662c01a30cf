"""Tex-115-E Part III: the volumeter."""

from dataclasses import replace

from soilsheet.forms import blocks
from soilsheet.forms.kinds import WATER, Const, Units
from soilsheet.forms.lines import Input, Section, computed, use
from soilsheet.forms.model import Form
from soilsheet.standards import soil
from soilsheet.standards.citation import TEX115


def form(units: Units) -> Form:
    sample = (
        Input(
            "hole_volume", "Volume of the hole", units.volume, "V", hint="read on the volumeter", until="wet_density"
        ),
        Input("wet_mass", "Moist soil + container", units.mass, "W1", until="soil_mass"),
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
            caption="Water content of the sample",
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
            how="of the sample, or of the specimen",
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
            "sample", "the sample's water", "sample_water_content", "specimen_water_content", Const(0.5)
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
            *blocks.CURVE_AND_LOT,
        ),
        (
            Section("The hole and its soil", sample),
            Section("Or: water content of a specimen", (*specimen, by_specimen)),
            Section("Density", density),
            *blocks.judgement(units, own_checks),
            Section("Container", blocks.container(), "Options"),
        ),
        needs=("dry_density",),
        method="Volumeter",
    )
