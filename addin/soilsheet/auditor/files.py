"""Audit files and folders. One file that cannot be read never stops the rest."""

import gc
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from soilsheet.auditor.diagnose.spreadsheet_faults import MANUAL
from soilsheet.auditor.folder import review_together
from soilsheet.auditor.foreign import audit_foreign
from soilsheet.auditor.own.review import audit_own
from soilsheet.auditor.recognise.maps import check_map
from soilsheet.errors import SoilsheetError
from soilsheet.forms import all_forms
from soilsheet.forms.result import Finding, Result
from soilsheet.intake.cells import Book
from soilsheet.intake.files import WORKBOOK_SUFFIXES, open_book, read_bytes, reading
from soilsheet.intake.headers import resolve
from soilsheet.intake.mapping import MappedTable
from soilsheet.workbook.identity import PRODUCT, form_of

# .xlsb is walked so that it is reported as unreadable, rather than silently left out.
_SUFFIXES = (*WORKBOOK_SUFFIXES, ".xlsb", ".csv", ".tsv")


@dataclass
class Audited:
    """`layout` says which cells were taken for which field, in a workbook that is not one of our forms."""

    path: Path
    results: list[Result]
    layout: list[MappedTable] = field(default_factory=list)

    @property
    def checked(self) -> bool:
        return any(result.values for result in self.results)

    @property
    def findings(self) -> list[Finding]:
        return [finding for result in self.results for finding in result.findings]


def audit_paths(paths: Iterable[Path], mapped: list[MappedTable]) -> list[Audited]:
    check_map(mapped)
    paths = list(paths)
    found = {path.resolve(): path for given in paths for path in _walk(given)}
    if not found:
        raise SoilsheetError(f"there are no workbooks in {', '.join(map(str, paths)) or 'the paths given'}")
    audited = [audit_file(path, mapped) for path in found.values()]
    with _collector_paused():
        review_together([result for one in audited for result in one.results])
    return audited


def _walk(path: Path) -> Iterator[Path]:
    if not path.is_dir():
        yield path
        return
    unlisted: list[OSError] = []
    for folder, subfolders, names in os.walk(path, onerror=unlisted.append):
        subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
        # ~$ marks the lock file of a workbook that is open.
        yield from (
            Path(folder, name)
            for name in sorted(names)
            if name.lower().endswith(_SUFFIXES) and not name.startswith((".", "~$"))
        )
    yield from (Path(problem.filename) for problem in unlisted)


def audit_file(path: Path, mapped: list[MappedTable]) -> Audited:
    def unchecked(finding: Finding) -> Audited:
        return Audited(path, [Result(None, None, {}, [finding], str(path))])

    try:
        with reading(path), _collector_paused():
            book = open_book(read_bytes(path), path.name)
            if _is_ours_but_no_record(book):
                return unchecked(
                    Finding(
                        "passed-over", "note", "Not checked: it is a report or a log of readings, not a test record"
                    )
                )
            form = form_of(book)
            results, layout = (audit_own(form, book, str(path)), []) if form else audit_foreign(book, str(path), mapped)
    except SoilsheetError as problem:
        return unchecked(Finding("unreadable", "error", f"Not checked: {str(problem).removeprefix(f'{path}: ')}"))
    except Exception as problem:  # whatever a strange file does to the audit, the rest of the folder is still owed one
        return unchecked(
            Finding(
                "unreadable", "error", f"Not checked: soilsheet failed on this file ({problem!r}). Please report it"
            )
        )
    if not results:
        if _is_log(book):
            return unchecked(
                Finding("passed-over", "note", "Not checked: it is a log of readings with no results. Use calc or fill")
            )
        return unchecked(
            Finding(
                "not-checked",
                "error",
                "Not checked: no density result was recognised in it, with the "
                "figures behind it. If it holds tests, say where they are with --map",
            )
        )
    results[0].findings += [MANUAL] * book.manual_calculation + [
        Finding("file-format", "note", text) for text in book.cautions
    ]
    return Audited(path, results, layout)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A long log is millions of small objects that all live to the end; scanning them again and again frees nothing."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _headings(book: Book) -> list[str]:
    first = next(book.sheets[0].rows(), None) if book.delimiter else None
    return [cell.value for cell in first[1].values()] if first else []


def _is_ours_but_no_record(book: Book) -> bool:
    return PRODUCT in book.properties or not {"refused_because", "Audit findings"}.isdisjoint(_headings(book))


def _is_log(book: Book) -> bool:
    headings = _headings(book)
    return len(headings) > 2 and any(
        all(resolve(form, heading).name for heading in headings) for form in all_forms().values()
    )
