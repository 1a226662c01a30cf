"""Limits on what is read. Every command meets them in 2 GB of memory, and a file past one is refused at once."""

from soilsheet.errors import SoilsheetError

MEGABYTE = 1024 * 1024

FILE_BYTES = 200 * MEGABYTE
UNPACKED_BYTES = 1000 * MEGABYTE
# What cannot be read a row at a time: JSON, .xls, .ods, a workbook's shared text, and a workbook that is rewritten.
WHOLE_BYTES = 100 * MEGABYTE
ROWS = 500_000
# An audit holds a whole workbook and all its results.
AUDITED_ROWS = 160_000
AUDITED_CELLS = 2_000_000
# A register as a workbook or an AGS file is built in memory too.
REGISTERED_TESTS = 50_000
# A template's cells are each held twice or more, and so are those that are only formatted.
TEMPLATE_CELLS = 400_000
TEMPLATE_FORMATTED_CELLS = 2_000_000
COLUMNS = 16_384
CELL_CHARACTERS = 32_767


def check_whole(size: int, what: str = "it") -> None:
    if size > WHOLE_BYTES:
        raise SoilsheetError(
            f"{what} is larger than {WHOLE_BYTES // MEGABYTE} MB, which is the limit. Split it, or save it as CSV"
        )


def check_count(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise SoilsheetError(f"it has more than {limit:,} {what}, which is the limit. Split it into smaller files")
