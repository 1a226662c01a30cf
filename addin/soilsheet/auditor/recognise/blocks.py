"""The part of a sheet around a result: its tests' rows or columns, and the labelled lines that might belong to them."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from soilsheet.auditor.fields import FIELDS, RESULTS
from soilsheet.auditor.layout import Axis, Cells
from soilsheet.auditor.recognise.captions import Caption, Page
from soilsheet.auditor.recognise.logs import Log, is_summary_row
from soilsheet.auditor.recognise.vocabulary import Label, as_corrected, read_label, says, tokens_of
from soilsheet.auditor.worksheets import Worksheet
from soilsheet.intake.cells import Position

# How far from its result a line of a form may be, in rows; and how many columns one test may take.
_REACH, _WIDEST_TEST = 80, 12
_MOST_VALUES, _MOST_CAPTIONS, _MOST_CONSTANTS_ABOVE = 8, 160, 400


@dataclass(frozen=True, eq=False)
class Candidate:
    """`at` is where its label is. It is not `near` if it stands above other tests too, or on another sheet."""

    cells: Cells
    label: Label
    at: Position
    near: bool = True


@dataclass(eq=False)
class Block:
    """`candidates` are nearest to the result first. `restated` are constants that replace those of earlier tests."""

    page: Page
    axis: Axis
    keys: Sequence[int]
    result: Candidate
    candidates: list[Candidate]
    rows: range
    restated: Sequence[Candidate] = ()


def of_log(page: Page, log: Log, column: int) -> Block:
    name = page.sheet.name
    own = [
        Candidate(Cells.along((name, (0, at)), 0, 0), log.labels[at], (log.top, at))
        for at in sorted(log.labels, key=lambda at: abs(at - column))
    ]
    top = max((other.rows[-1] for other in page.logs if other.rows[-1] < log.rows[0]), default=0) + 1
    is_last = all(other.rows[0] <= log.rows[0] or not _has_results(other) for other in page.logs)
    before = _shared(page, reversed(page.between(top, log.rows[-1])))
    earlier = _constants(page, reversed(page.between(1, top - 1)[-_MOST_CONSTANTS_ABOVE:]), before)
    after = _shared(page, page.between(log.rows[-1] + 1, log.rows[-1] + _REACH * is_last))
    keys = [row for row in log.rows if not is_summary_row(page.sheet, row)] or log.rows
    if (stride := _rows_a_test(page.sheet, keys, column)) > 1:
        first = next(row for row in keys if page.sheet.is_value((row, column)))
        further = [(offset, c) for offset in range(1, stride) for c in own if c.label.is_numeric]
        keys = [row for row in keys if (row - first) % stride == 0]
        own += [
            replace(c, cells=replace(c.cells, origin=(offset, c.at[1])))
            for offset, c in further
            if any(page.sheet.is_value((row + offset, c.at[1])) for row in keys[:_MOST_VALUES])
        ]
    candidates = [*own, *before, *earlier, *after]
    return Block(page, 0, keys, own[0], candidates, range(keys[0], keys[-1] + 1), before if earlier or top > 1 else ())


def _rows_a_test(sheet: Worksheet, rows: list[int], column: int) -> int:
    """A test with two tins may take two rows, and have its result in the first."""
    results = [row for row in rows[:_REACH] if sheet.is_value((row, column))]
    merge = sheet.merges.get((results[0], column)) if results else None
    gaps = {b - a for a, b in pairwise(results)}
    if merge and merge.bottom > merge.top and gaps <= {merge.bottom - merge.top + 1}:
        return merge.bottom - merge.top + 1
    return min(gaps) if len(gaps) == 1 and len(results) > 2 and min(gaps) <= _MOST_VALUES else 1


def _has_results(log: Log) -> bool:
    return any(label.field in RESULTS for label in log.labels.values())


def _shared(page: Page, captions: Iterable[Caption]) -> list[Candidate]:
    return [
        Candidate(Cells(page.sheet.name, at), caption.label, caption.at)
        for caption in captions
        for at in caption.values[: 1 if caption.label.is_textual else _MOST_VALUES]
    ]


def _constants(page: Page, captions: Iterable[Caption], nearer: list[Candidate]) -> list[Candidate]:
    """The first of each that nothing nearer states."""
    found = {candidate.label.field: None for candidate in nearer}
    above: list[Candidate] = []
    for caption in captions:
        if caption.label.fields and FIELDS[caption.label.field].constant and caption.label.field not in found:
            found[caption.label.field] = None
            above.append(Candidate(Cells(page.sheet.name, caption.values[0]), caption.label, caption.at, near=False))
    return above


def of_form(page: Page, result: Caption) -> Block:
    """One test down a sheet, or several across it."""
    rows, first_form = _own_rows(page, result)
    captions = _own_side(page.between(rows[0], rows[-1]), result)
    captions.sort(key=lambda c: (abs(c.values[0][1] - result.values[0][1]) > _WIDEST_TEST, abs(c.at[0] - result.at[0])))
    grid = _Grid(page.sheet, result, captions := captions[:_MOST_CAPTIONS])
    candidates = [candidate for caption in captions for candidate in grid.candidates(caption)]
    own = [candidate for candidate in candidates if candidate.at == result.at]
    candidates += _constants(
        page, reversed(page.between(1, min(first_form, rows[0]) - 1)[-_MOST_CONSTANTS_ABOVE:]), candidates
    )
    candidates += _constants(page, page.between(rows[0], rows[-1]), candidates)
    start = next((candidate for candidate in own if grid.starts(candidate)), own[0])
    return Block(page, 1 if grid.is_several else None, grid.keys if grid.is_several else [0], start, candidates, rows)


def _own_rows(page: Page, result: Caption) -> tuple[range, int]:
    """Where forms are stacked, each starts where the first label comes round again. Also, where the first starts."""
    row, column = result.at
    reach = page.between(row - _REACH, row + _REACH)
    twins = [c.at[0] for c in reach if c.label == result.label and c.at[1] == column]
    index = twins.index(row)
    starts = [_start_of_next(page, above, below) for above, below in pairwise(twins[max(index - 1, 0) : index + 2])]
    top = starts.pop(0) if index else None
    bottom = starts[0] if starts else None
    first = row - _REACH if top is None else top[1]
    last = row + _REACH if bottom is None else bottom[1] - 1
    earliest = next(c.at[0] for c in page.captions if c.label == result.label)
    opening = top or bottom
    return range(max(first, 1), last + 1), earliest - (row - first) if top else opening[0] if opening else 1


def _start_of_next(page: Page, result: int, next_result: int) -> tuple[int, int] | None:
    """The rows where this form and the next one start; None if what follows is only more of this one."""
    own = [c for c in page.between(max(result - _REACH, 2 * result - next_result + 1), result) if c.label.fields]
    later = {c.label: c.at[0] for c in reversed(page.between(result + 1, next_result))}
    repeated = [c for c in own if c.label in later]
    has_readings = any(c.label.is_numeric and c.label.field not in RESULTS for c in repeated)
    if not has_readings or len(repeated) < 0.6 * len(own) or "CORRECTED" in _title_between(page, result, next_result):
        return None
    return repeated[0].at[0], later[repeated[0].label]


def _title_between(page: Page, top: int, bottom: int) -> frozenset[str]:
    sheet = page.sheet
    alone = ((row, sheet.rows[row][0]) for row in range(top + 1, bottom) if len(sheet.rows.get(row, ())) == 1)
    return frozenset().union(*(tokens_of(text) for at in alone if (text := sheet.text(at))))


def _own_side(captions: list[Caption], result: Caption) -> list[Caption]:
    """Two copies of a form on one sheet repeat the same result in one row."""
    edges = [c.at[1] for c in captions if c.at[0] == result.at[0] and c.label == result.label][1:]
    side = sum(result.at[1] >= edge for edge in edges)
    return [caption for caption in captions if sum(caption.at[1] >= edge for edge in edges) == side]


class _Grid:
    """`keys` are the columns of the tests' results. `offsets` from one are the columns that its test takes."""

    def __init__(self, sheet: Worksheet, result: Caption, captions: list[Caption]) -> None:
        self.sheet, self.result = sheet, result
        self.beside = [c for c in captions if c.at[1] < result.values[0][1] and not c.label.is_textual]
        several = (c.at[0] for c in self.beside if len({*c.values} & {(c.at[0], at[1]) for at in result.values}) > 1)
        self.top = min(several, default=result.at[0])
        self.keys = self._keys()
        self.is_several = len(self.keys) > 1
        self.offsets = self._offsets()

    def _heading(self, column: int) -> list[str]:
        above = ((row, column) for row in range(self.top - 4, self.top))
        return [text for at in above if (text := self.sheet.text(at, through_merge=True)) and len(text) < 30]

    def _is_a_test(self, column: int) -> bool:
        """As opposed to a column of averages, corrections, limits or the laboratory's figures."""
        formula = self.sheet.formula((self.result.at[0], column))
        sums_up = formula is not None and formula.skeleton.startswith(("AVERAGE(", "MIN(", "MAX("))
        if sums_up and formula and all(reference.area.top == self.result.at[0] for reference in formula.references):
            return False
        own = (text for text in self._heading(column) if text not in self._heading(self.result.values[0][1]))
        return not any(
            says(text) == "summary" or tokens_of(text) & {"CORRECTED", "REQUIRED", "PROCTOR", "LAB"} for text in own
        )

    def _keys(self) -> list[int]:
        columns = [column for _, column in self.result.values if self._is_a_test(column)] or [self.result.values[0][1]]
        used = Counter(column for caption in self.beside for _, column in caption.values)
        columns = [column for column in columns if used[column] > 1] or columns
        densities = [c for c in self.beside if c.label.field == "dry_density"]
        is_merged = self.sheet.corner((self.result.at[0], columns[0] + 1))[1] == columns[0]
        if densities and not any(c.label.is_average for c in densities) and (len(columns) > 1 or not is_merged):
            # Tests that have a density, and as yet no compaction.
            stride = min((b - a for a, b in pairwise(columns)), default=1)
            more = [c for _, c in densities[0].values if (c - columns[0]) % stride == 0 and self._is_a_test(c)]
            columns += more if columns[0] in more else []
        return sorted(set(columns))

    def _offsets(self) -> range:
        stride = min(_WIDEST_TEST, *(b - a for a, b in pairwise(self.keys))) if self.is_several else 1
        used = Counter(column for caption in self.beside for _, column in caption.values)
        reaches_left = used[self.keys[0] - 1] > used[self.keys[-1] + 1]
        return range(1 - stride, 1) if reaches_left else range(stride)

    def starts(self, candidate: Candidate) -> bool:
        return candidate.cells.of(self.keys[0] if self.is_several else 0)[1][1] == self.keys[0]

    def candidates(self, caption: Caption) -> Iterator[Candidate]:
        row, label, name = caption.values[0][0], caption.label, self.sheet.name
        columns = {column for _, column in caption.values}
        inside = Counter(offset for key in self.keys for offset in self.offsets if key + offset in columns)
        if self.is_several and caption.at[1] < self.keys[0] and self._varies(caption, max(inside.values(), default=0)):
            for offset in sorted(inside, key=abs):
                yield Candidate(
                    Cells(name, (row, offset), (0, 1)), self._under(label, self.keys[0] + offset), caption.at
                )
            columns -= {key + offset for key in self.keys for offset in self.offsets}
            columns = set() if label.is_textual else columns
        for column in sorted(columns)[: 1 if label.is_textual else _MOST_VALUES]:
            yield Candidate(Cells(name, (row, column)), self._under(label, column), caption.at)

    def _varies(self, caption: Caption, filled: int) -> bool:
        """Whether it has a cell for each test, given how many of them are filled."""
        starts_outside = caption.values[0][1] < self.keys[0] + self.offsets[0]
        if caption.label.is_textual and FIELDS[caption.label.field].constant and starts_outside:
            return False
        if filled != 1:
            return filled > 1
        label, merge = caption.label, self.sheet.merges.get(caption.values[0])
        spans = merge is not None and sum(merge.left <= key <= merge.right for key in self.keys) > 1
        is_constant = bool(label.fields) and FIELDS[label.field].constant
        in_header = caption.at[0] < self.top and label.field != "test_id"
        return not (spans or is_constant or in_header or label.is_average or not label.fields)

    def _under(self, label: Label, column: int) -> Label:
        """A column's heading may say that its figures are corrected, or are limits."""
        if not label.is_numeric or column == self.keys[0]:
            return label
        for text in (text for text in self._heading(column) if text not in self._heading(self.keys[0])):
            if "CORRECTED" in tokens_of(text):
                return replace(label, fields=as_corrected(label.fields))
            if says(text) == "summary":
                return replace(label, tokens=label.tokens | {"AVERAGE"})
            if tokens_of(text) & {"REQUIRED", "PROCTOR", "LAB"}:
                return read_label(f"{text} {label.text}", label.unit)
        return label
