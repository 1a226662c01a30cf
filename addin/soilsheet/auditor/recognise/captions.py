"""Recognise labels with their values beside them: one test down a sheet, or several across it."""

import re
from collections import Counter
from dataclasses import replace

from soilsheet.auditor.layout import RESULTS, Strip, Table
from soilsheet.auditor.recognise.vocabulary import TEXTUAL, Label, classify, constant_fields, is_verdict, says
from soilsheet.auditor.worksheets import Surface
from soilsheet.intake.cells import Position
from soilsheet.intake.units import Unit, find_unit, unit_in_label

Labelled = tuple[Position, Strip]


def find_labelled(surface: Surface, taken: set[Position]) -> list[Table]:
    found: list[Labelled] = []
    for row, columns in surface.rows.items():
        for index, column in enumerate(columns):
            if (row, column) not in taken and (strip := _strip_at(surface, (row, column), columns[index + 1 :], taken)):
                found.append(((row, column), strip))
    return [_table(surface, block, taken) for side in _side_by_side(found) for block in _stacked(side)]


def _is_label(text: str) -> bool:
    """As opposed to a symbol, a unit or a formula that stands between a label and its values."""
    is_note = (
        len(text) <= 4
        or find_unit(text)
        or (re.search(r"[/*×÷=]|\)\s*[-+−]", text) and not re.search(r"[(,] ?\w+/\w+", text))
    )
    return text.endswith(":") or (not is_note and not says(text) and classify(text) is not None)


def _strip_at(surface: Surface, at: Position, to_the_right: list[int], taken: set[Position]) -> Strip | None:
    if not (text := surface.text(at)) or find_unit(text):
        return None
    if inline := _inline(surface, at):
        return inline
    label = classify(text)
    if not says(text) and not (label and label.holds == "verdict") and _holds_verdicts(surface, at, to_the_right):
        label = Label(("verdict",))
    if label and label.holds in TEXTUAL and (values := _words_beside(surface, at, to_the_right, label)):
        taken.update((at, *values))
        return Strip(surface, label, values)
    values, passed, unit = _figures_beside(surface, at, to_the_right, taken)
    if not values and label:
        below = (surface.merges[at].bottom + 1 if at in surface.merges else at[0] + 1, at[1])
        beside_a_label = any(surface.text((below[0], column)) for column in range(1, at[1]))
        values = [below] if below in surface.figures and below not in taken and not beside_a_label else []
    if not values:
        return None
    unit = unit or next((surface.figures[v].unit for v in values if v in surface.figures), None)
    heading = surface.text((at[0], at[1] - 1), through_merge=True)
    label = classify(text, unit) or (classify(f"{heading} {text}", unit) if heading else None)
    # A short label may only be the symbol of a longer one that follows.
    if not label or label.holds in TEXTUAL or (len(text) <= 4 and any(len(surface.text(p) or "") > 8 for p in passed)):
        return None
    taken.update((at, *passed, *values))
    return Strip(surface, label, values)


def _holds_verdicts(surface: Surface, at: Position, to_the_right: list[int]) -> bool:
    beside = [(at[0], column) for column in to_the_right]
    figures = any(position in surface.figures for position in beside)
    return not figures and any(is_verdict(surface.text(p)) or surface.formula_verdict(p) for p in beside[:4])


def _inline(surface: Surface, at: Position) -> Strip | None:
    found = surface.inline_figure(at)
    label = classify(found[0], found[1].unit) if found else None
    if not found or not label or label.holds in TEXTUAL:
        return None
    surface.figures[at] = found[1]
    return Strip(surface, label, [at])


def _words_beside(surface: Surface, at: Position, to_the_right: list[int], label: Label) -> list[Position]:
    values: list[Position] = []
    for position in ((at[0], column) for column in to_the_right):
        text = surface.text(position)
        if label.holds == "verdict":
            if text and (
                says(text) in ("pass", "fail") or not (classify(text) or find_unit(text) or text.endswith(":"))
            ):
                values.append(position)
        elif text and (
            text.endswith(":") or (classify(text) and not re.search(r"\d", text) and (values or _is_label(text)))
        ):
            if values or text.endswith(":"):
                break
        else:
            values.append(position)
    return values


def _figures_beside(
    surface: Surface, at: Position, to_the_right: list[int], taken: set[Position]
) -> tuple[list[Position], list[Position], Unit | None]:
    """The values, the notes passed on the way, and a unit among those."""
    values: list[Position] = []
    passed, unit = [], None
    for index, position in enumerate((at[0], column) for column in to_the_right):
        if position in taken:
            break
        text = surface.text(position)
        if text is None:
            values += [position] if surface.is_value(position) else []
        elif found := find_unit(text):
            more_follow = index + 1 < len(to_the_right) and surface.is_value((at[0], to_the_right[index + 1]))
            if unit and values:
                break
            if len(values) == 1 and more_follow and _is_line_number(surface, values[0]):
                values.clear()
            unit = found if len(text) > 1 or text in "gLm%" else unit
            passed.append(position)
        elif not values and re.fullmatch(r"[α-ω]\S{0,7}", text):
            passed.append(position)  # a symbol, such as γd,min
        elif _is_label(text) or (values and (len(text) > 12 or classify(text))):
            if len(values) > 1 and values[-1][1] == position[1] - 1 and _is_line_number(surface, values[-1]):
                values.pop()
            break
        else:
            passed.append(position)
    return values, passed, unit


def _is_line_number(surface: Surface, position: Position) -> bool:
    """A whole number that its neighbour above or below continues."""
    own = surface.figures.get(position)
    near = ((step, surface.figures.get((position[0] + step, position[1]))) for step in (-1, 1))
    return (
        own is not None
        and own.value % 1 == 0
        and any(other and other.value == own.value + step for step, other in near)
    )


def _side_by_side(found: list[Labelled]) -> list[list[Labelled]]:
    """Two copies of a form on one sheet repeat the same results from different columns."""
    rows = Counter((at[0], strip.field) for at, strip in found if strip.field in RESULTS)
    repeated = next((key for key, count in rows.items() if count > 1), None)
    if repeated is None or sum(count > 1 for count in Counter((at[0], s.field) for at, s in found).values()) < 3:
        return [found]
    edges = [at[1] for at, strip in found if (at[0], strip.field) == repeated][1:]
    return [
        [entry for entry in found if sum(entry[0][1] >= edge for edge in edges) == side]
        for side in range(len(edges) + 1)
    ]


def _stacked(found: list[Labelled]) -> list[list[Labelled]]:
    """A new form starts where a label from before the results comes round again."""
    blocks: list[list[Labelled]] = [[]]
    for index, (at, strip) in enumerate(found):
        block = blocks[-1]
        results = {s.field for _, s in block} & RESULTS - {"hole_volume"}
        seen = [s.label for _, s in block if s.field not in RESULTS and len(s.label.fields) == 1]
        if results and strip.label in seen and results <= {s.field for _, s in found[index : index + 2 * len(block)]}:
            blocks.append([])
        blocks[-1].append((at, strip))
    return [block for block in blocks if block]


def _table(surface: Surface, block: list[Labelled], taken: set[Position]) -> Table:
    strips = [strip for _, strip in block]
    several = [s for s in strips if len(s.positions) > 1 and s.label.holds not in TEXTUAL]
    counts = Counter(column for strip in several for _, column in strip.positions)
    columns = {column for column, count in counts.items() if count >= min(2, len(several))}
    if len(columns) < 2 or (len(several) < 2 and several[0].field not in RESULTS):
        # Further values on a line are further readings of the same thing.
        strips = [
            replace(strip, positions=[position], shared=True)
            for strip in strips
            for position in (strip.positions[:1] if strip.label.holds in TEXTUAL else strip.positions)
        ]
        return Table(surface, strips, None, _unread(surface, block, taken, set()))
    first_row = min(strip.positions[0][0] for strip in several)
    for strip in strips:
        inside = [position for position in strip.positions if position[1] in columns]
        alone = len(strip.positions) == 1
        merge = surface.merges.get(strip.positions[0])
        spans = merge is not None and sum(merge.left <= column <= merge.right for column in columns) > 2
        in_header = strip.positions[0][0] < first_row and strip.field != "test_id"
        strip.shared = not inside or (
            alone and (spans or in_header or strip.label.average or strip.field in constant_fields())
        )
        strip.positions = strip.positions[:1] if strip.shared else inside
    return Table(surface, strips, 1, _unread(surface, block, taken, columns))


def _unread(surface: Surface, block: list[Labelled], taken: set[Position], columns: set[int]) -> list[Strip]:
    unread = []
    for row in range(max(1, block[0][0][0] - 3), block[-1][0][0] + 4):
        left = [(row, column) for column in surface.rows.get(row, ()) if (row, column) not in taken]
        at = next((at for at in left if len(surface.text(at) or "") > 3), None)
        if at is None:
            continue
        values, _, unit = _figures_beside(surface, at, [column for _, column in left if column > at[1]], taken)
        if any(value in surface.figures for value in values):
            text, inside = surface.text(at) or "", [value for value in values if value[1] in columns]
            label = Label((), unit or unit_in_label(text), text=f"row {row} ({text})")
            unread.append(Strip(surface, label, inside if len(inside) > 1 else values[:1], shared=len(inside) < 2))
    return unread
