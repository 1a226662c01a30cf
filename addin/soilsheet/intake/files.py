"""Open a file by what it holds, whatever its name says."""

import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from xml.etree.ElementTree import ParseError

from soilsheet.errors import SoilsheetError
from soilsheet.intake import limits
from soilsheet.intake.cells import Book, Row
from soilsheet.intake.formats.objects import read_json
from soilsheet.intake.formats.ods import read_ods
from soilsheet.intake.formats.package import DAMAGED, open_zip
from soilsheet.intake.formats.text import find_encoding, read_text
from soilsheet.intake.formats.xls import read_xls
from soilsheet.intake.formats.xlsx import read_xlsx

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xltx", ".xltm", ".xls", ".ods")
TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".json")

_OTHER_FORMATS = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "a gzip archive",
}
_TOO_LARGE = f"it is larger than {limits.FILE_BYTES // limits.MEGABYTE} MB, which is the limit. Split it"


class FileProblem(SoilsheetError):
    """Already names its file."""


@contextmanager
def reading(name: object) -> Iterator[None]:
    """Name the file in whatever goes wrong with it. Sheets are read lazily, so this surrounds their use too."""
    try:
        yield
    except FileProblem:
        raise
    except SoilsheetError as problem:
        raise FileProblem(f"{name}: {problem}") from None
    except (zipfile.BadZipFile, zlib.error, ParseError, EOFError, NotImplementedError):
        raise FileProblem(f"{name}: {DAMAGED}") from None
    except OSError as problem:
        raise FileProblem(f"{name}: {problem.strerror or problem}. Check the path, and close it in Excel") from None


def read_bytes(path: Path) -> bytes:
    if path.stat().st_size > limits.FILE_BYTES:
        raise SoilsheetError(_TOO_LARGE)
    return path.read_bytes()


def open_book(data: bytes, name: str = "", encoding: str | None = None) -> Book:
    suffix = Path(name).suffix.lower()
    if len(data) > limits.FILE_BYTES:
        raise SoilsheetError(_TOO_LARGE)
    if not data.strip():
        raise SoilsheetError("it is empty")
    if other := next((kind for magic, kind in _OTHER_FORMATS.items() if data.startswith(magic)), None):
        raise SoilsheetError(f"it is mislabelled: it is {other}, not a table. Give the log as .xlsx or .csv")
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        book = _workbook(data)
        if suffix in TEXT_SUFFIXES:
            book.cautions.append(f"The file is mislabelled: it is a workbook, not {suffix}, and was read as one")
        return book
    encoding, cautions = find_encoding(data, encoding)
    start = data[:400].decode(encoding, "ignore").lstrip().lower()
    if start.startswith(("<!doctype", "<html", "<?xml", "<table")):
        raise SoilsheetError("it is mislabelled: it is a web page or XML, not a workbook. Open it and save it as .xlsx")
    if suffix in WORKBOOK_SUFFIXES:
        cautions.append(f"The file is mislabelled: it is text, not {suffix}, and was read as text")
    if suffix == ".json" or start.startswith("{") or "".join(start.split()).startswith("[{"):
        return read_json(data.decode(encoding))
    return read_text(data, encoding, cautions)


def _workbook(data: bytes) -> Book:
    if not data.startswith(b"PK"):
        return read_xls(data)
    archive = open_zip(data)
    try:
        book = read_ods(archive) if "META-INF/manifest.xml" in archive.NameToInfo else read_xlsx(archive)
    except SoilsheetError:
        raise
    except (LookupError, ValueError, StopIteration):
        raise SoilsheetError(DAMAGED) from None
    for sheet in book.sheets:
        sheet.stream = _guarded(sheet.stream)
    return book


def _guarded(stream: Callable[[], Iterator[Row]]) -> Callable[[], Iterator[Row]]:
    def rows() -> Iterator[Row]:
        try:
            yield from stream()
        except SoilsheetError:
            raise
        except (LookupError, ValueError, OverflowError):
            raise SoilsheetError(DAMAGED) from None

    return rows
