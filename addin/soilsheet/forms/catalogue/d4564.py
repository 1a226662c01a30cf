"""The forms of ASTM D4564. They keep the line numbers of its figures and, like them, round each line as they go."""

from dataclasses import replace
from typing import Any

from soilsheet.forms import blocks
from soilsheet.forms.kinds import (
    COUNT,
    DATE,
    MEGAGRAMS_PER_M3,
    NOTHING,
    PERCENT,
    POUND,
    SI_LABORATORY,
    US,
    WATER,
    YES_NO,
    Const,
    Kind,
    Units,
    amount,
)
from soilsheet.forms.model import (
    Chart,
    Form,
    Input,
    Line,
    Plot,
    Section,
    Span,
    check,
    computed,
    per_trial,
    side_by_side,
    span,
    use,
)
from soilsheet.forms.working import pretty_unit
from soilsheet.standards import checks, d4564, plotting, soil
from soilsheet.standards.citation import D4564, Clause

_SI = replace(SI_LABORATORY, density=MEGAGRAMS_PER_M3, volume=amount("m3", 4), water_density=Const(1, "Mg/m**3"))
_US = replace(US, volume=amount("ft3", 2), specimen=POUND)
_ROUNDING = "Each line is rounded to the digits shown before it is used, as in the standard's figures."
_SLEEVE = Input("apparatus_id", "Sleeve no.", aliases=("sleeve",))
_SEQUENCE = Input("insertion_sequence", "Insertion sequence")
_GRADING = (Input("gravel", "Gravel", PERCENT), Input("sand", "Sand", PERCENT), Input("fines", "Fines", PERCENT))


def forms(system: str) -> tuple[Form, ...]:
    units = _SI if system == "si" else _US
    return _field_test(units), _calibration(units), _summary(units)


def _per_depth(units: Units) -> Kind:
    return units.pick(amount("g/mm", 1), amount("lb/in", 2))


def _slope(units: Units) -> Kind:
    return units.pick(amount("(Mg/m3)/(g/mm)", 6), amount("(lb/ft3)/(lb/in)", 3))


def _intercept(units: Units) -> Kind:
    return Kind(unit=units.density.unit, places=units.pick(4, 1))


def _length(units: Units, si: float, us: float) -> Const:
    return units.pick(Const(si, "mm"), Const(us, "inch"))


def _average_depth(units: Units, number: str) -> Line:
    formula = use(d4564.average_depth, "depth_a", "depth_b")
    return computed("average_depth", "Average depth", units.size, formula, "Da", number=number, rounded=True)


def _weighing(units: Units, first_number: int) -> tuple[Line, ...]:
    lines = (
        Input("wet_mass", "Wet soil + can", units.mass),
        blocks.container_mass(units.mass, "Can"),
        computed("soil_mass", "Wet soil", units.mass, use(soil.net_mass, "wet_mass", "container_mass"), rounded=True),
    )
    return tuple(replace(line, number=str(number)) for number, line in enumerate(lines, first_number))


def _field_test(units: Units) -> Form:
    per_depth = _per_depth(units)
    # Small specimens are weighed more finely than the figure's, so these two lines are carried unrounded.
    specimen = units.specimen
    field = (
        Input("depth_a", "Depth (a)", units.size, "a", number="1a", hint="second column: the check pair"),
        Input("check_depth_a", "Check depth (a)", units.size, beside=True),
        Input("depth_b", "Depth (b), opposite", units.size, "b", number="1b"),
        Input("check_depth_b", "Check depth (b)", units.size, beside=True),
        _average_depth(units, "2"),
        computed(
            "check_average_depth",
            "Average of the check pair",
            units.size,
            use(d4564.average_depth, "check_depth_a", "check_depth_b"),
            beside=True,
            rounded=True,
        ),
        *_weighing(units, 3),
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
    moisture = (
        Input("moisture_wet", "Wet soil + pan", specimen, number="8"),
        Input("moisture_dry", "Dry soil + pan", specimen, number="9"),
        Input("moisture_tare", "Pan", specimen, number="10", hint="0 if the masses are net"),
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
            number="13a",
            rounded=True,
        ),
        Input(
            "water_content_entered",
            "Water content, if found elsewhere",
            WATER,
            number="13b",
            aliases=("moisture", "moisture content"),
        ),
        computed(
            "water_content",
            "Water content",
            WATER,
            use(soil.either, "water_content_measured", "water_content_entered"),
            "w",
            number="13",
            key=True,
        ),
    )
    density = (
        Input("slope", "Calibration equation: slope", _slope(units), "S", number="14a", in_form_units=True),
        Input(
            "intercept",
            "Calibration equation: intercept",
            _intercept(units),
            "Y",
            number="14b",
            hint="with its sign",
            in_form_units=True,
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
    scope = (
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
    outside: dict[str, Any] = {"code": "outside-calibration", "clause": Clause(D4564, "1.3.3"), "expected": True}
    unsuited: dict[str, Any] = {"code": "outside-scope", "clause": Clause(D4564, "1.2"), "expected": True}
    own_checks = (
        check(
            "depths",
            "The two pairs of depths agree",
            use(checks.agree, "average_depth", "check_average_depth", _length(units, 1.3, 0.05)),
            "depths-disagree",
            "The two average depths differ too much; measure again",
            clause=Clause(D4564, "9.7"),
            expected=True,
            how="both columns of {first} within {tolerance}",
        ),
        check(
            "range_low",
            "Not below the calibrated range",
            use(checks.at_least, "dry_density", "range_low"),
            message="The density is below the range that was calibrated",
            **outside,
        ),
        check(
            "range_high",
            "Not above the calibrated range",
            use(checks.at_most, "dry_density", "range_high"),
            message="The density is above the range that was calibrated",
            **outside,
        ),
        check(
            "particle_size",
            "Particles at most 3/4 in (19 mm)",
            use(checks.at_most, "max_particle_size", _length(units, 19.05, 0.75)),
            message="The soil is too coarse for the sleeve",
            **unsuited,
        ),
        check(
            "fines",
            "Fines at most 5 %",
            use(checks.at_most, "fines", 5),
            message="The soil has too many fines for the sleeve",
            **unsuited,
        ),
        blocks.water_routes_agree(),
    )
    return Form(
        "d4564",
        "Sleeve density record",
        D4564,
        units,
        blocks.header(*blocks.place(units), _SLEEVE, _SEQUENCE, blocks.WATER_METHOD, blocks.LAB_METHOD),
        (
            Section("Field measurements", field),
            Section("Water content", moisture),
            Section("Density in place", density),
            Section("Range of the calibration, and the soil", scope, "appendix"),
            *blocks.judgement(units, own_checks),
        ),
        needs=("dry_density",),
        method="Sleeve",
        note=_ROUNDING,
    )


def _calibration(units: Units) -> Form:
    bulk = units.pick(amount("kg", 1), amount("lb", 1))
    thousand = units.pick(Const(1000, "kg/Mg"), NOTHING)
    control = (
        Input("target_density", "Control dry density wanted", units.density, number="1"),
        Input("box_volume", "Volume of the container", units.volume, number="2"),
        computed(
            "required_dry_mass",
            "Dry soil required",
            bulk,
            use(soil.mass_from_volume, "target_density", "box_volume", thousand),
            number="3",
            rounded=True,
        ),
        computed(
            "required_wet_mass",
            "Wet soil required",
            bulk,
            use(soil.wet_from_dry, "required_dry_mass", "water_content"),
            number="4",
            rounded=True,
        ),
        Input(
            "unused_wet_mass", "Wet soil not used", bulk, number="5", hint="blank if all was used", blank_is_none=True
        ),
        computed(
            "used_wet_mass",
            "Wet soil used",
            bulk,
            use(soil.net_mass, "required_wet_mass", "unused_wet_mass"),
            number="6",
            rounded=True,
        ),
        computed(
            "used_dry_mass",
            "Dry soil used",
            bulk,
            use(soil.dry_mass, "used_wet_mass", "water_content"),
            number="7",
            rounded=True,
        ),
        computed(
            "control_density",
            "Control dry density",
            units.density,
            use(soil.density, "used_dry_mass", "box_volume", thousand),
            number="8",
            rounded=True,
            key=True,
        ),
    )
    series = (
        *per_trial(
            Input("depth_a", "Depth (a)", units.size, "a", number="9a"),
            Input("depth_b", "Depth (b), opposite", units.size, "b", number="9b"),
            _average_depth(units, "10"),
            *_weighing(units, 11),
            computed(
                "dry_mass",
                "Dry soil",
                units.mass,
                use(soil.dry_mass, "soil_mass", "water_content"),
                number="14",
                rounded=True,
            ),
            computed(
                "dry_mass_per_depth",
                "Dry soil per unit depth",
                _per_depth(units),
                use(d4564.mass_per_depth, "dry_mass", "average_depth"),
                "M",
                number="15",
                rounded=True,
                key=True,
            ),
        ),
        Input("water_content", "Water content", WATER, "w", aliases=("moisture", "moisture content")),
        computed("trials_run", "Trials", COUNT, use(soil.trial_count, "dry_mass_per_depth")),
    )
    diameters = side_by_side(
        Input("sleeve_diameter_1", "Inside diameter", units.size, hint="at three places"),
        ("sleeve_diameter_2", "sleeve_diameter_3"),
    )
    sleeve = (
        *diameters,
        Input("initial_diameter", "Inside diameter when new", units.size, hint="or of the first sleeve"),
    )
    own_checks = (
        check(
            "trials",
            "Five trials",
            use(checks.at_least, "trials_run", 5),
            "too-few-trials",
            "Each control density needs five trials",
            clause=Clause(D4564, "A1.8.4"),
        ),
        check(
            "containers",
            "Every trial has its can",
            use(checks.containers, "wet_mass", "container_mass"),
            "container-missing",
            "Some trials have a can and some have none",
        ),
        check(
            "round",
            "Sleeve is round",
            use(d4564.check_round, span(diameters), _length(units, 2.5, 0.1)),
            "sleeve-out-of-round",
            "The sleeve is out of round and should not be used",
            clause=Clause(D4564, "8.2.1"),
            expected=True,
        ),
        check(
            "wear",
            "Sleeve is not worn",
            use(d4564.check_wear, span(diameters), "initial_diameter", _length(units, 1.3, 0.05)),
            "sleeve-worn",
            "The sleeve's diameter has changed; replace it or calibrate again",
            clause=Clause(D4564, "8.2.3"),
            expected=True,
        ),
        check(
            "box",
            "Container of the usual size",
            use(
                checks.between,
                "box_volume",
                *units.pick((Const(0.3, "m**3"), Const(0.4, "m**3")), (Const(12, "ft**3"), Const(14, "ft**3"))),
            ),
            "apparatus-size",
            "The calibration container is not of the size described",
            clause=Clause(D4564, "A1.3.3"),
        ),
    )
    return Form(
        "d4564-calibration",
        "Sleeve and soil calibration record",
        D4564,
        units,
        blocks.header(Input("test_id", "Series no."), _SLEEVE, _SEQUENCE, *_GRADING),
        (
            Section("Control dry density", control),
            Section("Five trials at this density", series),
            Section("The sleeve", sleeve),
            Section(blocks.CHECKS_TITLE, own_checks),
        ),
        needs=("dry_mass_per_depth",),
        trials=5,
        note=_ROUNDING,
    )


def _summary(units: Units) -> Form:
    per_depth = _per_depth(units)
    trials = per_trial(*(Input(f"trial_{n}", f"Trial {n}", per_depth, "M") for n in range(1, 6)))
    data = ("control_density", span(trials), "leave_out")
    table = per_trial(
        Input("control_density", "Control density", units.density),
        *trials,
        Input("leave_out", "Leave out", YES_NO, hint="yes drops the row from the fit"),
        computed("trials_run", "Trials", COUNT, use(d4564.trials_used, "control_density", span(trials), "leave_out")),
    )
    line = (
        computed("slope", "Slope", _slope(units), use(d4564.slope, *data), "S", rounded=True, key=True),
        computed("intercept", "Intercept", _intercept(units), use(d4564.intercept, *data), "Y", rounded=True, key=True),
        computed(
            "correlation",
            "Correlation coefficient",
            Kind(places=3),
            use(d4564.correlation, *data),
            "r",
            rounded=True,
            key=True,
        ),
        computed("range_low", "Holds from", units.density, use(d4564.range_low, *data)),
        computed("range_high", "Holds up to", units.density, use(d4564.range_high, *data)),
        computed(
            "densities_run",
            "Control densities run",
            COUNT,
            use(soil.trial_count, "control_density"),
            how="count of the rows",
        ),
        check(
            "densities",
            "Ten densities",
            use(checks.at_least, "densities_run", 10),
            "too-few-trials",
            "A calibration needs ten control densities",
            clause=Clause(D4564, "A1.7.2"),
        ),
        check(
            "five_each",
            "Five trials at each",
            use(d4564.check_five_each, "trials_run"),
            "too-few-trials",
            "Each control density needs five trials",
            clause=Clause(D4564, "A1.8.4"),
        ),
        check(
            "correlation",
            "Correlation at least 0.9",
            use(checks.at_least, "correlation", 0.9),
            "poor-correlation",
            "The calibration points fit a line too poorly",
            clause=Clause(D4564, "A1.8.8.1"),
        ),
    )
    ends = (
        computed("plot_low_density", "Line: densities", units.density, use(plotting.paired, "range_low", "slope")),
        computed(
            "plot_high_density",
            "Line: high density",
            units.density,
            use(plotting.paired, "range_high", "slope"),
            beside=True,
        ),
        computed("plot_low_mass", "Line: M", per_depth, use(plotting.on_line, "range_low", "slope", "intercept")),
        computed(
            "plot_high_mass",
            "Line: high M",
            per_depth,
            use(plotting.on_line, "range_high", "slope", "intercept"),
            beside=True,
        ),
    )
    chart = Chart(
        "Calibration: density = S × M + Y",
        f"Control dry density ({pretty_unit(units.density.unit)})",
        f"Dry soil per unit depth, M ({per_depth.unit})",
        (
            *(Plot("Trials", "control_density", trial.name) for trial in trials),
            Plot(
                "Calibration equation",
                Span(("plot_low_density", "plot_high_density")),
                Span(("plot_low_mass", "plot_high_mass")),
                "line",
            ),
        ),
    )
    constants = {name: name for name in ("slope", "intercept", "range_low", "range_high", "apparatus_id")}
    return Form(
        "d4564-summary",
        "Summary of a sleeve and soil calibration",
        D4564,
        units,
        blocks.header(
            Input("test_id", "Calibration no."), _SLEEVE, Input("box", "Container"), Input("angularity", "Angularity")
        ),
        (
            Section("Dry soil per unit depth of hole, M", table, down=True),
            Section("Calibration equation", line),
            Section("Chart data", ends, "unprinted"),
        ),
        needs=("trials_run",),
        trials=15,
        trial_word="Row",
        chart=chart,
        supplies={"d4564": constants | {"calibration_date": "date"}},
    )
