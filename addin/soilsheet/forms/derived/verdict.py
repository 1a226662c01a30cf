"""The verdict and its reason, from a form's limits and the weights of its checks."""

from soilsheet.forms.derived.wording import Wording
from soilsheet.forms.expressions import (
    Above,
    Among,
    Case,
    Cell,
    Cells,
    Count,
    Excerpt,
    Expression,
    Trimmed,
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
from soilsheet.forms.kinds import COUNT, TEXT
from soilsheet.forms.lines import Limit, Line, Span, computed, use
from soilsheet.standards import acceptance
from soilsheet.standards.acceptance import FAIL, HIGH, LOW, PASS, UNKNOWN
from soilsheet.standards.checks import CHECK, OK

# What people put in a column that they mean to leave empty.
NOBODY = (
    *("", "-", "--", "---", "–", "—", ".", "?", "0", "n/a", "na", "n.a.", "n.a", "null", "none", "nan", "nil"),
    *("n", "no", "false", "nobody", "no one", "tbd", "tbc", "tba", "unconfirmed", "unknown", "no.", "none.", "#n/a"),
)
_NOT_YET = ("not", "to be", "pending", "awaiting")
MET = "Meets every limit given."
HOW_TO_CONFIRM = "If the figures are right, fill in “Confirmed by”."


def verdict_lines(wording: Wording) -> tuple[Line, ...]:
    if not wording.limits:
        return ()
    line = wording.line
    counted = [
        line(_counted(limit), f"{limit.label}, as counted", _as_counted(wording, limit)) for limit in wording.limits
    ]
    outcomes = Span(tuple(one.name for one in counted))
    barring = [check.note for weight in ("impossible", "doubt") for check in wording.checks(weight)]
    name = Trimmed(Cell("confirmed_by"))
    not_yet = (Among(Excerpt(name, 0, len(opening) + 1), (opening,)) for opening in _NOT_YET)
    confirmer = first((any_of(Among(name, NOBODY), *not_yet), ""), otherwise=name)
    formula = use(acceptance.weighed_verdict, outcomes, "impossible_found", "doubts_found", "confirmer")
    return (
        line("confirmer", "Doubts confirmed by", confirmer),
        line("impossible_found", "Impossible results", wording.tally(CHECK, "impossible"), kind=COUNT),
        line("doubts_found", "Doubts", wording.tally(CHECK, "doubt"), kind=COUNT),
        *counted,
        line("failures", "Limits not met", spaced(*(_failure(wording, limit) for limit in wording.limits))),
        line("unjudged", "Limits not judged", spaced(*(_lacking(wording, limit) for limit in wording.limits))),
        line("misgivings", "What is impossible or in doubt", spaced(*map(Cell, barring), _release())),
        computed("verdict", "Verdict", TEXT, formula, key=True, per_trial=wording.each_test),
        line("verdict_reason", "Reason", _reason(outcomes), internal=False),
        *(
            [
                line(
                    "verdict_brief",
                    "Reason",
                    _brief(wording, outcomes),
                    wide=True,
                    room=66 if wording.form.has_back_page else 93,
                )
            ]
            if wording.each_test
            else []
        ),
    )


def _counted(limit: Limit) -> str:
    return f"counted_{limit.name}"


def _as_counted(wording: Wording, limit: Limit) -> Expression:
    """A limit that is itself in doubt fails nothing, and no limit is judged on a reading that cannot be."""
    cases: list[Case] = [(filled("fault"), UNKNOWN), (blank(limit.name), "")]
    # Water alone can fail a test whose density is still missing, but cannot pass it.
    cases.append((all_of(filled("waiting"), reads(limit.name, OK)), UNKNOWN))
    if doubts := [reads(check.name, CHECK) for check in wording.form.checks if check.unsettles == limit.name]:
        cases.append((all_of(blank("confirmer"), any_of(*doubts)), UNKNOWN))
    return first(*cases, otherwise=Cell(limit.name))


def _failure(wording: Wording, limit: Limit) -> Expression:
    sentences = ((LOW, limit.too_low), (HIGH, limit.too_high))
    return first(*((reads(_counted(limit), word), wording.sentence(text)) for word, text in sentences if text))


def _lacking(wording: Wording, limit: Limit) -> Expression:
    opening = f"{limit.label} cannot be judged"
    cases: list[Case] = [
        (all_of(blank(wording.source(name)), *([filled(once)] if once else [])), f" without {wording.quoted(name)}.")
        for name, once in limit.needs
        if once in ("", *wording.lines)
    ]
    return when(reads(limit.name, UNKNOWN), joined(opening, first(*cases, otherwise=" yet.")))


def _release() -> Expression:
    doubted = Above(Cell("doubts_found"))
    return first(
        (all_of(doubted, filled("confirmer")), joined("Figures confirmed by ", Cell("confirmer"), ".")),
        (Above(Cell("impossible_found")), ""),
        (all_of(doubted, blank("failures")), HOW_TO_CONFIRM),
    )


def _has_limits(outcomes: Span) -> Expression:
    return any_of(*map(filled, outcomes.names))


def _reason(outcomes: Span) -> Expression:
    misgivings, unjudged = Cell("misgivings"), Cell("unjudged")
    return first(
        (filled("fault"), spaced("No verdict.", Cell("fault"))),
        (reads("verdict", FAIL), spaced(Cell("failures"), misgivings, unjudged)),
        (reads("verdict", PASS), spaced(MET, misgivings)),
        (all_of(_has_limits(outcomes), filled("waiting")), spaced("No verdict.", Cell("waiting"))),
        (_has_limits(outcomes), spaced("No verdict.", misgivings, unjudged)),
        (blank("waiting"), misgivings),
    )


def _brief(wording: Wording, outcomes: Span) -> Expression:
    """For a table with a test a row. The notes below it have the sentences."""
    failures = (
        (reads(_counted(limit), word), wording.sentence(text))
        for limit in wording.limits
        for word, text in zip((LOW, HIGH), limit.brief)
        if text
    )
    in_doubt = Above(Cell("doubts_found"))
    return first(
        (blank("in_use"), ""),
        (filled("fault"), "Impossible reading"),
        (filled("waiting"), "Reading missing"),
        (reads("verdict", FAIL), listed("; ", *failures)),
        (reads("verdict", PASS), when(in_doubt, "Doubt confirmed")),
        (Above(Cell("impossible_found")), "Impossible result"),
        (in_doubt, "In doubt: see notes"),
        (Above(Count((Cells(outcomes.names),), UNKNOWN)), "Limit not judged"),
        otherwise="No limit given",
    )
