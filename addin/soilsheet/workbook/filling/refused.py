"""The file of refused rows: the log's own columns and the reason, ready to correct and run again."""

import csv
import io
from itertools import count
from pathlib import Path

from soilsheet.forms.result import Finding
from soilsheet.intake.cells import Cell, Row, is_percent
from soilsheet.intake.formats.objects import Measured
from soilsheet.intake.formats.text import as_csv_text
from soilsheet.intake.headers import REASON, Column, squeezed
from soilsheet.intake.log import Log
from soilsheet.intake.units import short_name
from soilsheet.intake.values import as_text
from soilsheet.workbook.saving import AlreadyThere, save


class RefusedRows:
    def __init__(self, log: Log) -> None:
        self._comma = log.conventions.decimal == ","
        self._columns = {at: c for at, c in log.table.columns.items() if squeezed(c.heading) != squeezed(REASON)}
        self._dropped = log.table.columns.keys() - self._columns.keys()
        self._rows: list[tuple[Row, str]] = []
        self._delimiter = ";" if self._comma or not log.conventions.point_is_usual else ","

    def __len__(self) -> int:
        return len(self._rows)

    def add(self, rows: list[Row], findings: list[Finding]) -> None:
        for row in rows:
            own = [f.message.removeprefix(f"row {row[0]}: ") for f in findings if f.row in (row[0], None)]
            self._rows.append((row, " | ".join(own) or "another row of its sheet was refused"))

    def save(self, folder: Path) -> Path:
        """Under the first free name: an earlier list may be half corrected, or be this very run's input."""
        used = sorted(self._columns.keys() | {at for (_, cells), _ in self._rows for at in cells} - self._dropped)
        used = [
            at
            for at in used
            if at not in self._columns or self._columns[at].is_data or any(at in r[1] for r, _ in self._rows)
        ]
        text = io.StringIO()
        writer = csv.writer(text, delimiter=self._delimiter)
        writer.writerow([*(as_csv_text(_heading(self._columns.get(at))) for at in used), REASON])
        for (number, cells), reason in sorted(self._rows, key=lambda entry: entry[0][0]):
            writer.writerow([*(self._text(cells[at]) if at in cells else "" for at in used), f"row {number}: {reason}"])
        for attempt in count(1):
            path = folder / ("refused.csv" if attempt == 1 else f"refused-{attempt}.csv")
            try:
                save(path, text.getvalue().encode("utf-8-sig", "replace"))
            except AlreadyThere:
                continue
            break
        return path

    def _text(self, cell: Cell) -> str:
        value, unit = cell.value, ""
        if isinstance(value, Measured):
            value, unit = value.number, " " + (short_name(value.unit) if value.from_pint else value.unit)
        if type(value) is not float:
            return as_csv_text(f"={cell.formula}" if value is None else as_text(value) + unit)
        text = as_text(value * 100) + "%" if is_percent(cell.format) else as_text(value) + unit
        return text.replace(".", ",") if self._comma else text


def _heading(column: Column | None) -> str:
    if column is None:
        return ""
    return f"{column.heading} ({column.unit})" if column.unit_below else column.heading
