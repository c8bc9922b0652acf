import json
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from jaxmacro.data.countries import EURO_AREA_19, OCA_COUNTRIES, REST_OF_WORLD
from jaxmacro.studies.common.rehearsal import CHECKED

DOWNLOAD = (
    "unit,geo\\time\t2000Q2 \t2000Q1 \n"
    "CLV,EL\t2.5 p\t1 \nCLV,DE\t4 \t: \nCLV,=1+1\t5 \t6 \nCP,EL\t7 \t8 \n"
)


@pytest.fixture
def download(tmp_path):
    (tmp_path / "estat.tsv").write_text(DOWNLOAD)
    return tmp_path / "estat.tsv"


def test_show_prints_csv_and_puts_notes_on_standard_error(command, download):
    status, out, err = command("data", "show", download, "--where", "unit=CLV")
    assert (status, out) == (0, "period,GR,DE,'=1+1\n2000Q1,1,,6\n2000Q2,2.5,4,5\n")
    assert err == "Note: estat.tsv: values with the flags p are used as they stand.\n"


def test_show_takes_several_values_of_a_dimension(command, download):
    filters = ["--where", "unit=CLV", "--where", "geo=DE", "--where", "geo=GR"]
    _, out, err = command("data", "show", download, *filters, "--no-countries", "--quiet")
    assert (out.splitlines()[0], err) == ("period,EL,DE", "")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([], "unit is CLV, CP. Choose one of each, for example with --where unit=CLV."),
        (["--where", "CLV"], "give a dimension and a value"),
        (["--frequency", "weekly"], "frequency cannot be 'weekly'"),
    ],
)
def test_show_refuses_with_one_message(command, download, options, message):
    status, out, err = command("data", "show", download, *options)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_show_loads_no_heavy_library(download):
    script = (
        "import sys; from jaxmacro.cli import app; app(sys.argv[1:], standalone_mode=False); "
        "print({'jax', 'statsmodels', 'httpx', 'openpyxl', 'matplotlib'} & set(sys.modules))"
    )
    arguments = [sys.executable, "-c", script, "data", "show", download, "--where", "unit=CP"]
    assert subprocess.run(arguments, capture_output=True, text=True).stdout.endswith("\nset()\n")


def write_levels(path, countries, **missing):
    index = pd.period_range("2000Q1", "2009Q4", freq="Q", name="period")
    steps = np.random.default_rng(len(countries)).normal(2, 3, (len(index), len(countries)))
    table = pd.DataFrame(500 + steps.cumsum(axis=0), index, list(countries))
    for code, (first, last) in missing.items():
        table.loc[first:last, code] = None
    table.to_csv(path)


def test_check_lists_coverage_gaps_and_what_studies_lack(command, tmp_path):
    write_levels(tmp_path / "gdp.csv", EURO_AREA_19, MT=("2000", "2000"), GR=("2002Q1", "2002Q2"))
    write_levels(tmp_path / "gdp_world.csv", REST_OF_WORLD, RU=("2009", "2009"))
    status, out, _ = command("data", "check", tmp_path)
    assert status == 0
    assert "gdp quarterly 2000Q1 to 2009Q4 19 columns starts late: MT 2001Q1" in " ".join(
        out.split()
    )
    assert "gaps: GR 2002Q1 to 2002Q2\n" in out
    assert "ends early: RU 2008Q4\n" in out
    refusal = command("oca", "--data", tmp_path, "--out", tmp_path / "run")[2]
    assert "GR has no value in 2002Q1" in refusal
    assert f"(jaxmacro oca): cannot run. {refusal.removeprefix('Error: ')}" in out
    assert "--model extended): cannot run. There is no series hicp " in out
    write_levels(tmp_path / "gdp.csv", EURO_AREA_19, MT=("2000", "2000"))
    assert (
        "(jaxmacro oca): ready to run on 2001Q2 to 2008Q4\n"
        in command("data", "check", tmp_path)[1]
    )


def test_check_goes_on_past_an_unreadable_file(command, tmp_path, download):
    write_levels(tmp_path / "gdp.csv", OCA_COUNTRIES)
    download.rename(tmp_path / "gdp_world.tsv")
    status, out, err = command("data", "check", tmp_path)
    assert status == 2
    assert "(jaxmacro oca): cannot run. gdp_world.tsv" in out
    assert 'where = { unit = "CLV" } under [gdp_world] in data.toml' in err


def test_check_of_an_empty_folder_points_to_pull(command, tmp_path):
    assert "jaxmacro data pull" in command("data", "check", tmp_path)[1]


@pytest.mark.slow
def test_the_reference_folder_feeds_every_study(command, reference):
    status, out, _ = command("data", "check", reference / "data" / "euro")
    assert (status, out.count("ready to run")) == (0, len(CHECKED))


def test_oca_runs_from_the_untouched_eurostat_download(command, reference, tmp_path):
    name, folder = "eurostat_sdmx_codes_namq_10_gdp.csv.gz", tmp_path / "data"
    folder.mkdir()
    shutil.copy(reference / "data" / "downloads" / name, folder)
    shutil.copy(reference / "data" / "euro" / "gdp_world.csv", folder)
    (folder / "data.toml").write_text(
        f'[gdp]\nfile = "{name}"\nwhere = {{ unit = "CLV10_MEUR", s_adj = "SCA" }}\n'
    )
    shares = []
    for run, data in (("download", folder), ("tidy", reference / "data" / "euro")):
        options = ["--data", data, "--out", tmp_path / run, "--draws", 100, "--quiet"]
        assert command("oca", *options)[0] == 0
        shares.append(pd.read_csv(tmp_path / run / "tables" / "symmetric_share.csv", index_col=0))
    assert (shares[0].index[-1], tuple(shares[0].columns)) == ("2023Q4", OCA_COUNTRIES)
    pd.testing.assert_frame_equal(*shares)
    inputs = json.loads((tmp_path / "download" / "run.json").read_text())["inputs"]
    assert inputs[0]["source"] == f"{name} (unit=CLV10_MEUR, s_adj=SCA)"
