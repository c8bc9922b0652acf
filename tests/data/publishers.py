"""Made-up replies in the layouts of the publishers' services.

A value is the number of its series, from 1, plus 10 for each period after the first.
"""

import itertools
import json

PERIODS = {
    "A": ["2024", "2025"],
    "Q": ["2024-Q1", "2024-Q2"],
    "M": ["2024-01", "2024-02", "2024-03"],
    "D": ["2024-01-02", "2024-01-03"],
    "B": ["2024-01-02", "2024-01-03"],
}
# Each dataflow's dimensions, in the order of its key.
FLOWS = {
    "namq_10_gdp": "freq unit s_adj na_item geo",
    "prc_hicp_minr": "freq unit coicop18 geo",
    "prc_hicp_cw": "freq statinfo geo",
    "irt_lt_mcby_m": "freq int_rt geo",
    "ert_bil_eur_q": "freq statinfo unit currency",
    "MIR": "FREQ REF_AREA BS_REP_SECTOR BS_ITEM MATURITY_NOT_IRATE DATA_TYPE_MIR AMOUNT_CAT "
    "BS_COUNT_SECTOR CURRENCY_TRANS IR_BUS_COV",
    "GFS": "FREQ ADJUSTMENT REF_AREA COUNTERPART_AREA REF_SECTOR COUNTERPART_SECTOR CONSOLIDATION "
    "ACCOUNTING_ENTRY STO INSTR_ASSET MATURITY EXPENDITURE UNIT_MEASURE CURRENCY_DENOM VALUATION "
    "PRICES TRANSFORMATION CUST_BREAKDOWN",
    "YC": "FREQ REF_AREA CURRENCY PROVIDER_FM INSTRUMENT_FM PROVIDER_FM_ID DATA_TYPE_FM",
    "EON": "FREQ EONIA_BANK EONIA_ITEM",
    "EST": "FREQ BENCHMARK_ITEM DATA_TYPE_EST",
    "MPD": "FREQ REF_AREA PD_ITEM SERIES_DENOM PD_SEAS_EX PD_ORIGIN",
    "DF_QNA_EXPENDITURE_USD": "FREQ ADJUSTMENT REF_AREA SECTOR COUNTERPART_SECTOR TRANSACTION "
    "INSTR_ASSET ACTIVITY EXPENDITURE UNIT_MEASURE PRICE_BASE TRANSFORMATION TABLE_IDENTIFIER",
    "DF_FINMARK": "REF_AREA FREQ MEASURE UNIT_MEASURE ACTIVITY ADJUSTMENT TRANSFORMATION "
    "TIME_HORIZ METHODOLOGY",
    "WS_CBPOL": "FREQ REF_AREA",
    "WS_EER": "FREQ EER_TYPE EER_BASKET REF_AREA",
    "WS_LONG_CPI": "FREQ REF_AREA UNIT_MEASURE",
}
WHOLE_TABLES = {"prc_hicp_cw": "A.COWEA+COWEA21.DE+EL", "ert_bil_eur_q": "Q.AVG+END.NAC.USD+GBP"}
AREAS = {"eurostat": "DE+EL+EA21", "ecb": "DE+U2", "oecd": "DEU+EA20+OECD", "bis": "DE+XM"}
# The format to ask for, and the columns before and after the dimensions and the observation.
LAYOUTS = {
    "eurostat": (
        "SDMX-CSV",
        {"DATAFLOW": "ESTAT:X(1.0)", "LAST UPDATE": "01/06/26 23:00:00"},
        {"OBS_FLAG": "p", "CONF_STATUS": ""},
    ),
    "ecb": ("csvdata", {"KEY": "{key}"}, {}),
    "oecd": ("csvfile", {"DATAFLOW": "OECD:X(1.1)"}, {"OBS_STATUS": "A", "UNIT_MULT": "6"}),
    "bis": ("csv", {}, {}),
}
EUROSTAT_QUEUED = (
    200,
    '<env:Envelope xmlns:env="urn:x"><env:Body><ns0:syncResponse><queued><id>a1-b2</id>'
    "<status>SUBMITTED</status></queued></ns0:syncResponse></env:Body></env:Envelope>",
)


def eurostat_status(status):
    inner = f"<ns1:key>a1-b2</ns1:key><ns1:status>{status}</ns1:status>"
    return (
        200,
        f"<env:Envelope><env:Body><ns1:status>{inner}</ns1:status></env:Body></env:Envelope>",
    )


def reply_to(path, parameters):
    _, publisher, *rest = path.split("/")
    if publisher == "fred":
        return 200, f"observation_date,{parameters['id']}\n2024-01-01,80.12\n2024-02-01,83.48\n"
    if publisher == "worldbank":
        return 200, _world_bank(parameters)
    names = path.replace(",", "/").replace("@", "/").split("/")
    flow = next((name for name in names if name in FLOWS), None)
    key = WHOLE_TABLES.get(flow, rest[-1]).split(".")
    if flow is None or len(key) != len(FLOWS[flow].split()):
        return 404, "NoResultsFound"
    if parameters.get("format") != LAYOUTS[publisher][0]:
        return 406, "Not acceptable"
    return 200, _sdmx(publisher, dict(zip(FLOWS[flow].split(), key, strict=True)))


def _sdmx(publisher, key):
    open_values = {
        "geo": AREAS[publisher],
        "REF_AREA": AREAS[publisher],
        "PD_SEAS_EX": "G24+W25+A99",
    }
    choices = [(code or open_values.get(name, "_Z")).split("+") for name, code in key.items()]
    _, before, after = LAYOUTS[publisher]
    lines = [",".join([*before, *key, "TIME_PERIOD", "OBS_VALUE", *after])]
    series = [dict(zip(key, codes, strict=True)) for codes in itertools.product(*choices)]
    series = [
        one for one in series if (one.get("PD_ITEM") == "URX") == (one.get("SERIES_DENOM") == "F")
    ]
    for number, one in enumerate(series, start=1):
        first = [text.format(key=".".join(one.values())) for text in before.values()]
        for step, period in enumerate(PERIODS[one.get("freq") or one["FREQ"]]):
            cells = [*first, *one.values(), period, str(number + 10 * step), *after.values()]
            lines.append(",".join(cells))
    return "\r\n".join(lines) + "\r\n"


def _world_bank(parameters):
    """Two pages, a country each, newest first."""
    mark = parameters["date"][4]
    dates = {"Q": ["2024Q1", "2024Q2"], "M": ["2024M01", "2024M02"], ":": PERIODS["A"]}[mark]
    page = int(parameters["page"])
    short, long, values = [("CN", "CHN", [1, 11]), ("US", "USA", [2, None])][page - 1]
    country = (long, "") if parameters.get("source") == "15" else (short, long)
    rows = [
        {"country": {"id": country[0]}, "countryiso3code": country[1], "date": date, "value": value}
        for date, value in zip(dates, values, strict=True)
    ]
    return json.dumps([{"page": page, "pages": 2, "per_page": "2", "total": 4}, rows[::-1]])
