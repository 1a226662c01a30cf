"""The zip of XML parts that an .xlsx or .ods file is."""

import io
import posixpath
import zipfile
from functools import lru_cache
from urllib.parse import unquote
from xml.etree import ElementTree

from soilsheet.errors import SoilsheetError
from soilsheet.intake import limits

DAMAGED = "it is damaged or was cut short. Copy it again from the original, or open and repair it in Excel"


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
    return archive


def refuse_entities(xml: bytes) -> None:
    # No spreadsheet program writes one, and its entities can expand without limit.
    if b"<!DOCTYPE" in xml:
        raise SoilsheetError("it holds a document type declaration, which no workbook has. Save it again from Excel")


def parse_xml(xml: bytes) -> ElementTree.Element:
    refuse_entities(xml)
    return ElementTree.fromstring(xml)


def local(tag: str) -> str:
    return tag.rpartition("}")[2]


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
        link.attrib["Id"]: (
            link.attrib["Type"].rpartition("/")[2],
            posixpath.normpath(posixpath.join("/", folder, unquote(link.attrib["Target"]))).lstrip("/"),
        )
        for link in parse_xml(xml)
        if link.get("TargetMode") != "External"
    }


def related(archive: zipfile.ZipFile, part: str, kind: str) -> str | None:
    links = relationships(archive, part).values()
    return next((target for found, target in links if found == kind and target in archive.NameToInfo), None)
