"""Read dicts, DataFrames and JSON as a table."""

import json
import math
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

from soilsheet.errors import SoilsheetError
from soilsheet.intake.cells import Book, Cell, Row, Sheet

# Holds together the rows that came from one dict whose values are lists.
GROUP = "soilsheet group"


class Measured(NamedTuple):
    """A number with a unit. `from_pint` marks a name that pint wrote, not one that a person typed."""

    number: Any
    unit: str
    from_pint: bool = False

    def __str__(self) -> str:
        return f"{self.number} {self.unit}"


def read_json(text: str) -> Book:
    try:
        data = json.loads(text)
    except json.JSONDecodeError as problem:
        try:
            data = [json.loads(line) for line in text.splitlines() if line.strip()]
        except json.JSONDecodeError:
            raise SoilsheetError(f"it is not valid JSON: {problem.msg} at line {problem.lineno}") from None
    except RecursionError:
        raise SoilsheetError("it is nested too deeply to be a list of tests") from None
    if isinstance(data, dict):
        lists = [
            v for v in data.values() if isinstance(v, list) and v and isinstance(v[0], dict) and "unit" not in v[0]
        ]
        data = lists[0] if len(lists) == 1 else data
    return read_objects(data)


def read_objects(data: Any) -> Book:
    if hasattr(data, "to_dict") and hasattr(data, "columns"):
        if not data.columns.is_unique:
            raise SoilsheetError("two columns have the same name. Rename or drop one")
        data = (data.reset_index() if any(data.index.names) else data).to_dict("records")
    elif hasattr(data, "to_dict"):
        data = data.to_dict()
    tests = [data] if isinstance(data, Mapping) or not isinstance(data, Iterable) else list(data)
    if not all(isinstance(test, Mapping) for test in tests):
        raise SoilsheetError("give a path, a dict of field names and values, a list of such dicts, or a DataFrame")
    columns = {key: column for column, key in enumerate(dict.fromkeys(key for test in tests for key in test), 1)}

    def rows() -> Iterator[Row]:
        # The names are row 0, so that the first test is row 1.
        yield 0, {column: Cell(_heading(key)) for key, column in columns.items()} | {len(columns) + 1: Cell(GROUP)}
        number = 0
        for index, test in enumerate(tests):
            trials = _trials(test)
            for trial in trials:
                number += 1
                cells = {columns[key]: Cell(value) for key, raw in trial.items() if (value := _plain(raw)) is not None}
                if cells:
                    yield number, cells | ({len(columns) + 1: Cell(f"#{index}")} if len(trials) > 1 else {})

    return Book([Sheet("", rows)])


def _heading(key: object) -> str:
    if isinstance(key, tuple):
        return " ".join(str(level) for level in key if not str(level).startswith("Unnamed"))
    return str(key)


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple) or getattr(getattr(value, "magnitude", value), "ndim", 0) == 1


def _trials(test: Mapping[Any, Any]) -> list[Mapping[Any, Any]]:
    lists = {key: list(value) for key, value in test.items() if _is_list(value)}
    if not lists:
        return [test]
    return [
        {**test, **{key: values[index] if index < len(values) else None for key, values in lists.items()}}
        for index in range(max(1, *map(len, lists.values())))
    ]


def _plain(value: Any) -> Any:
    if type(value).__name__ in ("NAType", "NaTType"):
        return None
    if value is None or isinstance(value, bool | date):
        return value
    if isinstance(value, str):
        return value.strip() or None
    if isinstance(value, Real | Decimal):
        try:
            return None if math.isnan(value) else float(value)
        except OverflowError:
            return math.inf
    if hasattr(value, "magnitude") and hasattr(value, "units"):
        return None if (number := _plain(value.magnitude)) is None else Measured(number, f"{value.units:D}", True)
    if isinstance(value, Mapping) and "value" in value:
        number = _plain(value["value"])
        return Measured(number, str(value["unit"])) if value.get("unit") and number is not None else number
    return str(value)
