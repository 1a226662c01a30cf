"""The formula in a computed cell: the Excel twin, or a call to the Python function."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from soilsheet.forms.expressions import Cell, Cells
from soilsheet.forms.kinds import Const
from soilsheet.forms.lines import Argument, Input, Span, Step, TrialNumber, Worded
from soilsheet.forms.model import Form
from soilsheet.intake.cells import column_letters
from soilsheet.standards.equation import AnyEquation, Parameter
from soilsheet.standards.rounding import rounded_twin
from soilsheet.workbook.places import Places, sheet_prefix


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


def line_formula(form: Form, line: Step, places: Places, trial: int, python: bool) -> str:
    references = _References(form, line, places, trial)
    if isinstance(line, Worded):
        return f'IFERROR({line.expression.formula(references.of_piece)},"")'
    calls = python and line.calls_python
    source = line if calls else line.plain or line
    operands = [references.operand(*pair) for pair in zip(source.arguments, source.equation.parameters)]
    return (udf_call if calls else twin)(source.equation, operands, line.kind.places if line.rounded else None)


@dataclass(frozen=True)
class _References:
    """Other lines, as one cell's formula names them."""

    form: Form
    line: Step
    places: Places
    trial: int

    def operand(self, argument: Argument, parameter: Parameter) -> Operand:
        if isinstance(argument, Const):
            return literal(argument.value)
        if isinstance(argument, TrialNumber):
            return literal(self.trial + 1)
        names = argument.names if isinstance(argument, Span) else (argument,)
        one_trial = parameter.shape == ("series" if isinstance(argument, Span) else "one")
        text = self._range(names, self.trial if one_trial else None)
        return Operand(text, typed=isinstance(self.form.lines[names[0]], Input))

    def of_piece(self, piece: Cell | Cells) -> str:
        if isinstance(piece, Cell):
            return self._range((piece.name,), self.trial if piece.trial is None else piece.trial)
        return self._range(piece.lines, None if piece.every_trial else self.trial)

    def _range(self, names: Sequence[str], trial: int | None) -> str:
        """From the first line to the last, in one trial or in all."""
        first, last = self.places[names[0]], self.places[names[-1]]
        if trial is not None and self.form.lines[names[0]].per_trial:
            corners, pin = [first.position(trial), last.position(trial)], ""
        else:
            corners, pin = [first.area[:2], last.area[2:]], "$" * self.line.per_trial
        text = ":".join(f"{pin}{column_letters(column)}{pin}{row}" for row, column in dict.fromkeys(corners))
        return text if first.sheet == self.places[self.line.name].sheet else sheet_prefix(first.sheet) + text
