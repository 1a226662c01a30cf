"""A file that is named by its path, or handed over open."""

import io
import os
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import IO, Any

from soilsheet.errors import SoilsheetError
from soilsheet.intake import limits
from soilsheet.intake.cells import Book
from soilsheet.intake.files import open_book, read_bytes

File = str | PathLike[str] | IO[bytes] | IO[str] | bytes


@dataclass(frozen=True)
class Source:
    """`held` is the content of a file object, whose `path` is only what to call it."""

    path: Path
    held: bytes | None = field(default=None, repr=False)

    def __str__(self) -> str:
        return str(self.path)

    def read(self) -> bytes:
        return read_bytes(self.path) if self.held is None else self.held

    def book(self, encoding: str | None = None) -> Book:
        return open_book(self.read(), self.path.name, encoding)


def is_file(data: Any) -> bool:
    """A DataFrame may have a column called read."""
    return isinstance(data, str | PathLike | bytes) or (hasattr(data, "read") and not hasattr(data, "columns"))


def source_of(file: File, nameless: str = "the data") -> Source:
    if isinstance(file, str | PathLike):
        return Source(Path(file))
    stream = io.BytesIO(file) if isinstance(file, bytes) else file
    try:
        content = stream.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as problem:
        raise SoilsheetError(f'{nameless} could not be read ({type(problem).__name__}). Open it with "rb"') from None
    if not content and hasattr(stream, "seekable") and stream.seekable():
        stream.seek(0)  # it has only just been written
        content = stream.read(limits.FILE_BYTES + 1)
    name = getattr(file, "name", None)
    # The mark settles the encoding of text that is already decoded.
    held = content.removeprefix("\ufeff").encode("utf-8-sig", "replace") if isinstance(content, str) else content
    return Source(Path(name if isinstance(name, str) and name[:1] not in "<" else nameless), held if content else b"")


def paths_of(*given: Any) -> tuple[Path, ...]:
    """Those that are files on disk, whether named or open, alone or in a list."""
    each = (one for some in given for one in (some if isinstance(some, list | tuple) else [some]))
    names = (one if isinstance(one, str | PathLike) else is_file(one) and getattr(one, "name", None) for one in each)
    return tuple(Path(name) for name in names if isinstance(name, str | PathLike) and os.path.isfile(name))  # noqa: PTH113
