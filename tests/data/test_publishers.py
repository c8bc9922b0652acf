"""Made-up numbers in the layouts of national publishers, data vendors and researchers."""

from datetime import date
from io import StringIO
from itertools import zip_longest
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

from jaxmacro import InputError
from jaxmacro.data import DataLog, read
from jaxmacro.data.dataset import open_dataset
from tests.data.workbooks import workbook, zipped

CASES = Path(__file__).parent / "cases"
FILES = [path for path in sorted(CASES.iterdir()) if path.with_suffix(".expected.csv").exists()]


def printed(text):
    return pd.read_csv(StringIO(text), index_col=0, dtype=str).astype(float)


def assert_reads(path, expected, **options):
    found = read(path, log=(log := DataLog()), **options)
    assert_frame_equal(found.rename(index=str), printed(expected), check_names=False)
    return " ".join(log.steps + log.warnings)


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_data_show_prints_each_case(command, path):
    status, out, _ = command("data", "show", path)
    assert status == 0
    expected = printed(path.with_suffix(".expected.csv").read_text())
    assert_frame_equal(printed(out), expected, check_exact=True)


def test_a_column_called_value_does_not_hide_the_others(command):
    status, _, message = command("data", "show", CASES / "panel_with_value.csv")
    assert (status, "--where column=value" in message) == (2, True)
    volume = "period,DE,FR\n2001Q1,55.1,47.3\n2001Q2,55.8,47.6"
    assert_reads(CASES / "panel_with_value.csv", volume, where={"column": "volume"})


@pytest.mark.parametrize("codes", [("Year Code", 2000, 2001), ("scale", 6, 6), ("spare", "", "")])
def test_codes_beside_the_values_are_no_series(file, codes):
    rows = "country,year,{0},value\nDE,2000,{1},1\nDE,2001,{2},2\nFR,2000,{1},3\nFR,2001,{2},4"
    assert_reads(file(rows.format(*codes)), "period,DE,FR\n2000,1,3\n2001,2,4")


TWO = "period,A,B\n2000-01,1.5,7\n2000-02,2.5,8\n2000-03,3.5,9"
ROWS = "2000-01,1.5,7\n2000-02,2.5,8\n2000-03,3.5,9\n"
FACTS = [
    *("Unit,EUR m,index", "Source,Ours,Theirs", "Release date,30-09-2024,01-10-2024", "Notes,,"),
    *("transform,5,2", ".T1,Jan-1948,Feb-1950", "Start,1990,1991", "Frequency,Monthly,Monthly"),
]
LAYOUTS = {
    "FRED-MD": f"sasdate,A,B\nTransform:,5,2\n{ROWS}",
    "codes without a time heading": f",A,B\ntcode,5,2\n{ROWS}",
    "many facts": f"date,A,B\nUnit,m,%\nSource,x,y\nStart,1990,1991\nScale,3,0\n{ROWS}",
    "distinct units": f",A,B\n,2015=100,in %\n{ROWS}",
    "ONS dataset": (
        "Title,Output,Prices\nCDID,A,B\nPreUnit,£,\nUnit,m,%\nRelease Date,13-11-2024,14-11-2024\n"
        f"Next release,15 January 2025,16 January 2025\nImportant Notes,,\n{ROWS}"
    ),
    "Bundesbank": (
        '"",A,A_FLAGS,B,B_FLAGS\n"",Real output,,Consumer prices,\nDecimals,1,,0,\n'
        "Method,Chained,,Fixed,\nlast update,2025-01-03 10:15:00,,2025-01-04 10:15:00,\n"
        '2000-01,1.5,,7,\n2000-02,2.5,,8,Provisional\n2000-03,3.5,,9,\n"",Comment: revised,,,'
    ),
    "Datastream": (
        "Start,15/01/2000\nEnd,15/03/2000\nFrequency,M\nName,BD GDP,#ERROR,BD CPI\nCode,A,,B\n"
        'CURRENCY,E,,U$\n15/01/2000,1.5,"$$ER: E100,INVALID CODE",7\n15/02/2000,2.5,,8\n'
        "15/03/2000,3.5,,9"
    ),
    "Datastream, a request a series": (
        "Name,A,Name,#ERROR,Name,B\nMAJOR,Y,MAJOR,Y,MAJOR,Y\n"
        '2000-01,1.5,,"$$ER: 4540,NO DATA",2000-03,9\n2000-02,2.5,,,2000-02,8\n'
        "2000-03,3.5,,,2000-01,7"
    ),
    "Haver without dates": (
        "200001 200003,A,B\n.DESC,Output,Prices\n.T1,Jan-1948,Feb-1950\n.NT,900,800\n"
        "200001,1.5,7\n200002,2.5,8\n200003,3.5,9"
    ),
    "starts above the data": f"Series,A,B\nFirst,Jan-1948,Feb-1950\n{ROWS}",
    "INSEE": (
        "Libellé;A;Codes;B;Codes\nidBank;0105;;0106;\nDernière mise à jour;05/02/2025 08:45;;"
        "06/02/2025 08:45;\nPériode;;;;\n2000-03;3.5;P;9;A\n2000-02;2.5;A;8;A\n2000-01;1.5;A;7;A"
    ),
    "Destatis": (
        "Tabelle: 61111-0002\nPreise;;;;;\n;;A;;B;\n;;2020=100;2020=100;in (%);in (%)\n"
        "2000;Januar;1,5;e;7;e\n;Februar;2,5;e;8;e\n;März;3,5;p;9;e\n__________\nStand: 22.11.2024"
    ),
    "Destatis flat": "statistics_code;time;month_code;month_label;label;value\n"
    + "".join(
        f"61111;2000;MONAT0{month};{word};{name};{value}\n"
        for month, word in enumerate(["Januar", "Februar", "März"], 1)
        for name, value in (("A", f"{month},5"), ("B", month + 6))
    ),
    "Destatis across": ";2000;;\n;Januar;Februar;März\nA;1,5;2,5;3,5\nB;7;8;9",
    "year, month and day": "year,month,day,A,B\n2000,1,31,1.5,7\n2000,2,29,2.5,8\n2000,3,31,3.5,9",
    "years with a point": "year,month,A,B\n2000.0,1,1.5,7\n,2,2.5,8\n,3,3.5,9",
    "own dates, with totals": "date,A,date,B\n2000-01,1.5,2000-03,9\n2000-02,2.5,2000-02,8\n"
    "2000-03,3.5,2000-01,7\nTotal,7.5,,24",
    "months as one number": ",A,B\n200001,1.5,7\n200002,2.5,8\n200003,3.5,9",
    "own dates, after each series": "A,date,B,date\n1.5,2000-01,9,2000-03\n2.5,2000-02,8,2000-02\n"
    "3.5,2000-03,7,2000-01",
    "own dates, from pandas": "date,A,date.1,B\n2000-01,1.5,2000-03,9\n2000-02,2.5,2000-02,8\n"
    "2000-03,3.5,2000-01,7",
    "own dates, without headings": ",A,,,B\n2000-01,1.5,,2000-03,9\n2000-02,2.5,,2000-02,8\n"
    "2000-03,3.5,,2000-01,7",
    "own years and months": "year,month,A,year,month,B\n2000,1,1.5,2000,3,9\n2000,2,2.5,2000,2,8\n"
    "2000,3,3.5,2000,1,7",
    "a column of years to help": "date,A,year,B\n2000-01,1.5,2000,7\n2000-02,2.5,2000,8\n"
    "2000-03,3.5,2000,9",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layout(file, layout):
    assert_reads(file(LAYOUTS[layout]), TWO)


def test_insee_s_archive_has_a_description_beside_the_values(file):
    members = {"caractéristiques.csv": "idBank;A", "valeurs_mensuelles.csv": LAYOUTS["INSEE"]}
    assert_reads(file(zipped(members)), TWO)


def test_a_dash_is_zero_only_at_destatis(file):
    rows = ";;A\n2000;1. Quartal;-\n;2. Quartal;x\n;3. Quartal;1,5"
    assert_reads(file(f"Tabelle: 81000-0002\n{rows}"), "period,A\n2000Q1,0\n2000Q2,\n2000Q3,1.5")
    assert read(file(rows.replace("x", ".")))["A"].count() == 1


def test_rows_of_codes_are_recorded(file):
    assert "left out (row 2)" in assert_reads(file(LAYOUTS["FRED-MD"]), TWO)


ADD_IN = [
    ["GDP", None, "CPI"],
    ["lin", "Billions", "lin", "Index"],
    ["Q", "Quarterly", "M", "Monthly"],
    [date(1900, 1, 1), "2000-01-01 to 2000-07-01", date(1900, 1, 1), "2000-02-01 to 2000-05-01"],
    ["Gross product", None, "Consumer prices"],
    ["date", "value", "date", "value"],
    [date(2000, 1, 1), 1, date(2000, 2, 1), 5],
    [date(2000, 4, 1), 2, date(2000, 3, 1), 6],
    [date(2000, 7, 1), 3, date(2000, 4, 1), 7],
    [None, None, date(2000, 5, 1), 8],
]


def test_fred_s_add_in_keeps_each_series_frequency(file):
    path = file(workbook(Data=ADD_IN), "fred.xlsx")
    with pytest.raises(InputError, match=r"monthly .* quarterly|quarterly .* monthly"):
        read(path)
    assert_reads(path, "period,GDP\n2000Q1,1\n2000Q2,2\n2000Q3,3", frequency="Q")
    months = "period,CPI\n2000-02,5\n2000-03,6\n2000-04,7\n2000-05,8"
    assert_reads(path, months, where={"column": "CPI"})
    assert_reads(file(workbook(Data=[row[2:] for row in ADD_IN]), "one.xlsx"), months)


def test_a_series_keeps_its_dates_when_its_neighbour_is_gone(file):
    assert_reads(file("date,date,B\n2000,2005,1\n2001,2006,2"), "period,B\n2005,1\n2006,2")


@given(
    st.lists(st.tuples(st.integers(0, 30), st.integers(4, 9)), min_size=2, max_size=4),
    st.sampled_from(["Y", "Q", "M"]),
    st.sampled_from(["date", "", "Datum", "{}_date"]),
    st.sampled_from([str, lambda period: str(period.start_time.date())]),
    st.sampled_from([[], [""]]),
)
def test_series_side_by_side_keep_their_own_dates(
    tmp_path_factory, spans, frequency, heading, spell, spacer
):
    series, columns = {}, []
    for name, (first, count) in zip(["gdp", "cpi", "oil", "rate"], spans, strict=False):
        periods = pd.period_range("1999", periods=count, freq=frequency, name="period") + first
        series[name] = pd.Series(np.arange(count) + first / 4, periods)
        columns += [[heading.format(name), *map(spell, periods)], [name, *series[name]], spacer]
    rows = zip_longest(*filter(None, columns), fillvalue="")
    path = tmp_path_factory.getbasetemp() / "blocks.csv"
    path.write_text("\n".join(",".join(map(str, row)) for row in rows))
    assert_frame_equal(read(path).dropna(how="all"), pd.DataFrame(series).sort_index())


@given(st.permutations(FACTS), st.integers(0, len(FACTS)), st.sampled_from(["", "date", "Code"]))
def test_no_row_of_metadata_names_a_series(tmp_path_factory, facts, count, corner):
    path = tmp_path_factory.getbasetemp() / "facts.csv"
    path.write_text("\n".join([f"{corner},A,B", *facts[:count], ROWS]))
    assert_reads(path, TWO)


def test_dates_under_another_heading_are_pointed_out(file):
    text = "date,A,released,B\n2000-01,1.5,2000-02,7\n2000-02,2.5,2000-03,8\n2000-03,3.5,2000-04,9"
    assert "'released' holds dates" in assert_reads(file(text), TWO)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("date,A,date,B\n2000,1,2001,2\n2001,1,,3", "row 3: in column 3, there are numbers but no"),
        ("date,A,date,B\n2000,1,2001,2\n2001,1,2002,x", "row 3: in column 'B', 'x' is not a"),
        (f",A,B\n2000-13,1,2\n{ROWS}", "row 2: '2000-13' is not a period"),
        (f",A,B\nJnu 1999,1,2\n{ROWS}", "row 2: 'Jnu 1999' is not a period"),
        (f"date,A,B\nn/a,1,2\n{ROWS}", "row 2: 'n/a' is not a period"),
        (f"date,A,B\nfirst,0.5,6\n{ROWS}", "row 2: 'first' is not a period"),
        (f"date,A,B\nDec,1,2\n{ROWS}", "row 2: 'Dec' is not a period"),
        ("year,season,A\n2000,1,5\n2000,2,6\n2000,3,7", "give it the heading quarter or month"),
    ],
)
def test_refusals(file, text, message):
    with pytest.raises(InputError, match=message):
        read(file(text))


class TestShadowRates:
    MONTHS = (date(2020, 1, 31), date(2020, 2, 29), date(2020, 3, 31))
    RATES = np.array([[1.5, -2.5], [1.25, -2.75], [0.5, -3.0]])

    def krippner(self):
        def sheet(shift):
            rows = zip(self.MONTHS, (self.RATES + shift).tolist(), strict=True)
            top = [[None, "Note: estimates."], [], [None, None, "US SSR", "Euro-area SSR", "G4"]]
            return top + [[at, day, *rates, 0] for at, (day, rates) in enumerate(rows, 1)]

        names = "D. Month-end SSR series", "D. Monthly average SSR series"
        return workbook(**dict(zip(names, (sheet(1), sheet(0)), strict=True)))

    def wu_xia(self, column):
        return workbook(
            Sheet1=[[202001 + at, rate] for at, rate in enumerate(self.RATES[:, column])]
        )

    def assert_found(self, folder, countries=("US", "EA")):
        table = open_dataset(folder).table("shadow_rate", countries)
        assert list(table.index.astype(str)) == ["2020-01", "2020-02", "2020-03"]
        np.testing.assert_array_equal(table, self.RATES[:, : len(countries)])

    @pytest.mark.parametrize("name", ["SSR_Estimates_20200401.xlsx", "shadow_rate.xlsx"])
    def test_krippner_s_workbook(self, file, name):
        self.assert_found(file(self.krippner(), name).parent)

    def test_wu_and_xia_s_files_are_joined(self, file):
        file(self.wu_xia(0), "shadowrate_US.xlsx")
        self.assert_found(folder := file(self.wu_xia(1), "shadowrate_ECB.xlsx").parent)
        (dataset := open_dataset(folder)).table("shadow_rate")
        assert [x["source"] for x in dataset.inputs] == [
            "shadowrate_ECB.xlsx",
            "shadowrate_US.xlsx",
        ]

    def test_the_atlanta_fed_s_workbook(self, file):
        top = [None, "Effective federal funds rate", "Wu-Xia shadow federal funds rate (last day)"]
        rows = [[day, 9, rate] for day, rate in zip(self.MONTHS, self.RATES[:, 0], strict=True)]
        folder = file(workbook(Data=[top, *rows]), "WuXiaShadowRate.xlsx").parent
        self.assert_found(folder, ["US"])
        file(self.wu_xia(0), "shadowrate_US.xlsx")
        with pytest.raises(InputError, match="give US twice"):
            self.assert_found(folder)

    def test_a_file_of_the_series_name_comes_first(self, file):
        file(self.krippner(), "SSR_Estimates_20200401.xlsx")
        folder = file("period,EA\n2020-01,4", "shadow_rate.csv").parent
        assert open_dataset(folder).table("shadow_rate").to_numpy().tolist() == [[4]]
