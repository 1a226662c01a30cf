"""A form as data: sections of lines. Its verdict, notes and prompts follow from those, and are added here."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from graphlib import TopologicalSorter
from typing import Literal

from soilsheet.forms.derived import derived_sections
from soilsheet.forms.kinds import Units
from soilsheet.forms.lines import (
    Check,
    Computed,
    Input,
    Limit,
    Line,
    Section,
    Span,
    Step,
    Worded,
    check,
    computed,
    per_trial,
    use,
)
from soilsheet.standards.citation import Clause, Standard

__all__ = ["Chart", "Form", "Input", "Plot", "Section", "check", "computed", "per_trial", "use"]

FORMAT_VERSION = 2


@dataclass(frozen=True)
class Plot:
    """One series. Over a Span of per-trial lines it is drawn once for each trial."""

    title: str
    x: str | Span
    y: str | Span
    style: Literal["points", "line", "dashed", "dotted"] = "points"


@dataclass(frozen=True)
class Chart:
    """`y_places` is the decimals of its upright axis, where they are fixed."""

    title: str
    x_title: str
    y_title: str
    plots: tuple[Plot, ...]
    y_places: int | None = None


@dataclass(frozen=True)
class Curves:
    """Limits that are typed once and cited by number. `columns` has the table's lines for each field of a test."""

    cited_by: str
    columns: Mapping[str, tuple[str, ...]]


@dataclass(frozen=True, eq=False)
class Form:
    """needs: a record is complete once any of these has a value.

    separate_tests: each trial is a test of its own, and more of them go on a further page.
    supplies: for a calibration, the forms that it serves and which of its lines fills which of their fields.
    method: the kind of in-place test; empty for laboratory and calibration forms.
    headline: the results shown at the top, where a form has them.
    named_by: the field that names a sheet, and gathers its rows, where they have no sheet_id.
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
    curves: Curves | None = None
    method: str = ""
    note: str = ""
    headline: tuple[str, ...] = ("dry_density", "water_content", "compaction")
    supplies: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    named_by: str = ""
    version: int = FORMAT_VERSION

    @cached_property
    def has_back_page(self) -> bool:
        """Such a form has a test a row, and lies on its side."""
        return any(section.after_signatures for section in self.sections)

    @cached_property
    def derived(self) -> tuple[Section, ...]:
        """The sections that follow from those declared. Format 1 had none."""
        return derived_sections(self) if self.version > 1 else ()

    @cached_property
    def declared(self) -> dict[str, Line]:
        listed = [*self.header, *(line for section in self.sections for line in section.lines)]
        by_name = {line.name: line for line in listed}
        if len(by_name) != len(listed):
            raise ValueError(f"form {self.key} has two lines of one name")
        return by_name

    @cached_property
    def lines(self) -> dict[str, Line]:
        return self.declared | {line.name: line for section in self.derived for line in section.lines}

    @cached_property
    def inputs(self) -> dict[str, Input]:
        """By the name of their column in data."""
        return {line.column: line for line in self.declared.values() if isinstance(line, Input)}

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        """The lines that are not typed, each after those that it uses."""
        graph = {line.name: line.uses for line in self.lines.values() if isinstance(line, Computed | Worded)}
        ordered = (self.lines[name] for name in TopologicalSorter(graph).static_order())
        return tuple(line for line in ordered if isinstance(line, Computed | Worded))

    @cached_property
    def checks(self) -> tuple[Check, ...]:
        return tuple(line for line in self.declared.values() if isinstance(line, Check))

    @cached_property
    def limits(self) -> tuple[Limit, ...]:
        return tuple(line for line in self.declared.values() if isinstance(line, Limit))

    @cached_property
    def fields(self) -> tuple[Line, ...]:
        """The lines that programs see."""
        return tuple(line for line in self.lines.values() if not line.internal)

    @cached_property
    def users(self) -> dict[str, list[Computed]]:
        """For each line, the fields other than checks that are computed from it."""
        found: dict[str, list[Computed]] = {name: [] for name in self.lines}
        for line in self.fields:
            if isinstance(line, Computed) and not isinstance(line, Check):
                for name in line.uses:
                    found[name].append(line)
        return found

    def own_clause(self, *clauses: Clause | None) -> Clause | None:
        """Equations and checks are shared between standards, and a record cites only the one that it follows."""
        return next((clause for clause in clauses if clause and clause.standard == self.standard), None)
