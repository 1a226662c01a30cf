"""The formula in a computed cell: the Excel twin, or a call to the Python function."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from soilsheet.forms.kinds import Const
from soilsheet.forms.model import Argument, Computed, Form, Input, Span, TrialNumber
from soilsheet.intake.cells import Area, Position, column_letters
from soilsheet.standards.equation import AnyEquation, Parameter
from soilsheet.standards.rounding import rounded_twin

Places = Mapping[str, Area]
"""Where each line's cells are on one worksheet."""


@dataclass(frozen=True)
class Operand:
    """`typed` cells may hold anything; computed cells hold a number, empty text or an error."""

    text: str
    constant: bool = False
    typed: bool = True


def literal(value: Any) -> Operand:
    if value is None or isinstance(value, str):
        return Operand('"' + (value or "").replace('"', '""') + '"', constant=True)
    text = f"{value:.15f}".rstrip("0").rstrip(".")
    return Operand(f"({text})" if value < 0 else text, constant=True)


_OMITTED = literal(None)


def udf_call(equation: AnyEquation, operands: Sequence[Operand], places: int | None = None) -> str:
    passed = list(operands)
    while passed and passed[-1] == _OMITTED:
        passed.pop()
    call = f"{equation.udf}({','.join(operand.text for operand in passed)})"
    return call if places is None else f"SOIL_ROUND({call},{places})"


def twin(equation: AnyEquation, operands: Sequence[Operand], places: int | None = None) -> str:
    """The hand-written twin, inside the rules that `Equation.evaluate` applies: errors, blanks, then limits."""
    padded = [*operands, *[_OMITTED] * (len(equation.parameters) - len(operands))]
    bound = [
        (p, literal(p.default) if operand == _OMITTED else operand) for p, operand in zip(equation.parameters, padded)
    ]
    named = {parameter.name: operand.text for parameter, operand in bound}

    def spelled(template: str | Mapping[str, str]) -> str:
        text = template if isinstance(template, str) else template[named["units"].strip('"').lower()]
        return re.sub(r"[*/]1(?![\d.])", "", text.format(**named)) if "1" in named.values() else text.format(**named)

    body = spelled(equation.spec.excel)
    body = body if places is None else rounded_twin(body, places)
    cells = [(parameter, operand) for parameter, operand in bound if not operand.constant]
    guards, valid = _guards(cells), [text] if (text := spelled(equation.spec.valid)) else []
    if equation.spec.blank:
        body = _unless(guards, f'IF({spelled(equation.spec.blank)},"",{_unless(valid, body)})')
    else:
        body = _unless(guards + valid, body)
    blanks = [
        f'{operand.text}=""' if parameter.shape == "one" else f"{_filled(operand)}=0"
        for parameter, operand in cells
        if not parameter.optional
    ]
    # Never true, but it lets an error in an optional result show even while a required cell is blank.
    blanks += [f"{o.text}<>{o.text}" for p, o in cells if blanks and p.optional and p.shape == "one" and not o.typed]
    return f'IF({blanks[0] if len(blanks) == 1 else "OR(" + ",".join(blanks) + ")"},"",{body})' if blanks else body


def _filled(operand: Operand) -> str:
    return f'SUMPRODUCT(--({operand.text}<>""))'


def _guards(cells: list[tuple[Parameter, Operand]]) -> list[str]:
    """Text must not slip through as a number, nor be skipped in a range."""
    numeric = [(parameter, operand) for parameter, operand in cells if not parameter.text]
    counted = [o.text for p, o in numeric if p.shape == "one" and o.typed and not p.optional]
    guards = [f"COUNT({','.join(counted)})={len(counted)}"] if counted else []
    for parameter, operand in numeric:
        cell, floor = operand.text, parameter.floor
        if parameter.shape != "one":
            guards += [f"COUNT({cell})={_filled(operand)}"] if operand.typed or parameter.optional else []
            guards += [f'COUNTIF({cell},"{"<=0" if floor == ">0" else "<0"}")=0'] if floor else []
        elif parameter.optional:
            sound = f"AND(ISNUMBER({cell}),{cell}{floor})" if floor else f"ISNUMBER({cell})"
            guards.append(f'OR({cell}="",{sound})')
        elif floor:
            guards.append(f"{cell}{floor}")
    return guards


def _unless(conditions: list[str], body: str) -> str:
    return f"IF(AND({','.join(conditions)}),{body},#NUM!)" if conditions else body


def line_formula(form: Form, line: Computed, places: Places, trial: int, python: bool) -> str:
    operands = [
        _operand(form, line, argument, parameter, places, trial)
        for argument, parameter in zip(line.arguments, line.equation.parameters)
    ]
    build = udf_call if python and line.equation.public else twin
    return build(line.equation, operands, line.kind.places if line.rounded else None)


def position_of(places: Places, name: str, trial: int) -> Position:
    area = places[name]
    if area.bottom > area.top:
        return area.top + trial, area.left
    return area.top, area.left + (trial if area.right > area.left else 0)


def positions_of(form: Form, places: Places) -> dict[str, list[Position]]:
    return {
        name: [position_of(places, name, trial) for trial in range(form.trials if line.per_trial else 1)]
        for name, line in form.lines.items()
    }


def _operand(
    form: Form, line: Computed, argument: Argument, parameter: Parameter, places: Places, trial: int
) -> Operand:
    if isinstance(argument, Const):
        return literal(argument.value)
    if isinstance(argument, TrialNumber):
        return literal(trial + 1)
    first, last = (argument.names[0], argument.names[-1]) if isinstance(argument, Span) else (argument, argument)
    source = form.lines[first]
    own_trial = source.per_trial and parameter.shape == ("series" if isinstance(argument, Span) else "one")
    if own_trial:
        corners = [position_of(places, first, trial), position_of(places, last, trial)]
    else:
        corners = [(places[first].top, places[first].left), (places[last].bottom, places[last].right)]
    pin = "$" if line.per_trial and not own_trial else ""
    text = ":".join(f"{pin}{column_letters(column)}{pin}{row}" for row, column in dict.fromkeys(corners))
    return Operand(text, typed=isinstance(source, Input))
