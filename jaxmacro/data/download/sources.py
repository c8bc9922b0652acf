"""Where each series of a data folder comes from. To follow a publisher's change, edit this."""

from typing import Any

from jaxmacro.data.download.publishers import COUNTRIES, Query

Source = tuple[Query, ...]

_HICP_ITEMS = {  # by series: Eurostat's code, and the ECB's
    "hicp": ("TOTAL", "000000"),
    "hicp_core": ("TOT_X_NRG_FOOD", "XEF000"),
    "hicp_food": ("FOOD", "FOOD00"),
    "hicp_energy": ("NRG", "NRGY00"),
}
_ECONOMIC_MONITOR = {"source": "15"}
_EURO_TERMS = ("3m", "6m", "1y", "2y", "3y", "5y", "7y", "10y")
_EURO_CURVE = {f"SR_{term.upper()}": f"aaa_{term}" for term in _EURO_TERMS}
_BENCHMARKS = {"U2_2Y": "y2", "U2_10Y": "y10"}
_US_TERMS = ("1m", *_EURO_TERMS, "20y", "30y")
_FRED_CURVE = {f"DGS{term[:-1]}{'MO' * (term[-1] == 'm')}": f"us_{term}" for term in _US_TERMS}
_H15_CURVE = {f"RIFLGFC{term[-1].upper()}{term[:-1]:0>2}_N.B": f"us_{term}" for term in _US_TERMS}
_H15_PACKAGE = {"rel": "H15", "series": "bf17364827e38702b42a58cf8eaa3f78"}
_REPORTERS_A_REQUEST = 11  # which keeps a key under the 260 characters that some servers take


def _one(*arguments: Any, **details: Any) -> Source:
    return (Query(*arguments, **details),)


def _gdp(unit: str, prices: str) -> tuple[Source, Source]:
    return (
        _one("eurostat", f"namq_10_gdp/Q.{unit}.SCA.B1GQ.", "Q"),
        _one("ecb", f"MNA/Q.Y..W2.S1.S1.B.B1GQ._Z._Z._Z.EUR.{prices}.N", "Q"),
    )


def _hicp(name: str) -> tuple[Source, Source]:
    # These tables (ECOICOP 2, 2025=100) replaced prc_hicp_midx, prc_hicp_manr and ICP in 2026.
    item, ecb_item = _HICP_ITEMS[name.removesuffix("_yoy")]
    unit, suffix = ("RCH_A", "ANR") if name.endswith("_yoy") else ("I25", "INX")
    return (
        _one("eurostat", f"prc_hicp_minr/M.{unit}.{item}.", "M"),
        _one("ecb", f"HICP/M..N.{ecb_item}.4D0.{suffix}", "M"),
    )


def _hicp_weights(table: str) -> Source:
    # Weights in a fixed euro area also cover the years before a member joined.
    return _one("eurostat", table, "Y", prefer=("statinfo", "COWEA21", "COWEA20", "COWEA"))


def _national_accounts(sector: str, transaction: str) -> tuple[Source]:
    flow = "OECD.SDD.NAD,DSD_NAMAIN1@DF_QNA_EXPENDITURE_USD,"
    return (_one("oecd", f"{flow}/Q.Y..{sector}..{transaction}....USD_PPP.LR.LA.T0102", "Q"),)


def _market_rate(measure: str) -> tuple[Source]:
    key = f"OECD.SDD.STES,DSD_STES@DF_FINMARK,/.Q.{measure}.PA....."
    return (_one("oecd", key, "Q", union=("EA21", "EA20", "EA19")),)


def _surprises(sheet: str) -> tuple[Source]:
    return (_one("ecb-site", "pub/pdf/annex/Dataset_EA-MPD.xlsx", "D", sheet=sheet),)


def _trade() -> Source:
    key = "IMF.STA,IMTS/{asked}.XG_FOB_USD+MG_CIF_USD.{all}.A"
    firsts = range(0, len(COUNTRIES), _REPORTERS_A_REQUEST)
    groups = (COUNTRIES[first : first + _REPORTERS_A_REQUEST] for first in firsts)
    return tuple(Query("imf", key, "Y", countries=group) for group in groups)


# A series has one source or two, and a source is one or more requests. Countries are left open
# wherever a service allows it, so that new members come by themselves.
SOURCES: dict[str, tuple[Source, ...]] = {
    "gdp": _gdp("CLV10_MEUR", "LR"),
    "gdp_nominal": _gdp("CP_MEUR", "V"),
    **{name: _hicp(name) for name in _HICP_ITEMS},
    **{f"{name}_yoy": _hicp(f"{name}_yoy") for name in _HICP_ITEMS if name != "hicp"},
    "hicp_weights": (_hicp_weights("prc_hicp_cw"), _hicp_weights("prc_hicp_cow")),
    "long_rate": (
        _one("eurostat", "irt_lt_mcby_m/M.MCBY.", "M"),
        _one("ecb", "IRS/M..L.L40.CI.0000..N.Z", "M", across="CURRENCY_TRANS"),
    ),
    "usd_per_eur": (
        _one(
            "eurostat",
            "ert_bil_eur_q",
            "Q",
            where={"statinfo": "AVG", "currency": "USD"},
            names="usd_per_eur",
        ),
        _one("ecb", "EXR/Q.USD.EUR.SP00.A", "Q", names="usd_per_eur"),
    ),
    "lending_rate": (_one("ecb", "MIR/M..B.A2I.AM.R.A.2240.EUR.N", "M", convert=("Q", "mean")),),
    "government_debt": (
        _one("ecb", "GFS/A.N..W0.S13.S1.C.L.LE.GD.T._Z.XDC_R_B1GQ._T.F.V.N._T", "Y"),
        _one("eurostat", "gov_10dd_edpt1/A.PC_GDP.S13.GD.", "Y"),
    ),
    "yield_curve": (
        _one(
            "ecb", f"YC/B.U2.EUR.4F.G_N_A.SV_C_YM.{'+'.join(_EURO_CURVE)}", "D", names=_EURO_CURVE
        ),
    ),
    "benchmark_yields": (
        _one("ecb", f"FM/M.U2.EUR.4F.BB.{'+'.join(_BENCHMARKS)}.YLD", "M", names=_BENCHMARKS),
    ),
    "money_market": (
        (
            Query("ecb", "EON/D.EONIA_TO.RATE", "D", names="eonia"),
            Query("ecb", "EST/B.EU000A2X2A25.WT", "D", names="estr"),
        ),
    ),
    "projections": (_one("ecb", "MPD/A..HIC+YER+URX...0000", "Y"),),
    "surprises_release": _surprises("Press Release Window"),
    "surprises_conference": _surprises("Press Conference Window"),
    "gdp_oecd": _national_accounts("S1", "B1GQ"),
    "government_consumption": _national_accounts("S13", "P3"),
    "private_consumption": _national_accounts("S1M", "P3"),
    "exports": _national_accounts("S1", "P6"),
    "imports": _national_accounts("S1", "P7"),
    "short_rate_world": _market_rate("IR3TIB"),
    "long_rate_world": _market_rate("IRLT"),
    "policy_rate": (
        _one("bis", "WS_CBPOL/1.0/M.", "M"),
        _one("imf", "IMF.STA,MFS_IR/{all}+G163.MFS166_RT_PT_A_PT.M", "M", union=("G163",)),
    ),
    "reer": (
        _one("bis", "WS_EER/1.0/M.R.B.", "M"),
        _one("imf", "IMF.STA,EER/{all}+G163.REER_IX_RY2010_ACW_RCPI.M", "M", union=("G163",)),
    ),
    "usd_rate": (
        _one("bis", "WS_XRU/1.0/M.{all}+XM..A", "M", across="CURRENCY"),
        _one("worldbank", "DPANUSSPB", "M", _ECONOMIC_MONITOR),
    ),
    "cpi_world_quarterly": (
        _one("bis", "WS_LONG_CPI/1.0/M..628", "M", convert=("Q", "mean")),
        _one("imf", "IMF.STA,CPI/{all}.CPI._T.IX.Q", "Q"),
    ),
    "financial_weights": (
        _one(
            "bis",
            "WS_LBS_D_PUB/1.0/Q.S.C+L.A.TO1.A.5J.A..A.{all}.N",
            "Q",
            {"startPeriod": "1990-Q1"},
        ),
    ),
    "trade_weights": (_trade(),),
    "gdp_world": (_one("worldbank", "NYGDPMKTPSAKD", "Q", _ECONOMIC_MONITOR),),
    "cpi_world": (
        _one("worldbank", "CPTOTNSXN", "M", _ECONOMIC_MONITOR),
        _one("bis", "WS_LONG_CPI/1.0/M..628", "M"),
    ),
    "gdp_ppp": (_one("worldbank", "NY.GDP.MKTP.PP.CD", "Y"),),
    "population": (_one("worldbank", "SP.POP.1564.TO", "Y"),),
    "oil": (
        _one("fred", "", "M", {"id": "MCOILBRENTEU"}, names="brent_usd"),
        _one("imf", "IMF.RES,PCPS/G001.POILBRE.USD.M", "M", names="brent_usd"),
    ),
    "yield_curve_us": (
        _one(
            "fred", "", "D", {"id": ",".join(_FRED_CURVE)}, names=_FRED_CURVE, convert=("M", "last")
        ),
        _one("fed", "", "D", _H15_PACKAGE, names=_H15_CURVE, convert=("M", "last")),
    ),
}

# Series that no open service offers.
BY_HAND = {
    "shadow_rate": (
        "optional, as the studies estimate it from the yield curves: Leo Krippner's monthly "
        "estimates, from https://www.ljkmfa.com"
    ),
    "shadow_rate_wu_xia": (
        "for one variant of spillovers, from "
        "https://sites.google.com/view/jingcynthiawu/shadow-rates"
    ),
}
