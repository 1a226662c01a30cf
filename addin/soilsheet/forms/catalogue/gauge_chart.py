"""The gauge form's chart: its tests, their windows, and zero air voids."""

from soilsheet.forms.kinds import NOTHING, SIGNED_PERCENT, Kind, Units
from soilsheet.forms.lines import Line, Span, TrialNumber, computed, per_trial, use
from soilsheet.forms.model import Chart, Plot
from soilsheet.forms.working import pretty_unit
from soilsheet.standards import plotting

_CORNERS = range(1, 6)


def chart_data(units: Units, tests: int) -> tuple[Line, ...]:
    density = Kind(unit=units.density.unit, places=units.density.places)
    water = SIGNED_PERCENT
    limits = ("reference_density", "required_compaction")
    dry_side, wet_side = (("reference_optimum", f"water_{side}_optimum") for side in ("below", "above"))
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
            computed(
                "point_water", "Test: water content", water, use(plotting.paired, "compared_water", "compared_density")
            ),
            computed(
                "point_density",
                "Test: dry density",
                density,
                use(plotting.paired, "compared_density", "compared_water"),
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
                use(plotting.spread, "point_density", TrialNumber(), tests),
            ),
            *(computed(f"window_water_{n}", f"Window: water {n}", water, across[n - 1]) for n in _CORNERS),
            *(computed(f"window_density_{n}", f"Window: density {n}", density, up[n - 1]) for n in _CORNERS),
        ),
        computed("plot_left", "Left edge", water, use(plotting.lowest, "point_water")),
        computed("plot_right", "Right edge", water, use(plotting.highest, "point_water")),
    )


def chart(units: Units) -> Chart:
    window = [Span(tuple(f"window_{axis}_{n}" for n in _CORNERS)) for axis in ("water", "density")]
    return Chart(
        "Tests against the specification",
        "Water content (%)",
        f"Dry density ({pretty_unit(units.density.unit)})",
        (
            Plot("Tests", "plot_water", "plot_density"),
            Plot("Zero air voids (at Gs, or 3.0)", "voidless_water", "voidless_density", "dashed"),
            Plot("Acceptance window", window[0], window[1], "line"),
        ),
    )
