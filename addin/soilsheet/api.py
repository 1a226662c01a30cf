"""The five calls that scripts use. The command line and the ribbon go through them too."""

import secrets
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import ExitStack
from os import PathLike
from pathlib import Path
from typing import Any

from soilsheet.auditor.files import Audited, AuditOptions, audit_paths
from soilsheet.auditor.recognise.templates import slots_in
from soilsheet.errors import SoilsheetError
from soilsheet.forms import get_form, unit_system
from soilsheet.forms.result import Result
from soilsheet.intake.files import open_book, read_bytes, reading
from soilsheet.intake.formats.text import check_encoding
from soilsheet.intake.log import Log, ReadOptions
from soilsheet.intake.mapping import FieldMap, MapSource, dump_map, load_map
from soilsheet.intake.records import work
from soilsheet.report.annotate import annotate as write_annotated
from soilsheet.report.page import audit_page
from soilsheet.report.register import Register, build_register
from soilsheet.report.register_ags import register_ags
from soilsheet.report.register_book import register_book
from soilsheet.report.register_table import register_csv
from soilsheet.workbook.filling.batch import FillSummary, Job, fill_folder
from soilsheet.workbook.filling.calibration import read_calibration
from soilsheet.workbook.filling.lab_template import names_its_cells
from soilsheet.workbook.filling.lab_workbook import open_template
from soilsheet.workbook.filling.pdf import print_missing_pdfs
from soilsheet.workbook.filling.recognised import Slot
from soilsheet.workbook.identity import form_of
from soilsheet.workbook.reading import read_pages, results_of
from soilsheet.workbook.saving import make_folder, save

FilePath = str | PathLike[str]


def open_log(
    form: str,
    data: Any,
    field_map: FieldMap,
    *,
    calibration: FilePath | None = None,
    set: Mapping[str, Any] | None = None,
    system: str | None = None,
    **options: Any,
) -> Log:
    constants, doubts = read_calibration(Path(calibration), get_form(form).key) if calibration else ({}, [])
    log = Log(
        form,
        data,
        ReadOptions(common=set or {}, calibration=constants, renames=field_map.columns, system=system, **options),
    )
    log.notices += doubts
    return log


def results_from(log: Log) -> Iterator[Result]:
    return (work(log.form, record).result(log.form, record) for record in log.records())


def calculate(
    form: str,
    data: Any,
    units: str | None = None,
    *,
    set: Mapping[str, Any] | None = None,
    map: MapSource = None,
    calibration: FilePath | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    dates: str | None = None,
    encoding: str | None = None,
) -> list[Result]:
    """One result per sheet of `data`: a path, a dict, a list of dicts or a DataFrame.

    A row that is refused gives a result with `errors` and no values; asking it for one raises SoilsheetError.
    """
    log = open_log(
        form,
        data,
        load_map(map),
        units=units,
        set=set,
        calibration=calibration,
        sheet=sheet,
        decimal=decimal,
        dates=dates,
        encoding=encoding,
    )
    results = list(results_from(log))
    results[0].findings += [notice for notice in log.notices if notice not in results[0].findings]
    return results


def fill(
    form: str,
    data: Any,
    out: FilePath,
    units: str | None = None,
    *,
    format: str | None = None,
    template: FilePath | None = None,
    jobs: int = 1,
    executor: Executor | None = None,
    force: bool = False,
    pdf: bool = False,
    progress: Callable[[int, int], None] | None = None,
    set: Mapping[str, Any] | None = None,
    map: MapSource = None,
    calibration: FilePath | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    dates: str | None = None,
    encoding: str | None = None,
) -> FillSummary:
    """Write one workbook per sheet of `data` into the folder `out`. `progress` is called with (done, total)."""
    _check_jobs(jobs)
    field_map, lab = load_map(map), Path(template) if template else None
    _, book, restyled = open_template(lab) if lab else (None, None, None)
    if lab and format not in (None, lab.suffix.lower()[1:]):
        raise SoilsheetError(f"the template {lab} decides the format, so leave out --format {format}")
    if restyled and units and unit_system(units) != restyled.units.system:
        raise SoilsheetError(f"the template {lab} is in {restyled.units.system} units, not {units}")
    log = open_log(
        form,
        data,
        field_map,
        units=units,
        system=restyled.units.system if restyled else None,
        set=set,
        calibration=calibration,
        sheet=sheet,
        decimal=decimal,
        dates=dates,
        encoding=encoding,
    )
    slots: tuple[Slot, ...] = ()
    if book and not (restyled or field_map.cells or names_its_cells(log.form, book)):
        with reading(lab):
            slots = slots_in(book)
    job = Job(
        log.form.key,
        log.form.units.system,
        Path(out),
        format or "xlsx",
        force,
        secrets.token_hex(8),
        lab,
        tuple(field_map.cells.items()),
        units is not None,
        slots,
        tuple(Path(one) for one in (data, lab, calibration) if isinstance(one, str | Path) and Path(one).is_file()),
    )
    with ExitStack() as stack:
        if executor is None and jobs > 1:
            executor = stack.enter_context(ProcessPoolExecutor(jobs))
        summary = fill_folder(job, log, executor, progress)
    if pdf:
        summary.pdfs, problems = print_missing_pdfs(summary.files, force)
        summary.findings += problems
    return summary


def read(path: FilePath) -> list[Result]:
    """A filled form of ours, recomputed from its inputs. It does not look at the formulas; `audit` does."""
    with reading(path):
        book = open_book(read_bytes(Path(path)), str(path))
        if not (form := form_of(book)):
            raise SoilsheetError("it is not a soilsheet form. Use audit for other people's workbooks")
        return results_of(form, read_pages(form, book), str(path))


def audit_files(
    paths: FilePath | Iterable[FilePath],
    *,
    map: MapSource = None,
    html: FilePath | None = None,
    annotate: FilePath | None = None,
    write_map: FilePath | None = None,
    force: bool = False,
    jobs: int = 1,
    progress: Callable[[int, int], None] | None = None,
    dates: str | None = None,
    encoding: str | None = None,
) -> list[Audited]:
    _check_jobs(jobs)
    if dates not in (None, "dmy", "mdy"):
        raise SoilsheetError(f"dates must be dmy or mdy, not {dates!r}")
    check_encoding(encoding)
    listed = [paths] if isinstance(paths, str | PathLike) else paths
    options = AuditOptions(load_map(map).tables, dates, encoding, excerpts=bool(html))
    audited = audit_paths([Path(path) for path in listed], options, jobs, progress)
    if html:
        _save_report(Path(html), audit_page(audited).encode(errors="replace"), force, audited)
    if write_map:
        layouts = [one.layout for one in audited if one.layout]
        if len(layouts) != 1:
            raise SoilsheetError(
                f"a map describes one layout, and {len(layouts)} were recognised. Audit one workbook "
                "that is not a soilsheet form"
            )
        _save_report(Path(write_map), dump_map(layouts[0]).encode(), force, audited)
    if annotate:
        write_annotated(audited, Path(annotate), force, encoding)
    return audited


def audit(
    paths: FilePath | Iterable[FilePath],
    *,
    map: MapSource = None,
    html: FilePath | None = None,
    annotate: FilePath | None = None,
    write_map: FilePath | None = None,
    force: bool = False,
    jobs: int = 1,
    progress: Callable[[int, int], None] | None = None,
    dates: str | None = None,
    encoding: str | None = None,
) -> list[Result]:
    """One result per sheet or recognised test. A file that was not checked gives one with no values, and says why.

    `progress` is called with (files done, total).
    """
    audited = audit_files(
        paths,
        map=map,
        html=html,
        annotate=annotate,
        write_map=write_map,
        force=force,
        jobs=jobs,
        progress=progress,
        dates=dates,
        encoding=encoding,
    )
    return [result for one in audited for result in one.results]


def register(
    paths: FilePath | Iterable[FilePath],
    out: FilePath | None = None,
    units: str | None = None,
    *,
    map: MapSource = None,
    ags: Mapping[str, str] | None = None,
    force: bool = False,
    jobs: int = 1,
    progress: Callable[[int, int], None] | None = None,
    dates: str | None = None,
    encoding: str | None = None,
) -> Register:
    """Every test in `paths`, recomputed, with failures followed to their retests; written to `out` if that is given."""
    target = Path(out) if out else None
    if target and target.suffix.lower() not in (".xlsx", ".csv", ".ags"):
        raise SoilsheetError(f"{target}: a register is written as .xlsx, .csv or .ags")
    audited = audit_files(paths, map=map, jobs=jobs, progress=progress, dates=dates, encoding=encoding)
    if target:
        audited = [
            one
            for one in audited
            if one.checked or one.path.name != target.name or one.path.resolve() != target.resolve()
        ]
    found = build_register(audited, units)
    if target:
        suffix = target.suffix.lower()
        content = (
            register_book(found, target.parent)
            if suffix == ".xlsx"
            else register_csv(found)
            if suffix == ".csv"
            else register_ags(found, ags or {})
        )
        _save_report(target, content, force, audited)
    return found


def _check_jobs(jobs: int) -> None:
    if jobs < 1:
        raise SoilsheetError("jobs must be 1 or more")


def _save_report(path: Path, content: bytes, force: bool, audited: list[Audited]) -> None:
    if path.exists() and any(one.path.exists() and path.samefile(one.path) for one in audited):
        raise SoilsheetError(f"{path} is one of the records being read. Choose another name")
    make_folder(path.parent)
    save(path, content, force)
