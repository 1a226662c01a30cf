"""Audit files and folders. One file that cannot be read never stops the rest."""

import gc
import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from soilsheet.auditor.diagnose.spreadsheet_faults import MANUAL
from soilsheet.auditor.excerpts import Excerpt
from soilsheet.auditor.folder import review_together
from soilsheet.auditor.foreign import Foreign, audit_foreign
from soilsheet.auditor.own.review import audit_own
from soilsheet.auditor.recognise.maps import check_map
from soilsheet.auditor.worksheets import Workbook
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
_NO_TEST = "Not checked: no test in place was recognised in it. If it holds tests, say where they are with --map"
_BLANK = "Not checked: it is a density form with no readings in it"
_NOT_COMPARED = "Not checked: it lists tests, but none has the figures to recompute a result from"


@dataclass(frozen=True)
class AuditOptions:
    """`dates` is dmy or mdy. `excerpts` keeps the parts of each sheet that were read, for a report to draw."""

    mapped: list[MappedTable] = field(default_factory=list)
    dates: str | None = None
    encoding: str | None = None
    excerpts: bool = False


@dataclass
class Audited:
    """`layout` says which cells were taken for which field, in a workbook that is not one of our forms."""

    path: Path
    results: list[Result]
    layout: list[MappedTable] = field(default_factory=list)
    excerpts: list[Excerpt] = field(default_factory=list)

    @property
    def checked(self) -> bool:
        return any(result.coverage != "none" for result in self.results)

    @property
    def findings(self) -> list[Finding]:
        return [finding for result in self.results for finding in result.findings]

    @property
    def is_passed_over(self) -> bool:
        return not self.checked and any(finding.code == "passed-over" for finding in self.findings)


def audit_paths(
    paths: Iterable[Path], options: AuditOptions, jobs: int = 1, progress: Callable[[int, int], None] | None = None
) -> list[Audited]:
    check_map(options.mapped)
    paths = list(paths)
    found = list({path.resolve(): path for given in paths for path in _walk(given)}.values())
    if not found:
        raise SoilsheetError(f"there are no workbooks in {', '.join(map(str, paths)) or 'the paths given'}")
    audited = []
    for done, one in enumerate(_each(found, options, min(jobs, len(found))), 1):
        audited.append(one)
        if progress:
            progress(done, len(found))
    with _collector_paused():
        review_together([result for one in audited for result in one.results])
    return audited


def _each(paths: list[Path], options: AuditOptions, jobs: int) -> Iterator[Audited]:
    audit = partial(audit_file, options=options)
    if jobs == 1:
        yield from map(audit, paths)
        return
    with ExitStack() as stack:
        pool = ProcessPoolExecutor(jobs)
        stack.callback(pool.shutdown, cancel_futures=True)
        try:
            yield from pool.map(audit, paths, chunksize=max(1, min(16, len(paths) // (4 * jobs))))
        except BrokenProcessPool:
            raise SoilsheetError("a worker process died, perhaps for want of memory. Try fewer --jobs") from None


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


def audit_file(path: Path, options: AuditOptions | None = None) -> Audited:
    try:
        with reading(path), _collector_paused():
            return _audited(path, options or AuditOptions())
    except SoilsheetError as problem:
        cause = str(problem).removeprefix(f"{path}: ")
    except MemoryError:
        cause = "there is not enough memory for it. Split it into smaller files"
    except Exception as problem:  # whatever a strange file does to the audit, the rest of the folder is still owed one
        cause = f"soilsheet failed on this file ({problem!r}). Please report it"
    return _unchecked(path, Finding("unreadable", "error", f"Not checked: {cause}"))


def _audited(path: Path, options: AuditOptions) -> Audited:
    book = open_book(read_bytes(path), path.name, options.encoding)
    if _is_ours_but_no_record(book):
        message = "Not checked: it is a report or a log of readings, not a test record"
        return _unchecked(path, Finding("passed-over", "note", message))
    if form := form_of(book):
        found = Foreign(audit_own(form, book, str(path)), [], [])
    else:
        found = audit_foreign(Workbook(book, options.dates), str(path), options.mapped, options.excerpts)
    if not found.results and _is_log(book):
        message = "Not checked: it is a log of readings with no results. Use calc or fill"
        return _unchecked(path, Finding("passed-over", "note", message))
    if not found.results:
        blank = _unchecked(path, Finding("not-checked", "error", _BLANK if found.layout else _NO_TEST))
        return Audited(path, blank.results, found.layout)
    audited = Audited(path, *found)
    first = audited.results[0]
    first.findings += [MANUAL] * book.manual_calculation + [Finding("file-format", "note", c) for c in book.cautions]
    first.findings += [Finding("not-checked", "error", _NOT_COMPARED)] * (not form and not audited.checked)
    return audited


def _unchecked(path: Path, finding: Finding) -> Audited:
    return Audited(path, [Result(None, None, {}, [finding], str(path), coverage="none")])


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
