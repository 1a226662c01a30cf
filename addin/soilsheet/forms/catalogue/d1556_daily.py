"""A day's sand cones on one page: the lines of the single test, side by side."""

from dataclasses import replace

from soilsheet.forms.blocks.curve_table import CURVES, citing_curves, curve_table, look_ups, off_the_page
from soilsheet.forms.lines import Computed, Input, Line, Section, Statement, per_trial
from soilsheet.forms.model import Form

TESTS_A_PAGE = 6

_ONCE_A_DAY = ("cone_sand_entered", "sand_density", "cone_volume")
# With each one's width. The last three lie over the readings' columns.
_IN_THE_ROW = {"test_id": 42, "retest_of": 45, "location": 62, "station": 38, "offset": 33, "elevation": 34}
_IN_THE_ROW |= dict.fromkeys(("lift", "lot", "curve"), 43)
_ABOVE_THE_READINGS = ("test_depth", "max_particle_size")
_JUDGED = ("reference_density", "compaction", "applied_required_compaction", "driest", "wettest")
_CAPTIONS = {
    "test_id": "Test",
    "elevation": "Elev.",
    "lift": "Lift",
    "soil": "Soil, unless it is its curve's",
    "hole_volume": "Hole",
    "reference_density": "Maximum used",
    "driest": "Least water allowed",
    "wettest": "Most water allowed",
}
# The columns leave little room for working.
_HOW = {
    "water_content": "on the dry mass",
    "dry_density": "{wet_density} / [1 + w]",
    "reference_density": "its curve's†",
    "compaction": "{dry_density} of {reference_density}",
    "driest": "from its curve†",
    "wettest": "from its curve†",
}
# Six tests have no room to repeat the oversize equations, and nothing is judged by unit weight.
_LEFT_OUT = ("said_maximum_equation", "said_field_equation")
_OFF_THE_PAGE = ("dry_unit_weight",)


def daily(single: Form) -> Form:
    of_a_test = (*_IN_THE_ROW, *_ABOVE_THE_READINGS, "soil", "layer_thickness")
    header = tuple(line for line in single.header if line.name not in of_a_test)
    own = _each_tests_own(single, header)

    def placed(line: Line) -> Line:
        if isinstance(line, Computed) and line.name in _HOW:
            line = replace(line, how=_HOW[line.name])
        caption, room = _CAPTIONS.get(line.name, line.caption), _IN_THE_ROW.get(line.name, 0)
        is_working = line.working or line.name in _OFF_THE_PAGE
        return replace(line, per_trial=line.name in own, caption=caption, room=room, working=is_working)

    def lines(*names: str) -> tuple[Line, ...]:
        return tuple(placed(single.declared[name]) for name in names)

    calibration = _ONCE_A_DAY[:2]
    hole, density, water, *others = (
        replace(section, lines=lines(*(x.name for x in section.lines if x.name not in (*calibration, *_LEFT_OUT))))
        for section in single.sections
    )
    readings = (*lines(*_ABOVE_THE_READINGS), *hole.lines, *density.lines, *water.lines)
    each_test = [
        citing_curves(section)
        for section in (
            Section("Tests", lines(*_IN_THE_ROW), down=True, borrowed=("verdict", "verdict_brief")),
            Section("Readings and results", readings, borrowed=_JUDGED),
            Section("More about each test", per_trial(*lines("soil", "layer_thickness")), "Options"),
            *map(off_the_page, others),
        )
    ]
    by_name = {line.name: line for section in each_test for line in section.lines}
    cited = look_ups(by_name)
    shown = (
        replace(x, how="its curve's†") if isinstance(x, Computed) and x.name in _JUDGED else x for x in cited.lines
    )
    cited = replace(cited, lines=tuple(shown))
    return Form(
        "d1556-daily",
        "A day's densities in place by sand cone",
        single.standard,
        single.units,
        header,
        (Section("Calibration", lines(*calibration)), curve_table(by_name), *each_test, cited),
        single.needs,
        trials=TESTS_A_PAGE,
        trial_word="Test",
        separate_tests=True,
        curves=CURVES,
        method=single.method,
        named_by="date",
    )


def _each_tests_own(single: Form, header: tuple[Input, ...]) -> set[str]:
    """Every input but the day's, and whatever rests on one."""
    own = {line.name for line in single.inputs.values() if line not in header and line.name not in _ONCE_A_DAY}
    for step in single.steps:
        if isinstance(step, Computed) and not own.isdisjoint(step.uses):
            own.add(step.name)
    return own | {name for name, line in single.declared.items() if isinstance(line, Statement)}
