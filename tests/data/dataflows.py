"""The publishers' dataflows: their dimensions, their codes, and which series each key selects."""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import pandas as pd
import pycountry

from jaxmacro.data.countries import EURO_AREA_21, codes
from tests.data import economy

WORLD_BANK = {  # the table, and the source that must be named
    "NYGDPMKTPSAKD": ("gdp_world", "15"),
    "CPTOTNSXN": ("cpi_world", "15"),
    "DPANUSSPB": ("usd_rate", "15"),
    "NY.GDP.MKTP.PP.CD": ("gdp_ppp", None),
    "SP.POP.1564.TO": ("population", None),
}
BANKS_THAT_REPORT = codes("AT AU BE BR CA CH DE DK ES FI FR GB GR HK IE IT JP KR LU MX NL SE US")
_OWN_CODES = {
    "eurostat": {"GR": "EL", "GB": "UK"},
    "ecb": {"EA": "U2", "EA19": "I8", "EA21": "I10"},
    "bis": {"EA": "XM"},
    "imf": {"EA": "G163"},
}


class Flow(NamedTuple):
    dimensions: str
    series: Callable
    """Gives pairs of a key, with {} for the country, and a table of countries or one series."""


@cache
def alpha_3(code):
    return getattr(pycountry.countries.get(alpha_2=code), "alpha_3", code)


def _spelled(code, publisher):
    usual = alpha_3(code) if publisher in ("oecd", "imf") else code
    return _OWN_CODES.get(publisher, {}).get(code, usual)


def _labels(index, publisher):
    formats = {"Q": "%Y-Q%q", "M": "%Y-M%m" if publisher == "imf" else "%Y-%m"}
    return (
        index.strftime(formats[index.freqstr[0]]) if index.freqstr[0] in "QM" else index.astype(str)
    )


def observations(publisher, flow, key):
    """One row for each value of the series that the key selects."""
    wanted = [part.split("+") if part else None for part in key.values()]
    found = {}
    for pattern, table in FLOWS[flow].series():
        labels = None
        for column in table:
            country, partner = column if isinstance(column, tuple) else (column, "")
            own = pattern.format(_spelled(country, publisher), _spelled(partner, publisher))
            if all(x is None or code in x for code, x in zip(own.split("."), wanted, strict=True)):
                labels = _labels(table.index, publisher) if labels is None else labels
                found[own] = labels, table[column].to_numpy()
    rows = [
        (*own.split("."), *observed)
        for own, (labels, values) in found.items()
        for observed in zip(labels.tolist(), values.tolist(), strict=True)
    ]
    table = pd.DataFrame(rows, columns=[*key, "TIME_PERIOD", "OBS_VALUE"])
    return table if publisher == "bis" else table.dropna()


def _plain(**patterns):
    """By table, its key or keys."""
    return lambda: [
        (x, economy.tables()[name]) for name, own in patterns.items() for x in own.split()
    ]


def _hicp(pattern, items, units):
    for name, item in zip(("hicp", "hicp_core", "hicp_food", "hicp_energy"), items, strict=True):
        index = economy.tables()[name]
        rates = (100 * (index / index.shift(12) - 1)).round(1)
        for unit, table in zip(units, (index, rates), strict=True):
            yield pattern.format(item=item, unit=unit), table


def _hicp_weights(last, fixed):
    weights = economy.tables()["hicp_weights"][:last]
    return [("A.COWEA.{}", weights[["DE", "FR"]]), (f"A.{fixed}.{{}}", weights)]


def _by_column(pattern, name, columns):
    return [(pattern, economy.tables()[name].set_axis(codes(columns), axis=1))]


def _by_currency(pattern, name):
    """Bulgaria's series in lev ended when it took the euro, and one in euro covers its past."""
    for country, own in economy.tables()[name].items():
        currency = "EUR" if country in (*EURO_AREA_21, "EA") else f"{country}X"
        yield pattern.format(currency=currency), own.to_frame()
    yield pattern.format(currency="BGN"), 2 * economy.tables()[name].loc[:"2025-12", ["BG"]]


def _projections():
    for (round_code, item), table in economy.projections().items():
        yield f"A.{{}}.{item}.{'F' if item == 'URX' else 'A'}.{round_code}.0000", table


def _quarterly_cpi():
    months = economy.tables()["cpi_long"]
    quarters = months.groupby(months.index.asfreq("Q"))
    return [("{}.CPI._T.IX.Q", quarters.mean().where(quarters.count() == 3))]


def _both_directions(kind):
    """By year, and in columns by reporter and partner: what goes out, and what comes in."""
    matrices = economy.flows(kind)
    years = pd.PeriodIndex(map(str, matrices), freq="Y")
    outward = pd.DataFrame([x.T.unstack() for x in matrices.values()], years).dropna(axis=1)
    return outward, outward.swaplevel(axis=1)


@cache
def _trade():
    """Belgium and Luxembourg were one until 1996. Russia stopped reporting after 2021."""
    tables = [table.copy() for table in _both_directions("trade")]
    for table in tables:
        table.loc[:"1996", [bool({"BE", "LU"} & {*pair}) for pair in table]] = float("nan")
        table.loc["2022":, [reporter == "RU" for reporter, _ in table]] = float("nan")
    return list(zip(("{}.XG_FOB_USD.{}.A", "{}.MG_CIF_USD.{}.A"), tables, strict=True))


def _banking():
    """Some countries' banks report, two of them late. A quarter of this year is in too."""
    for position, table in zip("CL", _both_directions("claims"), strict=True):
        table = table.loc[:, [reporter in BANKS_THAT_REPORT for reporter, _ in table]]
        table = table.set_axis(table.index.asfreq("Q"))
        table.loc[:"2013Q4", [reporter in ("ES", "IT") for reporter, _ in table]] = float("nan")
        table = pd.concat([table, table[-1:].set_axis(table.index[-1:] + 1)])
        yield f"Q.S.{position}.A.TO1.A.5J.A.{{}}.A.{{}}.N", table
        yield f"Q.S.{position}.A.TO1.A.5J.A.5A.A.{{}}.N", table.T.groupby(level=1).sum().T


_ACCOUNT = "Q.Y.{{}}.{}.S1.{}._Z._Z._Z.USD_PPP.LR.LA.T0102"
_ACCOUNTS = [("S1", "B1GQ"), ("S13", "P3"), ("S1M", "P3"), ("S1", "P6"), ("S1", "P7")]
_MARKET = "FREQ REF_AREA CURRENCY PROVIDER_FM INSTRUMENT_FM PROVIDER_FM_ID DATA_TYPE_FM"
_NATIONAL = "FREQ ADJUSTMENT REF_AREA COUNTERPART_AREA REF_SECTOR COUNTERPART_SECTOR"
_SPOT_RATES = "SR_3M SR_6M SR_1Y SR_2Y SR_3Y SR_5Y SR_7Y SR_10Y"
FLOWS = {
    "namq_10_gdp": Flow(
        "freq unit s_adj na_item geo", _plain(gdp="Q.CLV10_MEUR.SCA.B1GQ.{} Q.CP_MEUR.SCA.B1GQ.{}")
    ),
    "prc_hicp_minr": Flow(
        "freq unit coicop18 geo",
        partial(
            _hicp, "M.{unit}.{item}.{{}}", codes("TOTAL TOT_X_NRG_FOOD FOOD NRG"), ("I25", "RCH_A")
        ),
    ),
    "prc_hicp_cw": Flow("freq statinfo geo", partial(_hicp_weights, "2026", "COWEA21")),
    "prc_hicp_cow": Flow("freq statinfo geo", partial(_hicp_weights, "2025", "COWEA20")),
    "irt_lt_mcby_m": Flow("freq int_rt geo", _plain(long_rate="M.MCBY.{}")),
    "ert_bil_eur_q": Flow(
        "freq statinfo unit currency",
        _plain(usd_per_eur="Q.AVG.NAC.USD Q.END.NAC.USD Q.AVG.NAC.GBP"),
    ),
    "gov_10dd_edpt1": Flow(
        "freq unit sector na_item geo", _plain(government_debt="A.PC_GDP.S13.GD.{}")
    ),
    "MNA": Flow(
        f"{_NATIONAL} ACCOUNTING_ENTRY STO INSTR_ASSET ACTIVITY EXPENDITURE UNIT_MEASURE PRICES "
        "TRANSFORMATION",
        _plain(gdp=" ".join(f"Q.Y.{{}}.W2.S1.S1.B.B1GQ._Z._Z._Z.EUR.{x}.N" for x in ("LR", "V"))),
    ),
    "HICP": Flow(
        "FREQ REF_AREA ADJUSTMENT ICP_ITEM DATA_PROVIDER ICP_SUFFIX",
        partial(
            _hicp,
            "M.{{}}.N.{item}.4D0.{unit}",
            codes("000000 XEF000 FOOD00 NRGY00"),
            ("INX", "ANR"),
        ),
    ),
    "IRS": Flow(
        "FREQ REF_AREA IR_TYPE TR_TYPE MATURITY_CAT BS_COUNT_SECTOR CURRENCY_TRANS IR_BUS_COV "
        "IR_FV_TYPE",
        partial(_by_currency, "M.{{}}.L.L40.CI.0000.{currency}.N.Z", "long_rate"),
    ),
    "EXR": Flow(
        "FREQ CURRENCY CURRENCY_DENOM EXR_TYPE EXR_SUFFIX", _plain(usd_per_eur="Q.USD.EUR.SP00.A")
    ),
    "MIR": Flow(
        "FREQ REF_AREA BS_REP_SECTOR BS_ITEM MATURITY_NOT_IRATE DATA_TYPE_MIR AMOUNT_CAT "
        "BS_COUNT_SECTOR CURRENCY_TRANS IR_BUS_COV",
        _plain(lending_rate="M.{}.B.A2I.AM.R.A.2240.EUR.N"),
    ),
    "GFS": Flow(
        f"{_NATIONAL} CONSOLIDATION ACCOUNTING_ENTRY STO INSTR_ASSET MATURITY EXPENDITURE "
        "UNIT_MEASURE CURRENCY_DENOM VALUATION PRICES TRANSFORMATION CUST_BREAKDOWN",
        _plain(government_debt="A.N.{}.W0.S13.S1.C.L.LE.GD.T._Z.XDC_R_B1GQ._T.F.V.N._T"),
    ),
    "YC": Flow(
        _MARKET, partial(_by_column, "B.U2.EUR.4F.G_N_A.SV_C_YM.{}", "yield_curve", _SPOT_RATES)
    ),
    "FM": Flow(
        _MARKET, partial(_by_column, "M.U2.EUR.4F.BB.{}.YLD", "benchmark_yields", "U2_2Y U2_10Y")
    ),
    "EON": Flow("FREQ EONIA_BANK EONIA_ITEM", _plain(eonia="D.EONIA_TO.RATE")),
    "EST": Flow("FREQ BENCHMARK_ITEM DATA_TYPE_EST", _plain(estr="B.EU000A2X2A25.WT")),
    "MPD": Flow("FREQ REF_AREA PD_ITEM SERIES_DENOM PD_SEAS_EX PD_ORIGIN", _projections),
    "DF_QNA_EXPENDITURE_USD": Flow(
        "FREQ ADJUSTMENT REF_AREA SECTOR COUNTERPART_SECTOR TRANSACTION INSTR_ASSET ACTIVITY "
        "EXPENDITURE UNIT_MEASURE PRICE_BASE TRANSFORMATION TABLE_IDENTIFIER",
        _plain(accounts=" ".join(_ACCOUNT.format(*pair) for pair in _ACCOUNTS)),
    ),
    "DF_FINMARK": Flow(
        "REF_AREA FREQ MEASURE UNIT_MEASURE ACTIVITY ADJUSTMENT TRANSFORMATION TIME_HORIZ "
        "METHODOLOGY",
        _plain(
            short_rate_world="{}.Q.IR3TIB.PA._Z._Z._Z._Z.N",
            long_rate_world="{}.Q.IRLT.PA._Z._Z._Z._Z.N",
        ),
    ),
    "WS_CBPOL": Flow("FREQ REF_AREA", _plain(policy_rate="M.{}")),
    "WS_EER": Flow("FREQ EER_TYPE EER_BASKET REF_AREA", _plain(reer="M.R.B.{} M.N.B.{}")),
    "WS_LONG_CPI": Flow("FREQ REF_AREA UNIT_MEASURE", _plain(cpi_long="M.{}.628")),
    "WS_XRU": Flow(
        "FREQ REF_AREA CURRENCY COLLECTION",
        partial(_by_currency, "M.{{}}.{currency}.A", "usd_rate"),
    ),
    "WS_LBS_D_PUB": Flow(
        "FREQ L_MEASURE L_POSITION L_INSTR L_DENOM L_CURR_TYPE L_PARENT_CTY L_REP_BANK_TYPE "
        "L_REP_CTY L_CP_SECTOR L_CP_COUNTRY L_POS_TYPE",
        _banking,
    ),
    "IMTS": Flow("COUNTRY INDICATOR COUNTERPART_COUNTRY FREQUENCY", _trade),
    "PCPS": Flow(
        "COUNTRY INDICATOR DATA_TRANSFORMATION FREQUENCY", _plain(oil="G001.POILBRE.USD.M")
    ),
    "MFS_IR": Flow("COUNTRY INDICATOR FREQUENCY", _plain(policy_rate="{}.MFS166_RT_PT_A_PT.M")),
    "EER": Flow("COUNTRY INDICATOR FREQUENCY", _plain(reer="{}.REER_IX_RY2010_ACW_RCPI.M")),
    "CPI": Flow("COUNTRY INDEX_TYPE COICOP_1999 TYPE_OF_TRANSFORMATION FREQUENCY", _quarterly_cpi),
}
