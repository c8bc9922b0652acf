from datetime import date

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from jaxmacro import InputError
from jaxmacro.data import DataLog, read
from jaxmacro.data.periods import parse_period, periods_per_year

DATES = st.dates(date(1700, 1, 1), date(2200, 12, 31))
SPELLINGS = {
    "Y": ["%Y", "%Y.0", "YR%Y", "%Y [YR%Y]"],
    "Q": ["%YQ{q}", "%Y-Q{q}", "%Y q{q}", "Q{q} %Y", "Q{q}/%Y", "{q}Q%Y", "%Y:Q{q}"],
    "M": ["%YM%m", "%Y-%m", "%Ym{m}", "%m/%Y", "%m.%Y", "%b %Y", "%B %Y", "%Y%b", "%b-%Y", "%Y%m"],
    "D": ["%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d %b %Y", "%B %d, %Y", "%Y-%m-%dT00:00:00+01:00"],
}


@given(
    DATES,
    st.sampled_from([(code, form) for code, forms in SPELLINGS.items() for form in forms]),
    st.sampled_from([str, str.lower, str.upper, " {} ".format]),
)
def test_every_spelling_gives_the_period_that_pandas_gives(day, spelling, mangle):
    frequency, form = spelling
    text = day.strftime(form.format(q=(day.month + 2) // 3, m=day.month))
    assert parse_period(mangle(text)) == pd.Period(day, frequency)


@given(st.text("0123456789QM-/.: Jan\u0662", max_size=12))
def test_any_text_is_a_period_of_a_year_written_in_it_or_an_input_error(text):
    try:
        period = parse_period(text)
    except InputError:
        return
    assert str(period.year) in text


@pytest.mark.parametrize("text", ["2000Q5", "2000-13", "2001-02-29", "soon", "", "Jan-00", "20"])
def test_an_unreadable_period_names_the_option(text):
    with pytest.raises(InputError, match=r"--end: .* is not a period"):
        parse_period(text, what="--end")


def test_one_date_that_could_have_either_order_is_refused():
    assert parse_period("31/01/2000") == parse_period("1/31/2000") == pd.Period("2000-01-31")
    with pytest.raises(InputError, match="day or the month first"):
        parse_period("01/02/2000")


def test_periods_per_year():
    assert [periods_per_year(pd.Period(text)) for text in ("2000", "2000Q1", "2000-01")] == [
        1,
        4,
        12,
    ]
    with pytest.raises(InputError, match="to_frequency"):
        periods_per_year(pd.Period("2000-01-01"))


def periods_of(labels, **options):
    return read(pd.DataFrame({"date": labels, "x": range(len(labels))}), **options).dropna().index


@given(
    st.integers(1951, 2020),
    st.sampled_from("YQM"),
    st.sampled_from(["start", "end"]),
    st.sampled_from(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%b-%y", "serial"]),
    st.booleans(),
)
def test_first_or_last_days_stand_for_their_periods(year, frequency, edge, form, newest_first):
    periods = pd.period_range(str(year), periods=14, freq=frequency)
    days = periods.to_timestamp(how=edge).normalize()
    labels = (days - pd.Timestamp("1899-12-30")).days if form == "serial" else days.strftime(form)
    assert periods_of(list(labels[::-1] if newest_first else labels)).equals(periods)


def test_last_working_days_stand_for_months():
    days = pd.date_range("2019-01-01", periods=18, freq="BME")
    assert periods_of(days).equals(days.to_period("M"))


def test_events_stay_dated():
    days = ["2020-01-23", "2020-03-12", "2020-04-30", "2020-06-04"]
    assert list(periods_of(days).astype(str)) == days


def test_a_doubtful_order_of_day_and_month_needs_the_option():
    labels = ["01/01/2000", "01/02/2000", "01/03/2000"]
    with pytest.raises(InputError, match='dates="day-first" or dates="month-first"'):
        periods_of(labels)
    assert str(periods_of(labels, dates="day-first")[-1]) == "2000-03"
    assert str(periods_of(labels, dates="month-first")[-1]) == "2000-01-03"


@pytest.mark.parametrize(
    ("labels", "options", "message"),
    [
        (["13/01/2000", "01/14/2000"], {}, "Write all dates one way"),
        (["13/01/2000", "14/01/2000"], {"dates": "month-first"}, "not a month-first date"),
        (["Jan-48", "Feb-48"], {}, "1948 or 2048"),
        (["2000", "2000Q1"], {}, 'frequency="Q"'),
        (["2000:1", "2000:2"], {}, "quarters or months"),
        (["2000.0", "2000.5", "2001.0"], {}, "no quarters or months"),
        (["2000Q1", "2000Q2"], {"frequency": "M"}, "quarterly, not monthly"),
        ([f"{year}-{n}" for year in (2000, 2001) for n in "1234"], {}, "quarters or months"),
    ],
)
def test_doubtful_periods_are_refused(labels, options, message):
    with pytest.raises(InputError, match=message):
        periods_of(labels, **options)


@pytest.mark.parametrize(
    ("labels", "frequency", "last"),
    [
        (["2000", "2000Q1", "2000Q2"], "Q", "2000Q2"),
        ([f"{year}-{n}" for year in (2000, 2001) for n in "1234"], "Q", "2001Q4"),
        (["2000-01-01", "2000-02-01"], "D", "2000-02-01"),
        (["2000-02-14", "2000-05-20"], "Q", "2000Q2"),
        ([19993, 19994, 20001], None, "2000Q1"),
        (["Mar 2000", "Jun 2000", "Sep 2000"], None, "2000Q3"),
        (["Mär 2000", "avril 2000", "Mai 2000"], None, "2000-05"),
    ],
)
def test_the_frequency(labels, frequency, last):
    assert str(periods_of(labels, frequency=frequency)[-1]) == last


def test_the_century_of_short_years_is_recorded():
    log = DataLog()
    assert list(periods_of(["Dec-99", "Jan-00"], log=log).year) == [1999, 2000]
    assert "two-digit years are read as 1999 to 2000" in log.steps[0]


COLUMNS = {
    "Q": [
        *("{y}:{q}", "{y}:0{q}", "{y}.{q}", "{y}-T{q}", "T{q} {y}", "{y} {roman}", "{roman}/{y}"),
        *("{q}. Quartal {y}", "{y} {q}. Vj.", "{q}º trimestre de {y}", "{q}e kwartaal {y}"),
        *("{y}KW0{q}", "{y}K{q}", "{roman} kw. {y}", "Quarter {q}, {y}", "{start:.2f}"),
        *("{start:.12g}", "{middle:.3f}"),
    ],
    "M": [
        *("{y}:{m}", "{y}:{m:02}", "{y}.{m:02}", "{y}MM{m:02}", "{start:.2f}", "{start!r}"),
        *("{middle:.4f}", "{shiller:g}"),
    ],
}


@given(
    st.integers(1700, 2190),
    st.integers(0, 11),
    st.sampled_from([(code, form) for code, forms in COLUMNS.items() for form in forms]),
    st.sampled_from(["date", ""]),
    st.sampled_from([1, -1]),
)
def test_spellings_that_a_whole_column_explains(year, skipped, spelling, heading, order):
    frequency, form = spelling
    periods = pd.period_range(str(year), periods=14, freq=frequency) + skipped
    length = 1 / periods_per_year(periods)

    def label(period):
        start = period.year + (period.start_time.month - 1) / 12
        numbers = {"y": period.year, "q": period.quarter, "m": period.month, "start": start}
        numbers |= {"middle": start + length / 2, "shiller": period.year + period.month / 100}
        return form.format(roman=["I", "II", "III", "IV"][period.quarter - 1], **numbers)

    frame = pd.DataFrame({heading: [label(period) for period in periods], "x": range(14)})
    assert read(frame[::order])["x"].to_dict() == dict(zip(periods, range(14), strict=True))


@pytest.mark.parametrize(
    "words",
    [
        "Jänner Feber März April Mai Juni Juli August September Oktober November Dezember",
        "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
        "gen feb mar apr mag giu lug ago set ott nov dic",
        "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
        "jan feb mrt apr mei jun jul aug sep okt nov dec",
        "jan fev março abr maio junho julho ago setembro out nov dez",
        "styczeń luty marzec kwiecień maj czerwiec lipiec sierpień wrzesień październik lis gru",
        "leden únor březen duben květen červen červenec srpen září říjen listopad prosinec",
        "I II III IV V VI VII VIII IX X XI XII",
    ],
)
def test_month_words(words):
    months = pd.period_range("2001", periods=12, freq="M", name="period")
    assert periods_of([f"{word} 2001" for word in words.split()]).equals(months)
    split = pd.DataFrame({"anno": 2001, "mese": words.split(), "x": 1.0})
    assert read(split).index.equals(months)


def test_weeks_are_dated_by_their_sundays():
    weeks = pd.period_range("2020-12-21", periods=3, freq="W")
    for labels in (["2020-W52", "2020W53", "2021 w1"], list(weeks.astype(str))):
        assert periods_of(labels).equals(weeks.asfreq("D", "end"))


def test_a_start_that_may_be_a_quarter_or_a_month_is_refused():
    assert parse_period("2000:11") == pd.Period("2000-11")
    with pytest.raises(InputError, match="quarter or a month"):
        parse_period("2000:2")
