"""Where each series of a data folder comes from. To follow a publisher's change, edit this."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from jaxmacro.data.countries import EURO_AREA_21, REST_OF_WORLD


@dataclass(frozen=True)
class Publisher:
    name: str
    address: str
    path: str  # {} stands for the query's key
    parameters: Mapping[str, str]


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
    "worldbank": Publisher(
        "the World Bank",
        "https://api.worldbank.org/v2",
        "country/{countries}/indicator/{}",
        {"format": "json", "per_page": "10000"},
    ),
    "fred": Publisher("FRED", "https://fred.stlouisfed.org", "graph/fredgraph.csv", {}),
}

# The World Bank is asked for these by name, as its Global Economic Monitor times out on "all".
WORLD_BANK_COUNTRIES = tuple(dict.fromkeys((*EURO_AREA_21, *REST_OF_WORLD, "HK", "IN", "ID")))


@dataclass(frozen=True)
class Query:
    """One request, and how its reply becomes a table."""

    publisher: str
    key: str
    frequency: str
    parameters: Mapping[str, str] = field(default_factory=dict)
    where: Mapping[str, str] = field(default_factory=dict)
    prefer: tuple[str, ...] = ()  # a dimension, then its values from the best to the last resort
    names: Mapping[str, str] | str | None = None  # new names for columns, or for the only one
    average_to: str | None = None


def _hicp(unit: str, item: str) -> tuple[Query]:
    # This table (ECOICOP 2, 2025=100) replaced prc_hicp_midx and prc_hicp_manr in 2026.
    return (Query("eurostat", f"prc_hicp_minr/M.{unit}.{item}.", "M"),)


def _national_accounts(sector: str, transaction: str) -> tuple[Query]:
    flow = "OECD.SDD.NAD,DSD_NAMAIN1@DF_QNA_EXPENDITURE_USD,"
    return (Query("oecd", f"{flow}/Q.Y..{sector}..{transaction}....USD_PPP.LR.LA.T0102", "Q"),)


def _market_rate(measure: str) -> tuple[Query]:
    return (Query("oecd", f"OECD.SDD.STES,DSD_STES@DF_FINMARK,/.Q.{measure}.PA.....", "Q"),)


_ECONOMIC_MONITOR = {"source": "15"}
_TERMS = ("3m", "6m", "1y", "2y", "3y", "5y", "7y", "10y")
_MATURITIES = {f"SR_{term.upper()}": f"aaa_{term}" for term in _TERMS}

# Countries are left open wherever a service allows it, so that new members come by themselves.
SOURCES: dict[str, tuple[Query, ...]] = {
    "gdp": (Query("eurostat", "namq_10_gdp/Q.CLV10_MEUR.SCA.B1GQ.", "Q"),),
    "gdp_nominal": (Query("eurostat", "namq_10_gdp/Q.CP_MEUR.SCA.B1GQ.", "Q"),),
    "hicp": _hicp("I25", "TOTAL"),
    "hicp_core": _hicp("I25", "TOT_X_NRG_FOOD"),
    "hicp_food": _hicp("I25", "FOOD"),
    "hicp_energy": _hicp("I25", "NRG"),
    "hicp_core_yoy": _hicp("RCH_A", "TOT_X_NRG_FOOD"),
    "hicp_food_yoy": _hicp("RCH_A", "FOOD"),
    "hicp_energy_yoy": _hicp("RCH_A", "NRG"),
    # Weights in a fixed euro area also cover the years before a member joined.
    "hicp_weights": (
        Query("eurostat", "prc_hicp_cw", "Y", prefer=("statinfo", "COWEA21", "COWEA20", "COWEA")),
    ),
    "long_rate": (Query("eurostat", "irt_lt_mcby_m/M.MCBY.", "M"),),
    "usd_per_eur": (
        Query(
            "eurostat",
            "ert_bil_eur_q",
            "Q",
            where={"statinfo": "AVG", "currency": "USD"},
            names="usd_per_eur",
        ),
    ),
    "lending_rate": (Query("ecb", "MIR/M..B.A2I.AM.R.A.2240.EUR.N", "M", average_to="Q"),),
    "government_debt": (
        Query("ecb", "GFS/A.N..W0.S13.S1.C.L.LE.GD.T._Z.XDC_R_B1GQ._T.F.V.N._T", "Y"),
    ),
    "yield_curve": (
        Query(
            "ecb", f"YC/B.U2.EUR.4F.G_N_A.SV_C_YM.{'+'.join(_MATURITIES)}", "D", names=_MATURITIES
        ),
    ),
    "money_market": (
        Query("ecb", "EON/D.EONIA_TO.RATE", "D", names="eonia"),
        Query("ecb", "EST/B.EU000A2X2A25.WT", "D", names="estr"),
    ),
    "projections": (Query("ecb", "MPD/A..HIC+YER+URX.A+F..0000", "Y"),),
    "gdp_oecd": _national_accounts("S1", "B1GQ"),
    "government_consumption": _national_accounts("S13", "P3"),
    "private_consumption": _national_accounts("S1M", "P3"),
    "exports": _national_accounts("S1", "P6"),
    "imports": _national_accounts("S1", "P7"),
    "short_rate_world": _market_rate("IR3TIB"),
    "long_rate_world": _market_rate("IRLT"),
    "policy_rate": (Query("bis", "WS_CBPOL/1.0/M.", "M"),),
    "reer": (Query("bis", "WS_EER/1.0/M.R.B.", "M"),),
    "cpi_world_quarterly": (Query("bis", "WS_LONG_CPI/1.0/M..628", "M", average_to="Q"),),
    "gdp_world": (Query("worldbank", "NYGDPMKTPSAKD", "Q", _ECONOMIC_MONITOR),),
    "cpi_world": (Query("worldbank", "CPTOTNSXN", "M", _ECONOMIC_MONITOR),),
    "gdp_ppp": (Query("worldbank", "NY.GDP.MKTP.PP.CD", "Y"),),
    "population": (Query("worldbank", "SP.POP.1564.TO", "Y"),),
    "oil": (Query("fred", "", "M", {"id": "MCOILBRENTEU"}, names="brent_usd"),),
}

# The ECB's codes in its projection database. A round is a season's letter and a year, as in G20.
PROJECTED = {"HIC": "hicp_inflation", "YER": "real_gdp_growth", "URX": "unemployment_rate"}
ROUND_MONTHS = {"W": 3, "G": 6, "S": 9, "A": 12}


def _event_study(sheet: str) -> str:
    return (
        "save https://www.ecb.europa.eu/pub/pdf/annex/Dataset_EA-MPD.xlsx in the folder, and give "
        f'file = "Dataset_EA-MPD.xlsx" and sheet = "{sheet}" under its name in data.toml'
    )


# Series that no open service offers.
BY_HAND = {
    "shadow_rate": "Leo Krippner's monthly estimates, from https://www.ljkmfa.com",
    "shadow_rate_wu_xia": "from https://sites.google.com/view/jingcynthiawu/shadow-rates",
    "surprises_release": _event_study("Press Release Window"),
    "surprises_conference": _event_study("Press Conference Window"),
    "trade_weights": (
        "the weights behind the European Commission's price and cost competitiveness data "
        "(DG ECFIN), with the columns period, country and one for each partner"
    ),
    "financial_weights": "optional: bilateral banking claims (BIS), laid out like trade_weights",
    "usd_rate": "optional: national currency per US dollar, from the BIS or the IMF",
}
