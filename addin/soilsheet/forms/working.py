"""An equation written out for people: with line numbers on a form, with figures in a finding."""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from soilsheet.standards.equation import AnyEquation

_SIGNS = str.maketrans({"*": " × ", "-": " − ", "+": " + ", "/": " / "})


def figure(value: Any) -> str:
    if isinstance(value, list | tuple):
        return "[" + ", ".join(figure(item) for item in value if item is not None) + "]"
    if isinstance(value, float | int):
        return f"{value:.6g}"
    if isinstance(value, date):
        return value.isoformat()
    return "blank" if value is None else str(value)


def in_words(
    equation: AnyEquation, operands: Sequence[str | None], words: str = "", lines: Mapping[str, str] | None = None
) -> str:
    """`operands` are put in the order of the equation's arguments; None or absence means left out.

    `words` replace the equation's own, and may name `lines` as well as arguments.
    """
    twin = equation.spec.excel
    text = words or equation.spec.words or (twin.translate(_SIGNS) if isinstance(twin, str) else "")
    named = dict(lines or {})
    for index, parameter in enumerate(equation.parameters):
        operand = operands[index] if index < len(operands) else None
        if operand is None:
            text = re.sub(rf" [×/] \{{{parameter.name}\}}", "", text)
        named[parameter.name] = operand or figure(parameter.default)
    return text.format(**named)


def pretty_unit(unit: str) -> str:
    return unit.replace("m3", "m³").replace("ft3", "ft³")
