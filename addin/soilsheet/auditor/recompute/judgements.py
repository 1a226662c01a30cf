"""What recomputing hands on: a figure with what it rests on, and a judgement on each stated result."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Literal

from soilsheet.auditor.layout import Reading
from soilsheet.auditor.mistakes import Mistake
from soilsheet.auditor.relations import Relation
from soilsheet.standards import soil
from soilsheet.standards.equation import Impossible
from soilsheet.workbook.places import Where

COPY = Relation(soil.either, ("source",))
MEAN = Relation(soil.mean, ("parts",))
# A sheet may leave a figure as it is where there is little or no oversize.
NO_CORRECTION = Relation(soil.either, ("uncorrected",), varies=True)


@dataclass(slots=True)
class Estimate:
    """In base units. `value` is as the sheet has it, good to ± `slack`; `true` is recomputed from the readings.

    `faults` are the wrong results that it rests on, and `readings` the cells. It is not `verified` if it rests on a
    result that had to be taken as stated.
    """

    value: float
    slack: float
    true: float
    readings: tuple[Reading, ...] = ()
    faults: tuple["Judgement", ...] = ()
    scale: float = 1.0
    stated: bool = False
    verified: bool = True


@dataclass(eq=False, slots=True)
class Judgement:
    """doubted: it does not follow, but too little bears out our reading of the sheet to call it wrong.

    `cause` says why it is impossible or doubted. `blanks` are cells that its formula takes for zero, with their fields.
    """

    name: str
    reading: Reading
    outcome: Literal["right", "wrong", "impossible", "doubted", "unchecked"]
    relation: Relation | None = None
    operands: Sequence[Estimate] = ()
    expected: float = math.nan
    mistake: Mistake | None = None
    cause: str = ""
    stated: float = math.nan
    blanks: dict[Where, str] | None = None

    @property
    def distance(self) -> float:
        """How far out it is: 0 for not at all, 1 for a factor of two or more."""
        return min(1, abs(math.log2(self.stated / self.expected))) if self.stated * self.expected > 0 else 1

    @property
    def is_unexplained(self) -> bool:
        return self.outcome in ("wrong", "impossible", "doubted") and not self.mistake


def function_of(relation: Relation) -> Callable[..., float]:
    return _mean if relation is MEAN else relation.equation.function


def _mean(*values: float) -> float:
    return fmean(values)


def with_slack(function: Callable[..., float], operands: Sequence[Estimate]) -> tuple[float, float]:
    """A result, and how far the rounding of its operands could move it."""
    values = [operand.value for operand in operands]
    result, slack = function(*values), 0.0
    for index, operand in enumerate(operands):
        if operand.slack:
            steps = (operand.slack, -operand.slack)
            moved = ([*values[:index], operand.value + step, *values[index + 1 :]] for step in steps)
            slack += max(abs(attempt(function, arguments, result) - result) for arguments in moved)
    return result, slack


def attempt(function: Callable[..., float], arguments: list[float], otherwise: float) -> float:
    try:
        return function(*arguments)
    except (Impossible, ArithmeticError):
        return otherwise


def readings_of(operands: Sequence[Estimate]) -> tuple[Reading, ...]:
    return tuple(dict.fromkeys(reading for operand in operands for reading in operand.readings))


def faults_of(operands: Sequence[Estimate]) -> tuple[Judgement, ...]:
    return tuple(dict.fromkeys(fault for operand in operands for fault in operand.faults))
