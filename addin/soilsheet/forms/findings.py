"""What an evaluated form has to say: impossible readings, missing ones, and checks that fail."""

from collections.abc import Iterator
from functools import cache
from itertools import chain, product

from soilsheet.forms.evaluator import Values, arguments_of, cell_of, used_trials
from soilsheet.forms.lines import Check, Computed, Input, Limit, Line, Worded, names_in
from soilsheet.forms.model import Form
from soilsheet.forms.result import Finding
from soilsheet.forms.working import figure, in_words
from soilsheet.standards import helpers
from soilsheet.standards.acceptance import UNKNOWN
from soilsheet.standards.checks import CHECK, OK
from soilsheet.standards.equation import CellError


def blockers(form: Form, values: Values) -> list[Finding]:
    """What stops the form from giving its result."""
    return list(_impossible(form, values)) or list(_missing(form, values))


def observations(form: Form, values: Values) -> list[Finding]:
    trials = used_trials(form, values)
    return [
        *failed_checks(form, values),
        *_unjudged(form, values, trials),
        *_unused_readings(form, values, trials),
        *_statements(form, values, trials),
    ]


def failed_checks(form: Form, values: Values, confirmable: bool = True) -> Iterator[Finding]:
    for line in form.checks:
        if values[line.name] in (None, OK):
            continue
        for trial, outcome in _cells(line, values):
            if outcome == CHECK and not (line.unless and cell_of(values, line.unless, trial) == CHECK):
                yield _failure(form, line, values, trial, _release(form, line, values, trial) * confirmable)


def working(form: Form, line: Computed, values: Values, trial: int) -> str:
    operands = arguments_of(form, line, values, trial)
    for index, argument in enumerate(line.arguments):
        if isinstance(argument, str) and form.lines[argument].kind.type == "date":
            operands[index] = values[argument]
    return in_words(line.equation, [None if value is None else figure(value) for value in operands])


def _cells(line: Line, values: Values) -> Iterator[tuple[int, object]]:
    return enumerate(values[line.name] if line.per_trial else (values[line.name],))


def _which(form: Form, line: Line, values: Values, trial: int) -> str:
    if not line.per_trial:
        return ""
    named = cell_of(values, "test_id", trial) if form.separate_tests else None
    return f"{form.trial_word} {named or trial + 1}: "


def _failure(form: Form, line: Check, values: Values, trial: int, release: str) -> Finding:
    subject = form.lines[line.uses[0]]
    clause = form.own_clause(line.clause)
    # The sheet's note ends with the clause, which a finding keeps apart.
    sentence = (cell_of(values, line.note, trial) or f"Check not met: {line.label}.").replace(f" ({clause}).", ".")
    return Finding(
        line.code,
        line.severity,
        f"{_which(form, line, values, trial)}{sentence}{release}",
        str(clause) if clause else None,
        field=_field_behind(form, subject),
        working=working(form, line, values, trial),
        trial=trial if line.per_trial else None,
        weight=line.weight,
    )


def _release(form: Form, line: Check, values: Values, trial: int) -> str:
    if line.weight != "doubt" or "confirmer" not in values or (form.separate_tests and not line.per_trial):
        return ""
    confirmer = cell_of(values, "confirmer", trial)
    return f" Confirmed by {confirmer}." if confirmer else " No PASS is given until confirmed_by is filled in."


def _field_behind(form: Form, line: Line) -> str:
    """A finding points at a line that people know, not at a step of the working."""
    while isinstance(line, Computed) and (line.internal or isinstance(line, Limit)):
        line = form.lines[line.uses[0]]
    return line.name


def _has_errors(form: Form, values: Values) -> bool:
    by_trial = (held for held in values.values() if type(held) is list) if form.trials else ()
    return CellError in map(type, chain(values.values(), *by_trial))


def _impossible(form: Form, values: Values) -> Iterator[Finding]:
    if not _has_errors(form, values):
        return
    # An error passes down the form as the same object, so its first sighting is its source.
    seen = {id(cell) for line in form.inputs.values() for _, cell in _cells(line, values)}
    for line in form.steps:
        for trial, cell in _cells(line, values):
            if isinstance(cell, CellError) and id(cell) not in seen:
                seen.add(id(cell))
                readings = list(dict.fromkeys(_readings(form, line, values, trial)))
                listed = ", ".join(
                    f"{r.column} = {figure(cell_of(values, r.name, trial))} {r.kind.unit}".strip() for r in readings[:8]
                )
                yield Finding(
                    "impossible-reading",
                    "error",
                    f"{_which(form, line, values, trial)}{line.label} cannot be computed: {cell.cause}. Check {listed}",
                    clause_of(form, line),
                    field=readings[0].name if readings else line.name,
                    trial=trial if line.per_trial else None,
                )


def clause_of(form: Form, line: Line) -> str | None:
    cites = line.equation.cites if isinstance(line, Computed) else ()
    clause = form.own_clause(*cites)
    return str(clause) if clause else None


def _readings(form: Form, line: Line, values: Values, trial: int) -> Iterator[Input]:
    if isinstance(line, Computed):
        for name in line.uses:
            yield from _readings(form, form.lines[name], values, trial)
    elif isinstance(line, Input) and cell_of(values, line.name, trial) is not None:
        yield line


def _is_blank(values: Values, name: str, trial: int | None) -> bool:
    value = values[name]
    if isinstance(value, list):
        return value.count(None) == len(value) if trial is None else value[trial] is None
    return value is None


def lacking(form: Form, line: Line, values: Values, trial: int | None) -> str:
    """The inputs that a blank line is waiting for, in words; empty if it is blank for another reason."""
    routes = _routes(form, line, values, trial)
    if not routes:
        return ""
    common = [name for name in routes[0] if all(name in route for route in routes)]
    choices = [" + ".join(name for name in route if name not in common) for route in routes]
    return ", ".join([*common, *([" or ".join(choices)] if len(routes) > 1 else [])])


def _routes(form: Form, line: Line, values: Values, trial: int | None) -> list[tuple[str, ...]]:
    """The few smallest sets of inputs that would give a blank line a value."""
    if not isinstance(line, Computed):
        return [(line.column,)] if isinstance(line, Input) else []
    required: list[list[tuple[str, ...]]] = []
    optional: list[tuple[str, ...]] = []
    for argument, parameter in zip(line.arguments, line.equation.parameters):
        names = names_in(argument)
        within = trial if line.per_trial and parameter.shape == "one" else None
        if not names or parameter.selects or not all(_is_blank(values, name, within) for name in names):
            continue
        source = form.lines[names[0]]
        if not parameter.optional:
            required.append(_routes(form, source, values, within))
        elif not (isinstance(source, Input) and (source.blank_is_none or source.kind.type == "choice")):
            optional += _routes(form, source, values, within)
    routes = [tuple(dict.fromkeys(chain(*parts))) for parts in product(*required)] if required else optional
    smallest: list[tuple[str, ...]] = []
    for route in sorted(routes, key=len):
        if not any(set(kept) <= set(route) for kept in smallest):
            smallest.append(route)
    return smallest[:2]


def _lacking_partners(form: Form, values: Values) -> str:
    """Among many weighings, the one mass of a pair that is blank."""
    steps = (step for step in form.steps if isinstance(step, Computed) and step.equation is helpers.unpaired)
    ranges = ([names_in(argument) for argument in step.arguments] for step in steps if values[step.name])
    pairs = (pair for gross, tare, more, more_tare in ranges for pair in zip(gross + more, tare + more_tare))
    return ", ".join(a if values[a] is None else b for a, b in pairs if (values[a] is None) != (values[b] is None))


def _missing(form: Form, values: Values) -> Iterator[Finding]:
    first = form.lines[form.needs[0]]
    trials: list[int | None] = [*used_trials(form, values)] if first.per_trial else []
    for trial in trials or [None]:
        if all(_is_blank(values, name, trial) for name in form.needs):
            wanted = (
                _lacking_partners(form, values)
                or lacking(form, first, values, trial)
                or "a reading that pairs with one already given"
            )
            which = "" if trial is None else _which(form, first, values, trial)
            message = f"{which}{first.name} cannot be computed. Missing: {wanted}. A blank is never read as zero"
            # A check that fails may be why, as when a count is outside the gauge's table.
            message += "".join(
                f". {f.message}" for f in failed_checks(form, values) if trial is not None and f.trial == trial
            )
            yield Finding("missing-reading", "error", message, field=first.name, trial=trial)


def _unjudged(form: Form, values: Values, trials: list[int]) -> Iterator[Finding]:
    for line in form.limits:
        for trial, cell in _cells(line, values):
            if cell == UNKNOWN and (trial in trials or not line.per_trial):
                wanted = lacking(form, form.lines[line.uses[0]], values, trial) or "the test's own result"
                message = f"{_which(form, line, values, trial)}{line.label} cannot be judged. It needs {wanted}"
                yield Finding(
                    "no-verdict", "warning", message, field=line.name, trial=trial if line.per_trial else None
                )


def _unused_readings(form: Form, values: Values, trials: list[int]) -> Iterator[Finding]:
    said = set()
    for line in form.inputs.values():
        users = form.users[line.name]
        if not users or values[line.name] is None or line.name not in users[0].arguments or line.blank_is_none:
            continue
        for trial in trials if line.per_trial else [None]:
            if _is_blank(values, line.name, trial) or not all(_is_blank(values, u.name, trial) for u in users):
                continue
            wanted = lacking(form, users[0], values, trial)
            if wanted and (wanted, trial) not in said:
                said.add((wanted, trial))
                message = f"{_which(form, line, values, trial or 0)}{line.column} is not used without {wanted}"
                severity = "warning" if line.per_trial else "note"
                yield Finding("reading-unused", severity, message, field=line.name, trial=trial)  # type: ignore[arg-type]


def _statements(form: Form, values: Values, trials: list[int]) -> Iterator[Finding]:
    """What the page says of options in use, blanks taken as none, and checks not made."""
    for line in _stating(form):
        for trial in trials if line.per_trial else [None]:
            if text := cell_of(values, line.name, trial or 0):
                yield Finding(line.code, "note", f"{_which(form, line, values, trial or 0)}{text}", trial=trial)


@cache
def _stating(form: Form) -> list[Worded]:
    return [line for line in form.lines.values() if isinstance(line, Worded) and line.code]
