"""Equations, tables and limits. Standard library only; nothing here knows of cells or files."""

from importlib import import_module
from pkgutil import iter_modules

from soilsheet.standards.equation import AnyEquation, Equation


def public_equations() -> dict[str, AnyEquation]:
    """Every equation that is an Excel function, by its Excel name."""
    modules = (import_module(f"{__name__}.{module.name}") for module in iter_modules(__path__))
    found = (item for module in modules for item in vars(module).values() if isinstance(item, Equation))
    return dict(sorted({item.udf: item for item in found if item.public}.items()))
