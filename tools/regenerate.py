"""Write everything that is generated: templates/, the workbooks in workbooks/, docs/reference.md and the pictures.

The pictures need LibreOffice and Poppler.

Usage: python tools/regenerate.py [FOLDER]    (default: this checkout)
"""

import shutil
import sys
from pathlib import Path

import soilsheet
from pictures import draw_pictures
from reference import reference_page
from soilsheet.forms import all_forms
from soilsheet.forms.kinds import SYSTEMS
from soilsheet.workbook.filling.template import FORMATS, blank_form

ROOT = Path(__file__).resolve().parent.parent
LOGS = ROOT / "workbooks" / "logs"
FOLDERS = ("templates/si", "templates/us", "workbooks/examples", "workbooks/sand-cone-log", "workbooks/job")


def fill(form: str, log: Path, folder: Path, curves: list[Path] | None = None) -> None:
    if problems := soilsheet.fill(form, log, folder, curves=curves).findings:
        raise SystemExit(f"{log}: {problems[0].message}")


def regenerate(root: Path) -> None:
    for folder in FOLDERS:
        shutil.rmtree(root / folder, ignore_errors=True)
        (root / folder).mkdir(parents=True)
    for system in SYSTEMS:
        for form in all_forms(system).values():
            for suffix in FORMATS:
                (root / "templates" / system / f"{form.key}.{suffix}").write_bytes(blank_form(form, suffix))
    for key in all_forms():
        fill(key, LOGS / f"{key}.csv", root / "workbooks" / "examples" / key)
    fill("d1556", LOGS / "sand-cone-log.csv", root / "workbooks" / "sand-cone-log")
    job = root / "workbooks" / "job"
    fill("proctor", LOGS / "job" / "proctor.csv", job / "curves")
    curves = [job / "curves", LOGS / "job" / "limits.csv"]
    for key in ("d1556", "d1556-daily", "tex115-nuclear"):
        fill(key, LOGS / "job" / f"{key}.csv", job / "records", curves)
    for key in ("d4254-relative", "d5030-a"):
        fill(key, LOGS / "job" / f"{key}.csv", job / "records")
    soilsheet.register(job / "records", job / "register.xlsx", curves=curves, lots="mean 95, none under 92")
    (root / "docs").mkdir(exist_ok=True)
    (root / "docs" / "reference.md").write_text(reference_page(), "utf-8", newline="\n")


if __name__ == "__main__":
    regenerate(folder := Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT)
    draw_pictures(folder, ROOT / "tests" / "data" / "foreign" / "sand-cone-mistakes.xlsx")
