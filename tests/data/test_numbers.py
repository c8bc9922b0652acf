import math
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from jaxmacro import InputError
from jaxmacro.data import DataLog, read
from jaxmacro.data.reading.numbers import parse_number, parse_numbers
from jaxmacro.data.reading.options import Options, Reading

LOCALES = [(".", ""), (".", ","), (".", "'"), (".", " "), (",", ""), (",", "."), (",", "\u202f")]
AMOUNTS = st.builds(
    lambda n, places: Decimal(n).scaleb(-places), st.integers(-(10**9), 10**9), st.integers(0, 4)
)


def written(amount, mark, group):
    return f"{amount:,f}".translate({ord(","): group, ord("."): mark})


def parsed(cells, **options):
    reading = Reading("test", Options(**options))
    fail = lambda position, cause: InputError(cause)  # noqa: E731
    return list(parse_numbers(cells, reading, fail, point_is_usual=False))


@given(
    st.lists(AMOUNTS, min_size=1, max_size=5),
    st.sampled_from(LOCALES),
    st.sampled_from(["", " p", " bep", " (e)"]),
)
def test_numbers_in_any_locale_are_read_exactly_or_ask_for_the_mark(amounts, locale, flag):
    cells = [written(amount, *locale) + flag for amount in amounts]
    expected = [float(amount) for amount in amounts]
    assert parsed(cells, decimal=locale[0]) == expected
    try:
        outcome = parsed(cells)
    except InputError as error:
        outcome = expected if "no other number shows the decimal mark" in str(error) else error
    assert outcome == expected


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_every_float_survives(value):
    assert parsed([repr(value), f"{value:.17E}"]) == [value, value]


@given(st.text("0123456789.,-+eE_ '%\u0663\u00b2", max_size=9))
def test_what_python_reads_differently_is_never_accepted(text):
    number = parse_number(text)
    try:
        pythons = float(text)
    except ValueError:
        return
    if "_" in text or not text.isascii():
        assert number is None
    else:
        assert number.point == pythons


@pytest.mark.parametrize(
    "mark", ["", ":", ": c", ": @C", "..", ".", "-", "NA", "n/a", "#N/A", "NaN"]
)
def test_marks_of_missing_values(mark):
    assert math.isnan(parsed([mark])[0])


@pytest.mark.parametrize(
    "text",
    ["12k", "5 bn", "5 m", "3 eur", "(1.5)", "1.2.3", "12,34,5", "inf", "#REF!", "<0.1", "1 2"],
)
def test_a_cell_that_is_no_number_is_named_with_its_place(file, text):
    with pytest.raises(InputError, match=r"table\.csv, row 3: in column 'FR', .* is not a number"):
        read(file(f"period;DE;FR\n2000;1.5;2\n2001;3;{text}\n"))


def test_overflow_is_refused():
    with pytest.raises(InputError, match="infinite"):
        parsed(["1e999"])


@pytest.mark.parametrize(
    "content", ['period,x\n2000,"1,234"\n', "period;x\n2000;1,234\n", "period;x\n2000;1.234\n"]
)
def test_three_digits_after_the_only_mark_need_the_option(file, content):
    with pytest.raises(InputError, match=r'decimal="\." or decimal=","'):
        read(file(content))
    assert {read(file(content), decimal=mark).iat[0, 0] for mark in ".,"} == {1.234, 1234}


def test_another_cell_settles_the_mark_and_the_log_says_so(file):
    log = DataLog()
    assert list(read(file("period;x\n2000;1.234\n2001;0,5\n"), log=log)["x"]) == [1234, 0.5]
    assert "thousands separator" in log.steps[0]


@pytest.mark.parametrize(
    "content", ["period;x\n2000;1.5\n2001;2,5\n", 'period,x\n2000,1.234\n2001,"2,5"\n']
)
def test_mixed_marks_are_refused(file, content):
    with pytest.raises(InputError, match=r"row 3: .* has a decimal comma, but"):
        read(file(content))
