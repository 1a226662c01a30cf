"""A form as data: sections of lines that are typed, computed or checked."""

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from graphlib import TopologicalSorter
from typing import Any, Literal

from soilsheet.forms.kinds import TEXT, Const, Kind, Units
from soilsheet.standards.citation import Clause, Standard
from soilsheet.standards.equation import AnyEquation

Severity = Literal["error", "warning", "note"]

# A value that is either typed or computed has two lines. Data may name the typed one without this ending.
ENTERED = "_entered"


@dataclass(frozen=True)
class Span:
    """Neighbouring lines, passed as one range."""

    names: tuple[str, ...]


@dataclass(frozen=True)
class TrialNumber:
    """The position of the trial, from 1."""


Argument = str | Const | Span | TrialNumber


@dataclass(frozen=True, eq=False)
class Line:
    """number: as printed, where it mirrors a figure. beside: drawn in the next column of the line before.

    significant: digits to report, and the power of ten of a typical value. wide: text that needs the whole row.
    """

    name: str
    label: str
    kind: Kind = TEXT
    symbol: str = ""
    _: KW_ONLY
    number: str = ""
    per_trial: bool = False
    beside: bool = False
    wide: bool = False
    significant: tuple[int, int] | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Input(Line):
    """blank_is_none: a blank means that there was none of it, so a mislaid column would change the result.

    also_called: words that suggest that an unknown column is this one, without being enough to read it as such.
    in_form_units: a constant that comes from another form, and is in the form's units unless it says otherwise.
    """

    hint: str = ""
    blank_is_none: bool = False
    in_form_units: bool = False
    aliases: tuple[str, ...] = ()
    also_called: tuple[str, ...] = ()

    @property
    def column(self) -> str:
        return self.name.removesuffix(ENTERED)


@dataclass(frozen=True, eq=False, kw_only=True)
class Computed(Line):
    """rounded: carried forward at the decimals shown. key: a result of the test, set in bold."""

    equation: AnyEquation
    arguments: tuple[Argument, ...]
    rounded: bool = False
    key: bool = False
    how: str = ""

    @cached_property
    def uses(self) -> tuple[str, ...]:
        return tuple(name for argument in self.arguments for name in names_in(argument))


@dataclass(frozen=True, eq=False, kw_only=True)
class Check(Computed):
    """A live line on the sheet, and a finding when it fails.

    expected: the standard calls for it, so being unable to make it is reported.
    unless: another check whose failure already says more.
    """

    code: str
    message: str
    clause: Clause | None = None
    severity: Severity = "warning"
    expected: bool = False
    unless: str = ""


def names_in(argument: Argument) -> tuple[str, ...]:
    if isinstance(argument, Span):
        return argument.names
    return (argument,) if isinstance(argument, str) else ()


@dataclass(frozen=True)
class Formula:
    equation: AnyEquation
    arguments: tuple[Argument, ...]


def use(equation: AnyEquation, *arguments: Argument | float) -> Formula:
    """An equation applied to lines (by name) and constants."""
    return Formula(equation, tuple(Const(a) if isinstance(a, int | float) else a for a in arguments))


def computed(name: str, label: str, kind: Kind, formula: Formula, symbol: str = "", **options: Any) -> Computed:
    return Computed(name, label, kind, symbol, equation=formula.equation, arguments=formula.arguments, **options)


def check(name: str, label: str, formula: Formula, code: str, message: str, **options: Any) -> Check:
    return Check(
        f"check_{name}",
        label,
        equation=formula.equation,
        arguments=formula.arguments,
        code=code,
        message=message,
        **options,
    )


def per_trial(*lines: Line) -> tuple[Line, ...]:
    return tuple(replace(line, per_trial=True) for line in lines)


def side_by_side(first: Input, names: Iterable[str]) -> tuple[Input, ...]:
    """One row of several readings of the same thing."""
    rest = (
        replace(first, name=name, label=f"{first.label} {count}", beside=True, aliases=(), also_called=())
        for count, name in enumerate(names, 2)
    )
    return (first, *rest)


def span(lines: Iterable[Line]) -> Span:
    return Span(tuple(line.name for line in lines))


@dataclass(frozen=True)
class Section:
    """place: before the signatures, after them, or off the printed page. down: trials run down, not across."""

    title: str
    lines: tuple[Line, ...]
    place: Literal["main", "appendix", "unprinted"] = "main"
    down: bool = False


@dataclass(frozen=True)
class Plot:
    """One series. Over a Span of per-trial lines it is drawn once for each trial."""

    title: str
    x: str | Span
    y: str | Span
    style: Literal["points", "line", "dashed"] = "points"


@dataclass(frozen=True)
class Chart:
    title: str
    x_title: str
    y_title: str
    plots: tuple[Plot, ...]


@dataclass(frozen=True, eq=False)
class Form:
    """needs: a record is complete once any of these has a value.

    separate_tests: each trial is a test of its own, and more of them go on a further page.
    supplies: for a calibration, the forms that it serves and which of its lines fills which of their fields.
    method: the kind of in-place test; empty for laboratory and calibration forms.
    """

    key: str
    title: str
    standard: Standard
    units: Units
    header: tuple[Input, ...]
    sections: tuple[Section, ...]
    needs: tuple[str, ...]
    _: KW_ONLY
    trials: int = 0
    trial_word: str = "Trial"
    separate_tests: bool = False
    chart: Chart | None = None
    method: str = ""
    note: str = ""
    supplies: Mapping[str, Mapping[str, str]] = field(default_factory=dict)

    @cached_property
    def lines(self) -> dict[str, Line]:
        listed = [*self.header, *(line for section in self.sections for line in section.lines)]
        by_name = {line.name: line for line in listed}
        if len(by_name) != len(listed):
            raise ValueError(f"form {self.key} has two lines of one name")
        return by_name

    @cached_property
    def inputs(self) -> dict[str, Input]:
        """By the name of their column in data."""
        return {line.column: line for line in self.lines.values() if isinstance(line, Input)}

    @cached_property
    def steps(self) -> tuple[Computed, ...]:
        """The computed lines, each after those that it uses."""
        graph = {line.name: line.uses for line in self.lines.values() if isinstance(line, Computed)}
        ordered = (self.lines[name] for name in TopologicalSorter(graph).static_order())
        return tuple(line for line in ordered if isinstance(line, Computed))

    @cached_property
    def checks(self) -> tuple[Check, ...]:
        return tuple(line for line in self.lines.values() if isinstance(line, Check))

    @cached_property
    def printed(self) -> tuple[Line, ...]:
        shown = (section for section in self.sections if section.place != "unprinted")
        return (*self.header, *(line for section in shown for line in section.lines))

    @cached_property
    def users(self) -> dict[str, list[Computed]]:
        """For each line, the printed lines other than checks that are computed from it."""
        found: dict[str, list[Computed]] = {name: [] for name in self.lines}
        for line in self.printed:
            if isinstance(line, Computed) and not isinstance(line, Check):
                for name in line.uses:
                    found[name].append(line)
        return found
