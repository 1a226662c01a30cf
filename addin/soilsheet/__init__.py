"""Soil density records: calculate, fill, read, audit and register."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from soilsheet.errors import SoilsheetError

if TYPE_CHECKING:
    from soilsheet.api import audit, calculate, fill, read, register, rows

__version__ = "0.1.0"
__all__ = ["SoilsheetError", "audit", "calculate", "fill", "read", "register", "rows"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `--help` and Excel's function server start quickly.
    if name in __all__:
        return getattr(import_module("soilsheet.api"), name)
    raise AttributeError(f"module 'soilsheet' has no attribute {name!r}")
