"""ASTM D5030 Procedure A: the density of the total material."""

from soilsheet.forms import blocks
from soilsheet.forms.blocks import oversize
from soilsheet.forms.catalogue.d5030 import WATER_DIGITS, Pit, dry, header, units_of
from soilsheet.forms.catalogue.weighings import further_table
from soilsheet.forms.kinds import Const, Units
from soilsheet.forms.lines import Line, Section, check, computed, use
from soilsheet.forms.model import Form
from soilsheet.standards import helpers, slips, soil
from soilsheet.standards.citation import D5030, Clause


def forms(system: str) -> tuple[Form, ...]:
    units = units_of(system)
    pit = Pit(units)
    results = (
        *blocks.water_content(units, significant=WATER_DIGITS),
        computed(
            "dry_mass", "Dry material", units.mass, use(soil.dry_mass, "soil_mass", "water_content"), working=True
        ),
        *dry("", "", units),
    )
    own_checks = (*pit.checks(), blocks.water_routes_agree(), *_laboratory_applies(units))
    sections = (
        *pit.on_the_page(),
        Section("Water content and dry density", results),
        *pit.options(),
        oversize.correction(units),
        *blocks.judgement(units, own_checks, blocks.Judged(corrected=True)),
        further_table(*pit.weighings),
    )
    title = "Density in place by water replacement, Procedure A"
    return (
        Form("d5030-a", title, D5030, units, header(units), sections, ("dry_density",), method="Water replacement"),
    )


def _laboratory_applies(units: Units) -> tuple[Line, ...]:
    clause = Clause(D5030, "1.4")
    largest = Const(helpers.THREE_INCHES[units.system])
    return (
        *oversize.laboratory_applies(units, "doubt", "Give the oversize on Options, or use Procedure B", clause),
        check(
            "index_applies",
            "The index densities apply",
            use(slips.laboratory_applies, "max_particle_size", largest, "relative_density"),
            "doubt",
            "maximum-not-applicable",
            "The fill has particles of {max_particle_size}, and the index density tests take none over 3 in (75 mm). "
            "Use Procedure B",
            clause=clause,
        ),
        check(
            "maximum_source",
            "The maximum could be for this material",
            use(
                slips.unnamed_maximum_applies,
                "max_particle_size",
                largest,
                "compaction",
                "oversize_percent",
                "lab_method",
            ),
            "note",
            "maximum-not-applicable",
            "The maximum is taken to be for the whole material, with its particles of {max_particle_size}. Name the "
            "laboratory method to have that checked",
            clause=clause,
        ),
    )
