"""The SOIL_ functions, registered with xlwings. This is the module to name under "UDF Modules".

An error comes back as its text, such as "#NUM!", which the add-in's wrapper turns into the error value.
"""

import inspect
from collections.abc import Callable
from typing import Any

from soilsheet.excel.arguments import from_excel
from soilsheet.excel.functions import CATEGORY, all_functions, description
from soilsheet.excel.harmless_xlwings import xlwings
from soilsheet.standards.equation import AnyEquation


def _udf(equation: AnyEquation) -> Callable[..., Any]:
    parameters = equation.parameters
    # xlwings reads the signature. Type hints would send it looking for converters, so there are none.
    signature = inspect.Signature(
        [
            inspect.Parameter(
                p.name, inspect.Parameter.POSITIONAL_OR_KEYWORD, default=None if p.optional else inspect.Parameter.empty
            )
            for p in parameters
        ]
    )

    def function(*values: Any, **named: Any) -> Any:
        if named or len(values) != len(parameters):
            bound = signature.bind(*values, **named)
            bound.apply_defaults()
            values = bound.args
        try:
            result = equation.evaluate([from_excel(value, parameter) for value, parameter in zip(values, parameters)])
        except Exception:  # xlwings would put the traceback in the cell
            return "#VALUE!"
        return "" if result is None else result if type(result) is float else str(result)

    function.__name__ = function.__qualname__ = equation.udf
    function.__doc__, function.__annotations__ = description(equation), {}
    function.__signature__ = signature  # type: ignore[attr-defined]
    registered = function
    for parameter in parameters:
        # Without err_to_str an error cell arrives as None, like a blank.
        shape = {} if parameter.shape == "one" else {"ndim": 2}
        registered = xlwings.arg(parameter.name, doc=parameter.help, err_to_str=True, **shape)(registered)
    # Last, because every other decorator resets the category.
    return xlwings.func(category=CATEGORY, volatile=False)(registered)  # type: ignore[no-any-return]


globals().update({name: _udf(equation) for name, equation in all_functions().items()})
