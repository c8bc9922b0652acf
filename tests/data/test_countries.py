import pandas as pd
import pycountry
import pytest

from jaxmacro import InputError
from jaxmacro.data import read
from jaxmacro.data.countries import country_code, country_name


@pytest.mark.parametrize(
    ("code", "spellings"),
    {
        "GR": ["EL", "el", "GRC", " Greece ", "EL: Greece"],
        "GB": ["UK", "GBR", "United Kingdom"],
        "DE": ["Germany (until 1990 former territory of the FRG)"],
        "TR": ["Türkiye", "Turkiye", "Turkey"],
        "KR": ["Korea", "Korea, Rep.", "South Korea"],
        "CN": ["China (People\u2019s Republic of)"],
        "SK": ["Slovak Republic"],
        "XK": ["Kosovo*"],
        "EA": ["U2", "XM", "EMU", "Euro area", "Euro area (EA11-1999, EA12-2001, EA21-2026)"],
        "EA19": ["I8", "ea19", "Euro area - 19 countries  (2015-2022)", "Euro area (19 countries)"],
        "EA21": ["I10", "Euro area \u2013 21 countries (from 2026)"],
        "EU27": ["EU27_2020", "European Union - 27 countries (from 2020)"],
    }.items(),
)
def test_publishers_spellings(code, spellings):
    assert {country_code(spelling) for spelling in spellings} == {code}


def test_every_iso_country_is_found_by_its_codes_and_its_name():
    for country in pycountry.countries:
        spellings = (country.alpha_2, country.alpha_3, country_name(country.alpha_2))
        assert {country_code(spelling) for spelling in spellings} == {country.alpha_2}


def test_short_names():
    names = [country_name(code) for code in ("RU", "KR", "EA20", "gdp")]
    assert names == ["Russia", "South Korea", "Euro area (20)", "gdp"]


def test_a_mistyped_country_gets_a_suggestion():
    with pytest.raises(InputError, match="Did you mean 'Germany'"):
        country_code("Germny")


@pytest.mark.parametrize(
    ("headings", "countries", "expected"),
    [
        ("gdp pi cpi ffr oil is de", None, None),
        ("is de", None, None),
        ("IND", None, None),
        ("GDP IND PER", None, None),
        ("DE:gdp DE:cpi", None, None),
        ("EL UK", False, None),
        ("is de", True, "IS DE"),
        ("DEU FRA", None, "DE FR"),
        ("de fr el uk", None, "DE FR GR GB"),
        ("Greece", None, "GR"),
        ("DEU FRA ITA OECD", None, "DE FR IT OECD"),
    ],
)
def test_when_headings_are_taken_for_countries(headings, countries, expected):
    frame = pd.DataFrame(1.0, ["2000", "2001"], headings.split())
    assert list(read(frame, countries=countries)) == (expected or headings).split()
