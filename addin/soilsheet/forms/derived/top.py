"""What stays in view at the top of the signed page."""

from collections.abc import Iterator

from soilsheet.forms.derived.wording import Wording
from soilsheet.forms.expressions import (
    Above,
    Case,
    Cell,
    Cells,
    Count,
    Equals,
    Excerpt,
    Expression,
    Figure,
    Length,
    Total,
    Uncalculated,
    all_of,
    blank,
    filled,
    first,
    joined,
    reads,
    spaced,
    when,
)
from soilsheet.forms.kinds import Kind
from soilsheet.forms.lines import Computed, Input, Line, Worded
from soilsheet.standards.acceptance import FAIL, PASS
from soilsheet.standards.checks import CHECK

# What two lines across the page hold.
_LONGEST_STATUS = 215
_COPIED = "This worksheet is a copy, and its results are another's. Start a new form."
_NO_ADDIN = "The add-in is not answering, so nothing is computed. Run: soilsheet addin doctor"


def shown(name: str) -> str:
    """The line that repeats a result at the top."""
    return f"shown_{name}"


def top_lines(wording: Wording) -> Iterator[Line]:
    form = wording.form
    for name in () if wording.each_test else form.headline:
        if source := wording.lines.get(name):
            # Water content is compared to 0.1, so it is shown to 0.1, whatever digits are reported.
            digits = None if source.kind.unit == "%" else source.significant
            copy = when(filled(name), Cell(name))
            yield wording.line(shown(name), source.title, copy, kind=source.kind, significant=digits)
    ids = [Cell(line.name) for line in form.header if line.name in ("test_id", "sheet_id")]
    yield wording.line("running_id", "Record", when(Above(Length(spaced(*ids))), spaced("No.", *ids)), per_trial=False)
    yield from _guard_against_copies(wording)
    yield from _tally(wording) if wording.each_test else _status(wording)


def _guard_against_copies(wording: Wording) -> Iterator[Worded]:
    """A copy of Test alone still reads the original's Working, and would show its verdict."""
    on_test = (line for section in wording.form.sections if section.place == "Test" for line in section.lines)
    typed = (line for line in on_test if isinstance(line, Input) and line.kind.type == "number")
    total = Total(tuple(wording.cells(line, for_test=False) for line in typed))
    yield wording.line("readings_total", "Sum of the readings on Test", total, kind=Kind(), per_trial=False)
    differs = all_of(filled("readings_total"), Equals(total, Cell("readings_total"), wanted=False))
    yield wording.line("copy_warning", "Copied", when(differs, _COPIED), per_trial=False)


def _cannot_compute(wording: Wording) -> list[Case]:
    call = next(line for line in wording.lines.values() if isinstance(line, Computed) and line.calls_python)
    return [(filled("copy_warning"), Cell("copy_warning")), (Uncalculated(Cell(call.name, 0)), _NO_ADDIN)]


def _status(wording: Wording) -> Iterator[Worded]:
    cases = [*_cannot_compute(wording), (filled("fault"), joined("Impossible reading. ", Cell("fault")))]
    cases.append((filled("waiting"), Cell("waiting")))
    look = Above(wording.tally(CHECK, "impossible", "doubt", "departure", every_trial=True))
    otherwise: Expression = first((look, "A check is not met; see the notes."), otherwise="No check has failed.")
    if wording.limits:
        reason = Cell("verdict_reason")
        cases += [
            (
                Above(Length(reason), _LONGEST_STATUS),
                joined(Excerpt(reason, 0, _LONGEST_STATUS - 20), "… See the notes."),
            ),
            (all_of(reads("verdict", PASS), blank("misgivings"), look), spaced(reason, "See the notes.")),
            (filled("verdict_reason"), reason),
        ]
        otherwise = spaced("No limit is given, so there is no verdict.", when(look, "See the notes."))
    yield wording.line("status", "Status", first(*cases, otherwise=otherwise))


def _tally(wording: Wording) -> Iterator[Worded]:
    def count(name: str, word: str) -> Expression:
        return Count((Cells((name,), every_trial=True),), word)

    unjudged = wording.line("no_verdict", "No verdict", when(all_of(filled("in_use"), blank("verdict")), "yes"))
    counts = joined(
        "Tests: ", Figure(count("in_use", "yes"), 0), ".   Pass: ", Figure(count("verdict", PASS), 0),
        ".   Fail: ", Figure(count("verdict", FAIL), 0), ".   No verdict: ", Figure(count("no_verdict", "yes"), 0), ".",
    )  # fmt: skip
    trouble = first(*((filled(name), Cell(name)) for name in ("fault", "waiting", "misgivings")))
    named = joined(Cell("test_label"), ": ", Excerpt(trouble, 0, _LONGEST_STATUS))
    needs_a_look = all_of(filled("in_use"), Above(Length(trouble)))
    prompts = [(filled("prompt", trial), Cell("prompt", trial)) for trial in range(wording.form.trials)]
    none_begun = all_of(*(blank("in_use", trial) for trial in range(wording.form.trials)))
    prompt = first((filled("sheet_fault"), Cell("sheet_fault")), *prompts, (none_begun, "Waiting for the first test."))
    yield unjudged
    yield wording.line("prompt", "What it needs", when(needs_a_look, named))
    yield wording.line("tally", "Verdicts", when(blank("copy_warning"), counts), per_trial=False)
    yield wording.line("status", "Status", first(*_cannot_compute(wording), otherwise=prompt), per_trial=False)
