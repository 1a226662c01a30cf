"""The manual's pictures: pages of the examples, printed by LibreOffice."""

import shutil
import subprocess
import tempfile
from pathlib import Path

from PIL import Image, ImageChops, ImageOps

from soilsheet.auditor.files import audit_file
from soilsheet.intake.sources import Source
from soilsheet.report.findings_book import findings_book
from soilsheet.workbook.filling.pdf import print_missing_pdfs

DOTS_PER_INCH = 110
# Each picture: its workbook, and how much of the height of the first page is shown.
PAGES = {
    "top": ("workbooks/examples/d1556/SC-01.xlsx", 0.362),
    "form": ("workbooks/examples/d1556/SC-01.xlsx", 0.94),
    "gauge": ("workbooks/examples/tex115-nuclear/NG-0415.xlsx", 0.935),
    "proctor": ("workbooks/examples/proctor/P-1.xlsx", 0.94),
    "daily": ("workbooks/examples/d1556-daily/2026-04-14.xlsx", 0.94),
    "register": ("workbooks/job/register.xlsx", 0.93),
}


def first_page(workbook: Path, share: float) -> Image.Image:
    pdfs, problems = print_missing_pdfs([workbook], force=True)
    if problems or not shutil.which("pdftoppm"):
        raise SystemExit("The pictures were not drawn: they need LibreOffice and Poppler's pdftoppm")
    stem = workbook.with_suffix("")
    subprocess.run(["pdftoppm", "-png", "-singlefile", "-r", str(DOTS_PER_INCH), pdfs[0], stem], check=True)
    page = Image.open(f"{stem}.png").convert("RGB")
    page = page.crop((0, 0, page.width, round(page.height * share)))
    inked = ImageChops.difference(page, Image.new("RGB", page.size, "white")).getbbox()
    return ImageOps.expand(page.crop(inked), 16, "white").quantize(128)


def draw_pictures(root: Path, audited: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        for name, (workbook, share) in PAGES.items():
            copy = Path(shutil.copy(root / workbook, Path(scratch, f"{name}.xlsx")))
            first_page(copy, share).save(root / "docs" / f"{name}.png", optimize=True)
        findings = Path(scratch, "audit.xlsx")
        findings.write_bytes(findings_book(audit_file(Source(audited)), audited.name))
        first_page(findings, 0.9).save(root / "docs" / "audit.png", optimize=True)
