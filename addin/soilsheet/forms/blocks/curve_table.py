"""A table of laboratory curves and limits, which a day's tests cite by number."""

from collections.abc import Mapping
from dataclasses import replace

from soilsheet.forms.blocks.identification import CURVE
from soilsheet.forms.kinds import COUNT
from soilsheet.forms.lines import (
    Computed,
    Input,
    Line,
    Section,
    Span,
    check,
    helper,
    per_trial,
    use,
)
from soilsheet.forms.model import Curves
from soilsheet.standards import helpers, slips

CURVES_A_PAGE = 4
_CAPTIONS = {
    "soil": "Soil",
    "max_dry_density": "Maximum dry density",
    "optimum_water_content": "Optimum",
    "specific_gravity": "Specific gravity",
    "required_compaction": "Required",
    "max_compaction": "Highest allowed",
    "water_below_optimum": "Points below",
    "water_above_optimum": "Points above",
}


def _column(name: str) -> tuple[str, ...]:
    return tuple(f"curve_{row}_{name}" for row in range(1, CURVES_A_PAGE + 1))


CURVES = Curves(CURVE.name, {CURVE.name: _column("number")} | {name: _column(name) for name in _CAPTIONS})


def citing_curves(section: Section) -> Section:
    """A test's own figure stays an input. What is computed reads it, or else its curve's."""

    def cited(line: Line) -> Line:
        if isinstance(line, Input) and line.name in _CAPTIONS:
            return replace(line, applied=f"applied_{line.name}")
        if isinstance(line, Computed):
            return replace(line, arguments=tuple(f"applied_{a}" if a in _CAPTIONS else a for a in line.arguments))
        return line

    return replace(section, lines=tuple(map(cited, section.lines)))


def off_the_page(section: Section) -> Section:
    if section.place != "Test":
        return section
    return replace(
        section,
        title="A test's own limits, which overrule its curve's. With its own maximum, it takes none from its curve",
        place="Options",
    )


def curve_table(own: Mapping[str, Line]) -> Section:
    """`own` has each test's own input for a figure, which the table's column is made like."""
    lines: list[Line] = []
    for name, column in CURVES.columns.items():
        kind, caption = own[name].kind, _CAPTIONS.get(name, "Curve")
        lines += [
            Input(
                cell,
                f"Curve {row}: {own[name].label.lower()}",
                kind,
                caption=caption,
                group=column[0],
                wide=own[name].wide,
            )
            for row, cell in enumerate(column, 1)
        ]
    return Section("Laboratory curves and limits", tuple(lines), down=True)


def look_ups(own: Mapping[str, Line]) -> Section:
    numbers = Span(CURVES.columns[CURVE.name])
    applied = (
        helper(
            f"applied_{name}",
            own[name].label,
            own[name].kind,
            use(
                helpers.cited_text if name == "soil" else helpers.cited_figure,
                name,
                "curve_row",
                Span(CURVES.columns[name]),
            ),
        )
        for name in _CAPTIONS
    )
    lines = per_trial(
        helper("curve_found", "Row of the curve", COUNT, use(helpers.curve_row, CURVE.name, numbers)),
        helper(
            "curve_row",
            "Row that it takes limits from",
            COUNT,
            use(helpers.unless_given, "curve_found", "max_dry_density"),
        ),
        *applied,
        check(
            "curve",
            "The curve is in the table",
            use(
                slips.curve_known,
                CURVE.name,
                "curve_found",
                "max_dry_density",
                "required_relative_density",
                "required_dry_density",
                Span(CURVES.columns["max_dry_density"]),
            ),
            "doubt",
            "limit-suspect",
            "Curve {curve} is not in the table of curves, or is there twice. Check its number",
        ),
        check(
            "own_limits",
            "The test's limits are its curve's",
            use(slips.unrivalled, "curve_found", "max_dry_density"),
            "departure",
            "routes-disagree",
            "Its own maximum of {max_dry_density} and its own limits are used, and not those of curve {curve} in the "
            "table. Check which are right",
        ),
    )
    return Section("Each test's limits: its own, or else its curve's", lines, "Working")
