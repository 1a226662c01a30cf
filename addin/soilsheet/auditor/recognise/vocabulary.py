"""What a label means. The words themselves are data, in vocabulary.toml."""

import re
import tomllib
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from soilsheet.intake.units import Unit, split_label

TEXTUAL = ("text", "date", "verdict")

_DIMENSION_TOKENS = {
    "percent": "PERCENT",
    "mass per length": "PERDEPTH",
    "density": "DENSITY",
    "volume": "VOLUME",
    "mass": "MASS",
    "length": "LENGTH",
}
_QUANTITIES = frozenset(("MOISTURE", "WATER", "COMPACTION", "DRY", "WET"))
_LONGEST_LABEL = 110
_UNKNOWN = "?"


@dataclass(frozen=True)
class Label:
    """`fields` has more than one name where only the figures can tell which it is, and none if it is unknown."""

    fields: tuple[str, ...]
    unit: Unit | None = None
    corrected: bool = False
    average: bool = False
    text: str = ""

    @property
    def holds(self) -> str:
        return holds(self.fields[0])


@cache
def _data() -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath("vocabulary.toml").read_text("utf-8"))


@cache
def known_fields() -> dict[str, str]:
    """What each field holds: a dimension, or text, date or verdict."""
    return {name: entry["holds"] for entry in _data()["fields"] for name in entry["name"].split("/")}


def holds(field: str) -> str:
    return known_fields()[field]


@cache
def constant_fields() -> frozenset[str]:
    return frozenset(name for entry in _data()["fields"] if entry.get("constant") for name in entry["name"].split("/"))


def _words(text: str) -> tuple[str, ...]:
    plain = "".join(
        c for c in unicodedata.normalize("NFKD", text.replace("º", " ").lower()) if not unicodedata.combining(c)
    )
    initials_joined = re.sub(r"\b(?:[a-z]\.){1,}[a-z]\b\.?", lambda run: run[0].replace(".", "") + " ", plain)
    return tuple(re.findall(r"[^\W_]+|[%+&#]", re.sub(r"['’](d\b)?", "", initials_joined)))


@cache
def _phrases() -> dict[tuple[str, ...], list[str]]:
    return {
        _words(spelling): tokens.split()
        for tokens, listed in _data()["words"].items()
        for spelling in listed.split(",")
    }


@cache
def _sayings() -> dict[tuple[str, ...], str]:
    return {_words(spelling): meaning for meaning, listed in _data()["says"].items() for spelling in listed.split(",")}


@lru_cache(4096)
def says(text: str) -> str | None:
    """pass, fail or summary, if that is all that the text says."""
    words = _words(text) if len(text) < 30 else ()
    if words in _sayings() or not words:
        return _sayings().get(words)
    rest = [word for word in words if word not in _data()["denials"]]
    if len(rest) < len(words) and _sayings().get(tuple(word for word in rest if word not in ("does", "did"))) == "pass":
        return "fail"
    # "Fail - low density", "Re-roll area": the first word decides.
    first = _sayings().get(words[:1]) if len(words[0]) > 3 else None
    return first if first != "summary" and not {"pass", "fail"} <= {_sayings().get((word,)) for word in words} else None


def is_verdict(text: str | None) -> bool:
    """Plainly so, whatever its label. Yes and no could answer anything."""
    return text is not None and (len(text) > 3 or text.upper() == "OK") and says(text) in ("pass", "fail")


@lru_cache(8192)
def tokens_of(text: str) -> frozenset[str]:
    words, phrases = _words(text), _phrases()
    found: set[str] = set()
    at = 0
    while at < len(words):
        size = next((size for size in (4, 3, 2, 1) if words[at : at + size] in phrases), 0)
        found.update(phrases[words[at : at + size]] if size else [_UNKNOWN])
        at += size or 1
    return frozenset(found)


def _without_working(text: str) -> str:
    """Drop a line number in front, and any formula that the label spells out."""
    text = re.sub(r"^\s*\(?(\d{1,2}[a-z]?|[A-Z])[.):-]+\s+|^\s*\d{1,2}\s+(?=[A-Z])", "", text).partition("=")[0]
    for _ in range(2):
        text = re.sub(
            r"[(\[][^()\[\]]*(?:[/*×÷]|\d\s*[-+−]|[-+−]\s*\d|\b[A-Z]\s*[-+−]\s*[A-Z]\b)[^()\[\]]*[)\]]", " ", text
        )
    return re.sub(r"\(\d{1,2}\)\s*[-+−/x×].*", "", text)


@lru_cache(8192)
def classify(text: str, unit: Unit | None = None) -> Label | None:
    """`unit` is one found beside or below the label."""
    if len(text) > _LONGEST_LABEL:
        return None
    bare, own_unit = split_label(text.partition("=")[0])
    unit = own_unit or unit
    tokens = set(tokens_of(_without_working(bare)))
    if not tokens - {_UNKNOWN}:
        return None
    if unit:
        dimension: str | None = unit.dimension
        # "Dry weight, pcf" is a density, whatever it is called.
        tokens -= {"MASS"} if unit.dimension in ("density", "percent") else set()
        tokens |= {_DIMENSION_TOKENS[unit.dimension]} if unit.dimension in _DIMENSION_TOKENS else set()
    else:
        dimension = next((name for name, token in _DIMENSION_TOKENS.items() if token in tokens), None)
    if "BULK" in tokens and dimension == "density":
        tokens.add("DENSITY")
    plain = tokens - {"CORRECTED", "RAW"}
    for entry in _data()["fields"]:
        if entry["holds"] in ("text", "date") and not plain.isdisjoint(_QUANTITIES):
            continue
        if dimension in (None, entry["holds"]) and any(_fits(pattern, plain) for pattern in entry["match"]):
            return Label(tuple(entry["name"].split("/")), unit, "CORRECTED" in tokens, "AVERAGE" in tokens)
    # In "slope (m)" the letter is a symbol.
    return classify(bare) if own_unit and len(own_unit.name) == 1 and own_unit.dimension == "length" else None


def _fits(pattern: str, tokens: set[str]) -> bool:
    if pattern.startswith("="):
        return tokens == set(pattern[1:].split())
    return all(
        term[1:] not in tokens if term.startswith("-") else not tokens.isdisjoint(term.split("|"))
        for term in pattern.split()
    )
