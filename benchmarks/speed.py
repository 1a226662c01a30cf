"""Speed and memory, as ratios measured in one run on one core.

Usage: python benchmarks/speed.py [fill] [scaling] [audit] [foreign] [register]    (default: all)
"""

import csv
import os
import random
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import zlib
from pathlib import Path

import openpyxl
import xlsxwriter

import layouts
import soilsheet
from made_up import make
from soilsheet.forms import get_form
from soilsheet.intake.log import Log, ReadOptions
from soilsheet.workbook.archive import pack, unpack
from soilsheet.workbook.drawing.layout import lay_out

ROOT = Path(__file__).resolve().parent.parent
TEMPLATE = ROOT / "templates" / "si" / "d1556.xlsx"


def seconds(action, repeats=1):
    """The median."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def in_turn(first, second, rounds):
    """The median of each. Taking turns, at equal work, spreads the machine's slow spells over both."""
    times = [(seconds(first), seconds(second)) for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*times)]


def write_log(path, count):
    """The sample log, repeated with new ids and masses."""
    with (ROOT / "workbooks" / "logs" / "sand-cone-log.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    rng = random.Random(count)
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        for number in range(count):
            row = rows[number % len(rows)]
            mass = round(float(row["wet_mass (g)"]) + rng.uniform(-30, 30), 1)
            writer.writerow(row | {"test_id": f"SC-{number}", "retest_of": "", "wet_mass (g)": mass})
    return path


def openpyxl_loop(records, folder):
    places = lay_out(get_form("d1556")).places
    for record in records:
        book = openpyxl.load_workbook(TEMPLATE)
        for name, value in record.pages[0].items():
            sheet, position = places[name].where()
            book[sheet].cell(*position, value)
        book.save(folder / f"{record.id}.xlsx")


def xlsxwriter_loop(records, folder):
    """The same cells, styles, merges, names and validations, drawn afresh each time. It stores no results."""
    book, places = openpyxl.load_workbook(TEMPLATE), lay_out(get_form("d1556")).places
    cells = [(s.title, c) for s in book for row in s for c in row if c.has_style]
    looks = {
        c.style_id: {
            "bold": c.font.b,
            "font_size": c.font.sz,
            "num_format": c.number_format,
            "locked": c.protection.locked,
        }
        for _, c in cells
    }
    cells = [(title, c.row - 1, c.column - 1, c.value, c.style_id) for title, c in cells]
    merges = [
        (s.title, m.min_row - 1, m.min_col - 1, m.max_row - 1, m.max_col - 1)
        for s in book
        for m in s.merged_cells.ranges
    ]
    rules = [(s.title, str(rule.sqref), rule.prompt) for s in book for rule in s.data_validations.dataValidation]

    def loop():
        for record in records:
            with xlsxwriter.Workbook(folder / f"{record.id}.xlsx") as out:
                sheets = {title: out.add_worksheet(title) for title in book.sheetnames}
                formats = {style: out.add_format(look) for style, look in looks.items()}
                for title, *merge in merges:
                    sheets[title].merge_range(*merge, "")
                for title, row, column, value, style in cells:
                    sheets[title].write(row, column, value, formats[style])
                for name, value in record.pages[0].items():
                    title, (row, column) = places[name].where()
                    sheets[title].write(row - 1, column - 1, value)
                for name, defined in book.defined_names.items():
                    out.define_name(name, f"={defined.attr_text}")
                for title, area, prompt in rules:
                    sheets[title].data_validation(area, {"validate": "any", "input_message": prompt})

    return loop


def floor_loop(sample, folder, count):
    """What no way of filling can avoid: compressing the worksheets, which all change, and writing the file."""
    content = sample.read_bytes()
    sheets = [xml for name, xml in unpack(content).items() if re.fullmatch(r"xl/worksheets/\w+\.xml", name)]
    folder.mkdir(exist_ok=True)
    for number in range(count):
        for xml in sheets:
            zlib.compress(xml, 1), zlib.crc32(xml)
        (folder / f"{number}.xlsx").write_bytes(content)


def fill(folder):
    log = write_log(folder / "log.csv", 2000)
    records = list(Log("d1556", log, ReadOptions()).records())[:40]
    for name in ("openpyxl", "xlsxwriter"):
        (folder / name).mkdir()
    usual = seconds(lambda: openpyxl_loop(records, folder / "openpyxl")) / len(records)
    rates = {
        "soilsheet, reading the log included": seconds(lambda: soilsheet.fill("d1556", log, folder / "ours")) / 2000,
        "soilsheet with --template": seconds(lambda: soilsheet.fill("d1556", log, folder / "lab", template=TEMPLATE))
        / 2000,
        "XlsxWriter (no results)": seconds(xlsxwriter_loop(records, folder / "xlsxwriter")) / len(records),
        "openpyxl load, set, save (no results)": usual,
    }
    if shutil.which("soffice"):
        command = [
            "soffice",
            "--headless",
            "--convert-to",
            "xlsx",
            "--outdir",
            folder / "office",
            *(folder / "openpyxl").iterdir(),
        ]
        rates["openpyxl, then LibreOffice"] = usual + seconds(
            lambda: subprocess.run(command, capture_output=True, check=True)
        ) / len(records)
    for name, each in rates.items():
        print(f"fill: {name}: {1 / each:.0f} workbooks/s, {usual / each:.1f}x")
    short, sample = write_log(folder / "short.csv", 500), folder / "ours" / "SC-0.xlsx"
    ours, floor = in_turn(
        lambda: soilsheet.fill("d1556", short, tempfile.mkdtemp(dir=folder)),
        lambda: floor_loop(sample, Path(tempfile.mkdtemp(dir=folder)), 500),
        5,
    )
    print(f"fill: {ours / floor:.1f}x its floor, which is {500 / floor:.0f} workbooks/s")


def scaling(folder):
    """In processes of their own, for their peak memory. The time is of the call alone, without start-up."""
    code = (
        "import re, sys, time, soilsheet; soilsheet.fill; start = time.perf_counter(); "
        "soilsheet.fill('d1556', *sys.argv[1:]); "
        "print(time.perf_counter() - start, re.search(r'VmHWM:\\s*(\\d+)', open('/proc/self/status').read())[1])"
    )
    measured = []
    for count in (2000, 20000):
        command = [sys.executable, "-c", code, write_log(folder / f"{count}.csv", count), folder / str(count)]
        measured.append([float(n) for n in subprocess.run(command, capture_output=True, check=True).stdout.split()])
    (few_time, few_memory), (many_time, many_memory) = measured
    print(f"scaling: ten times the rows: time {many_time / few_time:.1f}x, peak memory {many_memory / few_memory:.2f}x")


def audit(folder):
    files = soilsheet.fill("d1556", write_log(folder / "log.csv", 300), folder / "forms").files
    twice = (
        seconds(lambda: [openpyxl.load_workbook(path, data_only=flag) for path in files[:30] for flag in (False, True)])
        / 30
    )
    ours = seconds(lambda: soilsheet.audit(folder / "forms"), 3) / len(files)
    print(f"audit: {1 / ours:.0f} of our workbooks/s, {twice / ours:.1f}x as fast as loading each twice with openpyxl")


def foreign(folder):
    layout = next(layout for layout in layouts.LAYOUTS if layout.name == "gauge log with percent formats")
    few, many = (make(layout, folder / str(count), 0, False, count).path for count in (2000, 20000))
    soilsheet.audit(few)
    short, long = in_turn(lambda: [len(soilsheet.audit(few)) for _ in range(10)], lambda: soilsheet.audit(many), 5)
    print(f"foreign: a 20,000-row log takes {long:.1f} s, {10 * long / short:.1f}x a 2,000-row one")
    parts = unpack(few.read_bytes())
    empty = "".join(f'<row r="{row}" s="1" customFormat="1"/>' for row in range(3000, 1_048_577)).encode()
    sheet = parts["xl/worksheets/sheet1.xml"].replace(b"</sheetData>", empty + b"</sheetData>")
    (formatted := folder / "formatted.xlsx").write_bytes(pack(parts | {"xl/worksheets/sheet1.xml": sheet}))
    short, padded = in_turn(lambda: soilsheet.audit(few), lambda: soilsheet.audit(formatted), 5)
    print(f"foreign: the 2,000 rows formatted down to row 1,048,576: {padded / short:.2f}x ({padded - short:+.2f} s)")


def register(folder):
    soilsheet.fill("d1556", write_log(folder / "log.csv", 5000), folder / "forms")
    audited = seconds(lambda: soilsheet.audit(folder / "forms"))
    registered = seconds(lambda: soilsheet.register(folder / "forms", folder / "register.xlsx"))
    print(f"register: 5,000 workbooks in {registered:.0f} s, {registered / audited:.2f}x their audit")


if __name__ == "__main__":
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    benchmarks = {run.__name__: run for run in (fill, scaling, audit, foreign, register)}
    for name in sys.argv[1:] or benchmarks:
        with tempfile.TemporaryDirectory() as scratch:
            benchmarks[name](Path(scratch))
