"""Where a refused row came from. Its reason says so, and it gets the same workbook's name when it is run again."""

import re
import zlib
from collections.abc import Iterable
from typing import NamedTuple

from soilsheet.intake.cells import Cell

_ROW = re.compile(r"row (\d{1,9}): ")
_TAIL = re.compile(r"\[for ([^|]+) \| from ([^|]*) \| ([0-9a-f]{6})\]$")


class Origin(NamedTuple):
    """`stem` is the name that its workbook was to have. `checksum` shows whether the row has been corrected since."""

    row: int
    log: str = ""
    stem: str = ""
    checksum: str = ""

    def around(self, reason: str) -> str:
        return f"row {self.row}: {reason} [for {self.stem} | from {self.log} | {self.checksum}]"


def origin_in(reason: Cell | None) -> Origin | None:
    if not (reason and isinstance(reason.value, str) and (row := _ROW.match(reason.value))):
        return None
    tail = _TAIL.search(reason.value)
    return Origin(int(row[1]), tail[2], tail[1], tail[3]) if tail else Origin(int(row[1]))


def checksum(texts: Iterable[str]) -> str:
    """Blind to the spaces and apostrophes that writing and reading a CSV file may change."""
    bare = (re.sub(r"[\s']", "", text) for text in texts)
    return f"{zlib.crc32('|'.join(filter(None, bare)).encode(errors='replace')) >> 8:06x}"
