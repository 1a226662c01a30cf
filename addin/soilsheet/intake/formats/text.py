"""Read delimited text: find its encoding and its delimiter."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import islice

from soilsheet.errors import SoilsheetError
from soilsheet.intake import limits
from soilsheet.intake.cells import Book, Cell, Row, Sheet

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A spreadsheet reads text that starts so as a formula; an apostrophe in front keeps it text.
_FORMULA_START = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")


def as_csv_text(text: str) -> str:
    """Guard a user's text for a CSV file. Reading takes the guard off again."""
    plain_number = re.fullmatch(r"[+-]?\d+([.,]\d+)?", text)
    return f"'{text}" if _FORMULA_START.match(text) and not plain_number else text


def check_encoding(name: str | None) -> None:
    try:
        "a".encode(name or "utf-8")
    except LookupError:
        raise SoilsheetError(f"{name!r} is not an encoding. Try utf-8, cp1252 or cp1251") from None


def find_encoding(data: bytes, asked: str | None) -> tuple[str, list[str]]:
    """The encoding, and a caution if the file does not settle it."""
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    start = data[:4000]
    if not marked and start.count(0) > len(start) / 4:
        marked = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    if settled := marked or asked:
        check_encoding(settled)
        try:
            text = data.decode(settled)
        except UnicodeError:
            raise SoilsheetError(f"it is cut short or is not {settled} text. Save it again as CSV UTF-8") from None
        _refuse_binary(text)
        return settled, []
    try:
        _refuse_binary(data.decode("utf-8"))
        return "utf-8", []
    except UnicodeDecodeError as problem:
        _refuse_binary(data.decode("latin-1"))
        if len(re.findall(rb"[\xc2-\xc5][\x80-\xbf]", data)) > 1:
            line = data.count(b"\n", 0, problem.start) + 1
            raise SoilsheetError(f"it is UTF-8, but line {line} is not. Retype that line, or pass --encoding") from None
    if re.search(rb"[\x81\x8d\x8f\x90\x9d]", data):
        raise SoilsheetError("it is neither UTF-8 nor Western Windows text. Name its code page with --encoding")
    return "cp1252", ["The file is not UTF-8 and was read as Windows-1252. If names look wrong, pass --encoding"]


def _refuse_binary(text: str) -> None:
    if len(re.findall(r"[\x00-\x08]", start := text[:4000].rstrip("\x00"))) > len(start) / 100:
        raise SoilsheetError("it is not a table: it holds binary data. Save the log as .xlsx or .csv")


def read_text(data: bytes, encoding: str, cautions: list[str]) -> Book:
    first = next(_lines(data, encoding), "")
    declared = re.fullmatch(r'"?sep=(.)"?[,;\t]*[\r\n]*', first, re.IGNORECASE)
    delimiter = declared[1] if declared else max(",;\t|", key=partial(_regularity, data, encoding))
    sheet = Sheet("", partial(_rows, data, encoding, delimiter, bool(declared)))
    return Book([sheet], delimiter=delimiter, cautions=cautions)


def _lines(data: bytes, encoding: str) -> Iterator[str]:
    return io.TextIOWrapper(io.BytesIO(data), encoding, newline="")


def _regularity(data: bytes, encoding: str, delimiter: str) -> float:
    """How well a delimiter makes a table. Words decide it, since commas also stand inside numbers."""
    try:
        rows = list(islice(csv.reader(_lines(data, encoding), delimiter=delimiter), 200))
    except csv.Error:
        return 0
    others = ",;\t|".replace(delimiter, "")
    words = max(
        (sum(any(map(str.isalpha, cell)) for cell in row if sum(map(cell.count, others)) < 2) for row in rows),
        default=0,
    )
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return words + max(widths.values(), default=0) / (len(rows) + 1)


def _rows(data: bytes, encoding: str, delimiter: str, skip_first: bool) -> Iterator[Row]:
    reader = csv.reader(_lines(data, encoding), delimiter=delimiter, skipinitialspace=True)
    number = 0
    try:
        for number, row in enumerate(reader, 1):
            cells = {column: Cell(_unguarded(text)) for column, raw in enumerate(row, 1) if (text := raw.strip(_BLANK))}
            for raw in (raw for raw in row if "\n" in raw and raw.count(delimiter) >= max(len(row) - 1, 3)):
                if _unclosed(data, encoding):
                    raise SoilsheetError(f"row {number} opens a quote that is never closed. Remove or close it")
                if {raw[0], raw[-1]} <= {delimiter, "\r", "\n"}:
                    raise SoilsheetError(
                        f"row {number} has a lone quote mark, which joins it to the next row with one. If it is a "
                        "ditto mark, type the value instead"
                    )
            if cells and not (skip_first and number == 1):
                yield number, cells
    except csv.Error:
        raise SoilsheetError(
            f"row {number + 1} has a cell of over {limits.CELL_CHARACTERS:,} characters. Look for an unclosed quote"
        ) from None


_BLANK = " \t\r\n\x00\x1a\xa0\ufeff\u200b"


def _unclosed(data: bytes, encoding: str) -> bool:
    return data.decode(encoding).count('"') % 2 == 1


def _unguarded(text: str) -> str:
    if text[0] == "'" and _FORMULA_START.match(text):
        return text[1:]
    return text[2:-1] if re.fullmatch(r'="[^"]+"', text) else text
