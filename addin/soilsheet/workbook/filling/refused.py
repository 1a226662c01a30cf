"""The file of refused rows: the log's own columns and the reason, ready to correct and run again."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path

from soilsheet.errors import SoilsheetError
from soilsheet.forms.result import Finding
from soilsheet.intake.cells import Cell, is_percent
from soilsheet.intake.formats.objects import Measured
from soilsheet.intake.formats.text import as_csv_text
from soilsheet.intake.headers import REASON, Column, squeezed
from soilsheet.intake.log import Log
from soilsheet.intake.origins import Origin, checksum, origin_in
from soilsheet.intake.records import Record
from soilsheet.intake.sources import Source
from soilsheet.intake.units import short_name
from soilsheet.intake.values import as_text
from soilsheet.workbook.saving import AlreadyThere, save

_LIST = re.compile(r"refused(-\d+)?\.csv")
_BY_ROW = re.compile(r"row-\d+")


class RefusedRows:
    """This run's list, and the earlier lists that it makes stale."""

    def __init__(self, log: Log) -> None:
        self._log = log
        self._comma = log.conventions.decimal == ","
        self._columns = {at: c for at, c in log.table.columns.items() if squeezed(c.heading) != squeezed(REASON)}
        self._dropped = log.table.columns.keys() - self._columns.keys()
        self._rows: list[tuple[Origin, dict[int, str], str]] = []
        self._delimiter = ";" if self._comma or not log.conventions.point_is_usual else ","
        self._written: dict[str, str] = {}
        self._resumed: set[str] = set()

    def __len__(self) -> int:
        return len(self._rows)

    def add(self, record: Record, stem: str, findings: list[Finding]) -> None:
        for row in record.rows:
            own = [f.message.removeprefix(f"row {row[0]}: ") for f in findings if f.row in (row[0], None)]
            texts = {at: self._text(cell) for at, cell in row[1].items() if at not in self._dropped}
            origin = self._log.origin_of(row)._replace(stem=stem, checksum=checksum(texts[at] for at in sorted(texts)))
            self._rows.append((origin, texts, " | ".join(own) or "another row of its sheet was refused"))

    def written(self, record: Record, stem: str, was_there: bool) -> None:
        self._written[stem] = log = self._log.origin_of(record.rows[0]).log
        if was_there:
            self._resumed.add(log)

    def save(self, folder: Path, inputs: tuple[Path, ...]) -> Path | None:
        """Under the first free name: an earlier list may be half corrected, or be this very run's input."""
        stale = [path for path in folder.glob("refused*.csv") if self._is_stale(path, inputs)]
        for path in stale:
            with suppress(OSError):
                path.unlink()
        content = self._content()
        for attempt in count(1) if self._rows else ():
            with suppress(AlreadyThere):
                save(path := folder / ("refused.csv" if attempt == 1 else f"refused-{attempt}.csv"), content)
                return path
        return None

    def _is_stale(self, path: Path, inputs: tuple[Path, ...]) -> bool:
        """Only if each of its rows now has its workbook, or is uncorrected and its log has been filled again."""
        if not (_LIST.fullmatch(path.name) and path.is_file()) or any(map(path.samefile, inputs)):
            return False
        again = {(origin.log, origin.stem) for origin, _, _ in self._rows}

        def is_dealt_with(origin: Origin, is_untouched: bool) -> bool:
            is_run_again = origin.log in self._resumed or (origin.log, origin.stem) in again
            return self._has_workbook(origin) or (is_untouched and is_run_again)

        try:
            return all(origin and is_dealt_with(origin, is_untouched) for origin, is_untouched in _listed(path))
        except (SoilsheetError, OSError):
            return False

    def _has_workbook(self, origin: Origin) -> bool:
        """Every log has a row-3."""
        log = self._written.get(origin.stem)
        return log is not None and (log == origin.log or not _BY_ROW.fullmatch(origin.stem))

    def _content(self) -> bytes:
        filled = {at for _, texts, _ in self._rows for at in texts}
        used = sorted(filled | {at for at, column in self._columns.items() if column.is_data})
        text = io.StringIO()
        writer = csv.writer(text, delimiter=self._delimiter)
        writer.writerow([*(as_csv_text(_heading(self._columns.get(at))) for at in used), REASON])
        for origin, texts, reason in sorted(self._rows, key=lambda entry: entry[0].row):
            writer.writerow([*(texts.get(at, "") for at in used), origin.around(reason)])
        return text.getvalue().encode("utf-8-sig", "replace")

    def _text(self, cell: Cell) -> str:
        value, unit = cell.value, ""
        if isinstance(value, Measured):
            value, unit = value.number, " " + (short_name(value.unit) if value.from_pint else value.unit)
        if type(value) is not float:
            return as_csv_text(f"={cell.formula}" if value is None else as_text(value) + unit)
        text = as_text(value * 100) + "%" if is_percent(cell.format) else as_text(value) + unit
        return text.replace(".", ",") if self._comma else text


def _listed(path: Path) -> Iterator[tuple[Origin | None, bool]]:
    """Each row of an earlier list, and whether it is as it was written."""
    (_, headings), *rows = Source(path).book().sheets[0].rows()
    at = max(headings)
    for _, cells in rows if rows and headings[at].value == REASON else [(0, {})]:
        origin = origin_in(cells.pop(at, None))
        yield origin, origin is not None and origin.checksum == checksum(cell.value for cell in cells.values())


def _heading(column: Column | None) -> str:
    if column is None:
        return ""
    return f"{column.heading} ({column.unit})" if column.unit_below else column.heading
