"""How a workbook says that it is one of our forms, and where its lines are now."""

from dataclasses import dataclass
from functools import lru_cache

from soilsheet.errors import SoilsheetError
from soilsheet.forms import get_form
from soilsheet.forms.model import Form
from soilsheet.intake.cells import Area, Book, DefinedName, Sheet, parse_reference

LAYOUT_VERSION = 1
# The property that marks a workbook of ours that is not a form: a register, a list of findings, a self-test.
PRODUCT = "soilsheet.product"


def sheet_title(page: int) -> str:
    return f"Test {page + 1}" if page else "Test"


def properties_of(form: Form) -> dict[str, str]:
    return {
        "soilsheet.form": form.key,
        "soilsheet.units": form.units.system,
        "soilsheet.standard": form.standard.edition,
        "soilsheet.layout": str(LAYOUT_VERSION),
    }


def form_of(book: Book) -> Form | None:
    if "soilsheet.form" not in book.properties:
        return None
    if book.properties.get("soilsheet.layout") != str(LAYOUT_VERSION):
        raise SoilsheetError("its layout is not one that this soilsheet knows. Upgrade soilsheet to read it")
    return get_form(book.properties["soilsheet.form"], book.properties.get("soilsheet.units", ""))


@dataclass(frozen=True, eq=False)
class Located:
    """One worksheet's lines, found by their defined names. `lost` lists those whose cells are gone."""

    sheet_name: str
    places: dict[str, Area]
    lost: tuple[str, ...]


def locate(form: Form, book: Book) -> list[tuple[Sheet, Located]]:
    found = {page.sheet_name.casefold(): page for page in _locate(form, book.names)}
    pages = [(sheet, found[sheet.name.casefold()]) for sheet in book.sheets if sheet.name.casefold() in found]
    if not pages:
        raise SoilsheetError(
            f"it is marked as form {form.key}, but the names of its cells are gone. Start from a new form"
        )
    return pages


@lru_cache(64)
def _locate(form: Form, names: tuple[DefinedName, ...]) -> list[Located]:
    by_sheet: dict[str, dict[str, Area]] = {}
    for name, _, target in names:
        if (line := form.lines.get(name.lower())) and (reference := parse_reference(target)):
            area = reference[1]
            cells = (area.bottom - area.top + 1) * (area.right - area.left + 1)
            if not line.per_trial:
                by_sheet.setdefault(reference[0], {})[line.name] = Area(area.top, area.left, area.top, area.left)
            elif cells == form.trials:
                by_sheet.setdefault(reference[0], {})[line.name] = area
    return [
        Located(sheet, places, tuple(name for name in form.lines if name not in places))
        for sheet, places in by_sheet.items()
    ]
