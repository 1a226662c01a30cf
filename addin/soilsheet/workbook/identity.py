"""How a workbook says that it is one of our forms, and where its lines are now."""

import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import takewhile

from soilsheet.errors import SoilsheetError
from soilsheet.forms import get_form
from soilsheet.forms.format_1 import first_edition
from soilsheet.forms.lines import Input
from soilsheet.forms.model import FORMAT_VERSION, Form
from soilsheet.intake.cells import Area, Book, DefinedName, Sheet, parse_reference
from soilsheet.workbook.places import Place
from soilsheet.workbook.unmarked import form_by_names

# The property that marks a workbook of ours that is not a form: a register, a list of findings, a self-test.
PRODUCT = "soilsheet.product"
ANNOTATED = "annotated copy of "

# A line that every signed page has, and no other worksheet.
_ON_THE_SIGNED_PAGE = "status"
_SHEET_NAMED = re.compile(r""""[^"]*"|'((?:[^']|'')+)'!|([\w.]+)!""")


def properties_of(form: Form) -> dict[str, str]:
    return {
        "soilsheet.form": form.key,
        "soilsheet.units": form.units.system,
        "soilsheet.standard": form.standard.edition,
        "soilsheet.layout": str(form.version),
    }


def form_of(book: Book) -> Form | None:
    """The form as this workbook has it, which may be in an earlier format."""
    if (key := book.properties.get("soilsheet.form")) is None:
        return None if PRODUCT in book.properties and not is_annotated(book) else form_by_names(book)
    version, system = book.properties.get("soilsheet.layout"), book.properties.get("soilsheet.units", "")
    if version == str(FORMAT_VERSION):
        return get_form(key, system)
    if version == "1" and (form := first_edition(key, system)):
        return form
    raise SoilsheetError("its layout is not one that this soilsheet knows. Upgrade soilsheet to read it")


def is_annotated(book: Book) -> bool:
    return book.properties.get(PRODUCT, "").startswith(ANNOTATED)


def as_of_today(form: Form) -> Form:
    return get_form(form.key, form.units.system)


@dataclass(frozen=True, eq=False)
class Located:
    """One record's lines, found by their defined names. `sheet` is its signed page; `lost` lines have no cells."""

    sheet: str
    places: dict[str, Place]
    lost: tuple[str, ...]


def locate(form: Form, book: Book) -> list[Located]:
    named = _named_cells(form, book.names, tuple(sheet.name for sheet in book.sheets))
    if not named:
        raise SoilsheetError(
            f"it is marked as form {form.key}, but the names of its cells are gone. Start from a new form"
        )
    signed = [name for name, areas in named.items() if form.version == 1 or _ON_THE_SIGNED_PAGE in areas]
    groups: list[tuple[str, ...]]
    if form.version == 1:
        groups = [(name,) for name in signed]
    elif len(signed) > 1 and not book.has_formulas:
        groups = [_worksheets_beside(name, list(named), signed) for name in signed]
    elif len(signed) > 1:
        groups = [_worksheets_of(name, book, signed) for name in signed]
    else:
        groups = [tuple(dict.fromkeys([*signed, *named]))]
    return [_located(form, book.names, tuple(sheet.name for sheet in book.sheets), group) for group in groups]


@lru_cache(64)
def _named_cells(form: Form, names: tuple[DefinedName, ...], sheets: tuple[str, ...]) -> dict[str, dict[str, Area]]:
    by_sheet: dict[str, dict[str, Area]] = {sheet.casefold(): {} for sheet in sheets}
    for name, _, target in names:
        if (line := form.lines.get(name.lower())) and (reference := parse_reference(target)):
            found, area = by_sheet.get(reference[0].casefold(), {}), reference[1]
            if not line.per_trial:
                found[line.name] = Area(area.top, area.left, area.top, area.left)
            elif (area.bottom - area.top + 1) * (area.right - area.left + 1) == form.trials:
                found[line.name] = area
    return {sheet: by_sheet[sheet.casefold()] for sheet in sheets if by_sheet[sheet.casefold()]}


@lru_cache(64)
def _located(form: Form, names: tuple[DefinedName, ...], sheets: tuple[str, ...], group: tuple[str, ...]) -> Located:
    named = _named_cells(form, names, sheets)
    # The workbook's own names outrank those that a copied worksheet brought with it.
    copies = {name.scope for name in names if name.name.lower() in form.lines}
    ranked = sorted(group, key=lambda sheet: sheet in copies)
    places = {line: Place(sheet, area) for sheet in reversed(ranked) for line, area in named.get(sheet, {}).items()}
    needed = (name for name, line in form.lines.items() if not (isinstance(line, Input) and line.may_be_absent))
    lost = (name for name in needed if name not in places)
    return Located(group[0], places, tuple(lost))


def _worksheets_of(signed: str, book: Book, every_signed: list[str]) -> tuple[str, ...]:
    """The worksheets that a signed page computes through. A copy of that page alone has none of its own."""
    reached = [signed]
    for name in reached:
        sheet = book.sheet(name)
        reached += [other for other in _sheets_read(sheet, book) if other not in reached] if sheet else []
        if any(other in every_signed for other in reached[1:]):
            return (signed,)
    return tuple(reached)


def _worksheets_beside(signed: str, named: list[str], every_signed: list[str]) -> tuple[str, ...]:
    """With no formulas to follow, those up to the next signed page."""
    return (signed, *takewhile(lambda name: name not in every_signed, named[named.index(signed) + 1 :]))


def _sheets_read(sheet: Sheet, book: Book) -> list[str]:
    """Those that most of its formulas name, so that one stray link does not count."""
    formulas = " ".join(cell.formula for cell in sheet.cells.values() if cell.formula)
    named = [(quoted.replace("''", "'") or bare).casefold() for quoted, bare in _SHEET_NAMED.findall(formulas)]
    return [other.name for other in book.sheets if named.count(other.name.casefold()) > 2]
