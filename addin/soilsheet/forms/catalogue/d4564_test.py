"""ASTM D4564 Fig. 2: the sleeve density record."""

from soilsheet.forms import blocks
from soilsheet.forms.blocks import readings
from soilsheet.forms.catalogue.d4564 import (
    ROUNDING,
    SEQUENCE,
    SLEEVE,
    average_depth,
    intercept_kind,
    length,
    per_depth_kind,
    slope_kind,
    units_of,
    vessel_number,
    weighing,
)
from soilsheet.forms.kinds import DATE, PERCENT, WATER, Units
from soilsheet.forms.lines import Formula, Input, Line, Section, check, computed, helper, use
from soilsheet.forms.model import Form
from soilsheet.standards import checks, d4564, helpers, soil
from soilsheet.standards.citation import D4564, Clause


def forms(system: str) -> tuple[Form, ...]:
    return (_field_test(units_of(system)),)


def _field_test(units: Units) -> Form:
    per_depth = per_depth_kind(units)
    # Small specimens are weighed more finely than the figure's, so these two lines are carried unrounded.
    specimen = units.specimen
    gross, *can_and_net = weighing(units, 3)
    field = (
        Input(
            "depth_a",
            "Depth (a)",
            units.size,
            "a",
            number="1a",
            hint="and check pair",
            until="average_depth",
        ),
        Input("check_depth_a", "Check depth (a)", units.size, beside=True),
        Input("depth_b", "Depth (b), opposite", units.size, "b", number="1b", until="average_depth"),
        Input("check_depth_b", "Check depth (b)", units.size, beside=True),
        average_depth(units, "2"),
        computed(
            "check_average_depth",
            "Average of the check pair",
            units.size,
            use(d4564.average_depth, "check_depth_a", "check_depth_b"),
            beside=True,
            rounded=True,
        ),
        gross,
        vessel_number("container_id", "Can"),
        *can_and_net,
        computed(
            "wet_mass_per_depth",
            "Wet soil per unit depth",
            per_depth,
            use(d4564.mass_per_depth, "soil_mass", "average_depth"),
            number="6",
            rounded=True,
        ),
        computed(
            "dry_mass_per_depth",
            "Dry soil per unit depth",
            per_depth,
            use(soil.dry_mass, "wet_mass_per_depth", "water_content"),
            "M",
            number="7",
            rounded=True,
            key=True,
        ),
    )
    measured = "water_content_measured"
    moisture = (
        readings.pan_mass("moisture_wet", "Wet soil + pan", specimen, measured, number="8"),
        readings.pan_mass("moisture_dry", "Dry soil + pan", specimen, measured, number="9"),
        vessel_number("pan_id", "Pan"),
        readings.pan_mass("moisture_tare", "Pan", specimen, measured, number="10", hint="0 if the masses are net"),
        computed(
            "moisture_water", "Water", specimen, use(soil.water_mass, "moisture_wet", "moisture_dry"), number="11"
        ),
        computed(
            "moisture_solids", "Dry soil", specimen, use(soil.remainder, "moisture_dry", "moisture_tare"), number="12"
        ),
        computed(
            "water_content_measured",
            "Water content from the masses",
            WATER,
            use(soil.percent_of, "moisture_water", "moisture_solids"),
            working=True,
            rounded=True,
        ),
        computed(
            "water_content",
            "Water content",
            WATER,
            use(soil.either, "water_content_measured", "water_content_entered"),
            "w",
            number="13",
            how="{moisture_water} / {moisture_solids} × 100",
            key=True,
        ),
    )
    density = (
        Input(
            "slope",
            "Calibration equation: slope",
            slope_kind(units),
            "S",
            number="14a",
            in_form_units=True,
            until="dry_density",
        ),
        Input(
            "intercept",
            "Calibration equation: intercept",
            intercept_kind(units),
            "Y",
            number="14b",
            hint="with its sign",
            in_form_units=True,
            until="dry_density",
        ),
        computed(
            "dry_density",
            "Dry density in place",
            units.density,
            use(d4564.dry_density, "dry_mass_per_depth", "slope", "intercept"),
            "ρd",
            number="15",
            rounded=True,
            key=True,
        ),
    )
    header = blocks.header(
        *blocks.place(units),
        Input("zone", "Zone"),
        SLEEVE,
        SEQUENCE,
        blocks.WATER_METHOD,
        blocks.LAB_METHOD,
        *blocks.CURVE_AND_LOT,
        Input("computed_by", "Computed by"),
    )
    sections = (
        Section("Field measurements", field),
        Section("Moisture determination", moisture),
        Section("Density in place", density),
        Section(
            "Water content by another method (not part of the figure)",
            (readings.entered_water("water_content", "in place of (8) to (12)"),),
        ),
        Section("Range of the calibration, and the soil", _scope(units), "Options"),
        *blocks.judgement(
            units, _checks(units), blocks.Judged(unrounded="unrounded_dry_density"), by_relative_density=True
        ),
        Section("Container", blocks.container(), "Options"),
        Section("With nothing rounded", _unrounded(units), "Working"),
    )
    return Form(
        "d4564",
        "Sleeve density record",
        D4564,
        units,
        header,
        sections,
        needs=("dry_density",),
        method="Sleeve",
        note=ROUNDING,
        headline=("dry_density", "water_content", "relative_density"),
    )


def _scope(units: Units) -> tuple[Line, ...]:
    return (
        Input("range_low", "Calibration holds from", units.density),
        Input("range_high", "Calibration holds up to", units.density),
        Input("calibration_date", "Calibrated on", DATE),
        blocks.max_particle_size(units),
        Input("fines", "Fines (passing No. 200)", PERCENT),
        computed(
            "wet_density",
            "Wet density",
            units.density,
            use(soil.wet_from_dry, "dry_density", "water_content"),
            rounded=True,
        ),
    )


def _unrounded(units: Units) -> tuple[Line, ...]:
    typed = ("wet_mass", "depth_a", "depth_b", "unrounded_water", "slope", "intercept", "container_mass")
    return (
        helper(
            "unrounded_measured",
            "Water content from the masses",
            WATER,
            use(soil.percent_of, "moisture_water", "moisture_solids"),
        ),
        helper(
            "unrounded_water", "Water content", WATER, use(soil.either, "unrounded_measured", "water_content_entered")
        ),
        helper("unrounded_dry_density", "Dry density", units.density, use(helpers.sleeve_density, *typed)),
    )


def _checks(units: Units) -> tuple[Line, ...]:
    def in_range(name: str, side: str, formula: Formula) -> Line:
        return check(
            name,
            f"Not {side} the calibrated range",
            formula,
            "doubt",
            "outside-calibration",
            f"The density, {{dry_density}}, is {side} the calibrated range, which ends at {{{name}}}. Check the "
            "readings, or extend the calibration",
            clause=Clause(D4564, "1.3.3"),
            expected=True,
        )

    def in_scope(name: str, label: str, formula: Formula, fault: str) -> Line:
        message, clause = f"{fault}. Use another method", Clause(D4564, "1.2")
        return check(name, label, formula, "departure", "outside-scope", message, clause=clause, expected=True)

    return (
        check(
            "depths",
            "The two pairs of depths agree",
            use(checks.agree, "average_depth", "check_average_depth", length(units, 1.3, 0.05)),
            "departure",
            "depths-disagree",
            "The average depths, {average_depth} and {check_average_depth}, are over 0.05 in (1.3 mm) apart. Measure "
            "again",
            clause=Clause(D4564, "9.7"),
            expected=True,
        ),
        in_range("range_low", "below", use(checks.at_least, "dry_density", "range_low")),
        in_range("range_high", "above", use(checks.at_most, "dry_density", "range_high")),
        in_scope(
            "particle_size",
            "Particles at most 3/4 in (19 mm)",
            use(checks.at_most, "max_particle_size", length(units, 19.05, 0.75)),
            "Particles of {max_particle_size} are too coarse for the sleeve, which takes 3/4 in (19 mm)",
        ),
        in_scope(
            "fines",
            "Fines at most 5 %",
            use(checks.at_most, "fines", 5),
            "The soil has {fines} fines, and the sleeve is for 5 % or less",
        ),
        blocks.water_routes_agree(),
    )
