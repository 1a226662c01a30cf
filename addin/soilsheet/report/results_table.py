"""Results as plain rows, one a test, and as a CSV file or a workbook of them."""

import codecs
import csv
import io
import pickle
import tempfile
from collections.abc import Iterable, Iterator
from typing import IO, Any

from openpyxl import Workbook
from openpyxl.cell.cell import WriteOnlyCell
from openpyxl.packaging.custom import StringProperty
from openpyxl.styles import Alignment, Font

from soilsheet.auditor.single_tests import SingleTest, single_tests
from soilsheet.forms import all_forms
from soilsheet.forms.lines import Check
from soilsheet.forms.result import Result
from soilsheet.intake.cells import column_letters
from soilsheet.intake.formats.text import as_csv_text
from soilsheet.report.sheets import cell_text
from soilsheet.workbook.archive import saved
from soilsheet.workbook.identity import PRODUCT
from soilsheet.workbook.remaking import is_same_product

PlainRow = dict[str, Any]

_FIRST = ("id", "form", "verdict")
_LAST = ("warnings", "errors", "file")
_NAME = "table of results"


def rows(results: Result | Iterable[Result]) -> list[PlainRow]:
    """One dict a test, all with the same keys. A key has its unit, as in "dry_density (g/cm3)".

    A field that no test has is left out. A refused row has only its id and its `errors`.
    """
    found = [row for result in ([results] if isinstance(results, Result) else results) for row in rows_of(result)]
    columns = _Columns()
    for row in found:
        columns.note(row)
    names = columns.names()
    return [{name: row.get(name) for name in names} for row in found]


def rows_of(result: Result) -> Iterator[PlainRow]:
    form = all_forms().get(result.form or "")
    for test in list(single_tests(result)) or [SingleTest(result)]:
        row = {"id": test.id or result.id, "form": result.form, "verdict": test.get("verdict")}
        for name, value in result.values.items():
            if name in row or (form and isinstance(form.lines.get(name), Check)):
                continue
            unit = f" ({value.unit})" if value.unit else ""
            if isinstance(value.value, list) and test.trial is None:
                row |= {f"{name}_{trial}{unit}": one for trial, one in enumerate(value.value, 1)}
            else:
                row[name + unit] = test.get(name)
        own = [f for f in result.findings if test.trial is None or f.trial in (None, test.trial)]
        for severity in ("warning", "error"):
            row[f"{severity}s"] = " | ".join(f.message for f in own if f.severity == severity) or None
        yield row | {"file": result.file}


class _Columns:
    """Those that some row fills, in the order of the form."""

    def __init__(self) -> None:
        self._filled: dict[str, bool] = {}

    def note(self, row: PlainRow) -> None:
        for name, value in row.items():
            self._filled[name] = value is not None or self._filled.get(name, False)

    def names(self) -> list[str]:
        return [*_FIRST, *(n for n, filled in self._filled.items() if filled and n not in _FIRST + _LAST), *_LAST]


def results_file(results: Iterable[Result], suffix: str) -> bytes:
    """The rows wait on disk until their columns are known, so that a long log is never held whole."""
    columns, count = _Columns(), 0
    with tempfile.TemporaryFile() as waiting:
        for row in (row for result in results for row in rows_of(result)):
            columns.note(row)
            pickle.dump({name: value for name, value in row.items() if value is not None}, waiting)
            count += 1
        names = columns.names()
        table = _read_back(waiting, count, names)
        return _workbook(names, table) if suffix == ".xlsx" else _csv(names, table)


def _read_back(waiting: IO[bytes], count: int, names: list[str]) -> Iterator[list[Any]]:
    waiting.seek(0)
    return (list(map(pickle.load(waiting).get, names)) for _ in range(count))


def _csv(names: list[str], table: Iterable[list[Any]]) -> bytes:
    with io.TextIOWrapper(content := io.BytesIO(), "utf-8-sig", "replace", newline="") as text:
        writer = csv.writer(text)
        writer.writerow(names)
        for row in table:
            writer.writerow(
                as_csv_text(one) if isinstance(one, str) else f"{one:.15g}" if isinstance(one, float) else one
                for one in row
            )
        text.flush()
        return content.getvalue()


def _workbook(names: list[str], table: Iterable[list[Any]]) -> bytes:
    book = Workbook(write_only=True)
    book.custom_doc_props.append(StringProperty(PRODUCT, _NAME))  # type: ignore[attr-defined]
    sheet = book.create_sheet("Results")
    sheet.freeze_panes = "B2"

    def cell(value: Any, is_heading: bool = False) -> Any:
        if not isinstance(value, str):
            return value
        made = WriteOnlyCell(sheet, cell_text(value))
        made.data_type = "s"
        if is_heading:
            made.font, made.alignment = Font(bold=True), Alignment(wrap_text=True, vertical="top")
        return made

    for column, name in enumerate(names, 1):
        width = 45 if name in (*_LAST, "verdict_reason") else max(11, len(name.split()[0]) + 3)
        sheet.column_dimensions[column_letters(column)].width = width
    sheet.append([cell(name, is_heading=True) for name in names])
    for row in table:
        sheet.append(list(map(cell, row)))
    return saved(book)


def is_results_table(old: bytes, new: bytes) -> bool:
    if new.startswith(b"PK"):
        return is_same_product(old, new)
    return old.removeprefix(codecs.BOM_UTF8).startswith(",".join(_FIRST).encode()) and ",".join(_LAST).encode() in old
