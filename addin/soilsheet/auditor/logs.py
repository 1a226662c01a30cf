"""Recognise tables with one test a row."""

from soilsheet.auditor.surface import Surface
from soilsheet.auditor.tables import Strip, Table
from soilsheet.auditor.vocabulary import TEXTUAL, Label, classify
from soilsheet.intake.cells import Position, column_letters
from soilsheet.intake.units import find_unit

_DEEPEST_HEADING = 4


def find_logs(surface: Surface, taken: set[Position]) -> list[Table]:
    """Adds the cells that it uses to `taken`."""
    tables: list[Table] = []
    numbers = list(surface.rows)
    columns: dict[int, Strip] = {}
    for index, row in enumerate(numbers):
        if not _has_figures(surface, row):
            continue
        above = []
        for earlier in reversed(numbers[max(0, index - _DEEPEST_HEADING) : index]):
            if _has_figures(surface, earlier):
                break
            above.append(earlier)
        labels, depth, unread = _best_heading(surface, above, row)
        if labels:
            columns = {column: Strip(surface, label, []) for column, label in labels.items()}
            tables.append(Table(surface, list(columns.values()), 0, unread))
            taken.update((earlier, column) for earlier in above[:depth] for column in surface.rows[earlier])
        if columns and _belongs(surface, row, columns):
            for column in surface.rows[row]:
                taken.add((row, column))
                if column in columns:
                    columns[column].positions.append((row, column))
    return tables


def _has_figures(surface: Surface, row: int) -> bool:
    values = [surface.figures[row, column].value for column in surface.rows[row] if (row, column) in surface.figures]
    # Headings may number the trials or the columns.
    counts_up = len(values) > 2 and values == list(range(1, len(values) + 1))
    return bool(values) and not counts_up


def _belongs(surface: Surface, row: int, columns: dict[int, Strip]) -> bool:
    """A labelled constant below the table is not one of its rows."""
    numeric = [column for column, strip in columns.items() if strip.label.holds not in TEXTUAL]
    filled = sum(surface.is_value((row, column)) for column in numeric)
    if filled > len(numeric) / 2:
        return True
    labels = (classify(text) for column in surface.rows[row] if (text := surface.text((row, column))))
    return filled > 0 and not any(label and label.holds not in TEXTUAL for label in labels)


def _best_heading(surface: Surface, above: list[int], first_row: int) -> tuple[dict[int, Label], int, list[str]]:
    best: tuple[dict[int, Label], int, list[str]] = ({}, 0, [])
    most = 0.0
    for depth in range(1, len(above) + 1):
        labels, unread = {}, []
        rows = above[:depth][::-1]
        for column in sorted({*surface.rows[first_row], *(column for row in rows for column in surface.rows[row])}):
            label, heading = _heading(surface, rows, column, len(surface.rows[first_row]))
            if label:
                labels[column] = label
            elif (first_row, column) in surface.figures:
                unread.append(f"column {column_letters(column)} ({heading or 'no heading'})")
        numeric = [c for c, label in labels.items() if label.holds not in TEXTUAL and surface.is_value((first_row, c))]
        score = len({(label.fields, label.corrected) for label in labels.values()}) + len(labels) / 100
        if len(numeric) >= 2 and score > most:
            best, most = (labels, depth, unread), score
    return best


def _heading(surface: Surface, rows: list[int], column: int, width: int) -> tuple[Label | None, str]:
    texts: dict[str, None] = {}
    for row in rows:
        merge = surface.merges.get((row, column))
        is_title = merge is not None and merge.right - merge.left + 1 >= width
        if not is_title and (text := surface.text((row, column), through_merge=True)):
            texts[text] = None
    unit = next(filter(None, (find_unit(text) for text in list(texts)[1:] if not _is_key(text))), None)
    words = [
        text for index, text in enumerate(texts) if not (index and (find_unit(text) or _is_key(text) or "=" in text))
    ]
    heading = " ".join(words)
    # The words nearest the figures are the column's own; those above may only name a group.
    return classify(heading, unit) or (classify(words[-1], unit) if words else None), heading


def _is_key(text: str) -> bool:
    """A letter that formulas refer to the column by."""
    return len(bare := text.strip("()[] ")) == 1 and bare.isupper() and bare != "L"
