"""The documents that are followed, and references into them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Standard:
    key: str
    edition: str
    caution: str = ""


@dataclass(frozen=True)
class Clause:
    standard: Standard
    section: str
    eq: str = ""

    @property
    def place(self) -> str:
        return f"{self.section} Eq {self.eq}".strip() if self.eq else self.section

    def __str__(self) -> str:
        return f"{self.standard.key} {self.place}"


D1556 = Standard("D1556", "ASTM D1556-07")
D4254 = Standard("D4254", "ASTM D4254-00")
D4564 = Standard("D4564", "ASTM D4564-93", "withdrawn by ASTM in 2013")
D5030 = Standard("D5030", "ASTM D5030/D5030M-13a")
TEX115 = Standard("Tex-115-E", "TxDOT Tex-115-E, August 1999", "not a TxDOT form; a later edition may apply")
UFC = Standard("UFC 3-220-20", "UFC 3-220-20", "known to us second-hand")

_ARITHMETIC_ONLY = "arithmetic only; the procedure is not checked"
D2937 = Standard("D2937", "ASTM D2937, IS 2720 Part 29", _ARITHMETIC_ONLY)
PROCTOR = Standard("Proctor", "ASTM D698, D1557; AASHTO T 99, T 180; Tex-113-E, Tex-114-E", _ARITHMETIC_ONLY)
