"""Read laboratory curves from filled Proctor forms, logs of their readings, and tables with a curve a row."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from soilsheet.errors import SoilsheetError
from soilsheet.forms import get_form
from soilsheet.forms.kinds import SYSTEMS
from soilsheet.forms.lines import Section
from soilsheet.forms.model import Form
from soilsheet.forms.result import Result
from soilsheet.intake.cells import Book
from soilsheet.intake.cited_curves import CITED_FIELDS, MAXIMUM, OPTIMUM, Curve, Curves, Figure
from soilsheet.intake.files import WORKBOOK_SUFFIXES, reading
from soilsheet.intake.headers import find_table, resolve
from soilsheet.intake.log import Log, ReadOptions
from soilsheet.intake.records import work
from soilsheet.intake.sources import Source, is_file, source_of
from soilsheet.workbook.identity import PRODUCT, form_of
from soilsheet.workbook.reading import read_pages, results_of

_OF_A_TEST = ("test_id", "wet_mass", "wet_density", "compaction")
_OF_A_POINT = ("mold_with_soil", "dry_density_entered")


def read_curves(given: Any, options: ReadOptions) -> Curves:
    """`given` is a file, a folder, a list of those, or a table as `calculate` takes one."""
    curves = Curves()
    are_files = isinstance(given, list | tuple) and all(map(is_file, given))
    for one in given if are_files else [given]:
        found = list(_in_file(source_of(one, "the curves"), options) if is_file(one) else _in_table(one, options))
        if not found:
            raise SoilsheetError(f"{one}: it has no filled Proctor form, and no table with a curve column")
        for curve in found:
            curves.add(curve)
    return curves


def curve_of(proctor: Result) -> Curve | None:
    """Its peak as printed. None if it has no number."""
    if not (number := proctor.get("curve") or proctor.id):
        return None
    present = ((name, value) for name, value in proctor.values.items() if name in CITED_FIELDS)
    figures = {
        name: Figure(float(value.reported) if name in (MAXIMUM, OPTIMUM) else value.value, value.unit or "")
        for name, value in present
        if value.value is not None and not isinstance(value.value, list)
    }
    # A point that cannot be is no bar to a peak that the engineer has typed.
    barring = [f for f in proctor.errors if f.weight is None or f.trial is None]
    doubts = [f for f in proctor.findings if f.weight == "doubt" or f.code == "missing-reading"]
    if barring or (doubts and proctor.get("max_dry_density_entered") is None):
        figures = {name: value for name, value in figures.items() if name not in (MAXIMUM, OPTIMUM)}
    why = [*barring, *proctor.errors, *doubts, *(f for f in proctor.findings if f.code == "no-peak")]
    unit = proctor.values["point_density"].unit or "" if proctor.values else ""
    points = zip(proctor.get("water_content", []), proctor.get("point_density", []))
    return Curve(
        number,
        Path(proctor.file or "").name,
        figures,
        [(water, Figure(density, unit)) for water, density in points if density is not None],
        "" if MAXIMUM in figures else why[0].message.rstrip(".") if why else "it has no points",
    )


def _in_file(source: Source, options: ReadOptions, is_named: bool = True) -> Iterator[Curve]:
    """In a folder, whatever is plainly something else is passed over."""
    if source.held is None and source.path.is_dir():
        for path in sorted(source.path.rglob("*")):
            if path.suffix.lower() in (*WORKBOOK_SUFFIXES, ".csv", ".tsv") and not path.name.startswith((".", "~$")):
                yield from _in_file(Source(path), options, is_named=False)
        return
    with reading(source):
        book = source.book(options.encoding)
        if PRODUCT in book.properties:
            return
        if form := form_of(book):
            results = results_of(form, read_pages(form, book), str(source)) if form.key == "proctor" else []
            yield from filter(None, map(curve_of, results))
            return
        columns = _columns(book)
    data = source.path if source.held is None else source.held
    if "curve" not in columns or (not is_named and not columns.isdisjoint(_OF_A_TEST)):
        return
    if columns.isdisjoint(_OF_A_POINT) or not columns.isdisjoint(_OF_A_TEST):
        yield from _in_table(data, options)
    elif is_named:
        log = Log("proctor", data, options)
        yield from filter(None, (curve_of(work(log.form, record).result(log.form, record)) for record in log.records()))


def _columns(book: Book) -> set[str]:
    """The fields, of any kind, that its table's headings name."""
    try:
        headings = [
            column.heading for column in find_table(_table_form(SYSTEMS[0]), book, {}, None)[0].columns.values()
        ]
    except SoilsheetError:
        return set()
    return {resolve(get_form(key), heading).name or "" for key in ("d1556", "proctor") for heading in headings}


@cache
def _table_form(system: str) -> Form:
    """Not a form that is drawn: only the columns that a table of curves may have."""
    test = get_form("d1556", system)
    lines = tuple(replace(test.inputs[name], name=name, until="") for name in ("curve", *CITED_FIELDS))
    return Form("a table of curves", "", test.standard, test.units, (), (Section("", lines),), ("curve",), version=1)


def _in_table(data: Any, options: ReadOptions) -> Iterable[Curve]:
    log = Log(_table_form, data, options)
    for record in log.records():
        if errors := [finding for finding in record.findings if finding.severity == "error"]:
            raise SoilsheetError(f"{log.source}: {errors[0].message}")
        (row,) = record.pages
        if "curve" not in row:
            raise SoilsheetError(f"{log.source}: row {record.rows[0][0]} has no curve number. Give it one")
        figures = {name: Figure(row[name], log.form.lines[name].kind.unit) for name in CITED_FIELDS if name in row}
        yield Curve(row["curve"], Path(log.source).name, figures)
