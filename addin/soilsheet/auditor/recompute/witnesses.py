"""Mismatches that more likely come from our reading of a sheet than from the sheet. They are not called errors."""

from collections import Counter

from soilsheet.auditor.diagnose.values import placed
from soilsheet.auditor.diagnose.wrong_results import words
from soilsheet.auditor.layout import Reading
from soilsheet.auditor.recompute.steps import Chain, Judgement
from soilsheet.auditor.worksheets import Surface
from soilsheet.forms.result import Finding
from soilsheet.workbook.places import Where

# A lab would notice a result that is twice out.
_FAR = 1


class Doubts:
    def __init__(self, chains: list[Chain], recognised: set[Where], surfaces: dict[str, Surface]) -> None:
        self._recognised, self._surfaces = recognised, surfaces
        judged = [j for chain in chains for j in chain.judgements if j.outcome != "unchecked"]
        self._compared = Counter(judgement.reading.strip for judgement in judged)
        self._unexplained = Counter(j.reading.strip for j in judged if j.outcome != "right" and not j.mistake)

    def set_aside(self, chain: Chain) -> tuple[Chain, list[Finding]]:
        """The chain with doubtful results taken as stated, and a warning for each."""
        reasons = {j.reading: reason for j in chain.judgements if _is_unexplained(j) and (reason := self._reason(j))}
        findings = []
        for reading, reason in reasons.items():
            message = (
                f"{words(reading.strip.field).capitalize()} does not follow from the figures recognised, but {reason}. "
                "Check it by hand, or correct the map"
            )
            findings.append(placed(Finding("not-verified", "warning", message), reading, chain.test))
        return Chain(chain.test, chain.rescaled, frozenset(reasons)) if reasons else chain, findings

    def _reason(self, judgement: Judgement) -> str | None:
        if strangers := self._strangers(judgement.reading):
            return f"it also uses {', '.join(strangers)}"
        strip = judgement.reading.strip
        if self._unexplained[strip] < self._compared[strip]:
            return None
        # No test bears our reading out. A formula over the very cells that we took for its operands still does.
        operands = {reading.where for operand in judgement.operands for reading in operand.readings}
        used = set(strip.surface.precedents(judgement.reading.position))
        if judgement.distance >= _FAR or (self._compared[strip] > 1 and not (used and used <= operands)):
            return "no test on the sheet fits, so a label may have been misread"
        return None

    def _strangers(self, reading: Reading) -> list[str]:
        """Cells that its formula uses and that could not be placed."""
        home = reading.strip.surface
        return [
            self._surfaces[sheet].cell_name(at, home.name)
            for sheet, at in home.precedents(reading.position)
            if (sheet, at) not in self._recognised and sheet in self._surfaces
            if (figure := self._surfaces[sheet].figures.get(at)) and figure.value
        ]


def _is_unexplained(judgement: Judgement) -> bool:
    return judgement.outcome == "wrong" and not judgement.mistake
