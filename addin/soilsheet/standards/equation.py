"""An equation: a plain function with its citation, its Excel twin and a worked example."""

import inspect
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any, Generic, Literal, ParamSpec, TypeVar, get_args, get_origin

from soilsheet.standards.citation import Clause

P = ParamSpec("P")
R = TypeVar("R")


class Impossible(ValueError):
    """Readings that no real test can give."""


class CellError(str):
    """An Excel error value, with its cause where that is known."""

    cause = ""

    @classmethod
    def because(cls, cause: str, code: str = "#NUM!") -> "CellError":
        error = cls(code)
        error.cause = cause
        return error


def require(condition: bool, cause: str) -> None:
    if not condition:
        raise Impossible(cause)


@dataclass(frozen=True)
class Parameter:
    """What an argument takes. `floor` is a comparison with zero, spelled as in Excel."""

    shape: Literal["one", "series", "grid"] = "one"
    text: bool = False
    floor: Literal["", ">0", ">=0"] = ""
    help: str = ""
    name: str = ""
    optional: bool = False
    default: Any = None
    # Only its presence matters: it chooses between other arguments, and cannot supply the result.
    selects: bool = False

    def cells(self, value: Any) -> Sequence[Any]:
        if self.shape == "one" or value is None:
            return (value,)
        return [cell for row in value for cell in row] if self.shape == "grid" else value

    def fault(self, value: Any) -> CellError | None:
        for cell in self.cells(value):
            if isinstance(cell, CellError):
                return cell
            if cell is None or self.text:
                continue
            if isinstance(cell, str):
                return CellError.because(f"{cell!r} is not a number", "#VALUE!")
            if self.floor and (cell < 0 or (cell == 0 and self.floor == ">0")):
                limit = "above zero" if self.floor == ">0" else "zero or more"
                return CellError.because(f"{self.name.replace('_', ' ')} must be {limit}")
        return None


Number = Annotated[float, Parameter()]
Positive = Annotated[float, Parameter(floor=">0")]
NonNegative = Annotated[float, Parameter(floor=">=0")]
Sign = Annotated[float, Parameter(selects=True)]
Text = Annotated[str, Parameter(text=True)]
Series = Annotated[Sequence[float | None], Parameter("series", floor=">=0")]
PositiveSeries = Annotated[Sequence[float | None], Parameter("series", floor=">0")]
Grid = Annotated[Sequence[Sequence[float | None]], Parameter("grid", floor=">0")]
System = Annotated[str, Parameter(text=True, help='Unit system: "SI" or "US".')]
WaterContent = Annotated[float, Parameter(floor=">=0", help="Water content, % of dry mass (10.2, not 0.102).")]
WaterDensity = Annotated[float, Parameter(floor=">0", help="Density of water in the same unit: 1, 1000 or 62.43.")]
SpecificGravity = Annotated[float, Parameter(floor=">0", help="Specific gravity of the particles.")]


def is_si(units: str) -> bool:
    require(units.lower() in ("si", "us"), 'the unit system must be "SI" or "US"')
    return units.lower() == "si"


def given(series: Sequence[float | None] | None) -> list[float]:
    return [value for value in series or () if value is not None]


@dataclass(frozen=True)
class Spec:
    """What `@equation` records.

    excel: the twin, with {argument} for each cell; a mapping gives one per unit system.
    valid: the twin of the function's `require` calls.
    refusal: what is wrong when `valid` is not met, as the sheet says it.
    blank: the twin of its `return None`.
    words: how a form describes the line, where the twin would not read well.
    units: for tables, the unit of each numeric argument and then of the result, per unit system.
    example: arguments and the answer, worked out apart from the code.
    """

    excel: str | Mapping[str, str]
    cite: Clause | tuple[Clause, ...] = ()
    valid: str | Mapping[str, str] = ""
    refusal: str = ""
    blank: str = ""
    words: str = ""
    units: Mapping[str, tuple[str, ...]] | None = None
    example: tuple[tuple[Any, ...], float | str] | None = None


class Equation(Generic[P, R]):
    def __init__(self, function: Callable[P, R], spec: Spec, prefix: str | None) -> None:
        self.function = function
        self.spec = spec
        self.public = prefix is not None
        self.udf = f"{prefix}{function.__name__.upper()}"
        self.cites = spec.cite if isinstance(spec.cite, tuple) else (spec.cite,)
        summary, _, rest = (inspect.getdoc(function) or "").partition("\n\n")
        self.summary = " ".join(summary.split())
        helps = dict(re.findall(r"^(\w+): (.+)$", rest, re.MULTILINE))
        self.parameters = tuple(_parameter(p, helps) for p in inspect.signature(function).parameters.values())

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> R:
        return self.function(*args, **kwargs)

    def evaluate(self, arguments: Sequence[Any]) -> Any:
        """The result as a cell holds it. An error in any argument comes first, then a required argument's blank."""
        blank = False
        for parameter, value in zip(self.parameters, arguments):
            if type(value) is float:
                continue
            if value is None:
                blank = blank or not parameter.optional
                continue
            cells = parameter.cells(value)
            for cell in cells:
                if isinstance(cell, CellError):
                    return cell
            blank = blank or (not parameter.optional and all(cell is None for cell in cells))
        if blank:
            return None
        passed = list(arguments)
        for index, (parameter, value) in enumerate(zip(self.parameters, arguments)):
            if value is None:
                passed[index] = parameter.default
            elif not (type(value) is float and value > 0) and (fault := parameter.fault(value)):
                return fault
        try:
            result: Any = self.function(*passed)  # type: ignore[call-arg]
        except Impossible as problem:
            return CellError.because(str(problem))
        except ArithmeticError:
            result = math.inf
        if type(result) is float and not math.isfinite(result):
            return CellError.because("the readings are out of all range")
        return float(result) if type(result) is int else result


AnyEquation = Equation[..., Any]


def _parameter(declared: inspect.Parameter, helps: Mapping[str, str]) -> Parameter:
    hint = declared.annotation
    if get_origin(hint) is not Annotated:
        hint = get_args(hint)[0]
    base: Parameter = hint.__metadata__[0]
    optional = declared.default is not inspect.Parameter.empty
    return replace(
        base,
        name=declared.name,
        help=helps.get(declared.name, base.help),
        optional=optional,
        default=declared.default if optional else None,
    )


class EquationGroup:
    """The `@equation` decorator of a module whose Excel names start with `prefix` (None: not in Excel)."""

    def __init__(self, prefix: str | None) -> None:
        self.prefix = prefix

    def __call__(self, **spec: Any) -> Callable[[Callable[P, R]], Equation[P, R]]:
        return lambda function: Equation(function, Spec(**spec), self.prefix)
