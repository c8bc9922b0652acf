"""One small table in many layouts, and the layouts that must be refused."""

import gzip
from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from jaxmacro import InputError
from jaxmacro.data import DataLog, read
from tests.data.workbooks import workbook, zipped

TABLE = pd.DataFrame(
    {"DE": [1999.5, 2001.0, 2002.0], "GR": [np.nan, 2000.0, 7.25]},
    pd.period_range("2000Q1", periods=3, freq="Q", name="period"),
)
PLAIN = "period,DE,GR\n2000Q1,1999.5,\n2000Q2,2001,2000\n2000Q3,2002,7.25\n"
CELLS = [
    ("DE", "DEU", "Germany", 1, "1999.5"),
    ("DE", "DEU", "Germany", 2, "2001"),
    ("DE", "DEU", "Germany", 3, "2002"),
    ("EL", "GRC", "Greece", 2, "2000"),
    ("EL", "GRC", "Greece", 3, "7.25"),
]


def long(header, row):
    fields = ("geo", "iso", "name", "q", "v")
    rows = (row.format(**dict(zip(fields, cell, strict=True))) for cell in CELLS)
    return "\n".join([header, *rows])


LAYOUTS = {
    "plain": PLAIN,
    "no time heading": PLAIN.replace("period", ""),
    "unknown time heading": PLAIN.replace("period", "Kwartaal"),
    "newest first, time last": "DE,GR,date\n2002,7.25,2000Q3\n2001,2000,2000Q2\n1999.5,,2000Q1",
    "title and footer": f"GDP, levels\nUpdated:,12/12/2024\n\n{PLAIN}\nSource:,Own\nTotal,1,2\n",
    "title, no time heading": "GDP\nUpdated:,12/12/2024\n" + PLAIN.replace("period", ""),
    "periods in the title": "Sample,2000Q1,2000Q3\n" + PLAIN,
    "years in the title": "Years,2000,2001\nReal GDP\n" + PLAIN.replace("period", ""),
    "time last, without a heading": "DE,GR\n1999.5,,2000Q1\n2001,2000,2000Q2\n2002,7.25,2000Q3",
    "units row": PLAIN.replace("GR\n", "GR\n,euro,euro\n"),
    "group row": "Output,Values,\n" + PLAIN,
    "repeated header": PLAIN.replace("2000Q3", "period,DE,GR\n2000Q3"),
    "remarks": PLAIN.replace("\n", ",ok\n").replace("GR,ok", "GR,checked by"),
    "row numbers": ",period,DE,GR\n0,2000Q1,1999.5,\n1,2000Q2,2001,2000\n2,2000Q3,2002,7.25",
    "separator ends data rows": PLAIN.replace("\n", ",\n").replace("GR,", "GR"),
    "year and quarter": "year,quarter,DE,GR\n2000,1,1999.5,\n2000,2,2001,2000\n2000,Q3,2002,7.25",
    "German": (
        "sep=;\nDatum;DE;EL\n31.03.2000;1.999,5;\n30.06.2000;2.001;2.000\n30.09.2000;2.002;7,25"
    ),
    "aligned": "period  DE      GR\n2000Q1  1999.5  NA\n2000Q2  2001    2000\n2000Q3  2002    7.25",
    "across": "country,Q1 2000,Q2 2000,Q3 2000\nGermany,1999.5,2001,2002\nGreece,,2000,7.25",
    "across, backwards": ",2000Q3,2000Q2,2000Q1\nDE,2002,2001,1999.5\nGR,7.25,2000,\nNote: levels",
    "Eurostat TSV": (
        "freq,unit,geo\\TIME_PERIOD\t2000-Q1 \t2000-Q2 \t2000-Q3 \n"
        "Q,EUR,DE\t1999.5 \t2001.000 b\t2002 p\nQ,EUR,EL\t: c\t2000 ep\t7.25 \n"
    ),
    "Eurostat old TSV": (
        "unit,geo\\time\t2000Q3 \t2000Q2 \t2000Q1\n"
        "EUR,DE\t2002 p\t2001 \t1999.5\nEUR,EL\t7.25\t2000\t:"
    ),
    "Eurostat SDMX": long(
        "DATAFLOW,LAST UPDATE,freq,s_adj,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG",
        "ESTAT:X(1.0),01/02/24 23:00:00,Q,CA,{geo},2000-Q{q},{v},p",
    ),
    "Eurostat SDMX, codes and labels": long(
        "DATAFLOW,unit: Unit,geo: Geopolitical entity,TIME_PERIOD: Time,OBS_VALUE",
        'ESTAT:X(1.0),"EUR: Euro, million",{geo}: {name},2000-Q{q},{v}',
    ),
    "OECD Data Explorer": long(
        "STRUCTURE,REF_AREA,Reference area,TIME_PERIOD,Time period,"
        "OBS_VALUE,Observation value,UNIT_MULT",
        "DATAFLOW,{iso},{name},2000-Q{q},,{v},,6",
    ),
    "OECD.Stat": long(
        '"LOCATION","Country","TIME","Time","PowerCode Code","Value","Flags"',
        '"{iso}","{name}","2000-Q{q}","Q{q}-2000","0",{v},',
    ),
    "ECB API": long("KEY,FREQ,REF_AREA,TIME_PERIOD,OBS_VALUE", "X.Q.{geo},Q,{geo},2000-Q{q},{v}"),
    "own long table": long("land,quarter,gdp", "{name},2000Q{q},{v}"),
    "ECB Data Portal": (
        '"DATE","TIME PERIOD","GDP (MNA.Q.DE.B1GQ)","GDP, total (MNA.Q.GR.B1GQ)"\n'
        '"2000-03-31","2000Q1","1999.5",""\n"2000-06-30","2000Q2","2001","2000"\n'
        '"2000-09-30","2000Q3","2002","7.25"'
    ),
    "World Bank": (
        '"Data Source","Indicators",\n\n"Last Updated Date","2024-12-16",\n\n'
        '"Country Name","Country Code","Indicator Code","2000Q1","2000Q2","2000Q3",\n'
        '"Germany","DEU","X","1999.5","2001","2002",\n"Greece","GRC","X","","2000","7.25",\n'
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layout(file, layout):
    assert_frame_equal(read(file(LAYOUTS[layout])), TABLE, check_exact=True)


@pytest.mark.parametrize(
    "content",
    [
        *(
            PLAIN.encode(code)
            for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ),
        *(PLAIN.replace("\n", end) for end in ("\r", "\r\n", "\n \n")),
        *(PLAIN.replace(",", separator) for separator in (";", "\t", "|", " , ")),
        gzip.compress(PLAIN.encode(), mtime=0),
        zipped({"Metadata_x.csv": "notes", "x.csv": PLAIN}),
    ],
    ids=lambda content: None if isinstance(content, str) else content[:4].hex(),
)
def test_encodings_separators_and_packing(file, content):
    assert_frame_equal(read(file(content)), TABLE)


def test_a_legacy_code_page_is_read_with_a_warning_or_as_told(file):
    path = file("period,dług\n2000,1\n".encode("cp1250"))
    with pytest.warns(UserWarning, match="not UTF-8"):
        assert read(path).iat[0, 0] == 1
    assert list(read(path, encoding="cp1250")) == ["dług"]


def test_values_near_2000_are_not_taken_for_years(file):
    table = read(file(",a,b\n1990,2010,2011\n1991,2012,2013\n"))
    assert table.to_dict("list") == {"a": [2010, 2012], "b": [2011, 2013]}


def test_a_skipped_period_becomes_an_empty_row(file):
    assert read(file("period,x\n2000,1\n2002,3\n"))["x"].isna().tolist() == [False, True, False]


def test_what_is_left_out_is_recorded(file):
    log = DataLog()
    read(file("period,x,who\n2000,1,a\n2001,2,b\nTotal,3,\n"), log=log)
    assert log.steps == [
        "table.csv: notes and totals are left out (row 4).",
        "table.csv: the text in who is not used.",
    ]


@pytest.mark.parametrize(
    "frame",
    [
        TABLE,
        TABLE.iloc[::-1],
        TABLE.T,
        TABLE.to_timestamp(),
        TABLE.to_timestamp(how="end").tz_localize("Europe/Berlin"),
        TABLE.set_axis(list(TABLE.index.astype(str))),
        TABLE.reset_index(),
        TABLE.reset_index().melt("period", var_name="country"),
        TABLE.stack(future_stack=True),
        TABLE.convert_dtypes(),
        TABLE.map(str),
        pd.concat({"gdp": TABLE}, axis=1),
    ],
    ids=range(12),
)
def test_dataframes(frame):
    assert_frame_equal(read(frame), TABLE, check_exact=True)


def test_dataframes_with_years_or_without_periods():
    assert str(read(pd.Series([1, 2], [2000, 2001], name="x")).index[-1]) == "2001"
    with pytest.raises(InputError, match="no table of periods"):
        read(TABLE.reset_index(drop=True))
    with pytest.raises(InputError, match="Q-MAR"):
        read(TABLE.set_axis(pd.period_range("2000", periods=3, freq="Q-MAR")))


DATED = [
    [None, "date", "DE", "GR"],
    [None, datetime(2000, 1, 1), 1999.5],
    [None, 36617, "2001", 2000],
    [None, "2000-07-01", 2002, 7.25],
]
DATA_BROWSER_DOWN = [
    ["Last updated:", "12/12/2024 23:00"],
    ["Unit of measure", None, "Euro"],
    ["GEO (Labels)", "Germany", None, "Greece"],
    ["TIME"],
    ["2000-Q1", 1999.5, None, ":"],
    ["2000-Q2", 2001, "p", 2000, "b"],
    ["2000-Q3", 2002, None, 7.25],
    ["Special value"],
    [":", "not available"],
]
DATA_BROWSER_ACROSS = [
    ["Last updated:", "12/12/2024 23:00"],
    ["TIME", "2000-Q1", None, "2000-Q2", None, "2000-Q3"],
    ["GEO (Labels)"],
    ["Germany", 1999.5, None, 2001, "p", 2002, "p"],
    ["Greece", ":", None, 2000, None, 7.25],
    ["Special value"],
    [":", "not available"],
]


@pytest.mark.parametrize("rows", [DATED, DATA_BROWSER_DOWN, DATA_BROWSER_ACROSS])
def test_workbooks(file, rows):
    path = file(workbook(Summary=[["About"], ["Time", "2000"]], Data=rows), "book.xlsx")
    assert_frame_equal(read(path), TABLE, check_exact=True)


def test_several_tables_in_a_workbook_need_the_sheet(file):
    path = file(workbook(One=DATA_BROWSER_DOWN[:6], Two=DATED), "book.xlsx")
    with pytest.raises(InputError, match="2 sheets hold a table: 'One', 'Two'"):
        read(path)
    with pytest.raises(InputError, match="Did you mean 'Two'"):
        read(path, sheet="Twoo")
    assert_frame_equal(read(path, sheet="two"), TABLE)


def test_formulas_without_values_are_not_lost_silently(file):
    with pytest.warns(UserWarning, match="never calculated"):
        read(file(workbook(Data=[["year", "x"], [2000, 1], [2001, "=B2+1"]]), "book.xlsx"))


REFUSED = [
    ("", "is empty"),
    ("period,DE\n", "no rows of data"),
    ("2000Q1,1,2\n2000Q2,3,4\n", "needs a row of headings"),
    ("period,DE\n2000,:\n", "every value is missing"),
    (PLAIN.replace("2000Q1", "2000Q5"), "row 2: '2000Q5' is not a period"),
    (PLAIN.replace("period", "").replace("2000Q1", "200Q1"), "row 2: '200Q1' is not a period"),
    (PLAIN.replace("2000Q2", ""), "row 3: there are numbers but no period"),
    ("country,2000Q1,2000Q2,2000Q5\nDE,1,2,3\n", "row 1: '2000Q5' is not a period"),
    (PLAIN.replace("7.25", "7,25"), "row 4: there are 4 cells, but 3 headings"),
    (PLAIN.replace("1999.5", "1999,5"), "row 2: there are 4 cells, but 3 headings"),
    (PLAIN[:-7], "row 4: there are 2 cells"),
    (PLAIN.replace("GR", ""), "column 3 has numbers but no heading"),
    (PLAIN.replace("2001", '"2001'), "row 3: a quotation mark is unmatched"),
    (PLAIN + "period,GR,DE\n2000Q4,1,2\n", "row 5: .* may start another table"),
    (PLAIN + "period,GR,DE\n2000Q1,1,2\n", "row 5: .* may start another table"),
    ("country,2000,2001\nDE,1,2\ncountry,2002,2003\nFR,3,4\n", "row 3: .* may start another table"),
    ("country,period,value\nDE,2000,1\n,2001,2\n", "row 3: there are numbers but no country"),
    ("<!DOCTYPE html><p>Busy", "web page"),
    ('{"value": 1}', "JSON"),
    (b"\xd0\xcf\x11\xe0\xa1\xb1", "damaged or password-protected"),
    (bytes(range(256)), "null bytes"),
    (gzip.compress(PLAIN.encode(), mtime=0)[:-12], "damaged or cut off"),
    (workbook(Data=DATED)[:-40], "damaged or cut off"),
    (zipped({"xl/workbook.xml": "<"}), "workbook is damaged"),
    (zipped({"a.csv": PLAIN, "b.csv": PLAIN}), r"holds a\.csv, b\.csv"),
]


@pytest.mark.parametrize(("content", "message"), REFUSED, ids=[text for _, text in REFUSED])
def test_refusals_name_the_file_and_the_cause(file, content, message):
    with pytest.raises(InputError, match=rf"^table\.csv.*{message}"):
        read(file(content))


def test_paths_that_are_no_file(tmp_path):
    with pytest.raises(InputError, match="does not exist"):
        read(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="not a regular file"):
        read(tmp_path)
