"""The publishers' services, and the form of a request to one."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from jaxmacro._version import __version__
from jaxmacro.data.countries import EURO_AREA_21, REST_OF_WORLD

# Those of all the studies, for the services that are slow or too detailed when asked for "all".
COUNTRIES = tuple(sorted({*EURO_AREA_21, *REST_OF_WORLD, "HK", "IN", "ID"}))
_NAMED = {"User-Agent": f"jaxmacro/{__version__}"}


@dataclass(frozen=True)
class Publisher:
    name: str
    address: str
    path: str  # {} stands for the query's key
    parameters: Mapping[str, str] = field(default_factory=dict)
    headers: Mapping[str, str] = field(default_factory=_NAMED.copy)


PUBLISHERS = {
    "eurostat": Publisher(
        "Eurostat",
        "https://ec.europa.eu/eurostat/api/dissemination",
        "sdmx/2.1/data/{}",
        {"format": "SDMX-CSV"},
    ),
    "ecb": Publisher(
        "the ECB",
        "https://data-api.ecb.europa.eu/service",
        "data/{}",
        {"format": "csvdata", "detail": "dataonly"},
    ),
    "ecb-site": Publisher("the ECB's site", "https://www.ecb.europa.eu", "{}"),
    "oecd": Publisher(
        "the OECD",
        "https://sdmx.oecd.org/public/rest",
        "data/{}",
        {"format": "csvfile", "startPeriod": "1990-Q1"},
    ),
    "bis": Publisher(
        "the BIS",
        "https://stats.bis.org/api/v2",
        "data/dataflow/BIS/{}",
        {"format": "csv", "detail": "dataonly", "startPeriod": "1990-01"},
    ),
    "imf": Publisher(
        "the IMF",
        "https://api.imf.org/external/sdmx/2.1",
        "data/{}",
        {"detail": "dataonly", "startPeriod": "1990"},
        _NAMED | {"Accept": "application/vnd.sdmx.data+csv;version=1.0.0"},
    ),
    "worldbank": Publisher(
        "the World Bank",
        "https://api.worldbank.org/v2",
        "country/{all}/indicator/{}",
        {"format": "json", "per_page": "10000"},
    ),
    # FRED leaves some agents without an answer, and is known to serve the HTTP library's own.
    "fred": Publisher("FRED", "https://fred.stlouisfed.org", "graph/fredgraph.csv", headers={}),
    "fed": Publisher(
        "the Federal Reserve Board",
        "https://www.federalreserve.gov",
        "datadownload/Output.aspx",
        {"filetype": "csv", "label": "include", "layout": "seriescolumn", "type": "package"},
    ),
}


@dataclass(frozen=True)
class Query:
    """One request, and how its reply becomes a table."""

    publisher: str
    key: str
    frequency: str
    parameters: Mapping[str, str] = field(default_factory=dict)
    countries: tuple[str, ...] = ()  # they replace {asked} in the key, and COUNTRIES replace {all}
    sheet: str | None = None
    where: Mapping[str, str] = field(default_factory=dict)
    prefer: tuple[str, ...] = ()  # a dimension, then its values from the best to the last resort
    across: str | None = None  # a dimension that follows the country, such as its currency
    union: tuple[str, ...] = ()  # the codes that stand for EA, best first
    names: Mapping[str, str] | str | None = None  # new names for columns, or for the only one
    convert: tuple[str, Literal["mean", "last"]] | None = None  # to this frequency
