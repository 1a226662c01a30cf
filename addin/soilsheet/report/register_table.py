"""The columns of the register, and the register as CSV."""

import csv
import io
from collections.abc import Callable
from typing import Any, NamedTuple

from soilsheet.forms.derived.verdict import MET
from soilsheet.intake.formats.text import as_csv_text
from soilsheet.report.entries import UNJUDGED, Entry
from soilsheet.report.register import DENSITY_UNITS, Register
from soilsheet.report.summary import COVERAGE
from soilsheet.standards.rounding import to_places


class Column(NamedTuple):
    """`style` is "text", "word" for a short one that is centred, or the number format. `shows` names its field."""

    heading: str
    width: float
    value: Callable[[Entry], Any]
    style: str = "text"
    shows: str = ""


def columns(system: str) -> list[Column]:
    unit, fine = DENSITY_UNITS[system], "0.000" if system == "si" else "0.0"

    def text(heading: str, width: float, name: str) -> Column:
        return Column(heading, width, lambda entry: entry[name])

    def percent(heading: str, name: str) -> Column:
        return Column(f"{heading} (%)", 11, lambda entry: entry[name], "0.0", name)

    return [
        Column("Test", 8, lambda entry: entry.id),
        text("Date", 9.8, "date"),
        Column("Method", 12.5, lambda entry: entry.method),
        text("Material", 13, "soil"),
        text("Location", 11, "location"),
        text("Station", 7, "station"),
        text("Lift", 4.2, "lift"),
        Column(
            f"Dry density ({unit})", 7.6, lambda entry: entry.density(entry.judged("dry_density")), fine, "dry_density"
        ),
        Column("Water content (%)", 7.5, lambda entry: entry[entry.judged("water_content")], "0.0", "water_content"),
        Column(
            f"Maximum ({unit})",
            9,
            lambda entry: entry.density(entry.judged("max_dry_density")),
            fine,
            "max_dry_density",
        ),
        percent("Compaction", "compaction"),
        Column("Relative density (%)", 7.8, lambda entry: entry["relative_density"], "0.0", "relative_density"),
        Column(
            "Required (%)", 8.6, lambda entry: entry["required_compaction"] or entry["required_relative_density"], "0.0"
        ),
        Column("Verdict", 7.2, lambda entry: entry["verdict"], "word"),
        Column("Status", 7.4, lambda entry: entry.status, "word"),
        text("Retest of", 7, "retest_of"),
        Column("Closed by", 7, lambda entry: entry.closed_by and entry.closed_by.id),
        Column("Audit findings", 8.5, lambda entry: entry.count("error", "warning"), "0"),
        Column("Audit errors", 7, lambda entry: entry.count("error"), "0"),
        Column("Remarks", 34, remarks),
        Column("Workbook", 16, lambda entry: entry.file.name),
        Column("Checked", 8, lambda entry: COVERAGE[entry.test.result.coverage], "word"),
        text("Curve", 7, "curve"),
        Column("Lot", 7, lambda entry: entry.lot and entry.lot.name),
    ]


def _lot_columns() -> list[Column]:
    """A CSV file has one table, so each test carries its lot's figures."""

    def column(heading: str, name: str, style: str) -> Column:
        return Column(f"Lot {heading}", 0, lambda entry: entry.lot and getattr(entry.lot, name), style)

    return [
        column("tests", "count", "0"),
        column("mean (%)", "mean", "0.00"),
        column("lowest (%)", "lowest", "0.0"),
        column("standard deviation", "standard_deviation", "0.00"),
        column("verdict", "verdict", "word"),
        column("reason", "reason", "text"),
    ]


def remarks(entry: Entry) -> str | None:
    reason = entry["verdict_reason"] if entry["verdict_reason"] != MET else None
    unitless = entry["dry_density"] is not None and entry.density("dry_density") is None
    unreadable = any(
        finding.code in ("bad-value", "number-as-text") for finding in entry.findings if finding.severity == "error"
    )
    said = [
        reason,
        "No limit is given." if entry.status == UNJUDGED and not (reason or entry.count("error", "warning")) else None,
        "A cell of its workbook is not as the form needs it; see the audit." if unreadable else None,
        *(f"{remark}." for remark in entry.remarks),
        "The sheet gives no unit of density." if unitless else None,
        f"Not verified: {'; '.join(gaps)}." if (gaps := entry.test.result.not_checked) else None,
    ]
    return " ".join(filter(None, said)) or None


def register_csv(register: Register) -> bytes:
    table = columns(register.system) + (_lot_columns() if register.lots else [])
    text = io.StringIO()
    writer = csv.DictWriter(text, [column.heading for column in table])
    writer.writeheader()
    for entry in register.tests:
        writer.writerow(
            {c.heading: _field(c.value(entry), c.style) for c in table} | {"Workbook": as_csv_text(str(entry.file))}
        )
    for path, reason in register.unread:
        writer.writerow({"Status": "File not read", "Remarks": as_csv_text(reason), "Workbook": as_csv_text(str(path))})
    return text.getvalue().encode("utf-8-sig", "replace")


def is_register_csv(old: bytes, new: bytes) -> bool:
    return b"Audit findings" in old.partition(b"\n")[0]


def _field(value: Any, style: str) -> str:
    if isinstance(value, float):
        return f"{to_places(value, len(style.partition('.')[2])):f}"
    return "" if value is None else as_csv_text(str(value))
