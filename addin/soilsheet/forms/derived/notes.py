"""The notes of the signed page: failed checks, options in use, blanks taken as none, and checks not made."""

from collections.abc import Iterator
from itertools import groupby, permutations
from typing import TYPE_CHECKING

from soilsheet.forms.derived.faults import awaited
from soilsheet.forms.derived.wording import Wording
from soilsheet.forms.expressions import (
    Above,
    Among,
    Case,
    Cell,
    Cells,
    Excerpt,
    Expression,
    Figure,
    Flowed,
    HasNumber,
    Length,
    all_of,
    any_of,
    blank,
    filled,
    first,
    joined,
    listed,
    reads,
    spaced,
    when,
)
from soilsheet.forms.lines import SEVERITY_OF, Check, Computed, Input, Line, Section, Statement, Weight, Worded
from soilsheet.standards.checks import CHECK, OK

if TYPE_CHECKING:
    from soilsheet.forms.model import Form

_TITLES: dict[Weight, str] = {
    "impossible": "Checks for the impossible: a CHECK here bars a PASS",
    "doubt": "Checks for probable slips: a CHECK here bars a PASS until it is confirmed",
    "departure": "Checks for departures from the standard: the verdict stands",
    "note": "Checks for what is worth knowing",
}
BULLET = "• "
# Few enough for a checker to read one formula.
_ITEMS_A_LINE = 20
# Characters across an upright page and across one on its side, on the safe side.
_LINE_LENGTH, _WIDE_LINE_LENGTH = 112, 165
LINES_OVERLEAF, _LINES_FOR_A_DAY = 13, 8
_MAY_BE_CUT = "THESE NOTES ARE CUT OFF unless they close with “End of notes”: make this row taller.  "


def check_sections(wording: Wording) -> Iterator[Section]:
    for weight, title in _TITLES.items():
        yield Section(title, (*wording.checks(weight, False), *wording.checks(weight, True)), "Working")


def note_lines(wording: Wording) -> tuple[Line, ...]:
    """In the order in which they are printed: the gravest first, and what an option did before a departure."""
    grave = [_note(wording, check) for weight in ("impossible", "doubt") for check in wording.checks(weight)]
    mild = [_note(wording, check) for weight in ("departure", "note") for check in wording.checks(weight)]
    declared = [line for line in wording.lines.values() if isinstance(line, Statement)]
    options = [_stated(wording, line) for line in declared if not line.parts]
    others = [_stated(wording, line) for line in declared if line.parts]
    assumed = list(_assumptions(wording))
    printed = [*grave, *options, *mild, *assumed]
    return (*printed, *others, *_gathered(wording, printed, grave))


def _note(wording: Wording, check: Check) -> Worded:
    clause = wording.form.own_clause(check.clause)
    text = wording.sentence(check.message + (f" ({clause})." if clause else "."))
    if check.unless:
        text = when(Among(Cell(check.unless), (CHECK.lower(),), wanted=False), text)
    return wording.line(check.note, check.label, when(reads(check.name, CHECK), text), per_trial=check.per_trial)


def _stated(wording: Wording, line: Statement) -> Worded:
    def said(template: str, opening: str = "") -> Case:
        names = dict.fromkeys([*map(wording.source, line.given), *wording.named_in(template)])
        absent = (blank(wording.source(name)) for name in line.absent)
        return all_of(*map(filled, names), *absent), wording.sentence(opening + template)

    if line.parts:
        parts = (first(*(said(template, "\n") for template in part)) for part in line.parts)
        return wording.line(
            line.name, line.label, Excerpt(joined(*parts), 1), per_trial=line.per_trial, wide=line.wide, room=line.room
        )
    return wording.line(line.name, line.label, first(said(line.text)), per_trial=line.per_trial, code=line.code)


def _assumptions(wording: Wording) -> Iterator[Worded]:
    """Each is said only once there is a result that rests on it."""
    form = wording.form
    has_result = HasNumber(tuple(wording.cells(wording.lines[name], for_test=False) for name in form.needs))

    def summary(name: str, label: str, opening: str, code: str, cases: list[Case], separator: str) -> Iterator[Worded]:
        if cases:
            some = all_of(has_result, any_of(*(condition for condition, _ in cases)))
            text = when(some, joined(opening, listed(separator, *cases), "."))
            yield wording.line(name, label, text, per_trial=False, code=code)

    nones: list[Case] = []
    for words in dict.fromkeys(line.none_of for line in form.inputs.values() if line.none_of):
        inputs = (line for line in form.inputs.values() if line.none_of == words)
        groups = groupby(inputs, lambda line: line.group or line.name)
        ranges = tuple(wording.cells(*group, for_test=False) for _, group in groups)
        nones.append((HasNumber(ranges, wanted=False), words))
    yield from summary("none_taken", "Blanks", "Left blank, and taken as none: ", "blank-taken-as-none", nones, ", ")
    skipped: list[Case] = [(_not_made(wording, check), _lower(check.label)) for check in form.checks if check.expected]
    opening = "Not checked, for want of readings: "
    yield from summary("unchecked", "Checks not made", opening, "check-not-made", skipped, "; ")
    half_routes: list[Case] = [
        (awaited(wording, line), f"A reading is not used, because {wording.quoted(line.name)} is blank.")
        for line in form.inputs.values()
        if line.once
    ]
    if not wording.each_test and (half_trials := list(_half_trials(wording))):
        yield wording.line("half_trial", "Trials begun", first(*half_trials), per_trial=True)
    if half_routes:
        yield wording.line("unused", "Readings not used", first((filled("waiting"), ""), *half_routes))


def _half_trials(wording: Wording) -> Iterator[Case]:
    for step in (line for line in wording.lines.values() if isinstance(line, Computed) and line.per_trial):
        required = (
            a for a, p in zip(step.arguments, step.equation.parameters) if isinstance(a, str) and not p.optional
        )
        typed = [name for name in required if isinstance(line := wording.lines[name], Input) and line.per_trial]
        for given, lacking in permutations(typed, 2):
            yield all_of(filled(given), blank(lacking)), f"Not used, because {wording.quoted(lacking)} is blank."


def _lower(label: str) -> str:
    return label[0].lower() + label[1:]


def _not_made(wording: Wording, check: Check) -> Expression:
    trials = range(wording.form.trials) if check.per_trial else (None,)
    return all_of(*(blank(check.name, trial) for trial in trials))


def _item(text: Cell, opening: Expression | str = "") -> Expression:
    return when(filled(text.name, text.trial), joined(BULLET, opening, text, "\n"))


def _gathered(wording: Wording, printed: list[Worded], grave: list[Worded]) -> Iterator[Worded]:
    form, line = wording.form, wording.line
    items = [_item(Cell(note.name)) for note in printed if not note.per_trial]
    by_trial = [note for note in printed if note.per_trial]
    if wording.each_test:
        yield from _about_each_test(wording, by_trial)
        labels: list[Expression | str] = [Cell("test_label", trial) for trial in range(form.trials)]
    elif by_trial:
        yield line("trial_notes", "Notes", spaced(*(Cell(note.name) for note in by_trial)), per_trial=True)
        labels = [f"{form.trial_word} {trial + 1}" for trial in range(form.trials)]
    else:
        labels = []
    trial_items = [_item(Cell("trial_notes", trial), joined(label, ": ")) for trial, label in enumerate(labels)]
    if wording.limits and not wording.each_test:
        confirmed = all_of(filled("confirmer"), Above(Cell("doubts_found")))
        items.insert(len(grave), when(confirmed, joined(BULLET, "Figures confirmed by ", Cell("confirmer"), ".\n")))
    met = wording.tally(OK, *SEVERITY_OF, every_trial=True)
    failed = wording.tally(CHECK, *SEVERITY_OF, every_trial=True)
    closing = first(
        (filled("sheet_fault" if wording.each_test else "fault"), ""),
        (Above(failed), joined("Other checks met: ", Figure(met, 0), ".")),
        (Above(met), joined("Checks on the readings and the method: ", Figure(met, 0), " made, and all met.")),
    )
    before = len([note for note in grave if not note.per_trial]) if wording.each_test else len(items)
    items = [*items[:before], *trial_items, *items[before:]]
    parts = [
        line(
            f"notes_part_{number}",
            f"Notes, part {number}",
            joined(*items[start : start + _ITEMS_A_LINE]),
            per_trial=False,
        )
        for number, start in enumerate(range(0, len(items), _ITEMS_A_LINE), 1)
    ]
    yield from parts
    yield line("all_notes", "Notes", joined(*(Cell(part.name) for part in parts), closing), per_trial=False)
    yield from _fitted(wording)


def note_lines_needed(form: "Form") -> int:
    """The room that the signed page keeps for notes. A table of tests leaves little, and goes on overleaf."""
    if form.separate_tests:
        return 4 if form.has_back_page else _LINES_FOR_A_DAY
    return 4 if form.chart else max(4, min(8, len(form.checks) // 3))


def _fitted(wording: Wording) -> Iterator[Worded]:
    """A cell does not grow with what a formula puts in it."""
    room, whole = note_lines_needed(wording.form), Cell("all_notes")
    if not wording.each_test:
        yield wording.line("notes", "Notes", Flowed(whole, room, _LINE_LENGTH))
        return
    if not wording.form.has_back_page:
        yield wording.line("flowed_notes", "Notes, to fit", Flowed(whole, room, _LINE_LENGTH), per_trial=False)
        flowed = Cell("flowed_notes")
        cut: Case = (Above(Length(flowed), room * _LINE_LENGTH), joined(_MAY_BE_CUT, flowed, " End of notes."))
        yield wording.line("notes", "Notes", first(cut, otherwise=flowed), per_trial=False)
        return
    yield wording.line("flowed_notes", "Notes, to fit", Flowed(whole, room - 1, _WIDE_LINE_LENGTH), per_trial=False)
    flowed, fits = Cell("flowed_notes"), room * _WIDE_LINE_LENGTH - 40
    too_long = Above(Length(flowed), fits)
    front = first((too_long, joined(Excerpt(flowed, 0, fits), "… (overleaf)")), otherwise=flowed)
    yield wording.line("notes", "Notes", front, per_trial=False)
    overflows = Above(Length(flowed), LINES_OVERLEAF * _WIDE_LINE_LENGTH)
    in_full = first((overflows, joined(_MAY_BE_CUT, flowed, " End of notes.")), (too_long, flowed))
    yield wording.line("notes_overleaf", "Notes in full", in_full, per_trial=False)


def _about_each_test(wording: Wording, notes: list[Worded]) -> Iterator[Worded]:
    """One paragraph a test. A doubt about the whole sheet is printed once, above them."""
    line, form = wording.line, wording.form
    typed = [one for one in form.inputs.values() if one.per_trial and one.kind.type == "number"]
    readings = HasNumber(tuple(Cells((one.name,)) for one in typed))
    yield line("in_use", "Test is begun", when(any_of(filled("test_id"), readings), "yes"))
    yield line("test_label", "Test", first((filled("test_id"), Cell("test_id")), (filled("in_use"), "Unnumbered")))
    yield line("test_heading", "Test", Cell("test_label"))
    confirmed = all_of(filled("confirmer"), Above(Cell("doubts_found")))
    judged = spaced(
        *(Cell(note.name) for note in notes),
        Cell("unjudged"),
        when(confirmed, joined("Figures confirmed by ", Cell("confirmer"), ".")),
    )
    text = first(
        (blank("in_use"), ""),
        (filled("fault"), Cell("fault")),
        (filled("waiting"), spaced(Cell("waiting"), *(Cell(note.name) for note in notes if not note.code))),
        otherwise=judged,
    )
    yield line("trial_notes", "Notes", text)
