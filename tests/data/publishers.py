"""A server on loopback that answers in the publishers' layouts, with the values of `economy`."""

import io
import json
import threading
from contextlib import contextmanager
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pandas as pd

from tests.data import economy
from tests.data.dataflows import FLOWS, WORLD_BANK, alpha_3, observations

# What asks for CSV, and the columns before and after the dimensions and the observation.
LAYOUTS = {
    "eurostat": (
        "SDMX-CSV",
        {"DATAFLOW": "ESTAT:X(1.0)", "LAST UPDATE": "01/06/26 23:00:00"},
        {"OBS_FLAG": "p", "CONF_STATUS": ""},
    ),
    "ecb": ("csvdata", {"KEY": None}, {}),
    "oecd": ("csvfile", {"DATAFLOW": "OECD:X(1.1)"}, {"OBS_STATUS": "A", "UNIT_MULT": "6"}),
    "bis": ("csv", {}, {}),
    "imf": (
        "application/vnd.sdmx.data+csv;version=1.0.0",
        {"DATAFLOW": "IMF:X(1.0.0)"},
        {"SCALE": ""},
    ),
}
EUROSTAT_QUEUED = (
    200,
    '<env:Envelope xmlns:env="urn:x"><env:Body><ns0:syncResponse><queued><id>a1-b2</id>'
    "<status>SUBMITTED</status></queued></ns0:syncResponse></env:Body></env:Envelope>",
)
_LONGEST_SEGMENT = 260
_US_TERMS = {  # FRED's code, and the Board's
    "us_1m": ("DGS1MO", "RIFLGFCM01_N.B"),
    "us_3m": ("DGS3MO", "RIFLGFCM03_N.B"),
    "us_6m": ("DGS6MO", "RIFLGFCM06_N.B"),
} | {f"us_{n}y": (f"DGS{n}", f"RIFLGFCY{n:02}_N.B") for n in (1, 2, 3, 5, 7, 10, 20, 30)}


def eurostat_status(status):
    inner = f"<ns1:key>a1-b2</ns1:key><ns1:status>{status}</ns1:status>"
    return (
        200,
        f"<env:Envelope><env:Body><ns1:status>{inner}</ns1:status></env:Body></env:Envelope>",
    )


@cache
def reply_to(address, accept=""):
    url = urlsplit(address)
    (_, publisher, *rest), parameters = url.path.split("/"), dict(parse_qsl(url.query))
    if max(map(len, rest), default=0) > _LONGEST_SEGMENT:
        return 400, "Bad Request - Invalid URL"
    if publisher in LAYOUTS:
        return _sdmx(publisher, rest, accept if publisher == "imf" else parameters.get("format"))
    if publisher == "worldbank":
        return 200, _world_bank(rest[1].split(";"), rest[3], parameters)
    files = {
        "/fred/graph/fredgraph.csv": _fred,
        "/fed/datadownload/Output.aspx": _h15,
        "/ecb-site/pub/pdf/annex/Dataset_EA-MPD.xlsx": _event_study,
    }
    return (200, files[url.path](parameters)) if url.path in files else (404, "Not found")


def _sdmx(publisher, path, asked_as):
    names = "/".join(path).replace(",", "/").replace("@", "/").split("/")
    if (flow := next((name for name in names if name in FLOWS), None)) is None:
        return 404, "NoResultsFound"
    dimensions = FLOWS[flow].dimensions.split()
    key = [""] * len(dimensions) if path[-1] == flow else path[-1].split(".")
    if len(key) != len(dimensions):
        return 400, "Wrong number of dimensions"
    expected, before, after = LAYOUTS[publisher]
    if asked_as != expected:
        return 406, "Not acceptable"
    rows = observations(publisher, flow, dict(zip(dimensions, key, strict=True)))
    if rows.empty:
        return 404, "NoResultsFound"
    if publisher == "ecb":
        before = {"KEY": flow + "." + rows[dimensions[0]].str.cat(rows[dimensions[1:]], sep=".")}
    rows = rows.assign(**before, **after)[[*before, *rows, *after]]
    return 200, rows.to_csv(index=False, na_rep="NaN", lineterminator="\r\n")


def _world_bank(countries, indicator, parameters):
    """Every period asked for, newest first and null where there is no value, in pages."""
    name, source = WORLD_BANK[indicator]
    table = economy.tables()[name]
    first, last = (date.replace("M", "-") for date in parameters["date"].split(":"))
    if parameters.get("source") != source or pd.Period(first).freq != table.index.freq:
        return '[{"message": [{"id": "120", "value": "The parameter value is not valid"}]}]'
    table = table.reindex(pd.period_range(first, last, freq=table.index.freq)[::-1])
    table.index = table.index.astype(str).str.replace("-", "M")
    rows = [
        {
            "country": {"id": alpha_3(code) if source else code},
            "countryiso3code": "" if source else alpha_3(code),
            "date": date,
            "value": None if pd.isna(value) else value,
        }
        for code, own in table.items()
        if alpha_3(code) in countries
        for date, value in own.items()
    ]
    page, size = int(parameters["page"]), int(parameters["per_page"])
    summary = {"page": page, "pages": -(-len(rows) // size), "per_page": size, "total": len(rows)}
    return json.dumps([summary, rows[(page - 1) * size : page * size]])


def _fred(parameters):
    """A holiday has its row, with empty cells."""
    if parameters["id"] == "MCOILBRENTEU":
        table = economy.tables()["oil"].set_axis(["MCOILBRENTEU"], axis=1)
    else:
        table = economy.tables()["yield_curve_us"].rename(columns=lambda x: _US_TERMS[x][0])
    return table[parameters["id"].split(",")].to_timestamp().to_csv(index_label="observation_date")


def _h15(parameters):
    table = economy.tables()["yield_curve_us"].rename(columns=lambda x: _US_TERMS[x][1])
    head = {
        "Series Description": "Market yield at {} constant maturity, quoted on investment basis",
        "Unit:": "Percent:_Per_Year",
        "Multiplier:": "1",
        "Currency:": "NA",
        "Unique Identifier: ": "H15/H15/{}",
        "Time Period": "{}",
    }
    lines = ('","'.join([label, *map(cell.format, table)]) for label, cell in head.items())
    return "".join(f'"{line}"\n' for line in lines) + table.to_csv(header=False, na_rep="ND")


def _event_study(parameters):
    """Its dates are text, day first, from December 2023."""
    with pd.ExcelWriter(file := io.BytesIO()) as workbook:
        pd.Series(["Simulated"]).to_excel(workbook, sheet_name="Notes", header=False, index=False)
        for window in ("Press Release", "Press Conference", "Monetary Event"):
            table = economy.surprises(window).reset_index()
            recent = table["date"] >= "2023-12"
            table["date"] = (
                table["date"].astype(object).mask(recent, table["date"].dt.strftime("%d/%m/%Y"))
            )
            table.to_excel(workbook, sheet_name=f"{window} Window", index=False)
    return file.getvalue()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        server.requests.append(self.path)
        server.agents[self.path.split("/")[1]] = self.headers["User-Agent"]
        reply = server.script.pop(0) if server.script else None
        if reply == "hang":
            server.finished.wait(5)
            return
        if any(part in self.path for part in server.refused):
            reply = 403, "Refused"
        status, body, *headers = reply or reply_to(self.path, self.headers["Accept"])
        body = body if isinstance(body, bytes) else body.encode()
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | dict(*headers)).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass


@contextmanager
def serving():
    """It plays its `script` of replies first, and refuses addresses with a part in `refused`."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as http:
        http.requests, http.script, http.refused, http.agents = [], [], [], {}
        http.address, http.finished = f"http://127.0.0.1:{http.server_port}", threading.Event()
        threading.Thread(target=http.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield http
        finally:
            http.finished.set()
            http.shutdown()
