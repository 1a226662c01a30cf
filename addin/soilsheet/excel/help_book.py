"""The ribbon's Help: a workbook, since that is the one thing sure to open."""

from soilsheet import __version__
from soilsheet.excel.functions import all_functions
from soilsheet.report.sheets import new_book, new_sheet, put, put_row
from soilsheet.workbook.archive import saved

_GUIDE = (
    ("New form", "Choose the standard, form and units. Type in the boxed cells; the rest follows. Keep it as .xlsm."),
    (
        "Fill from this table",
        "Writes one form per row of the active sheet. Each heading names a field, with its unit in brackets.",
    ),
    ("Save a macro-free copy", "The same form with plain formulas, for anyone without the add-in."),
    ("Audit this workbook", "Lists findings in a new workbook, with links to their cells. Yours is not changed."),
    ("Register", "Lists every test in a folder of saved records, with failures followed to their retests."),
    ("Recalculate", "Clears #N/A once Python can start, or says why it cannot."),
    ("Self-test", "Calls every function beside its expected value. Save the result as your validation record."),
    ("An empty result", "A reading that it needs is blank. A blank is never taken for zero."),
    ("#NUM! or #VALUE!", "A reading cannot be right, or is text. Look at the lines that the result uses."),
    ("#NAME?", "Macros are not enabled for the workbook, or the add-in is not loaded."),
    ("#N/A", "Python did not start. Recalculate says why."),
)


def help_book() -> bytes:
    book = new_book("help")
    guide = new_sheet(book, "Guide", (26, 100))
    put(guide, 1, 1, f"soilsheet {__version__}", "title")
    for row, entry in enumerate(_GUIDE, 3):
        put_row(guide, row, entry, ("heading", "text"))
    listing = new_sheet(book, "Functions", (40, 50, 70, 26))
    put_row(listing, 1, ("Function", "Gives", "Arguments", "Clauses"), "heading")
    for row, equation in enumerate(all_functions().values(), 2):
        arguments = "\n".join(f"{p.name}{' (optional)' * p.optional}: {p.help}" for p in equation.parameters)
        put_row(listing, row, (equation.udf, equation.summary, arguments, "; ".join(map(str, equation.cites))))
    return saved(book)
