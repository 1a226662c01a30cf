"""Whether a file on disk is an earlier copy of the output that is being made, and so may be replaced."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from soilsheet.forms import all_forms
from soilsheet.forms.lines import ENTERED
from soilsheet.forms.model import Form
from soilsheet.intake.cells import Book
from soilsheet.intake.cited_curves import CITED_FIELDS
from soilsheet.intake.files import open_book
from soilsheet.intake.records import record_id
from soilsheet.workbook.identity import PRODUCT, form_of
from soilsheet.workbook.reading import read_pages

# A correction changes a figure or two, and another test has others throughout.
_MOST_CORRECTED = 2
_WHERE_AND_WHEN = ("project", "date", "location", "station")


def is_same_product(old: bytes, new: bytes) -> bool:
    """Two registers, say, or two annotated copies of one workbook."""
    product = open_book(old).properties.get(PRODUCT)
    return product is not None and product == open_book(new).properties.get(PRODUCT)


def is_unused(old: bytes, new: bytes) -> bool:
    """One of our forms with nothing typed in it, or a log with nothing below its headings."""
    book = open_book(old)
    if form := form_of(book):
        return not _typed(form, book)
    rows = [cells for sheet in book.sheets for _, cells in sheet.rows()]
    return len(rows) == 1 and any(cell.value == "test_id" for cell in rows[0].values())


def is_same_record(name: str, old: bytes, new: bytes) -> bool:
    """Of the test that has this name, on one of our forms or on a lab's template."""
    before, after = open_book(old), open_book(new)
    if PRODUCT in before.properties:
        return False
    if not (form := form_of(after)):
        return _is_same_sheet(name, before, after)
    if not (earlier := form_of(before)) or earlier.key != form.key:
        return False
    was, now = _typed(earlier, before), _typed(form, after)
    if record_id(earlier, was) != record_id(form, now):
        return False
    is_elsewhere = any(was[name] != now[name] for name in _WHERE_AND_WHEN if name in was and name in now)
    if record_id(form, now) is not None and not is_elsewhere:
        return True
    # A new calibration or curve changes many figures of the same test.
    shared = {name for other in all_forms().values() for name in other.supplies.get(form.key, ())}
    own = {name: value for name, value in now.items() if name.removesuffix(ENTERED) not in (*shared, *CITED_FIELDS)}
    return _corrected(was, own) <= _MOST_CORRECTED


def _typed(form: Form, book: Book) -> dict[str, Any]:
    """Of its first page."""
    page = read_pages(form, book)[0]
    if not page.values:
        return {"": "damaged"}
    values = ((line.name, page.values[line.name]) for line in form.inputs.values())
    return {name: value for name, value in values if value is not None and value != [None] * form.trials}


def _corrected(was: Mapping[Any, Any], now: Mapping[Any, Any]) -> int:
    return sum(was[name] != now[name] for name in was.keys() & now.keys())


def _is_same_sheet(name: str, before: Book, after: Book) -> bool:
    """A lab's template does not say which cell is its id, so its words and dates or most of its figures must agree."""
    was, now = (
        {(sheet.name, at): cell.value for sheet in book.sheets for at, cell in sheet.cells.items() if not cell.formula}
        for book in (before, after)
    )
    words = {where for where, value in now.items() if isinstance(value, str | date)}
    reworded = sum(was.get(where) != now[where] for where in words)
    is_named = not reworded and name in now.values()
    return reworded <= len(words) / 4 and (is_named or _corrected(was, now) <= _MOST_CORRECTED)
