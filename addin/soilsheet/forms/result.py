"""What callers get back: a sheet's values and findings."""

import math
from collections.abc import ItemsView, Iterator, KeysView, Mapping
from dataclasses import dataclass, field
from datetime import date
from difflib import get_close_matches
from typing import Any, Literal

from soilsheet.errors import SoilsheetError
from soilsheet.forms.evaluator import Values, used_trials
from soilsheet.forms.lines import Input, Line, Severity, Weight
from soilsheet.forms.model import Form
from soilsheet.standards.equation import CellError
from soilsheet.standards.rounding import to_places, to_significant

SEVERITIES: tuple[Severity, ...] = ("error", "warning", "note")

Coverage = Literal["whole", "part", "none"]
"""Checked from its readings to its verdict, checked in part, or not checked."""


@dataclass(frozen=True, slots=True)
class Finding:
    """`row` is a row of the data; `sheet` and `cell` are in a workbook. `weight` is that of a check.

    `cells` lists every cell, where one finding stands for several. Findings that share a `cause` are reported as one.
    """

    code: str
    severity: Severity
    message: str
    clause: str | None = None
    sheet: str | None = None
    cell: str | None = None
    field: str | None = None
    row: int | None = None
    stated: str | None = None
    recomputed: str | None = None
    working: str | None = None
    trial: int | None = None
    weight: Weight | None = None
    cells: tuple[str, ...] = ()
    cause: str | None = None

    def as_json(self) -> dict[str, Any]:
        always = {name: getattr(self, name) for name in ("code", "severity", "clause", "sheet", "cell", "message")}
        extra = {name: getattr(self, name) for name in ("field", "row", "stated", "recomputed", "working", "weight")}
        extra["cells"] = list(self.cells) or None
        return always | {name: value for name, value in extra.items() if value is not None}


@dataclass(frozen=True, slots=True)
class Value:
    """`value` is carried forward; `reported` has the standard's digits. Both are lists for a per-trial line.

    `cell` is where a workbook of someone else's holds it. It is not `verified` if the audit took it as stated.
    """

    value: Any
    unit: str | None
    reported: Any
    cell: str | None = None
    verified: bool = True
    # For the audit: how far the rounding on that workbook may have moved it.
    slack: float = field(default=math.inf, repr=False, compare=False)

    def as_json(self) -> dict[str, Any]:
        value = self.value.isoformat() if isinstance(self.value, date) else self.value
        always = {"value": value, "unit": self.unit, "reported": self.reported}
        return always | ({"cell": self.cell} if self.cell else {}) | ({} if self.verified else {"verified": False})


class Fields(dict[str, Value]):
    """A result's `values`. Called, it gives them as a mapping's `values()` does."""

    __slots__ = ()

    def __call__(self) -> list[Any]:
        return [value.value for value in self.values()]


class UnknownField(KeyError):
    def __str__(self) -> str:
        return str(self.args[1])


@Mapping.register
@dataclass(slots=True, repr=False)
class Result:
    """One sheet, or one test recognised in a workbook, as a read-only mapping of its fields to their values.

    An audit gives its `coverage`, and in `not_checked` the steps that keep that from being whole.
    """

    form: str | None
    id: str | None
    values: dict[str, Value] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    file: str | None = None
    sheet: str | None = None
    coverage: Coverage | None = None
    not_checked: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        self.values = Fields(self.values)

    @property
    def errors(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.severity == "error"]

    def __getitem__(self, name: str) -> Any:
        if not self.values and self.errors:
            raise SoilsheetError(self.errors[0].message)
        if name not in self.values:
            near = get_close_matches(str(name), self.values, 1)
            hint = f"Did you mean {near[0]!r}?" if near else "list(result) gives them."
            raise UnknownField(name, f"{name!r} is not a field of this result. {hint}")
        return self.values[name].value

    def get(self, name: str, default: Any = None) -> Any:
        return self.values[name].value if name in self.values else default

    def __contains__(self, name: object) -> bool:
        return name in self.values

    def __iter__(self) -> Iterator[str]:
        return iter(self.values)

    def __len__(self) -> int:
        return len(self.values)

    def __bool__(self) -> bool:
        """Even when it was refused, and so is empty."""
        return True

    def keys(self) -> KeysView[str]:
        return self.values.keys()

    def items(self) -> ItemsView[str, Any]:
        return {name: value.value for name, value in self.values.items()}.items()

    def __repr__(self) -> str:
        said = []
        for name in ("dry_density", "compaction", "verdict"):
            if (value := self.values.get(name)) and value.reported:
                many = isinstance(value.reported, list)
                said.append(f"{len(value.reported)} trials" if many else f"{value.reported} {value.unit or ''}".strip())
        said += [f"{len(self.errors)} errors" if self.values else "no values"] * bool(self.errors or not self.values)
        return f"<Result {self.form or 'of no form'} {self.id!r}{': ' * bool(said)}{', '.join(dict.fromkeys(said))}>"

    def as_json(self) -> dict[str, Any]:
        return {
            "file": self.file,
            "form": self.form,
            "id": self.id,
            "values": {name: value.as_json() for name, value in self.values.items()},
            "findings": [finding.as_json() for finding in self.findings],
        } | ({"coverage": self.coverage, "not_checked": list(self.not_checked)} if self.coverage else {})


def reported(line: Line, value: Any) -> str | None:
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(line, Input) or line.kind.places is None:
        return f"{value:.10g}"
    return f"{to_significant(value, line.significant[0]) if line.significant else to_places(value, line.kind.places):f}"


def public_values(form: Form, pages: list[Values]) -> dict[str, Value]:
    """Every field. The trials of further pages follow those of the first."""
    counts = [max(used_trials(form, page), default=-1) + 1 for page in pages]
    found = {}
    for line in form.fields:
        unit, source = line.kind.unit or None, line.source
        if line.per_trial:
            trials = [_sound(cell) for page, count in zip(pages, counts) for cell in page[source][:count]]
            found[line.name] = Value(trials, unit, [reported(line, cell) for cell in trials])
        elif (value := _sound(pages[0][source])) is None:
            found[line.name] = _BLANKS.setdefault(unit, Value(None, unit, None))
        else:
            found[line.name] = Value(value, unit, reported(line, value))
    return found


# Most lines of most sheets are blank; sharing them keeps an audit of thousands of sheets small.
_BLANKS: dict[str | None, Value] = {}


def _sound(cell: Any) -> Any:
    return None if isinstance(cell, CellError) else cell
