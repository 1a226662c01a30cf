"""Make, read and check workbooks."""

import io
import json
import re
import subprocess
from xml.etree import ElementTree

import openpyxl
from openpyxl.drawing.image import Image
from openpyxl.formula import Tokenizer
from PIL import Image as Picture

import soilsheet
from soilsheet.excel.functions import all_functions
from soilsheet.intake.cells import parse_area
from soilsheet.intake.files import open_book
from soilsheet.workbook.archive import unpack


def validate(validator, path):
    return json.loads(subprocess.run([validator, str(path)], capture_output=True, check=False).stdout)["errors"]


def faults_the_validator_misses(content):
    """Duplicate cells, rows out of order, overlapping merges, bad formulas and bad names."""
    faults, parts = [], unpack(content)
    for root in (
        ElementTree.fromstring(xml) for name, xml in parts.items() if re.match(r"xl/worksheets/[^/]+\.xml", name)
    ):
        cells = [parse_area(cell.get("r"))[:2] for cell in root.iterfind(".//{*}c")]
        rows = [int(row.get("r")) for row in root.iterfind(".//{*}row")]
        merged = [at for merge in root.iterfind(".//{*}mergeCell") for at in parse_area(merge.get("ref")).positions()]
        faults += ["order"] * (cells != sorted(set(cells)) or rows != sorted(set(rows)))
        faults += ["merges"] * (len(merged) != len(set(merged)))
        for formula in {f.text for f in root.iterfind(".//{*}f")}:
            depth = deepest = 0
            for token in Tokenizer(f"={formula}").items:
                depth += {"OPEN": 1, "CLOSE": -1}.get(token.subtype, 0)
                deepest = max(deepest, depth)
                if token.subtype == "RANGE" and not parse_area(token.value.rpartition("!")[2]):
                    faults.append(f"operand {token.value}")
                if token.subtype == "TEXT" and len(token.value) > 257:
                    faults.append("long text")
            faults += [f"formula {formula[:40]}"] * (depth != 0 or deepest > 64 or len(formula) > 8192)
    for name, _, target in open_book(content).names:
        legal = re.fullmatch(r"[A-Za-z_][\w.]*", name) and not re.fullmatch(
            r"[a-z]{1,3}\d+|r\d*c?\d*|c\d*", name, re.IGNORECASE
        )
        faults += [f"name {name}"] * (not legal or "#REF" in target or name.upper() in all_functions())
    return faults


def named(path, name, data_only=True):
    book = openpyxl.load_workbook(path, data_only=data_only)
    ((sheet, cell),) = book.defined_names[name].destinations
    return book[sheet][cell.replace("$", "")]


def logo():
    Picture.new("RGB", (40, 20), "navy").save(buffer := io.BytesIO(), "png")
    return Image(buffer)


def found(path, severity="error", **options):
    return [
        (f.cell, f.code)
        for result in soilsheet.audit(path, **options)
        for f in result.findings
        if f.severity == severity
    ]


def saved(tmp_path, rows, name="lab.xlsx", **cells):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for address, value in cells.items():
        book.active[address] = value
    book.save(tmp_path / name)
    return tmp_path / name
