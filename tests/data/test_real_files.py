"""Publishers' own files, against pandas' reading of them."""

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from jaxmacro import InputError
from jaxmacro.data import DataLog, read
from jaxmacro.data.checks import warn_if_break, warn_if_rates, warn_if_seasonal
from jaxmacro.data.dataset import open_dataset


@pytest.fixture
def downloads(reference):
    return reference / "data" / "downloads"


@pytest.fixture
def euro(reference):
    return reference / "data" / "euro"


def plainly(path):
    return pd.read_csv(path, index_col=0, dtype=str).astype(float).rename(index=str)


def assert_same(table, expected):
    assert_frame_equal(table.rename(index=str), expected, check_names=False, check_exact=True)


def test_every_tidy_file_keeps_its_names_and_numbers(reference):
    paths = [*reference.glob("data/euro/*.csv"), *reference.glob("data/classics/*.csv")]
    not_wide = {"projections", "trade_weights", "smets_wouters2007_mode"}
    assert len(paths) > 40
    for path in (path for path in paths if path.stem not in not_wide):
        assert_same(read(path), plainly(path))


@pytest.mark.parametrize(
    ("download", "where", "tidy"),
    [
        ("eurostat_sdmx_codes_namq_10_gdp.csv.gz", {"unit": "CLV10_MEUR", "s_adj": "SCA"}, "gdp"),
        ("eurostat_tsv_irt_lt_mcby_m.tsv", None, "long_rate"),
    ],
)
def test_downloads_equal_their_tidy_twins(downloads, euro, download, where, tidy):
    expected = plainly(euro / f"{tidy}.csv")
    assert_same(read(downloads / download, where=where).loc["1990":, expected.columns], expected)


def test_the_ecb_portal_file(downloads, euro):
    table = read(downloads / "ecb_portal_gov_debt.csv")
    raw = pd.read_csv(downloads / "ecb_portal_gov_debt.csv", index_col=1).drop(columns="DATE")
    np.testing.assert_allclose(table, raw, rtol=1e-15)
    assert list(table.index.year) == list(raw.index)
    expected = plainly(euro / "government_debt.csv").drop(columns="EA19")
    assert_same(table.loc["1990":, expected.columns], expected)


def test_long_files(downloads):
    labels = downloads / "eurostat_sdmx_labels_namq_10_gdp.csv"
    oecd = downloads / "oecd_stat_MEI_FIN.csv"
    eurostat = pd.read_csv(labels).rename(columns={"TIME_PERIOD": "TIME", "OBS_VALUE": "Value"})
    rates = pd.read_csv(oecd).query("SUBJECT == 'IRLT'").rename(columns={"Country": "geo"})
    for table, raw in ((read(labels), eurostat), (read(oecd, where={"subject": "IRLT"}), rates)):
        assert {len(code) for code in table.columns.drop("EA19", errors="ignore")} == {2}
        assert table.count(axis=0).sum() == raw["Value"].count()
        greece = raw.query("geo == 'Greece'")
        assert list(table["GR"][list(map(pd.Period, greece["TIME"]))]) == list(greece["Value"])


def test_the_old_eurostat_layout(downloads):
    path = downloads / "eurostat_tsv_old_sdg_08_10.tsv"
    with pytest.raises(InputError, match="unit is CLV10_EUR_HAB, CLV_PCH_PRE_HAB"):
        read(path)
    raw = pd.read_csv(path, sep="\t", index_col=0).filter(like="PCH", axis=0)
    expected = raw.map(lambda cell: float(cell.split()[0].replace(":", "nan")))
    np.testing.assert_array_equal(read(path, where={"unit": "CLV_PCH_PRE_HAB"}), expected.T)


def test_fred(downloads):
    raw = pd.read_csv(downloads / "fred_GDPC1.csv", index_col=0, parse_dates=True).to_period("Q")
    assert_frame_equal(read(downloads / "fred_GDPC1.csv"), raw, check_names=False)


@pytest.mark.filterwarnings("ignore:Workbook contains no default style")
def test_the_data_browser_workbook(downloads):
    path = downloads / "eurostat_databrowser_une_rt_a.xlsx"
    options = {"skiprows": 9, "nrows": 22, "index_col": 0, "na_values": ":", "engine": "openpyxl"}
    raw = pd.read_excel(path, "Sheet 1", **options)[1:]
    table = read(path)
    np.testing.assert_array_equal(table, raw.astype(float))
    assert list(table.index.astype(str)) == list(raw.index)
    assert list(table.columns[[0, 1, 9, -1]]) == ["EU27", "EA20", "GR", "TR"]


@pytest.mark.parametrize("window", ["Release", "Conference"])
def test_the_event_study_workbook(downloads, euro, window):
    table = read(downloads / "Dataset_EA-MPD.xlsx", sheet=f"Press {window} Window")
    assert_same(table, plainly(euro / f"surprises_{window.lower()}.csv"))


def test_tables_with_a_further_key(euro):
    raw = pd.read_csv(euro / "projections.csv", dtype={"period": str, "value": str})
    raw = raw.astype({"value": float}).set_index(["vintage", "variable", "period", "country"])
    tables = open_dataset(euro).tables("projections", ["vintage", "variable"])
    found = pd.concat({key: table.rename(index=str) for key, table in tables.items()})
    assert found.stack(future_stack=True).dropna().to_dict() == raw["value"].to_dict()
    weights = read(euro / "trade_weights.csv", where={"country": "Germany"})
    np.testing.assert_allclose(weights.sum(axis=1), 1)
    assert (weights["DE"] == 0).all()


@pytest.mark.parametrize("name", ["gdp", "gdp_nominal", "gdp_world", "gdp_oecd"])
def test_ireland_in_2015_is_the_only_alarm_in_gdp(euro, name):
    log = DataLog()
    for check in (warn_if_seasonal, warn_if_rates, warn_if_break):
        check(read(euro / f"{name}.csv").loc["1995":], name=name, log=log)
    # The OECD's series for Ireland has no such jump.
    expected = [] if name == "gdp_oecd" else [f"{name}: the level jumps for IE in 2015Q1"]
    assert [warning.split(" (")[0] for warning in log.warnings] == expected
    assert all(warning.count("%") == 1 for warning in log.warnings)


def test_unadjusted_gdp_and_inflation_rates_are_noticed(downloads, euro):
    log, where = DataLog(), {"unit": "CLV10_MEUR", "s_adj": "NSA"}
    gdp = read(downloads / "eurostat_sdmx_codes_namq_10_gdp.csv.gz", where=where)
    warn_if_seasonal(gdp[["DE", "FR", "IT", "ES"]], name="gdp", log=log)
    warn_if_rates(read(euro / "hicp_core_yoy.csv")[["EA", "DE", "IT"]], name="core", log=log)
    assert "seasonality in DE, FR, IT, ES," in log.warnings[0]
    assert "EA, DE, IT look like rates" in log.warnings[1]
