"""Take a test's constants from a filled calibration form."""

from typing import Any

from soilsheet.errors import SoilsheetError
from soilsheet.forms import all_forms
from soilsheet.forms.result import Finding
from soilsheet.intake.files import reading
from soilsheet.intake.sources import Source
from soilsheet.workbook.identity import form_of
from soilsheet.workbook.reading import read_pages


def read_calibration(file: Source, for_form: str) -> tuple[dict[str, Any], list[Finding]]:
    """The constants, recomputed from the calibration's readings, and a warning for each check that it fails."""
    with reading(file):
        book = file.book()
        form = form_of(book)
        if form is None or for_form not in form.supplies:
            wanted = " or ".join(key for key, other in all_forms().items() if for_form in other.supplies)
            raise SoilsheetError(
                f"{for_form} takes its calibration from a filled {wanted} form"
                if wanted
                else f"{for_form} takes no calibration form"
            )
        page, *others = read_pages(form, book)
        if others:
            raise SoilsheetError("it holds more than one calibration. Keep one to a workbook")
        for finding in page.findings:
            if finding.severity == "error" or finding.code == "missing-reading":
                raise SoilsheetError(f"{finding.cell or ''} {finding.message}".strip())
    constants = {
        field: {"value": value, "unit": unit} if (unit := form.lines[source].kind.unit) else value
        for field, source in form.supplies[for_form].items()
        if (value := page.values[source]) is not None
    }
    return constants, [
        Finding(f.code, "warning", f"In the calibration {file.path.name}: {f.message}", f.clause)
        for f in page.findings
        if f.severity == "warning"
    ]
