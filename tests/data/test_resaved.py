"""However a table is saved again, it reads the same; however it is damaged, nothing crashes."""

import csv
import io

import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

from jaxmacro import InputError
from jaxmacro.data import DataLog, read
from jaxmacro.data.safe_csv import escape_cell, unescape_cell
from jaxmacro.data.writer import to_csv

HEADINGS = [
    ["DE", "GR", "GB", "EA19"],
    ["de", "el", "uk", "ea19"],
    ["DEU", "GRC", "GBR", "EA19"],
    ["Germany ", "Greece", "United Kingdom", "Euro area - 19 countries  (2015-2022)"],
]
LABELS = {
    "Q": ["%YQ%q", "%Y-Q%q", "Q%q %Y", "%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y"],
    "M": ["%Y-%m", "%YM%m", "%b %Y", "%b-%y", "%Y-%m-%d", "%d/%m/%Y"],
    "Y": ["%Y", "%Y-%m-%d"],
}


@st.composite
def saved_tables(draw):
    def pick(*choices):
        return draw(st.sampled_from(choices))

    frequency, random = pick(*LABELS), np.random.default_rng(draw(st.integers(0, 99)))
    index = pd.period_range("1998", periods=14, freq=frequency, name="period")
    table = pd.DataFrame(random.uniform(*pick((-9, 9), (1990, 2020)), (14, 4)), index, HEADINGS[0])
    table = table.round(places := pick(1, 2)).mask(np.tri(14, 4, -11, dtype=bool)[::-1])

    marks, missing = pick(".", ".,", ",", ",.", ",\xa0"), pick("", ":", "NA", "..")
    locale = {ord("."): marks[0], ord(","): marks[1:]}
    texts = table.map(lambda v: missing if np.isnan(v) else f"{v:,.{places}f}".translate(locale))
    texts.index, texts.columns = index.strftime(pick(*LABELS[frequency])), pick(*HEADINGS)
    texts = texts.iloc[:: pick(1, -1)]
    shape, corner = pick("down", "across", "long"), pick("", "period", "DATE ")
    if shape == "long":
        rows = [
            ["geo", corner, "value"],
            *([geo, at, v] for (geo, at), v in texts.unstack().items()),
        ]
    else:
        texts = texts.T if shape == "across" else texts
        rows = [[corner, *texts.columns], *map(list, texts.itertuples())]
    above = pick([], [["Output, real"], []], [["Updated", "2024-05-29"]])
    below = pick([], [[], ["Source: own figures"]])
    buffer = io.StringIO()
    quoting = pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
    dialect = {"delimiter": pick(*",;\t|"), "lineterminator": pick("\n", "\r\n", "\r")}
    csv.writer(buffer, quoting=quoting, **dialect).writerows([*above, *rows, *below])
    return table, buffer.getvalue().encode(pick("utf-8", "utf-8-sig", "utf-16", "cp1252"))


def read_bytes(folder, content):
    (folder / "table.csv").write_bytes(content)
    return read(folder / "table.csv", log=DataLog())


@settings(max_examples=400)
@given(saved_tables())
def test_a_resaved_table_is_the_same(tmp_path_factory, saved):
    table, content = saved
    found = read_bytes(tmp_path_factory.getbasetemp(), content)
    assert_frame_equal(found[table.columns], table, check_exact=True)


@settings(max_examples=300)
@given(saved_tables(), st.integers(0, 400), st.integers(0, 30), st.text(',;"\n\t\\Q0:', max_size=4))
def test_a_damaged_file_gives_a_table_or_a_message(tmp_path_factory, saved, at, cut, inserted):
    content = saved[1][:at] + inserted.encode() + saved[1][at + cut :]
    try:
        table = read_bytes(tmp_path_factory.getbasetemp(), content)
    except InputError as error:
        is_sound = str(error).startswith("table.csv") and "\n" not in str(error)
    else:
        is_sound = table.index.is_monotonic_increasing and table.columns.is_unique
    assert is_sound


@given(st.text("=+-@'\t\r a1", max_size=5))
def test_escaping_is_exactly_reversible_and_leaves_no_formula(text):
    assert unescape_cell(escape_cell(text)) == text
    assert not escape_cell(text).lstrip(" ").startswith(tuple("=+-@\t\r"))


def test_written_tables_read_back_with_their_names(file, levels):
    table = levels(columns=["=SUM(A1)", "-x", 'a,"b"', "<b>"]) / 7
    assert to_csv(table).startswith("period,'=SUM(A1),'-x,")
    assert_frame_equal(read(file(to_csv(table))), table, check_exact=True)
