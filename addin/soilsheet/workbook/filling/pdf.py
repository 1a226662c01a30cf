"""Print workbooks to PDF through LibreOffice."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from soilsheet.errors import SoilsheetError
from soilsheet.forms.result import Finding
from soilsheet.workbook.saving import AlreadyThere, Remake, save

_AT_A_TIME = 40
# Print the stored results: LibreOffice has no add-in to compute an .xlsm with.
_NEVER_RECALCULATE = """<?xml version="1.0" encoding="UTF-8"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode"><value>1</value></prop></item>
</oor:items>"""


def _is_a_print(old: bytes, new: bytes) -> bool:
    """A signed scan may have the workbook's name. A print has its title, and was made by LibreOffice."""
    title, program = rb"/Title ?[<(][^>)]*", "LibreOffice".encode("utf-16-be").hex().upper().encode()
    is_signed, is_printed = b"/ByteRange" in old, program in old or b"LibreOffice" in old
    return is_printed and not is_signed and re.findall(title, old) == re.findall(title, new)


_REPRINT = Remake("a print of its workbook", _is_a_print, force=True)


def find_libreoffice() -> str | None:
    installed = (
        Path(os.environ.get("PROGRAMFILES", "C:/Program Files"), "LibreOffice/program/soffice.exe"),
        Path("/Applications/LibreOffice.app/Contents/MacOS/soffice"),
    )
    return (
        shutil.which("soffice") or shutil.which("libreoffice") or next((str(p) for p in installed if p.is_file()), None)
    )


def print_missing_pdfs(workbooks: list[Path], force: bool) -> tuple[list[Path], list[Finding]]:
    """Each PDF goes beside its workbook. One that is there already is kept, and reported if it is the older."""
    wanted = [path for path in workbooks if force or not path.with_suffix(".pdf").exists()]
    problems = [
        Finding("file-exists", "error", f"{pdf} is older than its workbook. Move it, or pass --force to replace it")
        for path in ([] if force else workbooks)
        if (pdf := path.with_suffix(".pdf")).exists() and pdf.stat().st_mtime < path.stat().st_mtime
    ]
    try:
        return _print(wanted, problems) if wanted else [], problems
    except SoilsheetError as problem:
        return [], [*problems, Finding("pdf-not-made", "error", str(problem))]


def _print(workbooks: list[Path], problems: list[Finding]) -> list[Path]:
    if not (program := find_libreoffice()):
        raise SoilsheetError(
            "no PDFs were made, because LibreOffice is not installed. Install it and run this again, "
            "or print the workbooks from Excel"
        )
    made = []
    with tempfile.TemporaryDirectory() as scratch:
        # Its own profile, so that an open LibreOffice window does not swallow the job.
        settings = Path(scratch, "profile", "user", "registrymodifications.xcu")
        settings.parent.mkdir(parents=True)
        settings.write_text(_NEVER_RECALCULATE, "utf-8")
        command = [
            program,
            f"-env:UserInstallation={settings.parents[1].as_uri()}",
            "--headless",
            "--convert-to",
            "pdf",
            "--outdir",
            scratch,
        ]
        for start in range(0, len(workbooks), _AT_A_TIME):
            batch = workbooks[start : start + _AT_A_TIME]
            try:
                subprocess.run(
                    [*command, *(str(p.resolve()) for p in batch)], capture_output=True, timeout=900, check=False
                )
            except (OSError, subprocess.TimeoutExpired) as problem:
                raise SoilsheetError(
                    f"LibreOffice did not print the workbooks ({type(problem).__name__}). Run this again"
                ) from None
            for workbook in batch:
                printed = Path(scratch, f"{workbook.stem}.pdf")
                if not printed.exists():
                    raise SoilsheetError(
                        f"LibreOffice did not print {workbook}. Check that its Calc component is installed"
                    )
                try:
                    save(pdf := workbook.with_suffix(".pdf"), printed.read_bytes(), _REPRINT)
                    made.append(pdf)
                except AlreadyThere as problem:
                    problems.append(Finding("file-exists", "error", str(problem)))
                printed.unlink()
    return made
