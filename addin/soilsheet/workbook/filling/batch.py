"""Turn a log into a folder of workbooks."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from soilsheet.errors import SoilsheetError
from soilsheet.forms import get_form
from soilsheet.forms.evaluator import each_trial
from soilsheet.forms.result import Finding
from soilsheet.intake.log import Log
from soilsheet.intake.mapping import Place
from soilsheet.intake.records import Record, work
from soilsheet.standards.acceptance import FAIL, PASS
from soilsheet.workbook.filling.lab_template import LabTemplate
from soilsheet.workbook.filling.refused import RefusedRows
from soilsheet.workbook.filling.template import Template, built_in
from soilsheet.workbook.saving import PARTIAL, AlreadyThere, Namer, make_folder, save

_CHUNK = 32
_CHUNKS_IN_FLIGHT = 32
# A part-written file this old was left by a run that was killed, not by one that is going on.
_ABANDONED_SECONDS = 10


@dataclass(frozen=True)
class Job:
    """All that a worker needs, in a shape that can be sent to another process. `run` tells one job from the next."""

    form: str
    system: str
    folder: Path
    suffix: str
    force: bool
    run: str
    template: Path | None = None
    places: tuple[tuple[str, Place], ...] = ()
    units_stated: bool = False


class Outcome(NamedTuple):
    """`path` is None if the record was refused; `fresh` is False if its file was already there."""

    record: Record
    findings: list[Finding]
    path: Path | None = None
    fresh: bool = False
    verdicts: tuple[str | None, ...] = ()


@dataclass
class FillSummary:
    """`written` and `unchanged` count workbooks, `passed` and `failed` tests, and `refused` rows.

    `findings` has the errors, and what concerns the file as a whole; each sheet shows its own checks.
    """

    folder: Path
    written: int = 0
    unchanged: int = 0
    passed: int = 0
    failed: int = 0
    refused: int = 0
    warnings: int = 0
    refused_file: Path | None = None
    findings: list[Finding] = field(default_factory=list)
    pdfs: list[Path] = field(default_factory=list)
    names: list[str] = field(default_factory=list, repr=False)

    @property
    def files(self) -> list[Path]:
        return [self.folder / name for name in self.names]

    def __str__(self) -> str:
        resumed = f" ({self.unchanged} already there)" if self.unchanged else ""
        return f"{self.written} written{resumed}, {self.passed} passed, {self.failed} failed, {self.refused} refused"


_prepared = threading.local()


def _template(job: Job) -> Template:
    """Once per job and thread: a lab's template holds a calculator, which cannot be shared."""
    if getattr(_prepared, "job", None) != job:
        form = get_form(job.form, job.system)
        _prepared.template = (
            LabTemplate(form, job.template, dict(job.places), job.units_stated)
            if job.template
            else built_in(form, job.suffix)
        )
        _prepared.job = job
    return _prepared.template  # type: ignore[no-any-return]


def _write(job: Job, chunk: list[tuple[Record, str]]) -> list[Outcome]:
    return [_write_one(job, record, stem) for record, stem in chunk]


def _write_one(job: Job, record: Record, stem: str) -> Outcome:
    worked = work(get_form(job.form, job.system), record)
    if not worked.pages:
        return Outcome(record, worked.findings)
    template = _template(job)
    path = job.folder / f"{stem}.{template.suffix}"

    def refusal(code: str, problem: SoilsheetError) -> Outcome:
        return Outcome(record, [Finding(code, "error", f"row {record.rows[0][0]}: {problem}", row=record.rows[0][0])])

    try:
        content = template.fill(worked.pages)
    except SoilsheetError as problem:
        return refusal("does-not-fit", problem)
    try:
        fresh = save(path, content, job.force)
    except AlreadyThere as problem:
        return refusal("file-exists", problem)
    verdicts = tuple(verdict for page in worked.pages for verdict in each_trial(page.get("verdict")))
    row = record.rows[0][0]
    unshown = [
        Finding("does-not-fit", "warning", f"row {row}: {text}", row=row) for text in template.cautions(worked.pages)
    ]
    record.findings += unshown
    return Outcome(record, [*worked.findings, *unshown], path, fresh, verdicts)


def _outcomes(job: Job, log: Log, executor: Executor | None) -> Iterator[Outcome]:
    def named() -> Iterator[tuple[Record, str]]:
        namer = Namer()
        for record in log.records():
            stem, numbered = namer.name(record.id)
            if numbered:
                row = record.rows[0][0]
                message = f"row {row}: the id {record.id!r} names an earlier sheet too; this one is saved as {stem}"
                record.findings.append(Finding("duplicate-id", "warning", message, row=row))
            yield record, stem

    records = named()
    if executor is None:
        yield from (_write_one(job, *entry) for entry in records)
        return
    # Executor.map would read the whole log at once.
    pending: deque[Future[list[Outcome]]] = deque()
    try:
        while chunk := list(islice(records, _CHUNK)):
            pending.append(executor.submit(_write, job, chunk))
            if len(pending) >= _CHUNKS_IN_FLIGHT:
                yield from pending.popleft().result()
        while pending:
            yield from pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()


def fill_folder(
    job: Job, log: Log, executor: Executor | None, progress: Callable[[int, int], None] | None
) -> FillSummary:
    _template(job)
    make_folder(job.folder)
    for leftover in job.folder.glob(f".*{PARTIAL}"):
        if time.time() - leftover.stat().st_mtime > _ABANDONED_SECONDS:
            leftover.unlink(missing_ok=True)
    summary, refused = FillSummary(job.folder, findings=list(log.notices)), RefusedRows(log)
    for done, outcome in enumerate(_outcomes(job, log, executor), 1):
        own = [finding for finding in outcome.findings if finding not in log.notices]
        # What was noticed in reading the row is on no sheet, so this is the one place to say it.
        said = [f for f in own if f.severity == "error" or f in outcome.record.findings]
        summary.findings += said
        summary.warnings += sum(finding.severity == "warning" and finding not in said for finding in own)
        if outcome.path is None:
            refused.add(outcome.record.rows, outcome.findings)
        else:
            summary.names.append(outcome.path.name)
            summary.written += outcome.fresh
            summary.unchanged += not outcome.fresh
            summary.passed += outcome.verdicts.count(PASS)
            summary.failed += outcome.verdicts.count(FAIL)
        if progress:
            progress(done, log.total)
    return replace(summary, refused=len(refused), refused_file=refused.save(job.folder) if refused else None)
