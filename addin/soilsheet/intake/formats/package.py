"""The zip of XML parts that an .xlsx or .ods file is."""

import io
import posixpath
import zipfile
from collections.abc import Iterator
from functools import lru_cache
from urllib.parse import unquote
from xml.etree import ElementTree

from soilsheet.errors import SoilsheetError
from soilsheet.intake import limits

DAMAGED = "it is damaged or was cut short. Copy it again from the original, or open and repair it in Excel"
UNUSUAL = "it is written in a way that soilsheet cannot read. Open it in Excel or LibreOffice, and save it as .xlsx"
# The second is its name in a Strict Open XML workbook.
CUSTOM_PROPERTIES = ("custom-properties", "customProperties")


def open_zip(data: bytes) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise SoilsheetError("it is truncated or damaged: the end of the workbook is missing. Copy it again") from None
    if any(entry.flag_bits & 1 for entry in archive.infolist()):
        raise SoilsheetError("it is password-protected. Save a copy without the password")
    if sum(entry.file_size for entry in archive.infolist()) > limits.UNPACKED_BYTES:
        raise SoilsheetError(
            f"it unpacks to more than {limits.UNPACKED_BYTES // limits.MEGABYTE:,} MB, which is the limit"
        )
    _respell(archive)
    return archive


def _respell(archive: zipfile.ZipFile) -> None:
    """Name each part as the links to it do. Excel minds neither letter case nor which way a slash leans."""
    for entry in archive.infolist():
        entry.filename = entry.filename.replace("\\", "/").lstrip("/")
    archive.NameToInfo = {entry.filename: entry for entry in archive.infolist()}
    entries = {unquote(name).lower(): entry for name, entry in archive.NameToInfo.items()}
    for name in _names_used(archive):
        if (found := entries.pop(name.lower(), None)) and name not in archive.NameToInfo:
            del archive.NameToInfo[found.filename]
            found.filename = name
            archive.NameToInfo[name] = found


def _names_used(archive: zipfile.ZipFile) -> Iterator[str]:
    """Lazily, since a part's links can be read only once it has been respelled."""
    yield "[Content_Types].xml"
    parts = [""]
    for part in parts:
        yield from (part, relationships_part(part))
        parts += dict.fromkeys(target for _, target in relationships(archive, part).values() if target not in parts)


def read_whole(archive: zipfile.ZipFile, part: str) -> bytes:
    """For a part that is parsed in one piece, which takes many times its size."""
    limits.check_whole(archive.getinfo(part).file_size, f"its {posixpath.basename(part)}, unpacked,")
    return archive.read(part)


def refuse_entities(xml: bytes) -> None:
    # No spreadsheet program writes one, and its entities can expand without limit.
    if b"<!DOCTYPE" in xml:
        raise SoilsheetError("it holds a document type declaration, which no workbook has. Save it again from Excel")


def parse_xml(xml: bytes) -> ElementTree.Element:
    refuse_entities(xml)
    return ElementTree.fromstring(xml)


def local(tag: str) -> str:
    return tag.rpartition("}")[2]


@lru_cache(256)
def relationships_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def relationships(archive: zipfile.ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """By id: the last word of the relationship's type, and the part that it points to."""
    name = relationships_part(part)
    return _relationships(archive.read(name), posixpath.dirname(part)) if name in archive.NameToInfo else {}


@lru_cache(64)
def _relationships(xml: bytes, folder: str) -> dict[str, tuple[str, str]]:
    return {
        link.get("Id", ""): (
            link.get("Type", "").rpartition("/")[2],
            posixpath.normpath(posixpath.join("/", folder, unquote(link.get("Target", "")).replace("\\", "/"))).lstrip(
                "/"
            ),
        )
        for link in parse_xml(xml)
        if link.get("TargetMode") != "External"
    }


def related(archive: zipfile.ZipFile, part: str, *kinds: str) -> str | None:
    links = relationships(archive, part).values()
    return next((target for found, target in links if found in kinds and target in archive.NameToInfo), None)
