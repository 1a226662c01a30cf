"""The lines that no form declares, because they follow from those that it does."""

from typing import TYPE_CHECKING

from soilsheet.forms.derived.faults import fault_lines
from soilsheet.forms.derived.notes import check_sections, note_lines
from soilsheet.forms.derived.top import top_lines
from soilsheet.forms.derived.verdict import verdict_lines
from soilsheet.forms.derived.wording import Wording
from soilsheet.forms.lines import Section

if TYPE_CHECKING:
    from soilsheet.forms.model import Form


def derived_sections(form: "Form") -> tuple[Section, ...]:
    wording = Wording(form)
    sections = (
        *check_sections(wording),
        Section("Readings that cannot be, or are missing", fault_lines(wording), "Working"),
        Section("The verdict", verdict_lines(wording), "Working"),
        Section("Notes for the signed page", (*note_lines(wording), *top_lines(wording)), "Working"),
    )
    return tuple(section for section in sections if section.lines)
