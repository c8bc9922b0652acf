import gzip
import hashlib

import pytest

from jaxmacro import InputError
from jaxmacro.data.dataset import open_dataset

DOWNLOAD = (
    "unit,geo,TIME_PERIOD,OBS_VALUE\nCLV,EL,2000,1\nCP,EL,2000,2\nCLV,DE,2000,3\nCP,DE,2000,4\n"
)


def test_series_are_found_in_any_format_and_case(tmp_path, file, levels):
    file(gzip.compress(levels().to_csv(sep="\t").encode()), "GDP.TSV.gz")
    levels().to_timestamp().to_excel(tmp_path / "hicp.xlsx")
    for other in ("~$hicp.xlsx", ".hidden.csv", "README.md"):
        file("x", other)
    dataset = open_dataset(tmp_path)
    assert dataset.names() == ["gdp", "hicp"]
    assert dataset.origin("gdp") == "GDP.TSV.gz"
    assert dataset.table("gdp").equals(levels())
    assert dataset.table("hicp", ["GR", "DE"]).equals(levels()[["GR", "DE"]])


def test_settings_point_into_a_download_and_inputs_record_it(tmp_path, file):
    file(DOWNLOAD, "estat.csv")
    file("DATE,GDPC1\n2000-01-01,1\n2000-04-01,2\n", "fred.csv")
    settings = (
        '[gdp]\nfile = "estat.csv"\nwhere = { unit = "CLV" }\n'
        '[gdp_world]\nfile = "fred.csv"\nrename = { GDPC1 = "US" }\n'
    )
    file(settings.encode("utf-8-sig"), "data.toml")
    dataset = open_dataset(tmp_path)
    assert dataset.names() == ["gdp", "gdp_world"]
    assert dataset.table("gdp").to_dict("list") == {"GR": [1], "DE": [3]}
    digest = hashlib.sha256(DOWNLOAD.encode()).hexdigest()
    assert dataset.inputs == [{"series": "gdp", "source": "estat.csv (unit=CLV)", "sha256": digest}]
    assert list(dataset.table("gdp_world")) == ["US"]


def test_a_remedy_is_spelled_for_the_settings_file_and_works_there(tmp_path, file):
    file(DOWNLOAD, "gdp.csv")
    remedy = 'where = { unit = "CLV" }'
    with pytest.raises(InputError, match=rf"{remedy} under \[gdp\] in data.toml"):
        open_dataset(tmp_path).table("gdp")
    file(f"[gdp]\n{remedy}", "data.toml")
    assert open_dataset(tmp_path).table("gdp").shape == (1, 2)


def test_the_catalogue_says_which_series_are_by_country(levels):
    table = levels(columns=["de", "el"])
    dataset = open_dataset({"gdp": table, "oil": table, "own": table})
    assert [list(dataset.table(name)) for name in ("gdp", "oil", "own")] == [
        ["DE", "GR"],
        ["de", "el"],
        ["de", "el"],
    ]


def test_each_opening_has_its_own_record_and_tables_are_copies(levels):
    first = open_dataset({"gdp": levels()}, label="made up", simulated=True)
    table = first.table("gdp")
    table.iloc[:] = 0
    first.log.warn("something")
    second = open_dataset(first)
    assert (second.label, second.simulated) == ("made up", True)
    assert (second.inputs, second.log.warnings) == ([], [])
    assert first.table("gdp").equals(levels())
    changed = open_dataset({"gdp": levels() + 1})
    changed.table("gdp"), second.table("gdp")
    assert first.inputs == second.inputs != changed.inputs


def test_what_is_missing_is_named(tmp_path, file):
    file("period,DE,FR\n2000,1,\n", "gdp.csv")
    file("period,DE\n2000,1\n", "hcip.csv")
    dataset = open_dataset(tmp_path)
    with pytest.raises(InputError, match=r"gdp\.csv has no values for FR, IT; it has DE"):
        dataset.table("gdp", ["DE", "FR", "IT"])
    with pytest.raises(InputError, match=r"no series hicp .* Is 'hcip' meant to be it\? Add hicp"):
        dataset.table("hicp")
    file("x", "gdp.xlsx")
    with pytest.raises(InputError, match=r"several files, gdp\.csv, gdp\.xlsx"):
        open_dataset(tmp_path).table("gdp")
    with pytest.raises(InputError, match="is a file, not a folder"):
        open_dataset(tmp_path / "gdp.csv")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ("[gdp]\nfile = a.csv", "not valid TOML.*line 2"),
        ('file = "a.csv"', "outside a section"),
        ('[gdp]\nfiel = "a.csv"', "Did you mean 'file'"),
        ('[gdp]\nunit = "CLV"', "Filters go inside where"),
        ("[gdp]\nfile = 3", "one file name"),
        ('[gdp]\nfile = "b.csv"', "b.csv does not exist"),
        ('[gdp]\ndates = "european"', r"\[gdp\]: The option dates cannot be"),
        ('[gdp]\nsheet = "Data"', "has no file"),
        ('[gdp]\nfile = "a.csv"\nrename = { IT = "ES" }', "no column 'IT' to rename"),
        ('[gdp]\nfile = "a.csv"\nrename = { DE = "FR" }', "two columns the name FR"),
    ],
)
def test_mistakes_in_the_settings(tmp_path, file, settings, message):
    file("period,DE,FR\n2000,1,2\n", "a.csv")
    file(settings, "data.toml")
    with pytest.raises(InputError, match=message):
        open_dataset(tmp_path).table("gdp")


def test_a_dimension_that_splits_a_table_is_not_called_unused(tmp_path):
    (tmp_path / "weights.csv").write_text("period,country,DE,FR\n2000,DE,0,1\n2000,FR,1,0\n")
    dataset = open_dataset(tmp_path)
    assert list(dataset.tables("weights", by=["country"])) == [("DE",), ("FR",)]
    assert dataset.log.steps == []
