"""Files that hold more than one table's worth: filters, duplicates and limits."""

import gzip
import itertools

import pandas as pd
import pytest

from jaxmacro import InputError
from jaxmacro.data import DataLog, read
from jaxmacro.data.reading import limits

CUBE = "unit,s_adj,geo,TIME_PERIOD,OBS_VALUE\n" + "".join(
    f"{unit},{adjustment},{geo},{year},{value}\n"
    for value, (unit, adjustment, geo, year) in enumerate(
        itertools.product(["CLV", "CP"], ["CA", "SA"], ["DE", "EL"], [2000, 2001])
    )
)


def values(path, **options):
    return read(path, **options).to_dict("list")


def test_the_message_lists_the_choices_and_a_filter_that_works(file):
    with pytest.raises(InputError) as refusal:
        read(file(CUBE))
    assert "unit is CLV, CP; s_adj is CA, SA" in str(refusal.value)
    assert 'where={"unit": "CLV", "s_adj": "CA"}' in str(refusal.value)
    assert values(file(CUBE), where={"unit": "CLV", "s_adj": "CA"}) == {"DE": [0, 1], "GR": [2, 3]}


def test_filters_take_any_case_lists_and_any_spelling_of_a_country(file):
    where = {"UNIT": "cp", "s_adj": "sa", "country": ["Greece"], "period": 2001}
    assert values(file(CUBE), where=where) == {"GR": [15]}


def test_for_one_country_the_remaining_dimension_becomes_the_columns(file):
    assert values(file(CUBE), where={"unit": "CP", "geo": "DE"}) == {"CA": [8, 9], "SA": [12, 13]}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"where": {"units": "CP"}}, "no dimension 'units'. Did you mean 'unit'"),
        ({"where": {"unit": "CLV10"}}, "unit is never 'CLV10'. Did you mean 'CLV'"),
        ({"where": {"geo": ["DE", "FR"]}}, "geo is never 'FR'"),
        ({"where": {"unit": "CP", "geo": "DE"}, "countries": True}, "s_adj is CA, SA"),
        ({"where": "unit=CP"}, "takes names with values"),
        ({"decimal": ";"}, "decimal cannot be ';'"),
        ({"encoding": "rot13"}, "not an encoding"),
        ({"sheet": "Data"}, "not a workbook"),
    ],
)
def test_mistaken_options(file, options, message):
    with pytest.raises(InputError, match=message):
        read(file(CUBE), **options)


def test_units_are_never_spliced_and_a_mix_across_countries_is_flagged(file):
    header = "unit,geo,period,value\n"
    with pytest.raises(InputError, match="unit is I15, I25"):
        read(file(header + "I15,DE,2000,1\nI25,DE,2001,2\nI15,FR,2000,3\n"))
    path = file(header + "I15,DE,2000,1\nI25,FR,2000,3\n")
    with pytest.warns(UserWarning, match="the countries differ in unit"):
        read(path)
    with pytest.raises(InputError, match="no series has unit=I25 and geo=DE"):
        read(path, where={"unit": "I25", "geo": "DE"})


def test_a_panel_is_cut_by_country_or_by_column(file):
    path = file("period,country,r,R\n2000,DE,1,2\n2000,FR,3,4\n")
    assert values(path, where={"country": "FR"}) == {"r": [3], "R": [4]}
    assert values(path, where={"column": "R"}) == {"DE": [2], "FR": [4]}


def test_two_rows_of_headings_form_a_group(file, levels):
    frame = pd.concat({"gdp": levels(), "cpi": levels(seed=1)}, axis=1)
    for source in (frame, file(frame.to_csv())):
        with pytest.raises(InputError, match="group is gdp, cpi"):
            read(source)
        assert read(source, where={"group": "cpi"}).equals(levels(seed=1))


def test_a_filter_on_frequency_settles_mixed_headings(file):
    path = file("freq,geo\\TIME_PERIOD\t2000\t2000-Q1\nA,DE\t4\t:\nQ,DE\t:\t1\n")
    assert values(path, where={"freq": "Q"}) == values(path, frequency="Q") == {"DE": [1]}


def test_an_empty_first_series_is_not_taken_for_headings(file):
    path = file("Country Name,Indicator,2000,2001\nAruba,gdp,,\nGreece,gdp,1,2\nGreece,cpi,3,4\n")
    assert values(path, where={"indicator": "cpi"}) == {"GR": [3, 4]}


def test_duplicate_periods(file):
    path = file("period,DE\n2000,1\n2001,2\n2000,3\n")
    with pytest.raises(InputError, match=r'for 2000, 1 and 3, in rows 2 and 4.*duplicates="last"'):
        read(path)
    assert values(path, duplicates="first") == {"DE": [1, 2]}
    assert values(path, duplicates="last") == {"DE": [3, 2]}


def test_a_country_under_two_names_must_agree(file):
    with pytest.raises(InputError, match=r"GR has two values .* in two columns of row 2"):
        read(file("period,EL,GR\n2000,1,2\n"))
    log = DataLog()
    assert values(file("period,EL,GR\n2000,1,1\n"), log=log) == {"GR": [1]}
    assert "they agree" in log.steps[0]


@pytest.mark.parametrize(
    ("limit", "size", "content"),
    [
        ("FILE_BYTES", 200, CUBE),
        ("FILE_BYTES", 10_000, gzip.compress(CUBE.encode() + b"\n" * 10_000, mtime=0)),
        ("FILE_CELLS", 80, CUBE),
        ("COLUMNS", 4, CUBE),
        ("LINE_BYTES", 100, "period," + "x" * 300),
        ("KEPT_CELLS", 10, CUBE),
        ("KEPT_CELLS", 100, "period,x\n1900,1\n2100,2\n"),
    ],
    ids=range(7),
)
def test_limits_of_text(file, monkeypatch, limit, size, content):
    monkeypatch.setattr(limits, limit, size)
    with pytest.raises(InputError, match=f"limit of {size:,}"):
        read(file(content))


def test_only_selected_values_count_as_kept(file, monkeypatch):
    monkeypatch.setattr(limits, "KEPT_CELLS", 4)
    assert read(file(CUBE), where={"unit": "CP", "s_adj": "SA"}).size == 4


@pytest.mark.parametrize("limit", ["BINARY_BYTES", "BINARY_CELLS"])
def test_limits_of_workbooks(tmp_path, monkeypatch, levels, limit):
    levels().to_timestamp().to_excel(tmp_path / "book.xlsx")
    monkeypatch.setattr(limits, limit, 100)
    with pytest.raises(InputError, match="limit of 100"):
        read(tmp_path / "book.xlsx")
