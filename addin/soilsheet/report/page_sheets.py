"""The part of a sheet that was read, drawn in HTML with each cell marked by what it was taken for."""

from collections.abc import Iterator
from html import escape

from soilsheet.auditor.excerpts import Excerpt, Shown
from soilsheet.intake.cells import Position, address, column_letters

KEY = (
    '<p class="key"><span class="reading">Reading</span> <span class="result">Result</span> '
    '<span class="limit">Limit or laboratory figure</span> <span class="name">Identification</span> '
    '<span class="error">Error</span> <span class="warning">Warning</span> '
    "<span>Grey cells were not taken for any field. Point at a cell for its formula.</span></p>"
)
# A row with more fields than this is a test of a log, and they are named above it, not beside it.
_MOST_BESIDE = 3


def drawn(excerpt: Excerpt, anchor: str) -> str:
    """Each marked cell has the id `anchor`-B4, so that a finding can link to it."""
    letters = "".join(f"<th>{column_letters(column)}</th>" for column in excerpt.columns)
    title = escape(excerpt.sheet or "The file") + " (hidden)" * excerpt.hidden
    return (
        f'<h3>{title}</h3><div class="scroll"><table class="sheet">'
        f'<tr><th></th><th class="as">Read as</th>{letters}</tr>'
        f"{''.join(_rows(excerpt, anchor))}</table></div>"
    )


def _rows(excerpt: Excerpt, anchor: str) -> Iterator[str]:
    headed: dict[int, str] = {}
    for row in excerpt.rows:
        shown = ((column, excerpt.cells.get((row, column))) for column in excerpt.columns)
        fields = {column: cell.field for column, cell in shown if cell and cell.field}
        beside = list(dict.fromkeys(fields.values()))
        if len(beside) > _MOST_BESIDE and not fields.items() <= headed.items():
            headed |= fields
            names = "".join(f'<td class="as">{escape(headed.get(column, ""))}</td>' for column in excerpt.columns)
            yield f'<tr><th></th><td class="as">Read as →</td>{names}</tr>'
        said = "" if fields.items() <= headed.items() else escape("; ".join(beside))
        yield f'<tr><th>{row}</th><td class="as">{said}</td>{"".join(_cells(excerpt, row, anchor))}</tr>\n'


def _cells(excerpt: Excerpt, row: int, anchor: str) -> Iterator[str]:
    """Text runs on over the empty cells to its right, as it does in a spreadsheet."""
    columns, covered = excerpt.columns, 0
    for index, column in enumerate(columns):
        if index < covered:
            continue
        cell, span = excerpt.cells.get((row, column)), 1
        merge = next((area for area in excerpt.merges if area[:2] == (row, column)), None)
        while cell and index + span < len(columns) and (row, columns[index + span]) not in excerpt.cells:
            if not (columns[index + span] <= merge.right if merge else not (cell.is_number or cell.role)):
                break
            span += 1
        covered = index + span
        yield _cell(cell, (row, column), span, anchor) if cell else "<td></td>"


def _cell(cell: Shown, at: Position, span: int, anchor: str) -> str:
    classes = " ".join(filter(None, (cell.role, cell.severity, "number" * cell.is_number)))
    tip = "\n".join(filter(None, (cell.field, cell.formula and f"={cell.formula}", cell.message)))
    attributes = {
        "class": classes,
        "colspan": span > 1 and span,
        "title": tip,
        "id": cell.severity and f"{anchor}-{address(at)}",
    }
    written = "".join(f' {name}="{escape(str(value))}"' for name, value in attributes.items() if value)
    return f"<td{written}>{escape(cell.text)}</td>"
