"""Audit a workbook that is not one of our forms: recognise its tests, recompute them, and diagnose what differs."""

from typing import NamedTuple

from soilsheet.auditor.diagnose.averages import wrong_averages
from soilsheet.auditor.diagnose.gaps import gaps_in_table, left_over
from soilsheet.auditor.diagnose.results import results_of
from soilsheet.auditor.excerpts import Excerpt, excerpts_of
from soilsheet.auditor.recognise import holds_other_things, pages_of, tests_in
from soilsheet.auditor.recognise.maps import as_map, from_map
from soilsheet.auditor.recognise.tables import find_tables
from soilsheet.auditor.recompute import recompute
from soilsheet.auditor.worksheets import Workbook
from soilsheet.forms.result import Result
from soilsheet.intake.mapping import MappedTable


class Foreign(NamedTuple):
    """`layout` with no `results` is a form that nobody has filled in."""

    results: list[Result]
    layout: list[MappedTable]
    excerpts: list[Excerpt]


def audit_foreign(book: Workbook, file: str, mapped: list[MappedTable], with_excerpts: bool) -> Foreign:
    pages = pages_of(book)
    tables = from_map(mapped, book) or find_tables(book, pages)
    results: list[Result] = []
    read: set[str] = set()
    every = tests_in(book, pages, tables)
    for found in every:
        if own := results_of(found.method, recompute(book, found.tests), file):
            own[0].findings += (*wrong_averages(book, found), *gaps_in_table(book, found))
            results += own
            read.update(reading.where[0] for test in found.tests for reading in test.readings)
    if not results:
        return Foreign([], [] if every else as_map(tables), [])
    results[0].findings += left_over(
        book, tables, read, {name: holds_other_things(p, tables) for name, p in pages.items()}
    )
    findings = [finding for result in results for finding in result.findings]
    return Foreign(results, as_map(tables), excerpts_of(book, every, findings) if with_excerpts else [])
