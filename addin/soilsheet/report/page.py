"""An audit as one self-contained HTML page."""

from html import escape

from soilsheet import __version__
from soilsheet.auditor.files import Audited
from soilsheet.forms.result import Finding
from soilsheet.report.summary import files_worst_first, location, standing, totals, worst_first

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1b1f24; max-width: 78rem; margin: 2rem auto; padding: 0 1rem }
h1 { font-size: 1.5rem; margin: 0 } h2 { font-size: 1.05rem; margin: 2rem 0 .2rem; overflow-wrap: anywhere }
p { margin: .2rem 0 .6rem } small, summary { color: #555 }
table { border-collapse: collapse; width: 100%; table-layout: fixed } details table { width: auto }
th, td { text-align: left; vertical-align: top; padding: .35rem .6rem; border-bottom: 1px solid #d5d9de }
td { overflow-wrap: break-word }
th { background: #eef1f4; font-size: .85rem } tr { break-inside: avoid } th.wide { width: 46% }
code { display: block; margin-top: .2rem; color: #333 }
.error td:first-child { font-weight: 700; color: #a40e0e; border-left: 4px solid }
.warning td:first-child { font-weight: 600; color: #7a5200; border-left: 4px solid }
"""


def audit_page(audited: list[Audited]) -> str:
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Audit of density records</title><style>{_STYLE}</style></head>
<body><h1>Audit of density records</h1><p>{totals(audited)}. <small>soilsheet {__version__}</small></p>
{"".join(map(_section, files_worst_first(audited)))}
</body></html>
"""


def _section(one: Audited) -> str:
    html = f"<h2>{escape(str(one.path))}</h2><p>{standing(one)}</p>"
    if one.findings:
        html += (
            '<table><tr><th>Severity</th><th>Cell</th><th class="wide">Finding and working</th><th>Stated</th>'
            f"<th>Recomputed</th><th>Clause</th></tr>{''.join(map(_row, worst_first(one.findings)))}</table>"
        )
    for table in one.layout:
        rows = "".join(_cells(name, place.cells, place.unit) for name, place in table.fields.items())
        html += (
            f"<details><summary>Cells read from {escape(table.sheet or 'the file')}</summary>"
            f"<table><tr><th>Field</th><th>Cells</th><th>Unit</th></tr>{rows}</table></details>"
        )
    return html + "\n"


def _cells(*texts: str | None) -> str:
    return "<tr>" + "".join(f"<td>{escape(text or '')}</td>" for text in texts) + "</tr>"


def _row(finding: Finding) -> str:
    working = f"<code>{escape(finding.working)}</code>" if finding.working and finding.stated else ""
    figures = "".join(f"<td>{escape(text or '')}</td>" for text in (finding.stated, finding.recomputed, finding.clause))
    return (
        f'<tr class="{finding.severity}"><td>{finding.severity}</td><td>{escape(location(finding))}</td>'
        f"<td>{escape(finding.message)} <small>({finding.code})</small>{working}</td>{figures}</tr>\n"
    )
