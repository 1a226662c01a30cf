"""Read dicts, DataFrames and JSON as a table."""

import json
import math
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, NamedTuple

from soilsheet.errors import SoilsheetError
from soilsheet.intake.cells import Book, Cell, Row, Sheet, Size

# Holds together the rows that came from one dict whose values are lists.
GROUP = "soilsheet group"
_EXACT_IN_A_FLOAT = 10**15 - 1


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
    except (RecursionError, ValueError):
        raise SoilsheetError("it is nested too deeply, or has too long a number, to be a list of tests") from None
    if isinstance(data, dict) and data.keys() - {"index"} == {"columns", "data"}:
        try:
            data = [dict(zip(data["columns"], row, strict=True)) for row in data["data"]]
        except (TypeError, ValueError):
            raise SoilsheetError("its data are not rows with a value for each of its columns") from None
    elif isinstance(data, dict):
        lists = [
            v for v in data.values() if isinstance(v, list) and v and isinstance(v[0], dict) and "unit" not in v[0]
        ]
        data = lists[0] if len(lists) == 1 else data
    return read_objects(data)


def read_objects(data: Any) -> Book:
    if hasattr(data, "to_dict") and hasattr(data, "columns"):
        if len(set(data.columns)) < len(data.columns):
            raise SoilsheetError("two columns have the same name. Rename or drop one")
        frame = data.reset_index() if hasattr(data, "index") and any(data.index.names) else data
        # By column, since to_dict would widen a float32 and with it its last digits.
        by_column = [getattr(frame[name], "array", frame[name]) for name in frame.columns]
        data = [dict(zip(frame.columns, row)) for row in zip(*by_column)]
    elif hasattr(data, "to_dict"):
        data = dict(zip(data.index, data.array)) if hasattr(data, "array") else data.to_dict()
    elif isinstance(data, Mapping) and data and all(_is_a_series(value) for value in data.values()):
        data = _by_row(data)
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

    return Book([Sheet("", rows, size=lambda: Size(len(tests), 0))])


def _is_a_series(value: Any) -> bool:
    return isinstance(value, Mapping) and "value" not in value


def _by_row(table: Mapping[Any, Mapping[Any, Any]]) -> list[Mapping[Any, Any]]:
    """A DataFrame's to_json and to_dict give columns of rows, or on request rows of columns."""
    labels = list(dict.fromkeys(label for column in table.values() for label in column))
    if all(str(key).isdigit() for key in table):
        return list(table.values())
    # An index of words is the tests' ids, which lost their heading on the way.
    are_ids = "test_id" not in table and not all(str(label).isdigit() for label in labels)
    return [
        {name: column.get(label) for name, column in table.items()} | ({"test_id": label} if are_ids else {})
        for label in labels
    ]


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
    if type(value).__name__ in ("NAType", "NaTType") or (type(value).__name__ == "datetime64" and str(value) == "NaT"):
        return None
    if value is None or isinstance(value, bool | date):
        return value
    if isinstance(value, str):
        return value.strip() or None
    if isinstance(value, Integral) and _EXACT_IN_A_FLOAT < abs(int(value)) < 10**100:
        return str(value)  # a long id
    if isinstance(value, Real | Decimal):
        # A float32 of 10.2 is 10.199999809 once it is widened, and 10.2 as it prints.
        is_narrow = getattr(value, "itemsize", 8) < 8
        try:
            return None if math.isnan(value) else float(str(value) if is_narrow else value)
        except OverflowError:
            return math.inf
    if hasattr(value, "magnitude") and hasattr(value, "units"):
        return None if (number := _plain(value.magnitude)) is None else Measured(number, f"{value.units:D}", True)
    if isinstance(value, Mapping) and "value" in value:
        number = _plain(value["value"])
        return Measured(number, str(value["unit"])) if value.get("unit") and number is not None else number
    return str(value)
