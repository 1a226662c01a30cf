"""Faults planted in our own forms: as written, with rows inserted, and after LibreOffice has saved them again.

Usage: python benchmarks/own_faults.py
"""

import random
import re
import subprocess
import tempfile
from pathlib import Path

import openpyxl
from openpyxl.worksheet.cell_range import MultiCellRange

import soilsheet
from soilsheet.forms import all_forms
from soilsheet.intake.cells import address
from soilsheet.intake.files import open_book
from soilsheet.workbook.archive import pack, unpack
from soilsheet.workbook.filling.splice import SheetXml, Splicer
from soilsheet.workbook.identity import form_of, locate

EXAMPLES = sorted(Path(__file__).resolve().parent.parent.glob("workbooks/examples/*/*.xlsx"))
KINDS = ("typed-over", "altered-formula", "stale-result", "number-as-text")


def with_rows_inserted(path, above, count):
    """As a spreadsheet program does it; openpyxl alone moves the cells and not the references to them."""
    book = openpyxl.load_workbook(path)
    sheet = book.active

    def moved(text, on_test):
        """References to Test are those with its name, and on Test itself those with none."""

        def reference(found):
            if not found[2] or (found[1] or "Test!" * on_test).replace("'", "") != "Test!":
                return found[0]
            cells = re.sub(r"\d+", lambda row: str(int(row[0]) + count * (int(row[0]) >= above)), found[2])
            return (found[1] or "") + cells

        cell = r"\$?[A-Z]{1,2}\$?\d+\b"
        return re.sub(rf""""[^"]*"|(?<![\w.])('?\w+'?!)?({cell}(?::{cell})?)""", reference, text)

    merges = [str(merge) for merge in sheet.merged_cells.ranges]
    for merge in merges:
        sheet.unmerge_cells(merge)
    sheet.insert_rows(above, count)
    for cell in (cell for each in book for row in each for cell in row if cell.data_type == "f"):
        cell.value = moved(cell.value, cell.parent is sheet)
    sheet.merged_cells = MultiCellRange([moved(merge, True) for merge in merges])
    for name in book.defined_names.values():
        name.attr_text = moved(name.attr_text, False)
    return book


def plant(path, kind, rng):
    """The damaged workbook, and the cell at fault."""
    data = path.read_bytes()
    book = open_book(data)
    form = form_of(book)
    (located,) = locate(form, book)
    lines = form.inputs.values() if kind == "number-as-text" else form.steps
    places = (located.places[line.name] for line in lines if line.kind.type == "number")
    cells = ((book.sheet(name), at) for name, area in places for at in area.positions())
    sheet, at = rng.choice([(s, at) for s, at in cells if at in s.cells and isinstance(s.cells[at].value, float)])
    parts, value = unpack(data), sheet.cells[at].value
    xml = SheetXml(parts[sheet.part])
    if kind == "typed-over":
        xml.cells[at[0]][at[1]] = (xml.cell(at)[0], "")
    if kind == "altered-formula":
        xml.set_formula(at, f"({sheet.cells[at].formula})*1.01")
    changed = repr(value) if kind == "number-as-text" else value * 1.01 + 0.001
    return pack(parts | {sheet.part: Splicer(xml, [at]).render({at: changed})}), f"{sheet.name}!{address(at)}"


def score(paths, folder, seeds):
    """Counts of faults planted and found, and every error that should not be there."""
    planted, found, false = 0, 0, []
    for path in paths:
        false += [f"{path.name}: {error.message}" for result in soilsheet.audit(path) for error in result.errors]
        for seed in seeds:
            for kind in KINDS:
                content, cell = plant(path, kind, random.Random(f"{path.name} {kind} {seed}"))
                (damaged := Path(folder, "damaged.xlsx")).write_bytes(content)
                errors = [(error.code, f"{error.sheet}!{error.cell}") for error in soilsheet.audit(damaged)[0].errors]
                planted += 1
                found += (kind, cell) in errors
                false += [f"{path.name}, {kind} at {cell}: {error}" for error in errors if error != (kind, cell)]
    return planted, found, false


def variants(folder, resave):
    """`resave` takes paths through LibreOffice."""
    inserted = [Path(folder, path.name) for path in EXAMPLES]
    for path, target in zip(EXAMPLES, inserted):
        with_rows_inserted(path, 4, 2).save(target)
    return {
        "as written": EXAMPLES,
        "saved by LibreOffice": resave(EXAMPLES),
        "rows inserted, then saved": resave(inserted),
    }


def through_libreoffice(paths):
    out = Path(tempfile.mkdtemp(dir=SCRATCH))
    subprocess.run(
        ["soffice", "--headless", "--convert-to", "xlsx", "--outdir", out, *paths], check=True, capture_output=True
    )
    return [out / path.name for path in paths]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as SCRATCH:
        for name, paths in variants(SCRATCH, through_libreoffice).items():
            planted, found, false = score(paths, SCRATCH, range(5))
            print(
                f"{len(all_forms())} forms, {name}: {found}/{planted} found; {len(false)} false errors",
                *false,
                sep="\n  ",
            )
