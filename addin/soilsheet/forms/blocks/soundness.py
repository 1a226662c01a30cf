"""Checks that a result can be, and that its limits are what was meant."""

from soilsheet.forms.kinds import GRAVITY, Const, Units
from soilsheet.forms.lines import Line, check, helper, statement, use
from soilsheet.standards import checks, helpers, slips, soil
from soilsheet.standards.checks import HEAVIEST_SOLIDS
from soilsheet.standards.citation import D1556, Clause

# Minimum over maximum index density, %. Sands and gravels lie from about 65 to 90.
LEAST_INDEX_RATIO = 55
_NOTE_1 = Clause(D1556, "Note 1")


def density_is_possible(units: Units, density: str, gravity: str | Const = "specific_gravity") -> Line:
    return check(
        "possible",
        "Density is physically possible",
        use(checks.possible, density, units.water_density, gravity),
        "impossible",
        "impossible-density",
        f"No soil has a dry density of {{{density}}}. Look for a wrong reading or unit",
    )


def gravity_is_believable(name: str, field: str, whose: str) -> Line:
    return check(
        name,
        f"Specific gravity of {whose} is believable",
        use(checks.between, field, 2, 3.3),
        "doubt",
        "reading-suspect",
        f"The specific gravity of {whose} is given as {{{field}}}, and few rocks lie outside 2.0 to 3.3. Check it",
    )


def amount_is_given(name: str, what: str, amount: str, other_amount: str | Const, *companions: str) -> Line:
    """A blank amount means none, unless a figure that only it needs shows that there was some."""
    return check(
        f"{name}_given",
        f"The amount of {what} is given",
        use(slips.amount_given, amount, other_amount, *companions),
        "doubt",
        "reading-unused",
        f"Figures are typed for the {what}, but not how much there was. Type the amount, or 0 if there was none",
    )


def of_test(units: Units, density: str, water: str) -> tuple[Line, ...]:
    point = f"{{{density}}} at {{{water}:1}} water"
    voidless = use(soil.zero_air_voids, water, HEAVIEST_SOLIDS, units.water_density)
    solids = use(helpers.solids_needed, density, water, units.water_density, "specific_gravity")
    return (
        density_is_possible(units, density),
        check(
            "saturation",
            "Saturation at most 100 %",
            use(checks.at_most, "saturation", 100),
            "impossible",
            "over-saturated",
            "The soil would be {saturation} saturated, which cannot be. Check the readings and the specific gravity",
            clause=_NOTE_1,
        ),
        helper("densest_possible", "Zero air voids at a gravity of 3.0", units.density, voidless),
        check(
            "air_voids",
            "Not above zero air voids",
            use(checks.air_voids, density, water, units.water_density, "specific_gravity"),
            "impossible",
            "above-zero-air-voids",
            f"{point} is above zero air voids: even solids of gravity 3.0 reach only {{densest_possible}}. Check "
            "the density and the water content",
            clause=_NOTE_1,
            unless="check_possible",
        ),
        check(
            "saturation_suspect",
            "Saturation at most 95 %",
            use(checks.at_most, "saturation", 95),
            "note",
            "saturation-suspect",
            "The soil is {saturation} saturated. A clay can be; otherwise check the volume and the water content",
            clause=_NOTE_1,
            unless="check_saturation",
        ),
        helper("solids_needed", "Specific gravity that the test needs", GRAVITY, solids),
        check(
            "heavy_solids",
            "Possible with ordinary solids",
            use(checks.at_most, "solids_needed", 2.8),
            "departure",
            "saturation-suspect",
            f"{point} is possible only if the solids have a gravity of {{solids_needed}} or more. Check the "
            "readings, or give the specific gravity",
            unless="check_air_voids",
        ),
        check(
            "water_believable",
            "Water content is believable",
            use(checks.at_least, water, 0.5),
            "doubt",
            "water-content-suspect",
            f"Water content is {{{water}:3}}. Check that it was not typed as a fraction, or with a % sign",
        ),
        gravity_is_believable("gravity", "specific_gravity", "the soil"),
    )


def of_specification(units: Units) -> tuple[Line, ...]:
    return (*_of_compaction(), *_of_water_limits(), *_of_curve(units))


def _of_compaction() -> tuple[Line, ...]:
    advice = "Compaction is {compaction}. Check the maximum dry density and its unit, then the readings"
    others = ("water_below_optimum", "water_above_optimum", "max_compaction")
    floors = ("required_compaction", "required_relative_density", "required_dry_density")
    return (
        check(
            "compaction_possible",
            "Compaction at most 130 %",
            use(checks.at_most, "compaction", 130),
            "impossible",
            "compaction-suspect",
            advice,
            unless="check_possible",
        ),
        check(
            "compaction",
            "Compaction is believable",
            use(checks.between, "compaction", 50, 110),
            "doubt",
            "compaction-suspect",
            advice,
            unless="check_compaction_possible",
        ),
        check(
            "compaction_high",
            "Compaction at most 105 %",
            use(checks.at_most, "compaction", 105),
            "departure",
            "compaction-suspect",
            "Compaction is {compaction}. Check that the laboratory curve is this soil's",
            unless="check_compaction",
        ),
        check(
            "compaction_limits",
            "The compaction limits are in order",
            use(checks.below, "required_compaction", "max_compaction"),
            "doubt",
            "limit-suspect",
            "Compaction must be at least {required_compaction} and at most {max_compaction}, which leaves no room. "
            "Check both limits",
            unsettles="compaction_outcome",
        ),
        check(
            "least_density",
            "A least density is specified",
            use(slips.has_least_density, "max_dry_density", *floors, *others),
            "doubt",
            "limit-suspect",
            "A maximum of {max_dry_density} is given but no required compaction, so a loose fill would pass. Type "
            "the required compaction",
        ),
        statement(
            "water_only",
            "No density limit",
            "No least density is specified, so only the water content is judged.",
            "water_outcome",
            absent=(*floors, "max_dry_density"),
            code="blank-taken-as-none",
        ),
    )


def _of_water_limits() -> tuple[Line, ...]:
    below, above = window = ("water_below_optimum", "water_above_optimum")
    return (
        check(
            "window_width",
            "The water limits leave a window",
            use(slips.window_has_width, *window),
            "doubt",
            "limit-suspect",
            "The water limits, {water_below_optimum:n} below optimum and {water_above_optimum:n} above, leave no "
            "window. Type both in points and without a sign: 2 and 2 for −2 to +2",
            unsettles="water_outcome",
        ),
        check(
            "window_reach",
            "The water limits are near optimum",
            use(slips.window_is_near, *window),
            "doubt",
            "limit-suspect",
            "A water limit lies more than 8 points from optimum. Type points from optimum, such as 2, not water "
            "contents",
            unsettles="water_outcome",
        ),
        check(
            "window_sign",
            "No failure rests on a minus sign",
            use(slips.window_sign, "water_outcome", "water_from_optimum", *window),
            "departure",
            "limit-suspect",
            "A water limit has a minus sign, which puts optimum itself outside the window. Without it, the test at "
            "{water_from_optimum:n} points would meet that limit. For −2, type 2",
            unless="check_window_width",
        ),
        *(
            statement(
                f"no_{side}_limit",
                "One water limit",
                f"No limit is given on the {side} side of optimum.",
                given,
                absent=(absent,),
                code="blank-taken-as-none",
            )
            for side, given, absent in (("wet", below, above), ("dry", above, below))
        ),
    )


def _of_curve(units: Units) -> tuple[Line, ...]:
    return (
        check(
            "optimum",
            "Optimum water content is believable",
            use(checks.at_least, "optimum_water_content", 1),
            "doubt",
            "water-content-suspect",
            "The optimum water content is {optimum_water_content}. Check that it was not typed as a fraction, or "
            "with a % sign",
            unsettles="water_outcome",
        ),
        check(
            "curve_possible",
            "The laboratory's peak is possible",
            use(checks.air_voids, "max_dry_density", "optimum_water_content", units.water_density),
            "doubt",
            "limit-suspect",
            "A maximum of {max_dry_density} at an optimum of {optimum_water_content} is above zero air voids. Check "
            "both against the laboratory's report",
        ),
    )
