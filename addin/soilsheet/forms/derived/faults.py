"""Lines that say which reading cannot be, and which one the form is waiting for."""

from collections.abc import Iterator
from itertools import groupby

from soilsheet.forms.derived.wording import Wording
from soilsheet.forms.expressions import (
    Among,
    Case,
    Cell,
    Expression,
    Faulty,
    HasZero,
    Outside,
    all_of,
    any_of,
    blank,
    filled,
    first,
    reads,
    when,
)
from soilsheet.forms.kinds import LARGEST
from soilsheet.forms.lines import Computed, Input, Line, Worded, names_in
from soilsheet.forms.working import figure, pretty_unit

# Few enough for a checker to read one formula.
_CASES_A_LINE = 10
_COMPLETE = "None"


def fault_lines(wording: Wording) -> tuple[Line, ...]:
    shared = list(_faults(wording, "sheet_fault", for_test=False)) if wording.each_test else []
    return (*shared, *_faults(wording, "fault", wording.each_test), *_waiting(wording))


def _chained(wording: Wording, name: str, label: str, cases: list[Case], for_test: bool) -> Iterator[Worded]:
    """The first case that holds, over as many lines as it takes. The last line has the name."""
    for number, start in enumerate(range(0, len(cases), _CASES_A_LINE), 1):
        earlier = f"{name}_part_{number - 1}"
        carried: list[Case] = [(filled(earlier), Cell(earlier))] if start else []
        own = name if start + _CASES_A_LINE >= len(cases) else f"{name}_part_{number}"
        expression = first(*carried, *cases[start : start + _CASES_A_LINE])
        yield wording.line(own, label + f", part {number}" * (own != name), expression, per_trial=for_test)


def _faults(wording: Wording, name: str, for_test: bool) -> Iterator[Worded]:
    mine = [line for line in wording.lines.values() if not wording.each_test or line.per_trial == for_test]
    steps = [line for line in _in_working_order(wording) if line in mine and not line.internal]
    typed = [line for line in mine if isinstance(line, Input) and line.kind.type in ("number", "date")]
    groups = [tuple(group) for _, group in groupby(typed, lambda line: line.group or line.name)]
    # An error passes down the form, so the lines that nothing else uses show every one.
    used = {used for step in steps for used in step.uses}
    ends = any_of(*(Faulty(wording.cells(step, for_test=for_test)) for step in steps if step.name not in used))
    flag = f"{name}_shown"
    yield wording.line(flag, "A line shows an error", when(ends, "yes"), per_trial=for_test)
    positive = _must_be_positive(steps)
    cases: list[Case] = [(filled("sheet_fault"), Cell("sheet_fault"))] if wording.each_test and for_test else []
    cases += [_out_of_range(wording, group, for_test) for group in groups]
    cases += [_not_on_the_list(wording, line, for_test) for line in mine if line.kind.type == "choice"]
    cases += [
        (
            all_of(filled(flag), HasZero(wording.cells(*group, for_test=for_test))),
            f"{wording.quoted(group[0].name)} cannot be zero.",
        )
        for group in groups
        if group[0].name in positive
    ]
    cases += [
        (Faulty(wording.cells(step, for_test=for_test)), _refusal(wording, step))
        for step in steps
        if step.equation.spec.refusal
    ]
    cases.append((filled(flag), "A reading cannot be. Look above the first line that shows an error."))
    yield from _chained(wording, name, "What cannot be", cases, for_test)


def _in_working_order(wording: Wording) -> list[Computed]:
    ordered: dict[Computed, None] = {}

    def visit(name: str) -> None:
        if isinstance(line := wording.lines[name], Computed) and line not in ordered:
            for used in line.uses:
                visit(used)
            ordered[line] = None

    for name in wording.lines:
        visit(name)
    return list(ordered)


def _must_be_positive(steps: list[Computed]) -> set[str]:
    pairs = (pair for step in steps for pair in zip(step.arguments, step.equation.parameters))
    return {name for argument, parameter in pairs if parameter.floor == ">0" for name in names_in(argument)}


def _out_of_range(wording: Wording, group: tuple[Input, ...], for_test: bool) -> Case:
    """Validation stops these as they are typed, but not when they are pasted."""
    kind, cells = group[0].kind, wording.cells(*group, for_test=for_test)
    if kind.type == "date":
        return Outside(cells, 1, LARGEST), f"{wording.quoted(group[0].name)} must be a date."
    wanted = f"a number {pretty_unit(kind.limits)}".replace("number 0", "number, 0").strip()
    low, high = -LARGEST if kind.low is None else kind.low, LARGEST if kind.high is None else kind.high
    return Outside(cells, low, high), f"{wording.quoted(group[0].name)} must be {wanted}."


def _not_on_the_list(wording: Wording, line: Line, for_test: bool) -> Case:
    choices = [figure(option) for option in line.kind.choices]
    trials = range(wording.form.trials) if line.per_trial and not for_test else (None,)
    strays = (Among(Cell(line.name, trial), ("", *map(str.lower, choices)), wanted=False) for trial in trials)
    return any_of(*strays), f"{wording.quoted(line.name)} must be {' or '.join(choices)}."


def _refusal(wording: Wording, step: Computed) -> str:
    sources = [wording.lines[names[0]] for argument in step.arguments if (names := names_in(argument))]
    quoted = [wording.quoted(line.name) for line in sources if isinstance(line, Input)]
    check = " and ".join(filter(None, (", ".join(quoted[:-1]), *quoted[-1:]))) or "the readings behind it"
    return f"{step.title}: {step.equation.spec.refusal}. Check {check}."


def awaited(wording: Wording, line: Input) -> Expression:
    begun = [wording.any_given(*line.once)] if line.once else []
    return all_of(wording.none_given(line.name, line.until), *begun)


def _waiting(wording: Wording) -> Iterator[Worded]:
    """A route that is begun is finished first."""
    inputs = sorted((line for line in wording.form.inputs.values() if line.until), key=lambda line: not line.once)
    cases: list[Case] = [(wording.any_given(*wording.form.needs), _COMPLETE)]
    cases += [(awaited(wording, line), f"Waiting for {wording.quoted(line.name)}.") for line in inputs]
    yield from _chained(wording, "next_reading", "The next reading", cases, wording.each_test)
    unpaired = "Waiting for a reading that pairs with one already typed."
    yield wording.line(
        "waiting",
        "Waiting for",
        first(
            (reads("next_reading", _COMPLETE), ""), (blank("next_reading"), unpaired), otherwise=Cell("next_reading")
        ),
    )
