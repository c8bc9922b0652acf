"""`jaxmacro data pull`, against a server on loopback that answers in the publishers' layouts."""

import json
import socket
import threading
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pytest

from jaxmacro.data.catalogue import CATALOGUE
from jaxmacro.data.dataset import open_dataset
from jaxmacro.data.download import client
from jaxmacro.data.download.sources import BY_HAND, PUBLISHERS, SOURCES
from tests.data.publishers import EUROSTAT_QUEUED, eurostat_status, reply_to


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        url = urlsplit(self.path)
        scripted = self.server.script.pop(0) if self.server.script else None
        if scripted == "hang":
            self.server.finished.wait(5)
            return
        status, body, *headers = scripted or reply_to(url.path, dict(parse_qsl(url.query)))
        self.send_response(status)
        for name, value in ({"Content-Length": len(body.encode())} | dict(*headers)).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body.encode())

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(monkeypatch):
    """Plays its `script` of replies first, then answers as the publishers do."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as http:
        http.requests, http.script, http.waits, http.finished = [], [], [], threading.Event()
        http.address = f"http://127.0.0.1:{http.server_port}"
        for name, publisher in PUBLISHERS.items():
            monkeypatch.setitem(
                PUBLISHERS, name, replace(publisher, address=f"{http.address}/{name}")
            )
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(client, "sleep", http.waits.append)
        threading.Thread(target=http.serve_forever, args=[0.01], daemon=True).start()
        yield http
        http.finished.set()
        http.shutdown()


@pytest.fixture
def pull(server, command, tmp_path):
    return lambda *options: command("data", "pull", tmp_path, *options)


GDP = "period,DE,EA21,GR\n2024Q1,1,3,2\n2024Q2,11,13,12\n"


def test_every_series_has_a_source_or_a_way_to_get_it():
    assert sorted([*SOURCES, *BY_HAND]) == sorted(CATALOGUE)


def test_an_empty_folder_is_filled(pull, server, command, tmp_path):
    status, out, _ = pull()
    assert (status, out.count(" saved "), out.count(" by hand ")) == (0, len(SOURCES), len(BY_HAND))
    assert "Dataset_EA-MPD.xlsx" in out
    files = {path.name: path.read_text() for path in tmp_path.iterdir()}
    assert set(files) == {"pulled.json", *(f"{name}.csv" for name in SOURCES)}
    expected = {
        "gdp": GDP,
        "hicp_weights": "period,DE,GR\n2024,3,4\n2025,13,14\n",
        "usd_per_eur": "period,usd_per_eur\n2024Q1,1\n2024Q2,11\n",
        "lending_rate": "period,DE,EA\n2024Q1,11,12\n",
        "money_market": "period,eonia,estr\n2024-01-02,1,1\n2024-01-03,11,11\n",
        "exports": "period,DE,EA20,OECD\n2024Q1,1,2,3\n2024Q2,11,12,13\n",
        "reer": "period,DE,EA\n2024-01,1,2\n2024-02,11,12\n2024-03,21,22\n",
        "gdp_world": "period,CN,US\n2024Q1,1,2\n2024Q2,11,\n",
        "population": "period,CN,US\n2024,1,2\n2025,11,\n",
        "oil": "period,brent_usd\n2024-01,80.12\n2024-02,83.48\n",
    }
    assert {name: files[f"{name}.csv"] for name in expected} == expected
    assert files["yield_curve.csv"].startswith("period,aaa_3m,aaa_6m,aaa_1y,")
    rounds = open_dataset(tmp_path).tables("projections", ["vintage", "variable"])
    assert {vintage for vintage, _ in rounds} == {"2024-06", "2025-03"}
    assert rounds["2025-03", "hicp_inflation"].to_dict("list") == {"DE": [12], "EA": [21]}
    assert command("data", "check", tmp_path)[0] == 0
    address = json.loads(files["pulled.json"])["hicp"]["addresses"][0]
    assert address.endswith("/eurostat/sdmx/2.1/data/prc_hicp_minr/M.I25.TOTAL.?format=SDMX-CSV")
    assert not server.waits


def test_a_mirror_stands_in_for_the_publishers(pull, server):
    server.script = [(404, "Not here")]
    pull("--only", "reer", "--mirror", f"{server.address}/copy/")
    assert server.requests[0].startswith("/copy/bis/data/dataflow/BIS/WS_EER/1.0/M.R.B.?")


def test_retries_back_off_and_respect_retry_after(pull, server, tmp_path):
    later = format_datetime(datetime.now(UTC) + timedelta(seconds=100), usegmt=True)
    server.script = [
        (502, ""),
        (429, "Slow", {"Retry-After": 30}),
        (503, "", {"Retry-After": later}),
    ]
    status, _, err = pull("--only", "gdp")
    assert (status, (tmp_path / "gdp.csv").read_text()) == (0, GDP)
    assert server.waits[:2] == [2, 30]
    assert 40 < server.waits[2] <= 100
    assert "HTTP 429: Slow; waiting 30 s" in err


def test_a_service_that_asks_for_a_long_wait_is_left_alone(pull, server):
    server.script = [(429, "Too many downloads", {"Retry-After": 3600})]
    status, out, err = pull("--only", "exports,imports,gdp")
    assert (status, len(server.requests), server.waits) == (1, 2, [])
    assert "Too many downloads (try again in 60 minutes)" in out
    assert "not tried, as the OECD is not available" in out
    assert "--only exports,imports\n" in err


def test_a_closed_port_is_given_up_on_once(pull, server):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        mirror = f"http://127.0.0.1:{closed.getsockname()[1]}"
        status, out, _ = pull("--only", "gdp,hicp", "--mirror", mirror)
    assert (status, server.waits) == (1, [2, 4, 8])
    assert "no connection" in out
    assert "not tried" in out


def test_eurostats_queue_is_followed(pull, server, tmp_path):
    table = reply_to(
        "/eurostat/sdmx/2.1/data/namq_10_gdp/Q.CLV10_MEUR.SCA.B1GQ.", {"format": "SDMX-CSV"}
    )
    server.script = [
        EUROSTAT_QUEUED,
        eurostat_status("PROCESSING"),
        eurostat_status("AVAILABLE"),
        table,
    ]
    assert pull("--only", "gdp")[0] == 0
    assert server.requests[-2:] == [
        f"/eurostat/1.0/async/{step}/a1-b2" for step in ("status", "data")
    ]
    assert (tmp_path / "gdp.csv").read_text() == GDP


FAULT = "<S:Fault><faultcode>413</faultcode><faultstring>EXTRACTION_TOO_BIG</faultstring></S:Fault>"
INVALID = '[{"message": [{"id": "120", "key": "Invalid value", "value": "No such indicator"}]}]'
SHORT = "geo,TIME_PERIOD,OBS_VALUE\nDE,2024-Q1,1\nDE,2024-Q2,2\n"
FAILURES = [
    ("gdp", [(413, FAULT)], "HTTP 413: EXTRACTION_TOO_BIG."),
    ("exports", [(404, "NoResultsFound\x1b")], "HTTP 404: NoResultsFound."),
    ("gdp", [(500, "")] * 4, "Internal Server Error (4 attempts)"),
    ("gdp", [(200, "<html><style>p{}</style><p>Closed &amp; dark</p>")], "table: Closed & dark."),
    ("gdp", [(200, "")], "it is empty"),
    ("gdp", [(200, SHORT, {"Content-Length": 999})] * 4, "the transfer broke off"),
    ("gdp", [(302, "", {"Location": "/again"})] * 6, "redirects"),
    ("gdp", [(200, SHORT.replace(",2\n", ",two\n"))], "'two' is not a number"),
    ("gdp", [(200, SHORT)], "lacks values of EA21, GR"),
    ("gdp", [EUROSTAT_QUEUED, eurostat_status("EXPIRED")], "EXPIRED"),
    ("gdp", [EUROSTAT_QUEUED, *[eurostat_status("PROCESSING")] * 60], "still in Eurostat's queue"),
    ("population", [(200, INVALID)], "No such indicator"),
    ("population", [(200, '[{"pages": 1, "total": 5}, null]')], "0 of 5 observations"),
]


@pytest.mark.parametrize(("series", "script", "message"), FAILURES, ids=[f[2] for f in FAILURES])
def test_a_failure_is_explained_and_damages_nothing(
    pull, server, tmp_path, series, script, message
):
    pull("--only", series)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    server.script = list(script)
    status, out, _ = pull("--only", series)
    assert (status, server.script) == (1, [])
    assert message in out
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_silent_server_times_out(pull, server):
    server.script = ["hang"] * 4
    assert "no answer in time; raise --timeout" in pull("--only", "gdp", "--timeout", 0.1)[1]


def test_an_oversized_reply_is_cut_off(pull, monkeypatch):
    monkeypatch.setattr(client, "LARGEST_REPLY", 50)
    assert "over the limit of 50 bytes" in pull("--only", "gdp")[1]


def test_its_own_files_are_refreshed_and_the_users_are_kept(pull, server, tmp_path, file):
    pull("--only", "gdp,hicp")
    edited = file("period,DE\n2000-01,1\n", "hicp.csv")
    file("x", "oil.xlsx")
    file('[reer]\nfile = "bis.csv"', "data.toml")
    status, out, _ = pull("--only", "gdp,hicp,oil,reer")
    assert (status, [line.split()[1] for line in out.splitlines()]) == (0, ["saved", *["kept"] * 3])
    assert edited.read_text() == "period,DE\n2000-01,1\n"
    out = pull("--only", "hicp,oil,reer", "--replace")[1]
    assert [line.split()[1] for line in out.splitlines()] == ["saved", "kept", "kept"]
    assert "2024-01" in edited.read_text()


@pytest.mark.parametrize(
    ("options", "message"),
    [(["--only", "hcip"], "Did you mean 'hicp'"), (["--mirror", "somewhere"], "not an address")],
)
def test_mistaken_options(pull, server, options, message):
    status, _, err = pull(*options)
    assert (status, server.requests) == (2, [])
    assert message in err
