"""The model of Benecká, Fadejeva and Feldkircher (2018), as a specification."""

from collections.abc import Collection
from typing import Any

from jaxmacro.data.countries import codes
from jaxmacro.studies.spillovers.options import SpilloversOptions

SAMPLE = "2001Q1", "2016Q4"
MEMBERS = codes("AT BE DE ES FI FR GR IE IT LU NL PT")
CESEE = codes("CZ HU PL SK SI BG RO LT LV EE")
BALTICS = codes("LT LV EE")
EURO, EAST = "Euro area 12", "CESEE and Baltics"
REGIONS = {  # Table 1
    EURO: MEMBERS,
    EAST: CESEE,
    "US, UK and Japan": codes("US GB JP"),
    "Other advanced": codes("AU CA SE DK"),
    "Other emerging": codes("RU BR MX KR IN ID CN TR"),
}
COUNTRIES = tuple(country for members in REGIONS.values() for country in members)
OPTIONAL = codes("IN ID")
WITH_LONG_RATE = (*MEMBERS, *codes("US GB JP CN MX KR AU CA SE DK"))  # Table 6
WITH_SHADOW_RATE = codes("EA US GB JP CZ BG")
EURO_ADOPTION = {"SI": 2007, "SK": 2009, "EE": 2011, "LV": 2014, "LT": 2015}

RESTRICTIONS = {  # Table 9; a rise in the exchange rate is a real depreciation
    "policy": {"gdp": {"0-1": "-"}, "prices": {"1-2": "-"}, "short_rate": {"0-1": "+"}},
    "supply": {
        "gdp": {"0-1": "-"},
        "prices": {"0-1": "+"},
        "short_rate": {"0-1": "+"},
        "exchange_rate": {"0-1": "+"},
    },
    "demand": {"gdp": {"0-1": "-"}, "prices": {"0-1": "-"}, "short_rate": {"0-1": "-"}},
}
_AGGREGATES = ["gdp", "prices", "long_rate"]
_FOREIGN = ["gdp", "prices", "short_rate", "long_rate", "oil"]


def _blocks(variant: str, floating: list[str]) -> dict[str, Any]:
    euro = {"members": MEMBERS, "variables": ["short_rate", "exchange_rate"]}
    if variant != "dominant":
        return {
            "common": {
                "EA": euro | {"feedback": [*_AGGREGATES, "oil"], "weighted": ["short_rate"]}
            },
            "dominant": {"WORLD": {"variables": ["oil"], "feedback": ["gdp"]}},
        }
    feedback = dict.fromkeys(_AGGREGATES, MEMBERS)
    abroad = {"short_rate": REGIONS["US, UK and Japan"], "exchange_rate": floating}
    return {"dominant": {"EA": euro | {"feedback": feedback | abroad}}}


def specification(
    countries: Collection[str], options: SpilloversOptions, *, financial: bool
) -> dict[str, Any]:
    """`financial` says that there are financial weights."""
    variant = options.variant
    model = {key: getattr(options, key) for key in ("lags", "rank", "max_rank", "estimator")}
    rates = {"weights": "financial"} if financial else {}
    names = ["trade", *rates.values()]
    weights = {"subset": True, "groups": {"EA": [*MEMBERS, *EURO_ADOPTION]}}
    floating = [c for c in countries if c not in (*MEMBERS, "US")]
    american = ["gdp", "exchange_rate", *([] if variant == "dominant" else ["oil"])]  # Table 5
    return {
        "countries": list(countries),
        "horizon": options.horizon,
        "sizes": "gdp_ppp",
        "variables": {
            **{"gdp": {}, "prices": {}, "short_rate": rates, "long_rate": rates},
            **{"exchange_rate": {}, "oil": {}},
        },
        "weights": {name: {"series": f"{name}_weights", **weights} for name in names},
        "model": {"foreign": _FOREIGN, "foreign_lags": options.lags, **model},
        "country": {"US": {"foreign": american}}
        | {c: {"foreign": [*_FOREIGN, "exchange_rate"]} for c in MEMBERS},
        **_blocks(variant, floating),
        "regions": {
            name: [c for c in members if c in countries] for name, members in REGIONS.items()
        },
        "shocks": {
            "method": "signs",
            "origin": "EA",
            "order": ["short_rate", "exchange_rate", *_AGGREGATES],  # Table 8
            "restrictions": RESTRICTIONS,
            "on_growth": ["gdp", "prices", "exchange_rate"] if options.signs == "growth" else [],
            "rotations": options.rotations,
            "expansion": options.expansion,
            "scaling": options.scaling,
            "scale": {"policy": {"variable": "EA.short_rate", "size": 0.25}},
        },
        "transmission": {"receivers": CESEE, "senders": MEMBERS, "variables": ["gdp", "prices"]},
    }
