"""Turn a form's sentence templates into expressions."""

from string import Formatter
from typing import TYPE_CHECKING, Any

from soilsheet.forms.expressions import Cell, Cells, Count, Expression, Figure, HasNumber, joined
from soilsheet.forms.lines import Check, Input, Line, Weight, Worded
from soilsheet.forms.working import pretty_unit

if TYPE_CHECKING:
    from soilsheet.forms.model import Form


class Wording:
    """`each_test` is set where a verdict, a fault and a prompt are for one trial and not for the sheet."""

    def __init__(self, form: "Form") -> None:
        self.form, self.lines, self.each_test = form, form.declared, form.separate_tests
        self.limits = form.limits

    def source(self, name: str) -> str:
        return self.lines[name].source

    def sentence(self, template: str) -> Expression:
        parts: list[Expression | str] = []
        for words, name, style, _ in Formatter().parse(template):
            if words and parts and isinstance(parts[-1], str):
                parts[-1] += words
            else:
                parts.append(words)
            if name:
                unit = self.lines[name].kind.unit
                parts += [self.figure(name, style or ""), f" {pretty_unit(unit)}" if unit and style != "n" else ""]
        return joined(*parts)

    def figure(self, name: str, style: str) -> Expression:
        line, cell = self.lines[name], Cell(self.source(name))
        if line.kind.type == "text" or any(isinstance(option, str) for option in line.kind.choices):
            return cell
        if style.isdigit():
            return Figure(cell, int(style))
        # A typed digit is never hidden.
        if isinstance(line, Input) or line.kind.places is None:
            return Figure(cell, (line.kind.places or 0) + 3, padded=False)
        return Figure(cell, line.kind.places)

    def named_in(self, template: str) -> list[str]:
        return [self.source(name) for _, name, _, _ in Formatter().parse(template) if name]

    def quoted(self, name: str) -> str:
        """A line as a technician would look for it."""
        line = self.lines[name]
        section = next((section for section in self.form.sections if line in section.lines), None)
        title = line.title.removeprefix("Or: ")
        where = f" under “{section.title}”" if section and section.down and not line.per_trial else ""
        on_options = section and section.place == "Options" and isinstance(line, Input) and not line.applied
        return f"“{title[0].upper()}{title[1:]}”{where}{' on Options' if on_options else ''}"

    def checks(self, weight: Weight, per_trial: bool | None = None) -> list[Check]:
        return [c for c in self.form.checks if c.weight == weight and per_trial in (None, c.per_trial)]

    def tally(self, word: str, *weights: Weight, every_trial: bool = False) -> Expression:
        """The checks of one weight lie together on Working, so they are counted as ranges."""
        groups = (self.checks(weight, per_trial) for weight in weights for per_trial in (False, True))
        return Count(tuple(Cells(tuple(c.name for c in group), every_trial) for group in groups if group), word)

    def cells(self, *lines: Line, for_test: bool) -> Cells:
        return Cells(tuple(line.name for line in lines), every_trial=lines[0].per_trial and not for_test)

    def any_given(self, *names: str, wanted: bool = True) -> Expression:
        """Unlike a comparison with empty text, it can take all the trials, and is not stopped by an error."""
        lines = (self.lines[self.source(name)] for name in names)
        return HasNumber(tuple(self.cells(line, for_test=self.each_test) for line in lines), wanted)

    def none_given(self, *names: str) -> Expression:
        return self.any_given(*names, wanted=False)

    def line(self, name: str, label: str, expression: Expression, **options: Any) -> Worded:
        options = {"per_trial": self.each_test, "internal": True} | options
        return Worded(name, label, expression=expression, **options)
