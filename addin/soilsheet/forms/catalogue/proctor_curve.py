"""The working of the Proctor form: the four points round its peak, and the data of its chart."""

from dataclasses import replace

from soilsheet.forms.kinds import COUNT, SIGNED_PERCENT, WATER, Kind, Units
from soilsheet.forms.lines import Formula, Line, Span, TrialNumber, computed, helper, per_trial, use
from soilsheet.forms.model import Chart, Plot
from soilsheet.forms.working import pretty_unit
from soilsheet.standards import curve_points, plotting, proctor

POINTS = 8
_PIECES = 6
_WATERS = "point_water"


def _density_at(water: str) -> Formula:
    return use(curve_points.density_at, water, _WATERS, "point_density")


def _four_points(stem: str, label: str, second: str, density: Kind) -> tuple[tuple[Line, ...], list[str]]:
    """From the one that `second` names, the point before it and the two after. Also gives them as arguments."""
    waters = {1: use(curve_points.drier, second, _WATERS), 3: use(curve_points.wetter, second, _WATERS)}
    waters[4] = use(curve_points.wetter, f"{stem}_water_3", _WATERS)
    lines, arguments = [], []
    for number in range(1, 5):
        water = f"{stem}_water_{number}" if number in waters else second
        lines += [helper(water, f"{label}: water {number}", WATER, waters[number])] if number in waters else []
        lines.append(helper(f"{stem}_density_{number}", f"{label}: density {number}", density, _density_at(water)))
        arguments += [water, lines[-1].name]
    return tuple(lines), arguments


def peak_steps(units: Units) -> tuple[Line, ...]:
    density = units.density
    around, four = _four_points("near", "Round the peak", "dry_of_peak", density)
    neighbours = [f"{side}_{figure}" for side in ("drier", "wetter") for figure in ("water", "density")]
    return (
        *per_trial(
            helper(
                _WATERS,
                "Water content of a whole point",
                WATER,
                use(curve_points.settled, "water_content", "dry_density"),
            ),
            computed(
                "point_density",
                "Dry density of a whole point",
                density,
                use(curve_points.settled, "dry_density", "water_content"),
            ),
            helper("shared_density", "Mean of the points at that water content", density, _density_at(_WATERS)),
            helper(
                "water_if_top",
                "Water content, if it is the highest",
                WATER,
                use(curve_points.if_highest, _WATERS, "shared_density", "shared_density"),
            ),
            helper("next_water", "The next point's water content", WATER, use(curve_points.wetter, _WATERS, _WATERS)),
            helper("water_step", "Step to it", WATER, use(curve_points.step, _WATERS, "next_water")),
        ),
        helper("top_water", "The highest point's water content", WATER, use(curve_points.top, "water_if_top", _WATERS)),
        helper("drier_water", "Its drier neighbour: water", WATER, use(curve_points.drier, "top_water", _WATERS)),
        helper("drier_density", "Its drier neighbour: density", density, _density_at("drier_water")),
        helper("wetter_water", "Its wetter neighbour: water", WATER, use(curve_points.wetter, "top_water", _WATERS)),
        helper("wetter_density", "Its wetter neighbour: density", density, _density_at("wetter_water")),
        helper(
            "dry_of_peak", "Round the peak: water 2", WATER, use(curve_points.dry_of_peak, "top_water", *neighbours)
        ),
        *around,
        computed("peak_water_content", "Water content at the curve's peak", WATER, use(proctor.optimum, *four)),
        computed(
            "peak_density",
            "Dry density at the curve's peak",
            density,
            use(proctor.dry_density, "peak_water_content", *four),
        ),
        helper("widest_step", "Widest step", WATER, use(curve_points.highest, "water_step")),
        helper(
            "fewest_on_a_side",
            "Points on the side with fewer",
            COUNT,
            use(curve_points.fewest_on_a_side, "peak_water_content", _WATERS),
        ),
    )


def chart_data(units: Units) -> tuple[Line, ...]:
    """Each point draws the curve from itself to the next, so the points need no sorting."""
    density, water = Kind(unit=units.density.unit, places=units.density.places), SIGNED_PERCENT
    around, four = _four_points("piece", "Curve", "plot_water", density)
    shares = range(_PIECES + 1)
    saturating = use(plotting.saturating, "voidless_density", units.water_density, Span(("specific_gravity",)))
    peak = ("optimum_water_content", "max_dry_density")
    # Across from the dry end to the peak, then down.
    corners = {
        "water": ("driest_water", peak[0], peak[0]),
        "density": (peak[1], peak[1], "lowest_density"),
    }
    return (
        *per_trial(
            helper("plot_water", "Plotted water content", water, use(plotting.or_last, _WATERS, _WATERS)),
            helper(
                "plot_density", "Plotted dry density", density, use(plotting.or_last, "point_density", "point_density")
            ),
            helper("voidless_water", "Zero air voids: water content", water, saturating),
            helper(
                "voidless_density",
                "Zero air voids: dry density",
                density,
                use(curve_points.spread, "point_density", TrialNumber(), POINTS),
            ),
            *around,
            *(
                helper(f"drawn_water_{n}", "Drawn: water", water, use(curve_points.part_way, *four[2:6:2], n / _PIECES))
                for n in shares
            ),
            *(
                helper(
                    f"drawn_density_{n}", "Drawn: density", density, use(curve_points.drawn, f"drawn_water_{n}", *four)
                )
                for n in shares
            ),
        ),
        helper("driest_water", "Driest point", water, use(curve_points.lowest, _WATERS)),
        helper("lowest_density", "Lowest point", density, use(curve_points.lowest, "point_density")),
        helper("driest_density", "Driest point's density", density, _density_at("driest_water")),
        *(
            replace(
                helper(
                    f"marked_{axis}_{n}",
                    f"Peak's lines: {axis}",
                    kind,
                    use(curve_points.at_peak, f"driest_{axis}", corner, *peak),
                ),
                beside=n > 1,
            )
            for axis, kind in (("water", water), ("density", density))
            for n, corner in enumerate(corners[axis], 1)
        ),
    )


def chart(units: Units) -> Chart:
    drawn = (Span(tuple(f"drawn_{axis}_{n}" for n in range(_PIECES + 1))) for axis in ("water", "density"))
    marked = (Span(tuple(f"marked_{axis}_{n}" for n in (1, 2, 3))) for axis in ("water", "density"))
    return Chart(
        "Dry density against water content",
        "Water content (%)",
        f"Dry density ({pretty_unit(units.density.unit)})",
        (
            Plot("Curve", next(drawn), next(drawn), "line"),
            Plot("Points", "plot_water", "plot_density"),
            Plot("Peak", next(marked), next(marked), "dotted"),
            Plot("Zero air voids (Gs or 3)", "voidless_water", "voidless_density", "dashed"),
        ),
        y_places=units.pick(2, 0),
    )
