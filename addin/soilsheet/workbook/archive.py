"""Write workbook packages: the same bytes for the same content, compressing unchanged parts only once."""

import io
import re
import struct
import zipfile
import zlib
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

from openpyxl import Workbook

from soilsheet.intake import limits
from soilsheet.intake.formats.package import open_zip

Parts = dict[str, bytes]

_FONT_ORDER = (
    "b",
    "i",
    "strike",
    "condense",
    "extend",
    "outline",
    "shadow",
    "u",
    "vertAlign",
    "sz",
    "color",
    "name",
    "family",
    "charset",
    "scheme",
)
_FIRST_OF_1980 = 33
_LAST_BLOCK = zlib.compress(b"", wbits=-15)


class Entry(NamedTuple):
    local: bytes
    central: bytes
    name: bytes


def compressed(name: str, content: bytes) -> Entry:
    return _entry(name, zlib.crc32(content), len(content), zlib.compress(content, wbits=-15))


def compressed_in_chunks(name: str, chunks: list[bytes]) -> Entry:
    """For a part that is written again and again with small changes: a chunk that is as before is not redone."""
    content = b"".join(chunks)
    return _entry(name, zlib.crc32(content), len(content), b"".join([*map(_deflated, chunks), _LAST_BLOCK]))


@lru_cache(128)
def _deflated(chunk: bytes) -> bytes:
    """Blocks that refer to nothing outside the chunk and end on a byte, so that any can follow them."""
    compressor = zlib.compressobj(1, wbits=-13, memLevel=6)
    return compressor.compress(chunk) + compressor.flush(zlib.Z_SYNC_FLUSH)


def _entry(name: str, checksum: int, size: int, packed: bytes) -> Entry:
    encoded = name.encode()
    shared = struct.pack(
        "<HHHHHIIIHH",
        20,
        0x800,
        zipfile.ZIP_DEFLATED,
        0,
        _FIRST_OF_1980,
        checksum,
        len(packed),
        size,
        len(encoded),
        0,
    )
    return Entry(b"PK\x03\x04" + shared + encoded + packed, b"PK\x01\x02\x14\x00" + shared + bytes(10), encoded)


def assemble(entries: Iterable[Entry]) -> bytes:
    """zipfile cannot copy a part without compressing it again, and that is most of the cost of a workbook."""
    body, directory, offset = [], [], 0
    for entry in entries:
        body.append(entry.local)
        directory.append(entry.central + struct.pack("<I", offset) + entry.name)
        offset += len(entry.local)
    listing = b"".join(directory)
    end = struct.pack("<4sHHHHIIH", b"PK\x05\x06", 0, 0, len(body), len(body), len(listing), offset, 0)
    return b"".join((*body, listing, end))


def pack(parts: Mapping[str, bytes]) -> bytes:
    return assemble(compressed(name, content) for name, content in parts.items())


def unpack(data: bytes) -> Parts:
    with open_zip(data) as archive:
        limits.check_whole(sum(entry.file_size for entry in archive.infolist()), "unpacked, it")
        return {name: archive.read(name) for name in _in_order(archive)}


def parts_of(book: Workbook) -> Parts:
    """An openpyxl workbook, made valid and free of the time at which it was saved."""
    with _as_saved(book) as archive:
        return {name: _mended(archive, name) for name in _in_order(archive)}


def saved(book: Workbook) -> bytes:
    """As `parts_of`, packed. A worksheet, which may unpack to a gigabyte, is never held whole."""
    with _as_saved(book) as archive:
        return assemble(
            _streamed(archive, name) if name.startswith("xl/worksheets/") else compressed(name, _mended(archive, name))
            for name in _in_order(archive)
        )


def _as_saved(book: Workbook) -> zipfile.ZipFile:
    book.save(buffer := io.BytesIO())
    return zipfile.ZipFile(buffer)


def _streamed(archive: zipfile.ZipFile, name: str) -> Entry:
    compressor, info = zlib.compressobj(wbits=-15), archive.getinfo(name)
    with archive.open(name) as part:
        packed = [compressor.compress(chunk) for chunk in iter(lambda: part.read(1 << 20), b"")]
    return _entry(name, info.CRC, info.file_size, b"".join([*packed, compressor.flush()]))


def _mended(archive: zipfile.ZipFile, name: str) -> bytes:
    content = archive.read(name)
    if name == "xl/styles.xml":
        return re.sub(rb"<font>(.*?)</font>", _in_schema_order, content)
    if name == "docProps/core.xml":
        return re.sub(rb"<dcterms:(created|modified)\b.*?</dcterms:\1>", b"", content)
    return content


def _in_order(archive: zipfile.ZipFile) -> list[str]:
    names = (name for name in archive.namelist() if not name.endswith("/"))
    return sorted(names, key=lambda name: name != "[Content_Types].xml")


def _in_schema_order(font: re.Match[bytes]) -> bytes:
    children = re.findall(rb"(<(\w+)[^>]*/>)", font[1])
    return (
        b"<font>"
        + b"".join(xml for xml, tag in sorted(children, key=lambda c: _FONT_ORDER.index(c[1].decode())))
        + b"</font>"
    )
