"""Tex-115-E Part I: a day's nuclear gauge tests, side by side."""

from dataclasses import replace

from soilsheet.forms import blocks
from soilsheet.forms.kinds import COUNT, DATE, NOTHING, RATIO, WATER, Const, Kind, Units, choice
from soilsheet.forms.model import (
    Chart,
    Form,
    Input,
    Line,
    Plot,
    Section,
    Span,
    TrialNumber,
    check,
    computed,
    per_trial,
    side_by_side,
    span,
    use,
)
from soilsheet.forms.working import pretty_unit
from soilsheet.standards import checks, plotting, soil, tex115
from soilsheet.standards.citation import TEX115, Clause

ACROSS = 8
_CHANNELS = ("density", "moisture")


def form(units: Units) -> Form:
    moisture = replace(units.density, low=0)
    tests = per_trial(
        *(replace(line, wide=line.name == "location") for line in blocks.place(units)),
        blocks.SOIL,
        Input("probe_depth", "Probe depth", units.size.shown(0), hint="0 for backscatter"),
        Input("wet_density_entered", "Gauge: wet density", units.density),
        Input("dry_density_entered", "Or gauge: dry density", units.density),
        Input("water_content_entered", "Gauge: water content", WATER, aliases=("moisture", "moisture content")),
        Input("moisture_density", "Or gauge: moisture density", moisture),
        Input("oven_water_content", "Water content by oven", WATER, hint="overrides the gauge"),
        computed(
            "wet_density", "Wet density", units.density, use(soil.either, "gauge_wet_density", "rebuilt_wet_density")
        ),
        computed(
            "water_content",
            "Water content",
            WATER,
            use(soil.either, "oven_water_content", "gauge_water_content"),
            "w",
            key=True,
        ),
        computed(
            "dry_density",
            "Dry density",
            units.density,
            use(soil.either, "dry_from_wet", "read_dry_density"),
            "ρd",
            key=True,
        ),
    )
    acceptance, own_checks, relative = (
        replace(section, lines=per_trial(*section.lines)) for section in blocks.judgement(units, _test_checks(units))
    )
    header = blocks.header(Input("apparatus_id", "Gauge no.", aliases=("gauge",)), blocks.LAB_METHOD)
    return Form(
        "tex115-nuclear",
        "Density and moisture by nuclear gauge (Part I)",
        TEX115,
        units,
        tuple(line for line in header if line is not blocks.SOIL),
        (
            Section("Standard counts", _standard_counts()),
            Section("Tests", tests),
            acceptance,
            own_checks,
            Section("Readings at 90°, if taken, and the working", _working(units, moisture), "appendix"),
            Section(
                "Field counts and calibration tables, for a gauge that shows only counts",
                _counts(units, moisture),
                "appendix",
            ),
            relative,
            Section("Chart data", _chart_data(units), "unprinted"),
        ),
        needs=("dry_density",),
        trials=ACROSS,
        trial_word="Test",
        separate_tests=True,
        chart=_chart(units),
        method="Nuclear gauge",
        note="For more than eight tests, copy this worksheet.",
    )


def _row(name: str, label: str, kind: Kind, count: int) -> tuple[Input, ...]:
    return side_by_side(Input(f"{name}_1", label, kind), (f"{name}_{n}" for n in range(2, count + 1)))


def _standard_counts() -> tuple[Line, ...]:
    lines: list[Line] = [
        Input("standard_date", "Standardised on", DATE),
        Input(
            "display_multiplier", "Display multiplier", choice(1.0, 10.0, 100.0), hint="10 or 100 if digits are dropped"
        ),
    ]
    for channel in _CHANNELS:
        counts = _row(f"{channel}_standard", f"{channel.capitalize()} standard count", COUNT, 4)
        lines += [
            *counts,
            computed(f"{channel}_standard", "Mean", COUNT, use(soil.mean, span(counts))),
            computed(
                f"{channel}_tolerance",
                "Tolerance",
                COUNT.shown(1),
                use(tex115.count_tolerance, f"{channel}_standard", "display_multiplier"),
            ),
            check(
                f"{channel}_counts",
                f"{channel.capitalize()} counts are steady",
                use(tex115.check_counts, span(counts), f"{channel}_tolerance"),
                "standard-count",
                f"A {channel} standard count is outside its tolerance",
                clause=Clause(TEX115, "Note 2"),
                expected=True,
            ),
        ]
    today = check(
        "standardised",
        "Standardised that day",
        use(checks.age, "date", "standard_date", 0),
        "calibration-out-of-date",
        "The gauge was not standardised on the day of the tests",
        clause=Clause(TEX115, "4.1"),
        expected=True,
        how="{calibrated} is the date of the tests",
    )
    return (*lines, today)


def _working(units: Units, moisture: Kind) -> tuple[Line, ...]:
    readings = (
        ("wet_density", "wet_density_entered", "Wet density", units.density),
        ("dry_density", "dry_density_entered", "Dry density", units.density),
        ("water_content", "water_content_entered", "Water content", WATER),
        ("moisture_density", "moisture_density", "Moisture density", moisture),
    )
    return per_trial(
        *(Input(f"{name}_90", f"{label} at 90°", kind, blank_is_none=True) for name, _, label, kind in readings),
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


def _counts(units: Units, moisture: Kind) -> tuple[Line, ...]:
    lines: list[Line] = [Input("table_probe_depth", "Probe depth of the density table", units.size.shown(0))]
    for channel, kind, gives in zip(_CHANNELS, (units.density, moisture), ("Wet density", "Moisture density")):
        name = channel.capitalize()
        ratios = _row(f"{channel}_table_ratio", f"{name} table: count ratio", RATIO, ACROSS)
        densities = _row(f"{channel}_table_value", f"{name} table: {gives.lower()}", kind, ACROSS)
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
                    "outside-calibration",
                    f"The {channel} count ratio is outside the calibration table, which is never extrapolated",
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
                "outside-calibration",
                "The calibration table is for another probe depth",
                clause=Clause(TEX115, "6.1"),
            ),
            blocks.routes_agree_percent("counts", "wet density", "counted_density", "read_wet_density"),
        ),
    )


def _test_checks(units: Units) -> tuple[Line, ...]:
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
            "reading-unused",
            "The oven result cannot correct a dry density without the gauge's own moisture",
            clause=Clause(TEX115, "Note 6"),
        ),
    )


_CORNERS = range(1, 6)


def _chart_data(units: Units) -> tuple[Line, ...]:
    density = Kind(unit=units.density.unit, places=units.density.places)
    water = blocks.SIGNED_PERCENT
    limits = ("max_dry_density", "required_compaction")
    dry_side, wet_side = (("optimum_water_content", f"water_{side}_optimum") for side in ("below", "above"))
    left = use(plotting.window_water, "plot_water", "plot_left", -1, *limits, *dry_side)
    right = use(plotting.window_water, "plot_water", "plot_right", 1, *limits, *wet_side)
    floor = use(plotting.window_density, "plot_density", *limits, NOTHING)
    # Round the window from its top left corner; the fifth point closes it if it has a top.
    across = (left, left, right, right, use(plotting.closing, "window_water_1", "window_water_4", "max_compaction"))
    tops = [
        use(plotting.window_density, "plot_density", *limits, "max_compaction", *side) for side in (dry_side, wet_side)
    ]
    up = (tops[0], floor, floor, tops[1], tops[1])
    return (
        *per_trial(
            computed("point_water", "Test: water content", water, use(plotting.paired, "water_content", "dry_density")),
            computed(
                "point_density", "Test: dry density", density, use(plotting.paired, "dry_density", "water_content")
            ),
            computed("plot_water", "Plotted water content", water, use(plotting.or_last, "point_water", "point_water")),
            computed(
                "plot_density", "Plotted dry density", density, use(plotting.or_last, "point_density", "point_density")
            ),
            computed(
                "voidless_water",
                "Zero air voids: water content",
                water,
                use(plotting.saturating, "voidless_density", units.water_density, "specific_gravity"),
            ),
            computed(
                "voidless_density",
                "Zero air voids: dry density",
                density,
                use(plotting.spread, "point_density", TrialNumber(), ACROSS),
            ),
            *(computed(f"window_water_{n}", f"Window: water {n}", water, across[n - 1]) for n in _CORNERS),
            *(computed(f"window_density_{n}", f"Window: density {n}", density, up[n - 1]) for n in _CORNERS),
        ),
        computed("plot_left", "Left edge", water, use(plotting.lowest, "point_water")),
        computed("plot_right", "Right edge", water, use(plotting.highest, "point_water")),
    )


def _chart(units: Units) -> Chart:
    window = [Span(tuple(f"window_{axis}_{n}" for n in _CORNERS)) for axis in ("water", "density")]
    return Chart(
        "Tests against the specification",
        "Water content (%)",
        f"Dry density ({pretty_unit(units.density.unit)})",
        (
            Plot("Tests", "plot_water", "plot_density"),
            Plot("Zero air voids (Gs as entered, else 3.0)", "voidless_water", "voidless_density", "dashed"),
            Plot("Acceptance window", window[0], window[1], "line"),
        ),
    )
