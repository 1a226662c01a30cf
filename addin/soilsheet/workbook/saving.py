"""Put files on disk whole or not at all, under names that are safe everywhere."""

import os
import re
import secrets
import unicodedata
from contextlib import suppress
from pathlib import Path

from soilsheet.errors import SoilsheetError, explained

PARTIAL = ".soilsheet-part"

_RESERVED = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|com[0-9¹²³]|lpt[0-9¹²³]) *(\..*)?", re.IGNORECASE)
_UNSAFE = re.compile(r'[<>:"/\\|?*\x00-\x1f\x7f\u202a-\u202e\u2066-\u2069]|\.{2,}')
_NAME_BYTES = 120


class AlreadyThere(SoilsheetError):
    """A different file has that name."""


def save(path: Path, content: bytes, force: bool = False) -> bool:
    """False if the very same content was there already, which is what lets an interrupted run be resumed."""
    try:
        if not force and os.path.lexists(path):
            if path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content:
                return False
            raise FileExistsError
        partial = path.with_name(f".{secrets.token_hex(6)}{PARTIAL}")
        try:
            partial.write_bytes(content)
            _move(partial, path, force)
        finally:
            with suppress(OSError):
                partial.unlink()
    except FileExistsError:
        raise AlreadyThere(
            f"{path} already exists, with other content. Move it, or pass --force to replace it"
        ) from None
    except OSError as problem:
        raise SoilsheetError(f"cannot write {path}: {explained(problem)}") from None
    return True


def _move(partial: Path, path: Path, force: bool) -> None:
    if not force:
        try:
            # Unlike a rename, a link fails if the name was taken in the meantime.
            return os.link(partial, path)
        except FileExistsError:
            raise
        except OSError:
            pass  # memory sticks and some shares have no links
    partial.replace(path)
    return None


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as problem:
        raise SoilsheetError(f"cannot make the folder {folder}: {explained(problem)}") from None


def safe_stem(text: str) -> str:
    stem = (
        _UNSAFE.sub("_", unicodedata.normalize("NFC", text))
        .encode(errors="replace")[:_NAME_BYTES]
        .decode(errors="ignore")
    )
    # A leading - reads as an option, ~ as a lock file, and = + @ as formulas in a listing.
    stem = re.sub(r"^[.~=+@-]", "_", stem.strip()).rstrip(". ") or "_"
    return f"_{stem}" if _RESERVED.fullmatch(stem) else stem


class Namer:
    """File names from ids. The same ids in the same order always get the same names."""

    def __init__(self) -> None:
        self._uses: dict[str, int] = {}

    def name(self, text: str) -> tuple[str, bool]:
        """A stem, and whether it had to be numbered."""
        stem = candidate = safe_stem(text)
        while candidate.casefold() in self._uses:
            self._uses[stem.casefold()] += 1
            candidate = f"{stem}-{self._uses[stem.casefold()]}"
        self._uses[candidate.casefold()] = 1
        return candidate, candidate != stem
