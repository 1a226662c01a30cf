"""The drive cylinder, core cutter or ring."""

from soilsheet.forms import blocks
from soilsheet.forms.kinds import SI_LABORATORY, US, Const, Units
from soilsheet.forms.lines import Input, Line, Section, check, computed, use
from soilsheet.forms.model import Form
from soilsheet.standards import drive_cylinder, slips, soil
from soilsheet.standards.citation import D2937


def forms(system: str) -> tuple[Form, ...]:
    units = SI_LABORATORY if system == "si" else US
    header = blocks.header(
        *blocks.place(units),
        Input("apparatus_id", "Cylinder no."),
        Input("layer_thickness", "Layer thickness"),
        blocks.WATER_METHOD,
        blocks.LAB_METHOD,
        *blocks.CURVE_AND_LOT,
    )
    dry = computed(
        "dry_density",
        "Dry density",
        units.density,
        use(soil.dry_density, "wet_density", "water_content"),
        "ρd",
        key=True,
    )
    sections = (
        Section("Volume of the cylinder", _volume(units)),
        Section("Wet density", _wet_density(units)),
        Section("Water content and dry density", (*blocks.water_content(units), dry)),
        *blocks.judgement(units, _checks()),
    )
    title = "Density in place by drive cylinder"
    return (Form("drive-cylinder", title, D2937, units, header, sections, ("dry_density",), method="Drive cylinder"),)


def _volume(units: Units) -> tuple[Line, ...]:
    divisor = units.pick(Const(1000, "mm**3/cm**3"), Const(1728, "inch**3/ft**3"))
    measured = "cylinder_volume_measured"
    return (
        Input("cylinder_volume_entered", "Volume, calibrated", units.volume, until="cylinder_volume"),
        Input(
            "diameter", "Inside diameter", units.size, caption="Or: inside diameter", until=measured, once=("height",)
        ),
        Input("height", "Inside height", units.size, until=measured, once=("diameter",)),
        computed(
            measured, "Volume from those", units.volume, use(drive_cylinder.volume, "diameter", "height", divisor)
        ),
        computed(
            "cylinder_volume",
            "Volume of the cylinder",
            units.volume,
            use(soil.either, "cylinder_volume_entered", measured),
            "V",
            key=True,
            how="{preferred}, or without it {fallback}",
        ),
    )


def _wet_density(units: Units) -> tuple[Line, ...]:
    return (
        Input("wet_mass", "Moist soil + cylinder", units.mass, until="soil_mass"),
        # A blank is not taken for none, as on other forms: soil is nearly always weighed in its cylinder.
        Input("container_mass", "Cylinder", units.mass, hint="0 if the soil was pushed out", until="soil_mass"),
        computed("soil_mass", "Moist soil", units.mass, use(soil.remainder, "wet_mass", "container_mass"), "M"),
        computed(
            "wet_density",
            "Wet density",
            units.density,
            use(soil.density, "soil_mass", "cylinder_volume"),
            "ρm",
            key=True,
        ),
    )


def _checks() -> tuple[Line, ...]:
    return (
        blocks.routes_agree_percent("volume", "the volume", "cylinder_volume_entered", "cylinder_volume_measured"),
        check(
            "container_mass",
            "The cylinder's mass is believable",
            use(slips.container_believable, "container_mass", "wet_mass"),
            "doubt",
            "reading-suspect",
            "A cylinder of {container_mass} could not hold {wet_mass}. Check its mass and unit",
        ),
        blocks.water_routes_agree(),
    )
