"""The individual tests of a result: a nuclear gauge sheet holds several."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from soilsheet.forms import all_forms
from soilsheet.forms.lines import Severity
from soilsheet.forms.result import Finding, Result


@dataclass(frozen=True, slots=True)
class SingleTest:
    result: Result
    trial: int | None = None

    def get(self, name: str) -> Any:
        value = self.result.get(name)
        if isinstance(value, list):
            return None if self.trial is None else value[self.trial]
        return value

    def unit(self, name: str) -> str | None:
        return self.result.values[name].unit if name in self.result.values else None

    def cell(self, name: str) -> str | None:
        """In a workbook that is not one of our forms."""
        return self.result.values[name].cell if name in self.result.values else None

    def report(
        self, name: str, code: str, severity: Severity, message: str, clause: str | None = None, cause: str = ""
    ) -> None:
        """A finding about one of its fields. Those of one `cause`, or else of one code, are reported together."""
        sheet, _, cell = (self.cell(name) or "").rpartition("!")
        place = (sheet or self.result.sheet, cell or None, name)
        self.result.findings.append(
            Finding(code, severity, message, clause, *place, trial=self.trial, cause=cause or code)
        )

    @property
    def id(self) -> str | None:
        return self.get("test_id") or (self.result.id if self.trial is None else None)


def single_tests(result: Result) -> Iterator[SingleTest]:
    densities = result.get("dry_density")
    if isinstance(densities, list) and result.form and all_forms()[result.form].separate_tests:
        columns = [value.value for value in result.values.values() if isinstance(value.value, list)]
        yield from (
            SingleTest(result, trial) for trial in range(len(densities)) if any(c[trial] is not None for c in columns)
        )
    elif any(value.value is not None for value in result.values.values()):
        yield SingleTest(result)
