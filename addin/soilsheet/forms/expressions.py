"""Sentences and the conditions that choose them. Each piece gives its value in Python and its formula for a cell.

A piece that reads an error value gives up, and its whole line is then empty, as under IFERROR.
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, fields
from datetime import date
from typing import Any

from soilsheet.standards.equation import CellError
from soilsheet.standards.rounding import rounded_twin, to_places

Values = Mapping[str, Any]

# Excel takes 255 characters between quotes.
_LONGEST_TEXT = 240


class Unreadable(Exception):
    """An error value was read."""


class Expression(ABC):
    @abstractmethod
    def value(self, values: Values, trial: int) -> Any: ...

    @abstractmethod
    def formula(self, address: "Address") -> str: ...

    def names(self) -> Iterator[str]:
        """The lines that it reads."""
        for field in fields(self):  # type: ignore[arg-type]
            held = getattr(self, field.name)
            for part in held if isinstance(held, tuple) else (held,):
                if isinstance(part, Expression):
                    yield from part.names()


@dataclass(frozen=True)
class Cell(Expression):
    """A line's value. For a per-trial line, that of `trial`, or else of the trial being computed."""

    name: str
    trial: int | None = None

    def raw(self, values: Values, trial: int) -> Any:
        held = values[self.name]
        return held[trial if self.trial is None else self.trial] if type(held) is list else held

    def value(self, values: Values, trial: int) -> Any:
        if type(held := self.raw(values, trial)) is CellError:
            raise Unreadable
        return "" if held is None else held

    def formula(self, address: "Address") -> str:
        return address(self)

    def names(self) -> Iterator[str]:
        yield self.name


@dataclass(frozen=True)
class Cells(Expression):
    """Neighbouring lines as one range: of the trial being computed, or of every trial."""

    lines: tuple[str, ...]
    every_trial: bool = False

    def value(self, values: Values, trial: int) -> list[Any]:
        held = [values[name] for name in self.lines]
        if type(held[0]) is not list:
            return held
        return [cell for line in held for cell in line] if self.every_trial else [line[trial] for line in held]

    def formula(self, address: "Address") -> str:
        return address(self)

    def names(self) -> Iterator[str]:
        yield from self.lines


Address = Callable[[Cell | Cells], str]


@dataclass(frozen=True)
class Words(Expression):
    text: str = ""

    def value(self, values: Values, trial: int) -> str:
        return self.text

    def formula(self, address: Address) -> str:
        pieces = re.findall(f"\n|[^\n]{{1,{_LONGEST_TEXT}}}", self.text) or [""]
        return "&".join("CHAR(10)" if piece == "\n" else '"' + piece.replace('"', '""') + '"' for piece in pieces)


@dataclass(frozen=True)
class Figure(Expression):
    """A number as text, in the reader's own decimal mark. Unless `padded`, without trailing zeros."""

    number: Expression
    places: int
    padded: bool = True

    def value(self, values: Values, trial: int) -> str:
        if type(number := self.number.value(values, trial)) is not float:
            raise Unreadable
        rounded = to_places(number, self.places)
        return f"{rounded if self.padded else rounded.normalize():f}"

    def formula(self, address: Address) -> str:
        rounded = rounded_twin(self.number.formula(address), self.places)
        # TEXT's format codes change with the language of Excel.
        return f"FIXED({rounded},{self.places},1)" if self.padded else rounded


@dataclass(frozen=True)
class Joined(Expression):
    parts: tuple[Expression, ...]

    def value(self, values: Values, trial: int) -> str:
        return "".join([part.value(values, trial) for part in self.parts])

    def formula(self, address: Address) -> str:
        return "&".join(part.formula(address) for part in self.parts) or '""'


@dataclass(frozen=True)
class Trimmed(Expression):
    text: Expression

    def value(self, values: Values, trial: int) -> str:
        return " ".join(filter(None, self.text.value(values, trial).split(" ")))

    def formula(self, address: Address) -> str:
        return f"TRIM({self.text.formula(address)})"


@dataclass(frozen=True)
class Excerpt(Expression):
    """At most `length` characters, after the first `skip`."""

    text: Expression
    skip: int
    length: int = 9999

    def value(self, values: Values, trial: int) -> Any:
        return self.text.value(values, trial)[self.skip : self.skip + self.length]

    def formula(self, address: Address) -> str:
        return f"MID({self.text.formula(address)},{self.skip + 1},{self.length})"


@dataclass(frozen=True)
class Flowed(Expression):
    """Text as it is while it fits in `lines` of `width` characters, and otherwise with its paragraphs run together."""

    text: Cell
    lines: int
    width: int

    def value(self, values: Values, trial: int) -> Any:
        text = self.text.value(values, trial)
        return text.replace("\n", "  ") if text.count("\n") + len(text) / self.width > self.lines else text

    def formula(self, address: Address) -> str:
        text = address(self.text)
        breaks = f'LEN({text})-LEN(SUBSTITUTE({text},CHAR(10),""))'
        return f'IF({breaks}+LEN({text})/{self.width}>{self.lines},SUBSTITUTE({text},CHAR(10),"  "),{text})'


@dataclass(frozen=True)
class First(Expression):
    """The outcome of the first condition that holds."""

    conditions: tuple[Expression, ...]
    outcomes: tuple[Expression, ...]
    otherwise: Expression

    def value(self, values: Values, trial: int) -> Any:
        for condition, outcome in zip(self.conditions, self.outcomes):
            if condition.value(values, trial):
                return outcome.value(values, trial)
        return self.otherwise.value(values, trial)

    def formula(self, address: Address) -> str:
        opened = (f"IF({c.formula(address)},{o.formula(address)}," for c, o in zip(self.conditions, self.outcomes))
        return "".join(opened) + self.otherwise.formula(address) + ")" * len(self.conditions)


@dataclass(frozen=True)
class Count(Expression):
    """How many cells hold a word."""

    ranges: tuple[Cells, ...]
    word: str

    def value(self, values: Values, trial: int) -> float:
        return float(sum([cells.value(values, trial).count(self.word) for cells in self.ranges]))

    def formula(self, address: Address) -> str:
        return "+".join(f'COUNTIF({address(cells)},"{self.word}")' for cells in self.ranges) or "0"


@dataclass(frozen=True)
class Total(Expression):
    ranges: tuple[Cells, ...]

    def value(self, values: Values, trial: int) -> float:
        held = [cell for cells in self.ranges for cell in cells.value(values, trial) if cell is not None]
        if CellError in map(type, held):
            raise Unreadable
        return float(sum(held))

    def formula(self, address: Address) -> str:
        return f"SUM({','.join(map(address, self.ranges))})"


@dataclass(frozen=True)
class Equals(Expression):
    """A blank equals empty text. With `wanted` false, the opposite."""

    cell: Expression
    other: Expression
    wanted: bool = True

    def value(self, values: Values, trial: int) -> bool:
        return (self.cell.value(values, trial) == self.other.value(values, trial)) is self.wanted

    def formula(self, address: Address) -> str:
        return f"{self.cell.formula(address)}{'=' if self.wanted else '<>'}{self.other.formula(address)}"


@dataclass(frozen=True)
class Reads(Expression):
    """Equals for a cell and a word. It is most of what a form asks, so it takes the short way."""

    cell: Cell
    word: str
    wanted: bool = True

    def value(self, values: Values, trial: int) -> bool:
        held = values[self.cell.name]
        if held is None:
            return (not self.word) is self.wanted
        return ((held if type(held) in (str, float) else self.cell.value(values, trial)) == self.word) is self.wanted

    def formula(self, address: Address) -> str:
        return Equals(self.cell, Words(self.word), self.wanted).formula(address)


@dataclass(frozen=True)
class Above(Expression):
    number: Expression
    limit: float = 0

    def value(self, values: Values, trial: int) -> bool:
        return bool(self.number.value(values, trial) > self.limit)

    def formula(self, address: Address) -> str:
        return f"{self.number.formula(address)}>{self.limit:g}"


@dataclass(frozen=True)
class Length(Expression):
    text: Expression

    def value(self, values: Values, trial: int) -> float:
        return float(len(self.text.value(values, trial)))

    def formula(self, address: Address) -> str:
        return f"LEN({self.text.formula(address)})"


@dataclass(frozen=True)
class Among(Expression):
    """Whether text is one of some words in lower case, whatever its own case and spacing. An error is none."""

    text: Expression
    words: tuple[str, ...]
    wanted: bool = True

    def value(self, values: Values, trial: int) -> bool:
        try:
            text = self.text.value(values, trial)
        except Unreadable:
            return not self.wanted
        return ((f"{text:g}" if type(text) is float else text.strip(" ").lower()) in self.words) is self.wanted

    def formula(self, address: Address) -> str:
        found = f'FIND("|"&LOWER(TRIM({self.text.formula(address)}))&"|","|{"|".join(self.words)}|")'
        return f"{'ISNUMBER' if self.wanted else 'ISERROR'}({found})"


@dataclass(frozen=True)
class Both(Expression):
    """Every condition is read, as AND reads them. With `either`, it is OR."""

    conditions: tuple[Expression, ...]
    either: bool = False

    def value(self, values: Values, trial: int) -> bool:
        return (any if self.either else all)([condition.value(values, trial) for condition in self.conditions])

    def formula(self, address: Address) -> str:
        return f"{'OR' if self.either else 'AND'}({','.join(c.formula(address) for c in self.conditions)})"


@dataclass(frozen=True)
class HasNumber(Expression):
    """Whether ranges hold any number. With `wanted` false, the opposite."""

    ranges: tuple[Cells, ...]
    wanted: bool = True

    def value(self, values: Values, trial: int) -> bool:
        return any(float in map(type, cells.value(values, trial)) for cells in self.ranges) is self.wanted

    def formula(self, address: Address) -> str:
        return f"COUNT({','.join(map(address, self.ranges))}){'>' if self.wanted else '='}0"


@dataclass(frozen=True)
class Faulty(Expression):
    """Whether a range holds an error value."""

    cells: Cells

    def value(self, values: Values, trial: int) -> bool:
        return CellError in map(type, self.cells.value(values, trial))

    def formula(self, address: Address) -> str:
        cells = address(self.cells)
        return f"SUMPRODUCT(--ISERROR({cells}))>0" if ":" in cells.rpartition("!")[2] else f"ISERROR({cells})"


@dataclass(frozen=True)
class Uncalculated(Expression):
    """Whether a cell shows #NAME? or #N/A, as a function does when the add-in does not answer."""

    cell: Cell

    def value(self, values: Values, trial: int) -> bool:
        return self.cell.raw(values, trial) in ("#NAME?", "#N/A")

    def formula(self, address: Address) -> str:
        return f"IFERROR(ABS(ERROR.TYPE({address(self.cell)})-6)=1,1=0)"


@dataclass(frozen=True)
class Outside(Expression):
    """Whether a range holds anything but blanks and numbers from `low` to `high`."""

    cells: Cells
    low: float
    high: float

    def value(self, values: Values, trial: int) -> bool:
        for held in self.cells.value(values, trial):
            if held is not None and not (self.low <= held <= self.high if type(held) is float else type(held) is date):
                return True
        return False

    def formula(self, address: Address) -> str:
        # Text compares as greater than any number.
        cells = address(self.cells)
        beyond = f'({cells}<>"")*(({cells}<{self.low:.10g})+({cells}>{self.high:.10g}))'
        return f"IFERROR(SUMPRODUCT({beyond}),1)>0"


@dataclass(frozen=True)
class HasZero(Expression):
    cells: Cells

    def value(self, values: Values, trial: int) -> bool:
        return 0 in self.cells.value(values, trial)

    def formula(self, address: Address) -> str:
        return f"COUNTIF({address(self.cells)},0)>0"


NOTHING_SAID = Words()
Case = tuple[Expression, Expression | str]


def _piece(part: Expression | str) -> Expression:
    return Words(part) if isinstance(part, str) else part


def joined(*parts: Expression | str) -> Expression:
    pieces = tuple(_piece(part) for part in parts if part != "")
    return pieces[0] if len(pieces) == 1 else Joined(pieces)


def spaced(*parts: Expression | str) -> Expression:
    """Sentences in a row, with no gap where one is empty."""
    return Trimmed(joined(*(piece for part in parts for piece in (part, " "))))


def first(*cases: Case, otherwise: Expression | str = NOTHING_SAID) -> Expression:
    return First(tuple(c for c, _ in cases), tuple(_piece(outcome) for _, outcome in cases), _piece(otherwise))


def when(condition: Expression, outcome: Expression | str) -> Expression:
    return first((condition, outcome))


def reads(name: str, word: str) -> Expression:
    return Reads(Cell(name), word)


def blank(name: str, trial: int | None = None) -> Expression:
    return Reads(Cell(name, trial), "")


def filled(name: str, trial: int | None = None) -> Expression:
    return Reads(Cell(name, trial), "", wanted=False)


def all_of(*conditions: Expression) -> Expression:
    return conditions[0] if len(conditions) == 1 else Both(conditions)


def any_of(*conditions: Expression) -> Expression:
    return conditions[0] if len(conditions) == 1 else Both(conditions, either=True)


def listed(separator: str, *cases: Case) -> Expression:
    """The outcomes of all the conditions that hold."""
    items = (when(c, separator + o if isinstance(o, str) else joined(separator, o)) for c, o in cases)
    return Excerpt(joined(*items), len(separator))
