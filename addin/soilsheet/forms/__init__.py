"""Forms as data, and what computes them."""

from difflib import get_close_matches
from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from soilsheet.errors import SoilsheetError
from soilsheet.forms import catalogue
from soilsheet.forms.aliases import ALIASES, bare
from soilsheet.forms.kinds import SYSTEMS
from soilsheet.forms.model import Form


def unit_system(units: str) -> str:
    if str(units).lower() not in SYSTEMS:
        raise SoilsheetError(f"units must be si or us, not {units!r}")
    return units.lower()


@cache
def all_forms(system: str = "si") -> dict[str, Form]:
    modules = (import_module(f"{catalogue.__name__}.{module.name}") for module in iter_modules(catalogue.__path__))
    forms = (form for module in modules if hasattr(module, "forms") for form in module.forms(system))
    return {form.key: form for form in sorted(forms, key=lambda form: form.key)}


def get_form(key: str, units: str = "si") -> Form:
    forms = all_forms(unit_system(units))
    if key in forms:
        return forms[key]
    keys = ALIASES | {bare(known): known for known in forms}
    if (said := bare(str(key))) not in keys:
        near = [known for known in forms if said and bare(known).startswith(said)]
        near = near or [keys[name] for name in get_close_matches(said, keys, 1)]
        hint = f"Did you mean {' or '.join(near)}?" if near else f"The forms are: {', '.join(forms)}."
        raise SoilsheetError(f"there is no form {key!r}. {hint}")
    return forms[keys[said]]
