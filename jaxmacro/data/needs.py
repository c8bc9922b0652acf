"""What each study needs from a data folder, for `jaxmacro data check`."""

from dataclasses import dataclass

from jaxmacro.data.countries import EURO_AREA_19, OCA_COUNTRIES, REST_OF_WORLD, codes


@dataclass(frozen=True)
class Need:
    """Columns of a series. With none given, any column will do."""

    series: str
    columns: tuple[str, ...] = ()
    instead: tuple[str, ...] = ()  # columns that together can stand in for `columns`
    sets_sample: bool = True  # False for weights, events and series that may be short


@dataclass(frozen=True)
class Study:
    title: str
    command: str
    needs: tuple[Need, ...]


_UNION_GDP = Need("gdp", ("EA19",), instead=EURO_AREA_19)
_OCA = (Need("gdp", OCA_COUNTRIES), _UNION_GDP, Need("gdp_world", REST_OF_WORLD))
_HICP = (Need("hicp", EURO_AREA_19), Need("hicp_weights", EURO_AREA_19, sets_sample=False))
_PASSTHROUGH_MEMBERS = tuple(code for code in EURO_AREA_19 if code != "SK")
_GLOBAL_VAR = codes(
    "AT BE DE ES FI FR GR IE IT LU NL PT CZ HU PL SK SI BG RO LT LV EE "
    "US GB JP RU BR MX KR CN TR AU CA SE DK"
)
_NORTH_AND_SOUTH = tuple(code for code in EURO_AREA_19 if code not in ("CY", "MT"))
_LARGEST = ("DE", "IT")  # in the North and in the South
_DSGE_WORLD = codes("CN IN JP NO RU KR CH TR GB US")
_OIS_RATES = codes("OIS_1M OIS_3M OIS_6M OIS_1Y OIS_2Y OIS_5Y OIS_10Y DE5Y DE10Y")

STUDIES = (
    Study("OCA index", "jaxmacro oca", _OCA),
    Study("OCA index, extended", "jaxmacro oca --model extended", (*_OCA, *_HICP, Need("oil"))),
    Study(
        "Exchange rate pass-through",
        "jaxmacro passthrough",
        (
            _UNION_GDP,
            Need("gdp_world", ("US",)),
            Need("hicp", ("EA",)),
            Need("shadow_rate", ("EA", "US")),
            Need("usd_per_eur"),
            Need("oil"),
            *(
                Need(series, _PASSTHROUGH_MEMBERS, sets_sample=False)
                for series in ("hicp", "hicp_core_yoy", "hicp_food_yoy", "hicp_energy_yoy")
            ),
        ),
    ),
    Study(
        "Monetary policy spillovers",
        "jaxmacro spillovers",
        (
            Need("gdp_world", _GLOBAL_VAR),
            Need("cpi_world", tuple(code for code in _GLOBAL_VAR if code != "AU")),
            Need("cpi_world_quarterly", ("AU",)),
            Need("reer", ("EA", *(code for code in _GLOBAL_VAR[12:] if code != "US"))),
            Need("shadow_rate", codes("EA US GB JP")),
            Need("oil"),
            Need("trade_weights", _GLOBAL_VAR, sets_sample=False),
            Need("gdp_ppp", _GLOBAL_VAR, sets_sample=False),
            *(
                Need(series, sets_sample=False)
                for series in ("short_rate_world", "policy_rate", "long_rate", "long_rate_world")
            ),
        ),
    ),
    Study(
        "Tests of policy optimality",
        "jaxmacro opp",
        (
            *_HICP,
            Need("projections", EURO_AREA_19, sets_sample=False),
            Need("surprises_release", _OIS_RATES, sets_sample=False),
            Need("surprises_conference", _OIS_RATES, sets_sample=False),
            Need("money_market", ("eonia", "estr"), sets_sample=False),
            Need("yield_curve", ("aaa_2y", "aaa_10y")),
        ),
    ),
    Study(
        "Eurozone policy regimes",
        "jaxmacro regimes",
        (
            Need("gdp_world", (*_NORTH_AND_SOUTH, *_DSGE_WORLD)),
            Need("population", (*_NORTH_AND_SOUTH, *_DSGE_WORLD), sets_sample=False),
            # Of the rest, a region makes do with the countries that it has.
            Need("government_consumption", _LARGEST),
            Need("hicp", _LARGEST),
            Need("lending_rate", _LARGEST),
            Need("reer", _LARGEST),
            Need("cpi_world", ("US",)),
            Need("policy_rate", ("US",), sets_sample=False),
        ),
    ),
)
