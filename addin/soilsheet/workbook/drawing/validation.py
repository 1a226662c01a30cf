"""What a cell says before a reading is typed, and what it stops or queries afterwards."""

from openpyxl.worksheet.datavalidation import DataValidation

from soilsheet.forms.kinds import LARGEST
from soilsheet.forms.lines import Input
from soilsheet.forms.working import figure, pretty_unit
from soilsheet.intake.cells import Area, address
from soilsheet.workbook.places import Places


def validation(line: Input, area: Area, places: Places | None = None) -> DataValidation:
    """A figure that cannot be is stopped. One that is only unlikely is queried, since real tests are sometimes odd."""
    kind = line.kind
    rule = DataValidation(
        allow_blank=True, showInputMessage=True, showErrorMessage=kind.type != "text", sqref=str(area)
    )
    wanted, query = "Any text", ""
    if kind.choices:
        rule.type, rule.formula1 = "list", '"' + ",".join(map(figure, kind.choices)) + '"'
        wanted = "Choose from the list" + (", or type another" if kind.type == "text" else "")
    elif kind.type == "date":
        rule.type, rule.operator, rule.formula1, wanted = "date", "greaterThan", "10000", "A date"
    elif kind.type == "number":
        unit = pretty_unit(kind.unit)
        wanted = f"A number in {unit}" if unit else "A number"
        wanted += ", without the % sign: 12.4, not 0.124" if unit == "%" else ""
        low, high = kind.usual or (kind.low, kind.high)
        rule.type, rule.operator = "decimal", "between"
        rule.formula1, rule.formula2 = f"{-LARGEST if low is None else low:.10g}", f"{high or LARGEST:.10g}"
        if kind.usual:
            query = f"It is usually from {low:g} to {high:g}"
        elif kind.limits:
            wanted += f". It must be {pretty_unit(kind.limits)}"
        own = address(area[:2])
        if kind.usual and line.blank_is_none:
            _custom(rule, f"OR({own}=0,AND({own}>={low:g},{own}<={high:g}))")
        elif line.less_than and places:
            other = address(places[line.less_than].area[:2])
            _custom(rule, f'AND(ISNUMBER({own}),{own}>=0,OR({other}="",{own}<={other}))')
            query = "It should not be more than the weighing above it"
    rule.promptTitle, rule.errorTitle = line.column[:32], "Check this reading"
    rule.prompt = f"{line.title}. {wanted}." + (f" ({line.hint})" if line.hint else "")
    rule.error = f"{line.title}. {wanted}." + (f" {query}." if query else "")
    rule.errorStyle = "warning" if query else "stop"
    return rule


def _custom(rule: DataValidation, formula: str) -> None:
    rule.type, rule.operator, rule.formula1, rule.formula2 = "custom", None, formula, None
