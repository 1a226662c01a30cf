"""Copies of audited workbooks with the cells at fault marked and commented. Nothing else in them changes."""

import posixpath
import re
from itertools import count
from pathlib import Path

from openpyxl import Workbook

from soilsheet.auditor.files import A_COPY, Audited
from soilsheet.forms.result import Finding
from soilsheet.intake.cells import Book, Position, address, parse_area
from soilsheet.intake.files import open_book, reading
from soilsheet.intake.formats.package import CUSTOM_PROPERTIES, open_zip, related, relationships, relationships_part
from soilsheet.report.sheets import put_value
from soilsheet.report.summary import worst_first
from soilsheet.workbook.archive import Parts, pack, parts_of, unpack
from soilsheet.workbook.filling.splice import SheetXml, without, xml_text
from soilsheet.workbook.identity import ANNOTATED, PRODUCT
from soilsheet.workbook.remaking import is_same_product
from soilsheet.workbook.saving import Namer, Remake, make_folder, save

_COLOURS = {"error": "FFFF9999", "warning": "FFFFD966", "note": "FFDDEBF7"}
# Cells of one finding. A comment on every row of a long log would help nobody.
_MOST_MARKED = 50
_SCHEMAS = "http://schemas.openxmlformats.org/officeDocument/2006"
_OFFICE = f"{_SCHEMAS}/relationships"
_PROPERTIES = f'<Properties xmlns="{_SCHEMAS}/custom-properties"></Properties>'
_USER_DEFINED = "{D5CDD505-2E9C-101B-9397-08002B2CF9AE}"
_COMMENTS = (
    '<comments xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><authors></authors>'
    "<commentList></commentList></comments>"
)
_VML = "<xml></xml>"
_VML_SPACES = (
    'xmlns:v="urn:schemas-microsoft-com:vml" xmlns:o="urn:schemas-microsoft-com:office:office" '
    'xmlns:x="urn:schemas-microsoft-com:office:excel"'
)
_NOTE_SHAPE = (
    f'<v:shapetype {_VML_SPACES} id="_x0000_t202" coordsize="21600,21600" o:spt="202" '
    'path="m,l,21600r21600,l21600,xe"><v:stroke joinstyle="miter"/><v:path o:connecttype="rect"/></v:shapetype>'
)
_AFTER_LEGACY_DRAWING = (
    "legacyDrawingHF",
    "drawingHF",
    "picture",
    "oleObjects",
    "controls",
    "AlternateContent",
    "webPublishItems",
    "tableParts",
    "extLst",
)


def annotate(audited: list[Audited], folder: Path, force: bool, encoding: str | None = None) -> list[Path]:
    """A file that was read by value gives an .xlsx of its values."""
    make_folder(folder)
    originals = {one.path.resolve() for one in audited if all(f.message != A_COPY for f in one.findings)}
    remake = Remake("an annotated copy of that workbook", is_same_product, force)
    namer, written = Namer(), []
    for one in (one for one in audited if one.checked):
        with reading(one.path):
            data = one.source.read()
            book = open_book(data, one.path.name, encoding)
            suffix = one.path.suffix.lower() if one.path.suffix.lower().startswith((".xlsm", ".xlt")) else ".xlsx"
            names = [sheet.name for sheet in book.sheets]
            if not book.sheets[0].part:
                data = _by_value(book)
                book = open_book(data)
            parts = _marked(data, dict(zip(names, (sheet.part for sheet in book.sheets))), one.findings)
            _say_what_it_is(parts, related(open_zip(data), "", *CUSTOM_PROPERTIES), ANNOTATED + one.path.name)
        while (path := folder / f"{namer.name(one.path.stem)[0]}{suffix}").resolve() in originals:
            pass
        save(path, pack(parts), remake)
        written.append(path)
    return written


def _by_value(book: Book) -> bytes:
    copy = Workbook()
    copy.remove(copy.worksheets[0])
    for sheet in book.sheets:
        target = copy.create_sheet(re.sub(r"[\\/*?:\[\]]", "_", sheet.name)[:31] or "Data")
        for (row, column), cell in sheet.cells.items():
            put_value(target, row, column, cell.value).number_format = (
                "yyyy-mm-dd" if hasattr(cell.value, "year") else cell.format
            )
    return pack(parts_of(copy))


def _marked(data: bytes, sheet_parts: dict[str, str], findings: list[Finding]) -> Parts:
    parts, archive = unpack(data), open_zip(data)
    by_part: dict[str, dict[Position, list[Finding]]] = {}
    first = next(iter(sheet_parts.values()))
    for finding in worst_first(findings):
        marked = by_part.setdefault(sheet_parts.get(finding.sheet or "", first), {})
        for area in filter(None, map(parse_area, finding.cells[:_MOST_MARKED] or [finding.cell or "A1"])):
            marked.setdefault(area[:2], []).append(finding)
    styles = related(archive, related(archive, "", "officeDocument") or "", "styles")
    palette = _Palette(parts[styles].decode()) if styles else None
    for number, (part, cells) in enumerate(by_part.items()):
        sheet = SheetXml(parts[part])
        for position, found in cells.items():
            if palette and found[0].cell:
                sheet.restyle(position, palette.marked(sheet.style(position), _COLOURS[found[0].severity]))
        notes = {position: "\n\n".join(map(_note, found)) for position, found in cells.items()}
        _comment(parts, part, sheet, relationships(archive, part), notes, number)
        parts[part] = sheet.to_bytes()
    if styles and palette:
        parts[styles] = palette.xml.encode()
    return parts


def _say_what_it_is(parts: Parts, properties: str | None, product: str) -> None:
    """So that an audit of its folder does not take it for a second record."""
    if not properties:
        kind = "custom-properties"
        properties, _ = _add_part(parts, "", kind, "docProps/custom.xml", _PROPERTIES, f"{kind}+xml")
    xml = re.sub(rf'<((?:\w+:)?property)\b[^>]*"{PRODUCT}".*?</\1>', "", parts[properties].decode(), flags=re.DOTALL)
    number = max(map(int, re.findall(r"""pid=["'](\d+)""", xml)), default=1) + 1
    text = xml_text(product.encode(errors="replace").decode()).replace("{", "&#123;")
    entry = (
        f'<{{x}}property fmtid="{_USER_DEFINED}" pid="{number}" name="{PRODUCT}">'
        f'<lpwstr xmlns="{_SCHEMAS}/docPropsVTypes">{text}</lpwstr></{{x}}property>'
    )
    parts[properties] = _append(xml, "Properties", "property", entry)[0].encode()


def _note(finding: Finding) -> str:
    working = finding.working if finding.stated else None
    return "\n".join(filter(None, (f"{finding.severity.upper()}: {finding.message}", working, finding.clause)))


def _append(xml: str, parent: str, child: str, content: str) -> tuple[str, int]:
    """Add `content` (with {x} for the namespace prefix) to an element, and say how many children it had."""
    xml = re.sub(rf"<((?:\w+:)?{parent})\b([^>]*)/>", r"<\1\2></\1>", xml, count=1)
    found = re.search(rf"<(\w+:|){parent}\b([^>]*)>(.*?)</\1{parent}>", xml, re.DOTALL)
    assert found is not None
    had = len(re.findall(rf"<{found[1]}{child}[\s>/]", found[3]))
    attributes = re.sub(r'count="\d+"', f'count="{had + 1}"', found[2])
    grown = f"<{found[1]}{parent}{attributes}>{found[3]}{content.replace('{x}', found[1])}</{found[1]}{parent}>"
    return xml[: found.start()] + grown + xml[found.end() :], had


class _Palette:
    def __init__(self, xml: str) -> None:
        self.xml = xml
        self._made: dict[tuple[int, str], int] = {}

    def marked(self, style: int, colour: str) -> int:
        """A cell's own style, with a fill."""
        if (style, colour) not in self._made:
            pattern = f'<{{x}}patternFill patternType="solid"><{{x}}fgColor rgb="{colour}"/></{{x}}patternFill>'
            fill = f"<{{x}}fill>{pattern}</{{x}}fill>"
            self.xml, fill_id = _append(self.xml, "fills", "fill", fill)
            listed = re.search(r"<(?:\w+:)?cellXfs\b.*?</(?:\w+:)?cellXfs>", self.xml, re.DOTALL)
            formats = re.findall(
                r"<(?:\w+:)?xf\b([^>]*?)(?:/>|>(.*?)</(?:\w+:)?xf>)", listed[0] if listed else "", re.DOTALL
            )
            attributes, inner = formats[style] if style < len(formats) else ("", "")
            kept = without(attributes, "fillId", "applyFill")
            own = f'<{{x}}xf{kept} fillId="{fill_id}" applyFill="1">{inner}</{{x}}xf>'
            self.xml, self._made[style, colour] = _append(self.xml, "cellXfs", "xf", own)
        return self._made[style, colour]


def _add_part(
    parts: Parts, sheet_part: str, kind: str, pattern: str, content: str, content_type: str
) -> tuple[str, str]:
    name = next(name for n in count(1) if (name := pattern.format(n)) not in parts or "{" not in pattern)
    parts[name] = content.encode()
    content_type = f"application/vnd.openxmlformats-officedocument.{content_type}"
    override = f'<{{x}}Override PartName="/{name}" ContentType="{content_type}"/>'
    parts["[Content_Types].xml"] = _append(parts["[Content_Types].xml"].decode(), "Types", "Override", override)[
        0
    ].encode()
    links = relationships_part(sheet_part)
    existing = parts.get(
        links, b'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"/>'
    )
    target = posixpath.relpath(name, posixpath.dirname(sheet_part) or ".")
    entry = f'<{{x}}Relationship Id="soilsheet{kind}" Type="{_OFFICE}/{kind}" Target="{target}"/>'
    parts[links] = _append(existing.decode(), "Relationships", "Relationship", entry)[0].encode()
    return name, f"soilsheet{kind}"


def _comment(
    parts: Parts, part: str, sheet: SheetXml, links: dict[str, tuple[str, str]], notes: dict[Position, str], number: int
) -> None:
    comments = next((target for kind, target in links.values() if kind == "comments"), None)
    comments = (
        comments or _add_part(parts, part, "comments", "xl/comments{}.xml", _COMMENTS, "spreadsheetml.comments+xml")[0]
    )
    if drawn := re.search(r"""<(?:\w+:)?legacyDrawing\s[^>]*\bid=["']([^"']+)""", sheet.tail):
        shapes = links[drawn[1]][1]
    else:
        shapes, link_id = _add_part(parts, part, "vmlDrawing", "xl/drawings/vmlDrawing{}.vml", _VML, "vmlDrawing")
        at = _legacy_drawing_position(sheet.tail)
        sheet.tail = (
            f'{sheet.tail[:at]}<{sheet.prefix}legacyDrawing xmlns:r="{_OFFICE}" r:id="{link_id}"/>{sheet.tail[at:]}'
        )
    xml, author = _append(parts[comments].decode(), "authors", "author", "<{x}author>soilsheet</{x}author>")
    x = found[1] if (found := re.search(r"<(\w+:|)commentList", xml)) else ""
    added, boxes = [], [] if b"_x0000_t202" in parts[shapes] else [_NOTE_SHAPE]
    for index, (position, text) in enumerate(notes.items()):
        run = f'<{x}r><{x}t xml:space="preserve">{xml_text(text)}</{x}t></{x}r>'
        if theirs := re.search(rf'<{x}comment\b[^>]*\bref="{address(position)}".*?(?=</{x}text>)', xml, re.DOTALL):
            xml = xml[: theirs.end()] + run.replace('preserve">', 'preserve">\n\n') + xml[theirs.end() :]
        else:
            added.append(
                f'<{x}comment ref="{address(position)}" authorId="{author}"><{x}text>{run}</{x}text></{x}comment>'
            )
            boxes.append(_box(position, 900_000 + number * 100_000 + index))
    parts[comments] = _append(xml, "commentList", "comment", "".join(added).replace("{x}", "&#123;x}"))[0].encode()
    parts[shapes] = parts[shapes].replace(b"</xml>", "".join(boxes).encode() + b"</xml>")


def _legacy_drawing_position(tail: str) -> int:
    """The schema fixes the order of a worksheet's children."""
    depth = 0
    for tag in re.finditer(r"<(/?)(?:\w+:)?(\w+)[^>]*?(/?)>", tail):
        if depth == 0 and (tag[1] or tag[2] in _AFTER_LEGACY_DRAWING):
            return tag.start()
        depth += -1 if tag[1] else 0 if tag[3] else 1
    return len(tail)


def _box(position: Position, shape_id: int) -> str:
    row, column = position[0] - 1, position[1] - 1
    return (
        f'<v:shape {_VML_SPACES} id="_x0000_s{shape_id}" type="#_x0000_t202" fillcolor="#ffffe1" '
        'style="position:absolute;width:280pt;height:120pt;visibility:hidden"><v:textbox/>'
        '<x:ClientData ObjectType="Note">'
        f"<x:Anchor>{column + 1}, 10, {row}, 0, {column + 6}, 10, {row + 9}, 0</x:Anchor><x:AutoFill>False</x:AutoFill>"
        f"<x:Row>{row}</x:Row><x:Column>{column}</x:Column></x:ClientData></v:shape>"
    )
