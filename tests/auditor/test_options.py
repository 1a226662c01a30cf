"""The options that say how a batch of files is read."""

from datetime import date

import soilsheet
from samples import DATA

LOG = "Ensayo,Fecha,Densidad húmeda (g/cm3),Humedad (%),Densidad seca (g/cm3)\n1,03/04/2026,2.2,10,2\n"


def test_processes_give_the_same_report(run):
    assert run("audit", DATA / "foreign", "--jobs", "2")[:2] == run("audit", DATA / "foreign")[:2]


def test_dates_and_encoding(tmp_path):
    (path := tmp_path / "log.csv").write_bytes(LOG.encode("cp850"))
    dates = [soilsheet.audit(path, dates=order, encoding="cp850")[0]["date"] for order in ("dmy", "mdy")]
    assert dates == [date(2026, 4, 3), date(2026, 3, 4)]
