"""Run the self-test in an Excel of its own. xlwings is not used, since it ends other Excels as it quits its own."""

from contextlib import suppress
from pathlib import Path

from soilsheet.errors import SoilsheetError
from soilsheet.excel.machine import Machine


def run_in_excel(path: Path, machine: Machine) -> str:
    """Recalculate it and save it: PASS or FAIL."""
    if not machine.has_excel:
        raise SoilsheetError(
            f"{path} was written but not run, because Excel is not installed on this computer. Run the self-test on "
            "the computer that will use the add-in. The .xlsx forms need neither"
        )
    if not machine.addin.is_file():
        raise SoilsheetError(
            f"{path} was written but not run, because the add-in is not installed. Run: soilsheet addin install"
        )
    excel = None
    try:
        from win32com.client import DispatchEx

        excel = DispatchEx("Excel.Application")
        excel.DisplayAlerts = False
        # An Excel started by another program loads nothing from XLSTART.
        excel.Workbooks.Open(str(machine.addin))
        book = excel.Workbooks.Open(str(path.resolve()))
        excel.CalculateFull()
        outcome = book.Names("result").RefersToRange.Value
        book.Save()
        book.Close(False)
    except Exception as problem:  # COM errors share no base class
        raise SoilsheetError(
            f"{path} was written, but Excel did not run it ({problem}). Open Excel, and press Self-test on the "
            "soilsheet tab"
        ) from None
    finally:
        # A file that someone double-clicks meanwhile may open in this Excel, which is then theirs.
        with suppress(Exception):
            if excel and not excel.Visible:
                excel.Quit()
    return "PASS" if outcome == "PASS" else "FAIL"
