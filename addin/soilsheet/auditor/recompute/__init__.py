"""From a test to a judgement on each of its steps."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from soilsheet.auditor.layout import Test, spread
from soilsheet.auditor.recompute.judgements import Judgement
from soilsheet.auditor.recompute.steps import Setting, Steps
from soilsheet.auditor.recompute.units import Units, units_for
from soilsheet.auditor.recompute.weighings import with_weighings_mended
from soilsheet.auditor.recompute.witnesses import Witnesses
from soilsheet.auditor.worksheets import Workbook

_TESTS_FOR_UNITS, _TESTS_AS_WITNESSES = 5, 200


def recompute(book: Workbook, tests: Sequence[Test]) -> Iterator[Steps]:
    """The tests of one table, one at a time, so that a long log's working is never all in memory."""
    few = spread(tests, _TESTS_FOR_UNITS)

    def fit(units: Units) -> float:
        return sum(_weight(judgement) for test in few for judgement in Steps(test, Setting(book, units)).judgements)

    setting = Setting(book, units_for(spread(tests, _TESTS_AS_WITNESSES), fit))
    # A step that is doubted changes what follows from it, so the tests are then heard again.
    for _ in range(2):
        judged = ((test, Steps(test, setting).judgements) for test in spread(tests, _TESTS_AS_WITNESSES))
        setting = replace(setting, witnesses=(witnesses := Witnesses(book, judged)))
        if witnesses.all_fit:
            break
    return (with_weighings_mended(test, setting) for test in tests)


def _weight(judgement: Judgement) -> float:
    """A known mistake is nearly as good a sign as a right answer, and a result that is far out is a bad one."""
    if judgement.outcome in ("right", "unchecked"):
        return judgement.outcome == "right"
    return 0.6 if judgement.mistake else 0.1 - 0.6 * judgement.distance
