"""Compute a form's lines from its inputs, exactly as its cells would."""

from collections.abc import Callable, Mapping
from datetime import date
from functools import cache
from operator import itemgetter
from typing import Any

from soilsheet.forms.expressions import Unreadable
from soilsheet.forms.kinds import Const
from soilsheet.forms.lines import Argument, Computed, Input, Span, Step, TrialNumber, Worded
from soilsheet.forms.model import Form
from soilsheet.standards.equation import CellError, Parameter
from soilsheet.standards.rounding import to_places

Values = dict[str, Any]
"""By line name: a float, text, date, CellError or None; or, for a per-trial line, a list with one per column."""

_Getter = Callable[[Values, int], Any]

EXCEL_EPOCH = date(1899, 12, 30).toordinal()


def serial(day: date) -> float:
    return float(day.toordinal() - EXCEL_EPOCH)


def evaluate(form: Form, inputs: Mapping[str, Any], stated: Mapping[str, Any] | None = None) -> Values:
    """`stated` gives computed lines a value for when the inputs do not reach them."""
    values = _blank(form).copy()
    for name, value in inputs.items():
        if isinstance(line := form.lines.get(name), Input):
            values[name] = _padded(value, form.trials) if line.per_trial else value
    for step in _program(form):
        result = step.result(values)
        if stated and step.name in stated:
            fallback = stated[step.name]
            if isinstance(result, list):
                result = [b if a is None else a for a, b in zip(result, _padded(fallback, form.trials))]
            elif result is None:
                result = fallback
        values[step.name] = result
    # The steps keep these lists, so a caller must not be able to change them.
    lists = {name: held.copy() for name, held in values.items() if type(held) is list} if form.trials else {}
    return values | lists


class _Step:
    """One line. The next test of a log shares most of its figures with the last, so the last result is kept."""

    def __init__(self, form: Form, line: Step) -> None:
        self.name, self.trials = line.name, range(form.trials) if line.per_trial else None
        self.compute = _wording(line) if isinstance(line, Worded) else _arithmetic(form, line)
        self.read = itemgetter(*line.uses) if line.uses else lambda values: None
        self.last: tuple[Any, Any] = (object(), None)

    def result(self, values: Values) -> Any:
        read, (last_read, result) = self.read(values), self.last
        if read != last_read:
            result = self.compute(values, 0) if self.trials is None else [self.compute(values, n) for n in self.trials]
            # All error values compare equal, and each has its own cause.
            if CellError not in map(type, each_trial(result)):
                self.last = (read, result)
        return result


@cache
def _blank(form: Form) -> Values:
    return {line.name: [None] * form.trials if line.per_trial else None for line in form.inputs.values()}


def arguments_of(form: Form, line: Computed, values: Values, trial: int) -> list[Any]:
    return [_getter(form, a, p)(values, trial) for a, p in zip(line.arguments, line.equation.parameters)]


def used_trials(form: Form, values: Values) -> list[int]:
    columns = [values[line.name] for line in form.inputs.values() if line.per_trial]
    return [trial for trial, cells in enumerate(zip(*columns)) if cells.count(None) < len(cells)]


def cell_of(values: Values, name: str, trial: int) -> Any:
    value = values[name]
    return value[trial] if isinstance(value, list) else value


def each_trial(value: Any) -> list[Any]:
    """A line's cells: one, unless it is a per-trial line."""
    return value if isinstance(value, list) else [value]


def _padded(trials: list[Any] | None, count: int) -> list[Any]:
    return [*(trials or ()), *[None] * (count - len(trials or ()))]


@cache
def _program(form: Form) -> list[_Step]:
    return [_Step(form, line) for line in form.steps]


def _arithmetic(form: Form, line: Computed) -> _Getter:
    getters = [_getter(form, argument, p) for argument, p in zip(line.arguments, line.equation.parameters)]

    def compute(values: Values, trial: int) -> Any:
        result = line.equation.evaluate([get(values, trial) for get in getters])
        if line.rounded and type(result) is float:
            return float(to_places(result, line.kind.places or 0))
        return result

    return compute


def _wording(line: Worded) -> _Getter:
    def compute(values: Values, trial: int) -> Any:
        try:
            said = line.expression.value(values, trial)
        except Unreadable:
            return None
        return None if said == "" else said

    return compute


def _getter(form: Form, argument: Argument, parameter: Parameter) -> _Getter:
    if isinstance(argument, Const):
        constant = float(argument.value) if isinstance(argument.value, int) else argument.value
        return lambda values, trial: constant
    if isinstance(argument, TrialNumber):
        return lambda values, trial: trial + 1.0
    if isinstance(argument, Span):
        names = argument.names
        if parameter.shape == "grid":
            return lambda values, trial: list(zip(*(values[name] for name in names)))
        if form.lines[names[0]].per_trial:
            return lambda values, trial: [values[name][trial] for name in names]
        return lambda values, trial: [values[name] for name in names]
    line = form.lines[argument]
    if line.per_trial and parameter.shape == "one":
        return lambda values, trial: values[argument][trial]
    if line.kind.type == "date":
        return lambda values, trial: serial(day) if isinstance(day := values[argument], date) else day
    return lambda values, trial: values[argument]
