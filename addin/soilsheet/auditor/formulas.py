"""What another lab's formula refers to, and the arithmetic that is left once its guards and rounding are taken off."""

import math
import operator
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from soilsheet.intake.cells import Area, Position, column_number

_REFERENCE = re.compile(
    r'"[^"]*"|(?<![\w.\]])(?:(\'(?:[^\']|\'\')+\'|[\w.\[\]]+)!)?'
    r"(?:(\$?)([A-Z]{1,3})(\$?)(\d{1,7})(?::\$?([A-Z]{1,3})\$?(\d{1,7}))?|\$?([A-Z]{1,3}):\$?([A-Z]{1,3}))(?![\w(])"
)
_TOKEN = re.compile(r'\s*("(?:[^"]|"")*"|@\d+|\d*\.?\d+(?:[eE][-+]?\d+)?|[A-Za-z_][\w.]*\(?|<=|>=|<>|\S)')
_PRECEDENCE = {"=": 1, "<>": 1, "<": 1, ">": 1, "<=": 1, ">=": 1, "&": 2, "+": 3, "-": 3, "*": 4, "/": 4, "^": 5}
_OPERATORS: dict[str, Callable[..., float]] = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "^": math.pow, "POWER": math.pow,
    "SQRT": math.sqrt, "PI": lambda: math.pi, "SUM": lambda *terms: sum(terms),
    "PRODUCT": lambda *terms: math.prod(terms), "AVERAGE": lambda *terms: sum(terms) / len(terms),
}  # fmt: skip
# Each hands on its first argument, rounded, as text, or guarded.
_HANDS_ON = frozenset((
    "ROUND", "ROUNDUP", "ROUNDDOWN", "MROUND", "TRUNC", "FIXED", "TEXT", "VALUE", "NUMBERVALUE", "N", "SUBSTITUTE",
    "TRIM", "IFERROR", "IFNA", "ABS",
))  # fmt: skip
_LOOK_UPS = ("VLOOKUP", "HLOOKUP", "XLOOKUP", "LOOKUP", "INDEX")
_LAST_ROW, _LONGEST_SPELLED_OUT, _LONGEST_FORMULA = 1_048_576, 12, 2000


class Reference(NamedTuple):
    """`fixed` says whether its row and its column have a $."""

    sheet: str
    area: Area
    fixed: tuple[bool, bool] = (False, False)

    @property
    def where(self) -> tuple[str, Position]:
        return self.sheet, self.area[:2]

    @property
    def is_one_cell(self) -> bool:
        return self.area[:2] == self.area[2:]


class Node(NamedTuple):
    """`kind` is number, text, reference (`value` is its index), a function's name, an operator, or unknown."""

    kind: str
    parts: tuple["Node", ...] = ()
    value: float | str = 0

    def walk(self) -> Iterator["Node"]:
        yield self
        for part in self.parts:
            yield from part.walk()

    def references(self) -> list[int]:
        return list(dict.fromkeys(int(node.value) for node in self.walk() if node.kind == "reference"))


_UNKNOWN = Node("unknown")


class LookUp(NamedTuple):
    """A figure taken from a table, by the indexes of references. `offset` counts columns from the left of `figures`."""

    key: int
    keys: int
    figures: int
    offset: int = 0


@dataclass(frozen=True, eq=False)
class Shape:
    """A formula whatever cells it is applied to. `operands` are the references that its arithmetic uses.

    `compute` takes their figures in that order, and is None where the arithmetic is not understood.
    """

    tree: Node
    arithmetic: Node
    operands: tuple[int, ...]
    compute: Callable[[Sequence[float]], float] | None
    look_ups: dict[int, LookUp]

    @property
    def is_copy(self) -> bool:
        return self.arithmetic.kind == "reference" and not self.look_ups

    @property
    def is_arithmetic(self) -> bool:
        """It works a figure out from cells, as opposed to fetching one."""
        return bool(self.operands) and self.arithmetic.kind not in ("reference", *_LOOK_UPS)


class Formula(NamedTuple):
    """`skeleton` has @0, @1 and so on for its references, so that copies of one formula share it."""

    skeleton: str
    references: tuple[Reference, ...]

    @property
    def shape(self) -> Shape:
        return _shape(self.skeleton)

    @property
    def operands(self) -> list[Reference]:
        return [self.references[index] for index in self.shape.operands]

    def as_copied(self, where: tuple[str, Position], step: Position) -> str:
        """The same for each copy of it along a line, however its constants are anchored."""
        axis = 0 if step[0] else 1

        def place(reference: Reference) -> str:
            if reference.sheet != where[0]:
                return "elsewhere"
            return str(reference.area[1 - axis])

        return " ".join((self.skeleton.replace(" ", ""), *map(place, self.references)))


def read_formula(text: str, sheet: str) -> Formula:
    found: dict[tuple[str, Area], tuple[int, Reference]] = {}

    def mark(reference: Reference) -> str:
        return f"@{found.setdefault(reference[:2], (len(found), reference))[0]}"

    def replace(match: re.Match[str]) -> str:
        if match[0].startswith('"'):
            return match[0]
        reference = _reference(match, sheet)
        top, left, bottom, right = reference.area
        is_short = (bottom - top + 1) * (right - left + 1) <= _LONGEST_SPELLED_OUT
        if is_short and text.endswith(("SUM(", "AVERAGE("), 0, match.start()):
            return ",".join(mark(reference._replace(area=Area(*at, *at))) for at in reference.area.positions()) or "0"
        return mark(reference)

    skeleton = _REFERENCE.sub(replace, text).lstrip("+ ")
    return Formula(skeleton, tuple(reference for _, reference in found.values()))


def _reference(match: re.Match[str], own_sheet: str) -> Reference:
    sheet, fixed_column, left, fixed_row, top, right, bottom, first_column, last_column = match.groups()
    name = sheet[1:-1].replace("''", "'") if sheet and sheet.startswith("'") else sheet or own_sheet
    if first_column:
        return Reference(name, Area(1, column_number(first_column), _LAST_ROW, column_number(last_column)))
    area = Area(int(top), column_number(left), int(bottom or top), column_number(right or left))
    return Reference(name, area, (bool(fixed_row), bool(fixed_column)))


@lru_cache(4096)
def _shape(skeleton: str) -> Shape:
    try:
        tree = _Parser(skeleton).whole() if len(skeleton) < _LONGEST_FORMULA else _UNKNOWN
        look_ups: dict[int, LookUp] = {}
        arithmetic = without_guards(tree, look_ups)
    except (ValueError, IndexError, RecursionError):
        tree, look_ups = _UNKNOWN, {}
    if tree is _UNKNOWN:
        references = tuple(Node("reference", value=int(index)) for index in re.findall(r"@(\d+)", skeleton))
        tree = arithmetic = Node("unknown", references)
    operands = tuple(arithmetic.references())
    understood = all(node.kind in ("number", "reference", *_OPERATORS) for node in arithmetic.walk())
    used = {index: look_up for index, look_up in look_ups.items() if index in operands}
    return Shape(tree, arithmetic, operands, _compiled(arithmetic, operands) if understood else None, used)


def without_guards(node: Node, look_ups: dict[int, LookUp] | None = None) -> Node:
    """Of an IF, the branch that does the most. A figure that is looked up stands as a reference to its table."""
    if look_ups is not None and (look_up := _look_up(node)):
        look_ups[look_up.figures] = look_up
        return Node("reference", value=look_up.figures)
    parts = tuple(without_guards(part, look_ups) for part in node.parts)
    if node.kind in _HANDS_ON and parts:
        return parts[0]
    if node.kind == "IF" and len(parts) > 1:
        return max(parts[1:], key=lambda branch: len(branch.references()))
    with_cells = [part for part in parts if part.references()]
    if len(with_cells) == 1 and (node.kind == "&" or (node.kind == "MAX" and Node("number") in parts)):
        return with_cells[0]
    return node._replace(parts=parts)


def _look_up(node: Node) -> LookUp | None:
    match node.kind, node.parts:
        case "VLOOKUP", (key, table, Node("number", _, column), *_):
            parts, offset = (key, table, table), int(column) - 1
        case "XLOOKUP" | "LOOKUP", (key, keys, figures, *_):
            parts, offset = (key, keys, figures), 0
        case "INDEX", (figures, Node("MATCH", (key, keys, *_))):
            parts, offset = (key, keys, figures), 0
        case _:
            return None
    if any(part.kind != "reference" for part in parts):
        return None
    return LookUp(int(parts[0].value), int(parts[1].value), int(parts[2].value), offset)


def _compiled(node: Node, operands: tuple[int, ...]) -> Callable[[Sequence[float]], float]:
    if node.kind == "number":
        return lambda figures: float(node.value)
    if node.kind == "reference":
        return operator.itemgetter(operands.index(int(node.value)))
    apply, parts = _OPERATORS[node.kind], [_compiled(part, operands) for part in node.parts]
    return lambda figures: apply(*[part(figures) for part in parts])


class _Parser:
    """Raises ValueError or IndexError on what it does not know, such as a table's columns or an array."""

    def __init__(self, skeleton: str) -> None:
        self.tokens = ["", *reversed(_TOKEN.findall(skeleton))]

    def whole(self) -> Node:
        tree = self.expression()
        self.expect("")
        return tree

    def expect(self, token: str) -> None:
        if self.tokens.pop() != token:
            raise ValueError(token)

    def expression(self, above: int = 0) -> Node:
        left = self.term()
        while _PRECEDENCE.get(self.tokens[-1], 0) > above:
            sign = self.tokens.pop()
            left = Node(sign, (left, self.expression(_PRECEDENCE[sign])))
        return left

    def term(self) -> Node:
        node = self.atom(self.tokens.pop())
        while self.tokens[-1] == "%":
            self.tokens.pop()
            node = Node("/", (node, Node("number", value=100.0)))
        return node

    def atom(self, token: str) -> Node:
        if token in ("+", "-"):
            return self.term() if token == "+" else Node("-", (Node("number"), self.term()))
        if token == "(":
            inner = self.expression()
            self.expect(")")
            return inner
        if token.endswith("(") and not token.startswith('"'):
            return Node(token[:-1].upper().removeprefix("_XLFN."), self.arguments())
        if token.startswith("@"):
            return Node("reference", value=int(token[1:]))
        if token.startswith('"'):
            return Node("text", value=token[1:-1].replace('""', '"'))
        return Node("unknown") if token[0].isalpha() else Node("number", value=float(token))

    def arguments(self) -> tuple[Node, ...]:
        found = []
        while self.tokens[-1] != ")":
            found.append(Node("text", value="") if self.tokens[-1] == "," else self.expression())
            if self.tokens[-1] != ")":
                self.expect(",")
        self.tokens.pop()
        return tuple(found)
