"""What a nuclear gauge gives beyond two figures: standard counts, readings at 90°, and field counts."""

from dataclasses import replace

from soilsheet.forms import blocks
from soilsheet.forms.kinds import (
    COUNT,
    RATIO,
    WATER,
    Const,
    Kind,
    Units,
)
from soilsheet.forms.lines import (
    Formula,
    Input,
    Line,
    check,
    computed,
    helper,
    per_trial,
    side_by_side,
    span,
    statement,
    use,
)
from soilsheet.standards import checks, helpers, slips, soil, tex115
from soilsheet.standards.citation import TEX115, Clause

_CHANNELS = ("density", "moisture")
_TABLE_POINTS = 8


def _row(name: str, label: str, kind: Kind, count: int) -> tuple[Input, ...]:
    return side_by_side(Input(f"{name}_1", label, kind), (f"{name}_{n}" for n in range(2, count + 1)))


def standard_counts() -> tuple[Line, ...]:
    means = [f"{channel}_standard" for channel in _CHANNELS]
    # A gauge that drops digits is held more tightly, so a count that fails at 1 fails at any multiplier.
    lines: list[Line] = [
        helper(
            "multiplier_used", "Display multiplier used", COUNT, use(helpers.given_or, 1, "display_multiplier", *means)
        )
    ]
    for channel, mean in zip(_CHANNELS, means):
        name = channel.capitalize()
        counts = _row(mean, f"{name} standard count", COUNT, 4)
        tolerance = use(tex115.count_tolerance, mean, "multiplier_used")
        lines += [
            *counts,
            computed(mean, "Mean", COUNT, use(soil.mean, span(counts)), beside=True),
            computed(f"{channel}_tolerance", "Tolerance", COUNT.shown(1), tolerance, beside=True),
            helper(
                f"{channel}_astray",
                f"{name} count furthest from the mean, by",
                COUNT,
                use(helpers.furthest_from_mean, span(counts)),
            ),
            check(
                f"{channel}_counts",
                f"{name} counts are steady",
                use(tex115.check_counts, span(counts), f"{channel}_tolerance"),
                "doubt",
                "standard-count",
                f"A {channel} standard count is {{{channel}_astray}} from the mean of {{{mean}}}, and may be "
                f"{{{channel}_tolerance}}. Standardise the gauge again",
                clause=Clause(TEX115, "Note 2"),
                expected=True,
            ),
        ]
    return (
        *lines,
        *blocks.calibration_age(
            "standardised",
            "Standardised that day",
            "The gauge was standardised",
            0,
            Clause(TEX115, "4.1"),
            "standard_date",
        ),
        statement(
            "multiplier",
            "No multiplier",
            "No display multiplier is given, so the standard counts are held to the widest tolerance.",
            "multiplier_used",
            absent=("display_multiplier",),
            code="blank-taken-as-none",
        ),
    )


def _turned(name: str, label: str, first: str, formula: Formula) -> tuple[Line, ...]:
    """The two readings are averaged, so a slip in the second would be half hidden."""
    return (
        check(
            f"{name}_90",
            f"{label} agrees at 90°",
            formula,
            "doubt",
            "reading-suspect",
            f"{label} reads {{{first}}}, and {{{name}_90}} at 90°. Check both",
        ),
        statement(f"{name}_90", f"{label} at 90°", f"{label} is the mean of {{{first}:n}} and {{{name}_90}} at 90°."),
    )


def at_right_angles(units: Units, moisture: Kind) -> tuple[Line, ...]:
    readings = (
        ("wet_density", "wet_density_entered", "Wet density", units.density),
        ("dry_density", "dry_density_entered", "Dry density", units.density),
        ("water_content", "water_content_entered", "Water content", WATER),
        ("moisture_density", "moisture_density", "Moisture density", moisture),
    )
    # About a tenth of a density, or five points of water content.
    tolerances = {units.density: units.pick(200, 12.5), WATER: 5, moisture: units.pick(90, 5.5)}
    typed = (
        *(Input(f"{name}_90", f"{label} at 90°", kind, blank_is_none=True) for name, _, label, kind in readings),
        *(
            line
            for name, first, label, kind in readings
            for line in _turned(name, label, first, use(slips.readings_agree, first, f"{name}_90", tolerances[kind]))
        ),
    )
    steps = (
        *(
            computed(f"read_{name}", f"{label} as read", kind, use(tex115.reading, first, f"{name}_90"))
            for name, first, label, kind in readings
        ),
        computed(
            "gauge_wet_density",
            "Wet density by gauge",
            units.density,
            use(soil.either, "counted_density", "read_wet_density"),
        ),
        computed(
            "gauge_moisture_density",
            "Moisture density by gauge",
            moisture,
            use(soil.either, "counted_moisture", "read_moisture_density"),
        ),
        computed(
            "water_from_moisture",
            "Water content from that",
            WATER,
            use(tex115.gauge_water_content, "gauge_moisture_density", "gauge_wet_density", "read_dry_density"),
        ),
        computed(
            "gauge_water_content",
            "Water content by gauge",
            WATER,
            use(soil.either, "water_from_moisture", "read_water_content"),
        ),
        computed(
            "rebuilt_wet_density",
            "Wet density from the dry",
            units.density,
            use(soil.wet_from_dry, "read_dry_density", "gauge_water_content"),
        ),
        computed(
            "gauge_dry_density",
            "Dry density by gauge",
            units.density,
            use(soil.dry_density, "gauge_wet_density", "gauge_water_content"),
        ),
        computed(
            "dry_from_wet",
            "Dry density from the wet",
            units.density,
            use(soil.dry_density, "wet_density", "water_content"),
        ),
    )
    return per_trial(*typed, *(replace(step, working=True) for step in steps))


def field_counts(units: Units, moisture: Kind) -> tuple[Line, ...]:
    lines: list[Line] = [Input("table_probe_depth", "Probe depth of the density table", units.size.shown(0))]
    for channel, kind, gives in zip(_CHANNELS, (units.density, moisture), ("Wet density", "Moisture density")):
        name = channel.capitalize()
        ratios = _row(f"{channel}_table_ratio", f"{name} table: count ratio", RATIO, _TABLE_POINTS)
        densities = _row(f"{channel}_table_value", f"{name} table: {gives.lower()}", kind, _TABLE_POINTS)
        lines += [
            *ratios,
            *densities,
            *per_trial(
                Input(f"{channel}_count", f"{name} count", COUNT),
                Input(f"{channel}_count_90", f"{name} count at 90°", COUNT, blank_is_none=True),
                computed(
                    f"read_{channel}_count",
                    f"{name} count as read",
                    COUNT,
                    use(tex115.reading, f"{channel}_count", f"{channel}_count_90"),
                    working=True,
                ),
                *_turned(
                    f"{channel}_count",
                    f"{name} count",
                    f"{channel}_count",
                    use(slips.counts_agree, f"{channel}_count", f"{channel}_count_90"),
                ),
                statement(
                    f"counted_{channel}",
                    f"{gives} from counts",
                    f"{gives} is {{counted_{channel}}}, from a count of {{read_{channel}_count}} "
                    f"(ratio {{{channel}_ratio}}).",
                ),
                computed(
                    f"{channel}_ratio",
                    f"{name} count ratio",
                    RATIO,
                    use(tex115.count_ratio, f"read_{channel}_count", f"{channel}_standard"),
                ),
                computed(
                    f"counted_{channel}",
                    f"{gives} from counts",
                    kind,
                    use(tex115.from_table, f"{channel}_ratio", span(ratios), span(densities)),
                ),
                check(
                    f"{channel}_table",
                    f"{name} ratio is inside the table",
                    use(tex115.check_in_table, f"{channel}_ratio", span(ratios)),
                    "departure",
                    "outside-calibration",
                    f"The {channel} count ratio, {{{channel}_ratio}}, is outside the calibration table, which is never "
                    "extrapolated. Check the count, or extend the table",
                    clause=Clause(TEX115, "6.1"),
                ),
            ),
        ]
    return (
        *lines,
        *per_trial(
            check(
                "probe_depth",
                "Table is for this probe depth",
                use(checks.agree, "probe_depth", "table_probe_depth", units.pick(Const(5, "mm"), Const(0.2, "inch"))),
                "doubt",
                "outside-calibration",
                "The probe was at {probe_depth}, and the calibration table is for {table_probe_depth}. Use the table "
                "for that depth",
                clause=Clause(TEX115, "6.1"),
            ),
            blocks.routes_agree_percent("counts", "wet density", "counted_density", "read_wet_density"),
        ),
    )


def reading_checks(units: Units) -> tuple[Line, ...]:
    return (
        blocks.routes_agree(
            "dry_density",
            "dry density",
            "gauge_dry_density",
            "read_dry_density",
            units.pick(Const(3, "kg/m**3"), Const(0.2, "lb/ft**3")),
        ),
        blocks.routes_agree("water_content", "water", "water_from_moisture", "read_water_content", Const(0.5)),
        check(
            "oven",
            "Oven result can be applied",
            use(tex115.check_oven, "oven_water_content", "wet_density"),
            "departure",
            "reading-unused",
            "The oven's {oven_water_content} cannot correct the dry density. Type the gauge's wet density, or its own "
            "water content",
            clause=Clause(TEX115, "Note 6"),
        ),
    )
