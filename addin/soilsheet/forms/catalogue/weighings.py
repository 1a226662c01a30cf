"""A mass of ASTM D5030 that is weighed in many loads: the first few on the signed page, the rest on Options."""

from dataclasses import replace

from soilsheet.forms.kinds import (
    COUNT,
    NOTHING,
)
from soilsheet.forms.lines import (
    Input,
    Line,
    Section,
    Span,
    check,
    computed,
    helper,
    several,
    span,
    use,
)
from soilsheet.standards import checks, helpers, slips

ON_THE_PAGE = 6
# A pit of 90 ft³ (2.55 m³) gives about 6 t, so this allows loads of 100 kg.
MOST = 60


class Weighings:
    """`partner` is the mass that is weighed as often as this one. `row` ends with the total of the further loads."""

    def __init__(self, first: Input, heading: str, partner: str = "") -> None:
        self.name, numeric = first.name, first.kind.type == "number"
        names = [f"{first.name}_{count}" for count in range(2, MOST + 1)]
        later = replace(first, blank_is_none=numeric, group=first.name)
        further = replace(later, caption=heading, group=f"further_{first.name}")
        self.further = several(further, names[ON_THE_PAGE - 1 :], ON_THE_PAGE + 1)
        self.typed = (
            replace(first, group=first.name),
            *several(later, names[:2]),
            *several(replace(later, seldom=True), names[2 : ON_THE_PAGE - 1], 4),
        )
        partners = Span(tuple(f"{partner}_{n}" for n in range(ON_THE_PAGE + 1, MOST + 1))) if partner else NOTHING
        total = use(helpers.subtotal, span(self.further), partners)
        subtotal = computed(
            f"further_{first.name}", f"{first.label}, further weighings", first.kind, total, beside=True
        )
        self.row: tuple[Line, ...] = (*self.typed, subtotal) if numeric else self.typed

    @property
    def all(self) -> Span:
        return span(self.row)

    def count(self) -> Line:
        formula = use(helpers.count_of, span(self.typed), span(self.further))
        return helper(f"{self.name}_count", f"{self.typed[0].label}: weighings", COUNT, formula)


def heaviest(mass: Weighings) -> tuple[Line, ...]:
    label, name = mass.typed[0].label, mass.name
    return (
        helper(
            f"{name}_outlier",
            f"{label}: a stray load",
            mass.typed[0].kind,
            use(helpers.outlier, span(mass.typed), span(mass.further)),
        ),
        check(
            f"{name}_loads",
            f"{label}: the loads are alike",
            use(slips.unrivalled, f"{name}_count", f"{name}_outlier"),
            "doubt",
            "reading-suspect",
            f"One weighing of “{label}”, {{{name}_outlier}}, is over four times most of the others. Check it",
        ),
    )


def one_by_one(heavier: Weighings, lighter: Weighings, unless: str = "") -> tuple[Line, ...]:
    """The totals hide a blank that another blank offsets, and two masses that are swapped."""
    ranges = (span(heavier.typed), span(lighter.typed), span(heavier.further), span(lighter.further))
    name, first, second = f"{lighter.name}_unpaired", heavier.typed[0].label, lighter.typed[0].label
    swapped = f"{lighter.name}_outweighs"
    return (
        helper(name, f"{second}: weighings astray", COUNT, use(helpers.unpaired, *ranges)),
        check(
            f"{lighter.name}_each",
            f"{second}: each has its pair",
            use(checks.at_most, name, 0),
            "doubt",
            "reading-suspect",
            f"In {{{name}}} of the weighings, “{first}” or “{second}” is blank. Check them pair by pair",
            unless=unless,
        ),
        helper(swapped, f"{second}: weighings above their pair", COUNT, use(helpers.outweighed, *ranges)),
        check(
            f"{lighter.name}_order",
            f"{second}: each is the lighter of its pair",
            use(checks.at_most, swapped, 0),
            "impossible",
            "impossible-reading",
            f"In {{{swapped}}} of the weighings, “{second}” is above “{first}”. Check them pair by pair",
        ),
    )


def paired(first: Weighings, second: Weighings) -> Line:
    """The page's own row cannot see a lack among the further weighings that another lack offsets."""
    labels = f"“{first.typed[0].label}” has {{{first.name}_count}} weighings and “{second.typed[0].label}”"
    return check(
        f"{second.name}_paired",
        f"{second.typed[0].label}: further weighings pair off",
        use(checks.containers, span(first.further), span(second.further)),
        "impossible",
        "container-missing",
        f"{labels} {{{second.name}_count}}, and those on Options do not pair off. Type the one that is missing",
    )


def further_table(*masses: Weighings) -> Section:
    lines = tuple(line for mass in masses for line in mass.further)
    return Section("Further weighings", lines, "Options", down=True, start=ON_THE_PAGE + 1)
