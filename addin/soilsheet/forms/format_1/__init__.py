"""The forms as format version 1 drew them, so that its formulas can be known again.

lines.json is frozen. For each form it has the typed lines, and each computed line as its equation and arguments: a
name is a line, a list is a range, null is the trial's number, and an object is a constant in each unit system.
"""

import json
from functools import cache
from importlib import import_module
from importlib.resources import files
from typing import Any

from soilsheet.forms import get_form
from soilsheet.forms.format_1 import verdict
from soilsheet.forms.kinds import Const
from soilsheet.forms.lines import Argument, Computed, Line, Section, Span, TrialNumber
from soilsheet.forms.model import Form

VERDICT_LINES = ("verdict", "verdict_reason")


@cache
def _frozen() -> Any:
    return json.loads(files(__name__).joinpath("lines.json").read_text("utf-8"))


@cache
def first_edition(key: str, system: str) -> Form | None:
    """Labels and units come from today's form, which has lost no line."""
    today = get_form(key, system)
    if not (frozen := _frozen().get(today.key)):
        return None
    system = today.units.system
    lines: list[Line] = [today.lines[name] for name in frozen["typed"]]
    for name, (equation, *arguments) in frozen["computed"].items():
        module, function = equation.split(".")
        source = verdict if name in VERDICT_LINES else import_module(f"soilsheet.standards.{module}")
        line, places = today.lines[name], frozen["rounded"].get(name)
        lines.append(
            Computed(
                name,
                line.label,
                line.kind.shown(places[system]) if places else line.kind,
                per_trial=line.per_trial,
                significant=line.significant,
                equation=getattr(source, function),
                arguments=tuple(_argument(argument, system) for argument in arguments),
                rounded=places is not None,
            )
        )
    return Form(
        today.key,
        today.title,
        today.standard,
        today.units,
        (),
        (Section("", tuple(lines)),),
        today.needs,
        trials=frozen["trials"],
        separate_tests=today.separate_tests,
        supplies=today.supplies,
        version=1,
    )


def _argument(frozen: Any, system: str) -> Argument:
    if frozen is None:
        return TrialNumber()
    if isinstance(frozen, dict):
        return Const(frozen[system])
    return Span(tuple(frozen)) if isinstance(frozen, list) else str(frozen)
