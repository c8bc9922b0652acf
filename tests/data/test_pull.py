"""`jaxmacro data pull`, against a server on loopback that answers in the publishers' layouts."""

import json
import socket
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime

import numpy as np
import pandas as pd
import pytest

from jaxmacro.data import read
from jaxmacro.data.catalogue import CATALOGUE
from jaxmacro.data.dataset import open_dataset
from jaxmacro.data.download import client
from jaxmacro.data.download.sources import BY_HAND, SOURCES
from tests.data import economy
from tests.data.publishers import EUROSTAT_QUEUED, eurostat_status, reply_to

TRUTH = economy.tables


@pytest.fixture
def pull(server, command, tmp_path):
    return lambda *options: command("data", "pull", tmp_path, *options)


def assert_holds(folder, name, expected, tolerance=1e-9):
    expected = expected.dropna(how="all").sort_index(axis=1)
    found = read(folder / f"{name}.csv").dropna(how="all").sort_index(axis=1)
    pd.testing.assert_frame_equal(found, expected, check_names=False, atol=tolerance, obj=name)


def whole_quarters(months):
    quarters = months.groupby(months.index.asfreq("Q"))
    return quarters.mean().where(quarters.count() == 3)


def month_ends():
    days = TRUTH()["yield_curve_us"][:"2026-11"]
    ends = days.groupby(days.index.asfreq("M")).last()
    ends.loc["2001-07", "us_1m"] = np.nan  # it has one quote in that month
    return ends


def test_every_series_has_a_source_or_a_way_to_get_it():
    assert sorted([*SOURCES, *BY_HAND]) == sorted(CATALOGUE)


def test_an_empty_folder_is_filled(pull, server, tmp_path):
    status, out, _ = pull()
    assert (status, out.count(" saved "), out.count(" by hand ")) == (0, len(SOURCES), len(BY_HAND))
    assert "second source" not in out
    assert {x.name for x in tmp_path.iterdir()} == {"pulled.json", *(f"{x}.csv" for x in SOURCES)}
    truth = TRUTH()
    expected = {name: truth[name] for name in truth.keys() & SOURCES} | {
        "lending_rate": whole_quarters(truth["lending_rate"]),
        "cpi_world_quarterly": whole_quarters(truth["cpi_long"]),
        "short_rate_world": truth["short_rate_world"].rename(columns={"EA20": "EA"}),
        "government_consumption": truth["accounts"],
        "money_market": pd.concat(
            {x: truth[x]["1m"] for x in ("eonia", "estr")}, axis=1, sort=True
        ),
        "surprises_release": economy.surprises("Press Release").to_period("D"),
        "surprises_conference": economy.surprises("Press Conference").to_period("D"),
        "yield_curve_us": month_ends(),
    }
    for name, table in expected.items():
        assert_holds(tmp_path, name, table)
    rounds = open_dataset(tmp_path).tables("projections", ["vintage", "variable"])
    assert (min(rounds)[0], max(rounds)[0]) == ("2002-03", "2026-09")
    june = economy.projections()["G20", "HIC"].loc["2020":]
    np.testing.assert_allclose(rounds["2020-06", "hicp_inflation"][june.columns], june)
    address = json.loads((tmp_path / "pulled.json").read_text())["hicp"]["addresses"][0]
    assert address.endswith("/eurostat/sdmx/2.1/data/prc_hicp_minr/M.I25.TOTAL.?format=SDMX-CSV")
    assert (len(server.requests) - len(set(server.requests)), server.waits) == (0, [])
    assert server.agents.pop("fred").startswith("python-httpx/")
    assert all(agent.startswith("jaxmacro/") for agent in server.agents.values())


@pytest.mark.parametrize("name", [name for name, sources in SOURCES.items() if len(sources) > 1])
def test_a_second_source_gives_the_same_table(pull, server, tmp_path, name):
    pull("--only", name)
    first = read(tmp_path / f"{name}.csv")
    server.script = [(403, "Not today")]
    status, out, _ = pull("--only", name, "--replace")
    assert (status, "second source" in out, "Not today" in out) == (0, True, True)
    differing = {
        "hicp_weights": first[:"2025"],
        "usd_rate": first.drop(columns="EA", errors="ignore"),
        "cpi_world": TRUTH()["cpi_long"],
    }
    assert_holds(tmp_path, name, differing.get(name, first))


def test_the_first_source_takes_over_again_but_the_second_erases_nothing(pull, server):
    server.script = [(403, "")]
    assert "44 columns, from the BIS" in pull("--only", "cpi_world")[1]
    assert "42 columns, from the World Bank" in pull("--only", "cpi_world")[1]
    pull("--only", "usd_rate")
    server.script = [(403, "")]
    assert "from the World Bank: the reply lacks values of EA" in pull("--only", "usd_rate")[1]


def weights(folder, name):
    return pd.read_csv(folder / f"{name}.csv", index_col=["period", "country"])


def test_trade_weights_are_shares_of_exports_and_imports(pull, tmp_path):
    pull("--only", "trade_weights")
    found = weights(tmp_path, "trade_weights")
    assert list(found.index.unique("period")) == list(range(1997, 2026))
    for year in (1997, 2025):  # in 2025 Russia's row comes from its partners' reports
        trade = (economy.flows("trade")[year] + economy.flows("trade")[year].T).fillna(0)
        np.testing.assert_allclose(found.loc[year], trade.div(trade.sum(axis=1), axis=0), atol=1e-9)


def test_banking_links_come_from_whichever_side_reports(pull, tmp_path):
    pull("--only", "financial_weights")
    found, claims = weights(tmp_path, "financial_weights"), economy.flows("claims")[2010]
    assert list(found.index.unique("period")) == list(range(1995, 2026))
    np.testing.assert_allclose(found.sum(axis=1), 1)
    links = claims + claims.T
    for country, one, other in [("DE", "PL", "US"), ("PL", "DE", "US")]:
        row = found.loc[2010, country]
        assert row[one] / row[other] == pytest.approx(links[country][one] / links[country][other])
    assert found.loc[(2010, "PL"), "CZ"] == found.loc[(2010, "PL"), "IT"] == 0
    assert found.loc[(2015, "PL"), "IT"] > 0


def test_the_real_workbook_gives_the_reference_surprises(pull, server, tmp_path, reference):
    server.script = [(200, (reference / "data/downloads/Dataset_EA-MPD.xlsx").read_bytes())]
    pull("--only", "surprises_release,surprises_conference")
    for name in ("surprises_release", "surprises_conference"):
        assert_holds(tmp_path, name, read(reference / f"data/euro/{name}.csv"))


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
    assert status == 0
    assert_holds(tmp_path, "gdp", TRUTH()["gdp"])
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
        status, out, _ = pull("--only", "exports,imports", "--mirror", mirror)
    assert (status, server.waits) == (1, [2, 4, 8])
    assert "no connection" in out
    assert "not tried" in out


def test_eurostats_queue_is_followed(pull, server, tmp_path):
    table = reply_to("/eurostat/sdmx/2.1/data/namq_10_gdp/Q.CLV10_MEUR.SCA.B1GQ.?format=SDMX-CSV")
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
    assert_holds(tmp_path, "gdp", TRUTH()["gdp"])


FAULT = "<S:Fault><faultcode>413</faultcode><faultstring>EXTRACTION_TOO_BIG</faultstring></S:Fault>"
INVALID = '[{"message": [{"id": "120", "key": "Invalid value", "value": "No such indicator"}]}]'
SHORT = "geo,TIME_PERIOD,OBS_VALUE\nDE,2024-Q1,1\nDE,2024-Q2,2\n"
BANKS = "L_POSITION,L_REP_CTY,L_CP_COUNTRY,TIME_PERIOD,OBS_VALUE"
FAILURES = [
    ("gdp", [(413, FAULT)], "HTTP 413: EXTRACTION_TOO_BIG;"),
    ("exports", [(404, "NoResultsFound\x1b")], "HTTP 404: NoResultsFound."),
    ("gdp", [(500, "")] * 4, "Internal Server Error (4 attempts)"),
    ("gdp", [(200, "<html><style>p{}</style><p>Closed &amp; dark</p>")], "table: Closed & dark;"),
    ("gdp", [(200, "")], "it is empty"),
    ("gdp", [(200, SHORT, {"Content-Length": 999})] * 4, "the transfer broke off"),
    ("gdp", [(302, "", {"Location": "/again"})] * 6, "redirects"),
    ("gdp", [(200, SHORT.replace(",2\n", ",two\n"))], "'two' is not a number"),
    ("gdp", [(200, SHORT)], "lacks values of AT, BE"),
    ("gdp", [EUROSTAT_QUEUED, eurostat_status("EXPIRED")], "EXPIRED"),
    ("gdp", [EUROSTAT_QUEUED, *[eurostat_status("PROCESSING")] * 60], "still in Eurostat's queue"),
    ("financial_weights", [(200, SHORT)], "not the table that was expected"),
    ("financial_weights", [(200, f"{BANKS}\nC,DE,FR,2020-Q3,1")], "one value for each pair"),
    ("financial_weights", [(200, f"{BANKS}\nC,DE,FR,2020-Q4,0")], "every country has a partner"),
    ("surprises_release", [(200, b"PK\x03\x04 cut off")], "damaged"),
    ("population", [(200, INVALID)], "No such indicator"),
    ("population", [(200, '[{"pages": 1, "total": 5}, null]')], "0 of 5 observations"),
]


@pytest.mark.parametrize(("series", "script", "message"), FAILURES, ids=[f[2] for f in FAILURES])
def test_a_failure_is_explained_and_damages_nothing(
    pull, server, tmp_path, series, script, message
):
    pull("--only", series)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    server.script, server.refused = list(script), ["/ecb/"]
    status, out, _ = pull("--only", series)
    assert (status, server.script) == (1, [])
    assert message in out
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_silent_server_times_out(pull, server):
    server.script = ["hang"] * 4
    assert "no answer in time; raise --timeout" in pull("--only", "exports", "--timeout", 0.1)[1]


def test_a_silent_first_source_is_asked_only_once(pull, server):
    server.script = ["hang"]
    assert "1 column, from the IMF" in pull("--only", "oil", "--timeout", 2)[1]
    assert not server.waits


def test_an_oversized_reply_is_cut_off(pull, monkeypatch):
    monkeypatch.setattr(client, "LARGEST_REPLY", 50)
    assert "over the limit of 50 bytes" in pull("--only", "exports")[1]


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
