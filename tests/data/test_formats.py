"""Stata, Parquet, MATLAB, OpenDocument and old Excel files, and tables without dates."""

import io
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

from jaxmacro import InputError
from jaxmacro.data import DataLog, read
from jaxmacro.data.dataset import open_dataset
from jaxmacro.data.reading import limits
from tests.data.workbooks import open_document, workbook

OLD_EXCEL = Path(__file__).parent / "cases/old_excel.xls"
TABLE = pd.DataFrame(
    {"output": [100.9, 101.7, np.nan, 103.0], "prices": [0.5, -1.25, 2.0, 3.0]},
    pd.period_range("2001Q3", periods=4, freq="Q", name="period"),
)
UNDATED = TABLE.set_axis(pd.Index([1, 2, 3, 4], name="period"))


def written(write):
    write(buffer := io.BytesIO())
    return buffer.getvalue()


def rows_of(table):
    cells = table.astype(object).where(table.notna(), None).to_numpy().tolist()
    days = table.index.to_timestamp().date
    return [["date", *table], *([day, *row] for day, row in zip(days, cells, strict=True))]


def stata(table, version=118):
    unit = {"Y": "ty", "Q": "tq", "M": "tm"}[table.index.freqstr[0]]
    dated = table.to_timestamp().reset_index()
    options = {"write_index": False, "convert_dates": {"period": unit}, "version": version}
    return written(lambda buffer: dated.to_stata(buffer, **options))


def matlab(variables, **options):
    return written(lambda buffer: scipy.io.savemat(buffer, variables, **options))


def decimal_years(table):
    per_year = {"Y": 1, "Q": 4, "M": 12}[table.index.freqstr[0]]
    return 1970 + table.index.asi8 / per_year


def columns_of(table):
    return {name: values.to_numpy() for name, values in table.items()}


WRITERS = {
    "dta": stata,
    "old.dta": lambda table: stata(table, 114),
    "parquet": lambda table: written(table.to_parquet),
    "ods": lambda table: open_document(rows_of(table)),
    "xlsx": lambda table: workbook(Data=rows_of(table)),
    "mat": lambda table: matlab({"time": decimal_years(table), **columns_of(table), "lags": 4}),
    "struct.mat": lambda table: matlab(
        {"data": {"dates": table.index.astype(str).to_numpy(object), **columns_of(table)}},
        do_compression=True,
    ),
    "matrix.mat": lambda table: matlab(
        {
            "date": [day.toordinal() + 366 for day in table.index.to_timestamp()],
            "y": table.to_numpy(),
            "names": np.array(list(table), object),
        }
    ),
}


@st.composite
def tables(draw):
    start = pd.Period(f"{draw(st.integers(1900, 2100))}-{draw(st.integers(1, 12))}", "M")
    frequency, count = draw(st.sampled_from("YQM")), draw(st.integers(5, 15))
    index = pd.period_range(start.asfreq(frequency), periods=count, name="period")
    cell = st.floats(-1e9, 1e9).map(lambda x: float(f"{x:.15g}")) | st.just(np.nan)
    rows = draw(st.lists(st.tuples(cell, cell), min_size=count - 1, max_size=count - 1))
    return pd.DataFrame([(1.5, 2.5), *rows], index, ["output", "prices"])


@pytest.mark.parametrize("suffix", WRITERS)
@settings(max_examples=15)
@given(table=tables())
def test_a_table_survives_every_format(tmp_path_factory, suffix, table):
    path = tmp_path_factory.getbasetemp() / f"table.{suffix}"
    path.write_bytes(WRITERS[suffix](table))
    assert_frame_equal(read(path), table, check_exact=True)


def test_single_precision_keeps_its_digits(file):
    assert_frame_equal(read(file(stata(TABLE.astype("float32")), "x.dta")), TABLE, check_exact=True)


def test_stata_s_labels_name_the_countries(file):
    panel = pd.DataFrame({"id": pd.Categorical(["France", "Spain"] * 2), "gdp": [1.0, 2, 3, 4]})
    panel["year"] = [2000, 2000, 2001, 2001]
    table = read(file(written(lambda to: panel.to_stata(to, write_index=False)), "x.dta"))
    assert table.to_dict("list") == {"FR": [1, 3], "ES": [2, 4]}


def test_matlab_s_hdf5_format(tmp_path):
    with h5py.File(path := tmp_path / "x.mat", "w", userblock_size=512) as file:
        file["time"], file["y"] = decimal_years(TABLE)[None], TABLE.to_numpy().T
        for name in TABLE:
            file[f"#refs#/{name}"] = np.array([[ord(letter)] for letter in name], "uint16")
            file[f"#refs#/{name}"].attrs["MATLAB_class"] = np.bytes_("char")
        cells = [[file[f"#refs#/{name}"].ref] for name in TABLE]
        file.create_dataset("names", data=cells, dtype=h5py.ref_dtype)
        file["names"].attrs["MATLAB_class"] = np.bytes_("cell")
    with path.open("r+b") as stream:
        stream.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    assert_frame_equal(read(path), TABLE)


def test_what_a_matlab_file_has_besides_is_recorded(file):
    read(file(WRITERS["mat"](TABLE), "x.mat"), log=(log := DataLog()))
    assert "no series of 4 periods: lags" in log.steps[0]


def content_of(suffix):
    return OLD_EXCEL.read_bytes() if suffix == "xls" else WRITERS[suffix](TABLE)


@pytest.mark.parametrize("suffix", [*WRITERS, "xls"])
@pytest.mark.parametrize(("limit", "unit"), [("BINARY_BYTES", "bytes"), ("BINARY_CELLS", "cells")])
def test_limits(file, monkeypatch, suffix, limit, unit):
    monkeypatch.setattr(limits, limit, 5)
    with pytest.raises(InputError, match=f"limit of 5 {unit}"):
        read(file(content_of(suffix), f"x.{suffix}"))


def test_repeated_rows_count_before_they_are_made(file):
    with pytest.raises(InputError, match="limit of 20,000,000 cells"):
        read(file(open_document([[1.0] * 30], repeats=1_000_000), "x.ods"))


@pytest.mark.parametrize("suffix", [*WRITERS, "xls"])
@pytest.mark.parametrize("share", [0.1, 0.5, 0.8])
def test_a_file_that_is_cut_off_is_refused(file, suffix, share):
    content = content_of(suffix)
    with pytest.raises(InputError, match=rf"^x\.{suffix}.*damaged"):
        read(file(content[: int(share * len(content))], f"x.{suffix}"))


def test_a_csv_file_loads_no_library_of_another_format(file):
    path = str(file(TABLE.to_csv()))
    code = f"import sys, jaxmacro as jm; jm.data.read({path!r}); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    libraries = {"openpyxl", "xlrd", "python_calamine", "pyarrow.parquet", "scipy.io", "h5py"}
    assert not libraries & set(loaded.stdout.split())


def test_a_folder_prefers_text_and_takes_any_case(file):
    file(stata(TABLE), "Exports.dta")
    file(stata(2 * TABLE), "oil.dta")
    dataset = open_dataset(file(TABLE.to_csv(), "OIL.csv").parent)
    assert_frame_equal(dataset.table("Oil"), TABLE)
    assert list(dataset.table("EXPORTS", ["Prices"])["Prices"]) == list(TABLE["prices"])
    assert open_dataset({"GDP": TABLE}).has("gdp")


@pytest.mark.parametrize(
    "content",
    [
        TABLE.to_csv(index=False),
        TABLE.reset_index(drop=True).to_csv(),
        UNDATED.to_csv(index_label="obs", sep=";", decimal=","),
        f"Simulated data\n\n{TABLE.to_csv(index=False)}\nSource: ours\n",
        workbook(Data=[row[1:] for row in rows_of(TABLE)]),
        matlab(columns_of(TABLE)),
        TABLE.to_csv(index=False).replace("prices\n", "prices\nbn euro,%\n"),
    ],
    ids=range(7),
)
def test_undated_rows_are_numbered_only_on_request(file, content):
    with pytest.raises(InputError, match='add dates="none"'):
        read(file(content))
    assert_frame_equal(read(file(content), dates="none"), UNDATED)
    assert_frame_equal(open_dataset({"x": file(content)}, needs_dates=False).table("x"), UNDATED)


def test_a_blank_line_in_a_single_undated_column_is_a_gap(file):
    assert_frame_equal(
        read(file("output\n100.9\n101.7\n\n103\n"), dates="none"), UNDATED[["output"]]
    )


def test_an_undated_panel(file):
    path = file("country,period,y\nDE,1,5\nDE,2,6\nDE,3,7\nFR,1,8\nFR,2,9\n")
    table = open_dataset({"y": path}, needs_dates=False).table("y")
    np.testing.assert_array_equal(table[["DE", "FR"]], [[5, 8], [6, 9], [7, np.nan]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("date,y\n160,1\n161,2\n162,3", "no table of periods"),
        ("when,y\nspring,1\nsummer,2", "no table of periods"),
        ("y,c\n1,2\n\n3,4", "row 3: the row is empty"),
        ("y,c\n1,2\ny,c\n3,4", "row 3: .*interrupts"),
        ("country,y,c\nDE,1,2\nDE,2,3\nFR,3,4\nFR,4,5", "country is DE, FR"),
        ("country,y\nDE,1\nDE,2\nFR,3\nFR,4", "country is DE, FR"),
    ],
)
def test_what_may_be_more_than_a_run_of_periods_is_refused(file, text, message):
    with pytest.raises(InputError, match=message):
        open_dataset({"x": file(text)}, needs_dates=False).table("x")
