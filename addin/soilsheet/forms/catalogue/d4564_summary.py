"""ASTM D4564 Fig. A1.2: the summary of a calibration, and its equation."""

from dataclasses import replace

from soilsheet.forms import blocks
from soilsheet.forms.catalogue.d4564 import (
    SLEEVE,
    intercept_kind,
    per_depth_kind,
    slope_kind,
    units_of,
)
from soilsheet.forms.kinds import (
    COUNT,
    YES_NO,
    Kind,
    Units,
)
from soilsheet.forms.lines import (
    Input,
    Section,
    Span,
    check,
    computed,
    helper,
    per_trial,
    span,
    use,
)
from soilsheet.forms.model import Chart, Form, Plot
from soilsheet.forms.working import pretty_unit
from soilsheet.standards import checks, d4564, helpers, plotting, soil
from soilsheet.standards.citation import D4564, Clause


def forms(system: str) -> tuple[Form, ...]:
    return (_summary(units_of(system)),)


def _summary(units: Units) -> Form:
    per_depth = per_depth_kind(units)
    trials = per_trial(*(Input(f"trial_{n}", f"Trial {n}", per_depth, "M", until="trials_run") for n in range(1, 6)))
    data = ("control_density", span(trials), "leave_out")
    table = per_trial(
        Input("control_density", "Control density", units.density, until="trials_run"),
        *trials,
        Input("leave_out", "Leave out", YES_NO, hint="yes drops the row from the fit"),
        computed(
            "trials_run",
            "Trials",
            COUNT,
            use(d4564.trials_used, "control_density", span(trials), "leave_out"),
            working=True,
        ),
    )
    line = (
        computed("slope", "Slope", slope_kind(units), use(d4564.slope, *data), "S", rounded=True, key=True),
        computed(
            "intercept", "Intercept", intercept_kind(units), use(d4564.intercept, *data), "Y", rounded=True, key=True
        ),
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
            working=True,
        ),
        computed(
            "densities_fitted",
            "Control densities in the fit",
            COUNT,
            use(helpers.rows_used, "trials_run"),
            how="rows not left out",
        ),
        helper("trials_fitted", "Trials in the fit", COUNT, use(helpers.subtotal, "trials_run")),
        check(
            "densities",
            "Ten densities",
            use(checks.at_least, "densities_fitted", 10),
            "departure",
            "too-few-trials",
            "The equation is fitted to {densities_fitted} control densities, and needs ten. Run more; rows left out do "
            "not count",
            clause=Clause(D4564, "A1.7.2"),
        ),
        check(
            "five_each",
            "Five trials at each",
            use(d4564.check_five_each, "trials_run"),
            "departure",
            "too-few-trials",
            "The {densities_fitted} control densities have {trials_fitted} trials, and each needs five. Run the rest",
            clause=Clause(D4564, "A1.8.4"),
        ),
        check(
            "correlation",
            "Correlation at least 0.9",
            use(checks.at_least, "correlation", 0.9),
            "departure",
            "poor-correlation",
            "The correlation coefficient is {correlation}, and should be 0.9 or more. Look for scattered rows, at low "
            "densities above all",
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
            Input("test_id", "Calibration no."), SLEEVE, Input("box", "Container"), Input("angularity", "Angularity")
        ),
        (
            Section("Dry soil per unit depth of hole, M", table, down=True),
            Section("Calibration equation (not part of the figure)", line),
            Section("Chart data", tuple(replace(end, internal=True) for end in ends), "Working"),
        ),
        needs=("trials_run",),
        trials=15,
        trial_word="Row",
        chart=chart,
        headline=("slope", "intercept", "correlation"),
        supplies={"d4564": constants | {"calibration_date": "date"}},
    )
