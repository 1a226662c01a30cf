"""Recognise tables with one test a row."""

from soilsheet.auditor.layout import Strip, Table
from soilsheet.auditor.recognise.vocabulary import TEXTUAL, Label, classify, constant_fields, is_verdict
from soilsheet.auditor.worksheets import Surface
from soilsheet.intake.cells import Position, column_letters
from soilsheet.intake.units import find_unit, unit_in_label

_DEEPEST_HEADING = 4
# Words in a heading over several columns. More than this is a title.
_LONGEST_GROUP = 4


def find_logs(surface: Surface, taken: set[Position]) -> list[Table]:
    """Adds the cells that it uses to `taken`."""
    tables: list[Table] = []
    numbers = list(surface.rows)
    columns: dict[int, Strip] = {}
    new_constants = False
    for index, row in enumerate(numbers):
        if not _has_figures(surface, row):
            new_constants = new_constants or (
                any(surface.inline_figure((row, c)) for c in surface.rows[row]) and _states_a_constant(surface, row)
            )
            continue
        above: list[int] = []
        for earlier in reversed(numbers[max(0, index - _DEEPEST_HEADING) : index]):
            # An empty row parts a title from the headings.
            if _has_figures(surface, earlier) or (above and above[-1] - earlier > 1):
                break
            above.append(earlier)
        labels, depth = _best_heading(surface, above, row)
        if not labels and new_constants and columns and _belongs(surface, row, columns):
            # The rows below a new laboratory maximum are a table of their own, under the same headings.
            labels = {column: strip.label for column, strip in columns.items()}
        if labels:
            new_constants = False
            columns = {column: Strip(surface, label, []) for column, label in labels.items()}
            known = [strip for strip in columns.values() if strip.field]
            tables.append(Table(surface, known, 0, [strip for strip in columns.values() if not strip.field]))
            taken.update((earlier, column) for earlier in above[:depth] for column in surface.rows[earlier])
        if columns and _belongs(surface, row, columns):
            for column in surface.rows[row]:
                taken.add((row, column))
                if column in columns:
                    columns[column].positions.append((row, column))
        elif _states_a_constant(surface, row):
            new_constants = True
    return tables


def _labels_in(surface: Surface, row: int) -> list[Label]:
    texts = (surface.text((row, column)) for column in surface.rows[row])
    return [label for text in texts if text and (label := classify(text))]


def _states_a_constant(surface: Surface, row: int) -> bool:
    return any(not constant_fields().isdisjoint(label.fields) for label in _labels_in(surface, row))


def _has_figures(surface: Surface, row: int) -> bool:
    values = [surface.figures[row, column].value for column in surface.rows[row] if (row, column) in surface.figures]
    # Headings may number the trials or the columns.
    counts_up = len(values) > 2 and values == list(range(1, len(values) + 1))
    return bool(values) and not counts_up


def _belongs(surface: Surface, row: int, columns: dict[int, Strip]) -> bool:
    """A labelled constant below the table is not one of its rows."""
    numeric = [column for column, strip in columns.items() if strip.field and strip.label.holds not in TEXTUAL]
    filled = sum(surface.is_value((row, column)) for column in numeric)
    if filled > len(numeric) / 2:
        return True
    return filled > 0 and not any(label.holds not in TEXTUAL for label in _labels_in(surface, row))


def _best_heading(surface: Surface, above: list[int], first_row: int) -> tuple[dict[int, Label], int]:
    """The label of each column, and how many rows the headings take."""
    best: tuple[dict[int, Label], int] = ({}, 0)
    most = 0.0
    for depth in range(1, len(above) + 1):
        rows = above[:depth][::-1]
        columns = sorted({*surface.rows[first_row], *(column for row in rows for column in surface.rows[row])})
        labels = {column: _heading(surface, rows, column, first_row) for column in columns}
        known = {column: label for column, label in labels.items() if label.fields}
        numeric = [c for c, label in known.items() if label.holds not in TEXTUAL and surface.is_value((first_row, c))]
        with_units = sum(label.unit is not None for label in labels.values())
        score = len({(label.fields, label.corrected) for label in known.values()}) + (len(known) + with_units) / 100
        if len(numeric) >= 2 and score > most:
            best, most = (labels, depth), score
    return best


def _heading(surface: Surface, rows: list[int], column: int, first_row: int) -> Label:
    texts: dict[str, None] = {}
    for row in rows:
        text, merge = surface.text((row, column), through_merge=True), surface.merges.get((row, column))
        stands_alone = len(surface.rows[row]) == 1 or (merge is not None and merge.right - merge.left > 1)
        if text and not (stands_alone and len(text.split()) > _LONGEST_GROUP):
            texts[text] = None
    unit = next(filter(None, (find_unit(text) for text in list(texts)[1:] if not _is_key(text))), None)
    words = [t for index, t in enumerate(texts) if not (index and (find_unit(t) or _is_key(t) or "=" in t))]
    heading = " ".join(words)
    first = [(row, column) for row in range(first_row, first_row + 4)]
    if (first_row, column) not in surface.figures and any(
        is_verdict(surface.text(at)) or surface.formula_verdict(at) for at in first
    ):
        return Label(("verdict",))
    # The words nearest the figures are the column's own; those above may only name a group.
    found = classify(heading, unit) or (classify(words[-1], unit) if words else None)
    return found or Label((), unit or unit_in_label(heading), text=f"column {column_letters(column)} ({heading})")


def _is_key(text: str) -> bool:
    """A letter that formulas refer to the column by."""
    return len(bare := text.strip("()[] ")) == 1 and bare.isupper() and bare != "L"
