"""The paper's six variables from a data folder, with a record of what stands in for what."""

from typing import NamedTuple

import pandas as pd

from jaxmacro.data import checks, transforms
from jaxmacro.data.dataset import Dataset
from jaxmacro.data.log import DataLog
from jaxmacro.data.transforms import log_levels
from jaxmacro.errors import InputError, listing
from jaxmacro.studies.shadow_rate.stand_in import has_column, shadow_rates
from jaxmacro.studies.spillovers import paper
from jaxmacro.studies.spillovers.options import SpilloversOptions
from jaxmacro.studies.spillovers.rates import Rates, StandIns, quarterly

_BEFORE_PANDEMIC = pd.Period("2019Q4")


class Inputs(NamedTuple):
    countries: list[str]
    tables: dict[str, pd.DataFrame]
    """By variable, in percent or 100 times the log."""
    stand_ins: pd.DataFrame


def _countries(dataset: Dataset, notes: StandIns) -> list[str]:
    reporters = {key[0] for key in dataset.tables("trade_weights", ["country"])}
    absent = [
        c for c in paper.OPTIONAL if not (c in reporters and has_column(dataset, "gdp_world", c))
    ]
    notes.add("All series", "Nothing: left out, for want of GDP or trade weights", absent)
    return [country for country in paper.COUNTRIES if country not in absent]


def _prices(dataset: Dataset, countries: list[str]) -> dict[str, pd.DataFrame]:
    second = "cpi_world_quarterly"
    rest = [
        c
        for c in countries
        if not has_column(dataset, "cpi_world", c) and has_column(dataset, second, c)
    ]
    columns = {"cpi_world": [c for c in countries if c not in rest], second: rest}
    return {name: quarterly(dataset, name, own) for name, own in columns.items() if own}


def _only_column(dataset: Dataset, name: str) -> pd.DataFrame:
    table = quarterly(dataset, name)
    if table.shape[1] != 1:
        raise InputError(
            f"{dataset.origin(name)} has the columns {listing(table)}, and the model takes one. "
            "Keep one, or choose it with a filter in data.toml."
        )
    return table


def _exchange_rates(
    dataset: Dataset, floating: list[str], notes: StandIns
) -> dict[str, pd.DataFrame]:
    if not dataset.has("usd_rate"):
        wanted = "Real exchange rate against the dollar (usd_rate)"
        notes.add(wanted, "Real effective exchange rate, inverted", ["EA", *floating])
        return {"reer": quarterly(dataset, "reer", ["EA", *floating])}
    rates = quarterly(dataset, "usd_rate", floating)
    if has_column(dataset, "usd_rate", "EA"):
        return {"usd_rate": quarterly(dataset, "usd_rate", ["EA", *floating])}
    return {"usd_rate": rates.assign(EA=1 / _only_column(dataset, "usd_per_eur").iloc[:, 0])}


def _sample(
    tables: dict[str, pd.DataFrame], options: SpilloversOptions, log: DataLog
) -> dict[str, pd.DataFrame]:
    """Cut what `stop` would not estimate on, so that series that end in 2019 can serve."""
    if options.pandemic in (None, "stop") and options.end is None:
        uncut = transforms.common_sample(tables, start=options.start)
        first, last = next(iter(uncut.values())).index[[0, -1]]
        if first > _BEFORE_PANDEMIC:
            raise InputError(
                f"The sample starts in {first}, and the estimation stops before the pandemic. "
                "Start earlier, or choose --pandemic drop, scale or keep."
            )
        if last > _BEFORE_PANDEMIC:
            log.step(
                f"Pandemic: the sample ends in {_BEFORE_PANDEMIC}, though the data reach {last}. "
                "--pandemic drop, scale or keep uses them all."
            )
            tables = {name: table[:_BEFORE_PANDEMIC] for name, table in tables.items()}
    return transforms.common_sample(tables, start=options.start, end=options.end, log=log)


def build_inputs(dataset: Dataset, options: SpilloversOptions) -> Inputs:
    notes, log, variant = StandIns(), dataset.log, options.variant
    countries = _countries(dataset, notes)
    floating = [country for country in countries if country not in (*paper.MEMBERS, "US")]
    price_tables = _prices(dataset, countries)
    shadow = shadow_rates(dataset, ["EA"], [c for c in paper.WITH_SHADOW_RATE if c != "EA"])
    for country, used in shadow.stand_ins.items():
        notes.add("Shadow rate", used[0].upper() + used[1:], [country])
    required = {
        "gdp_world": quarterly(dataset, "gdp_world", countries),
        **price_tables,
        **_exchange_rates(dataset, floating, notes),
        "oil": _only_column(dataset, "oil"),
        "shadow_rate": shadow.table[["EA"]],
    }
    levels = _sample(required, options, log)
    gdp = levels["gdp_world"]
    for check in (checks.warn_if_rates, checks.warn_if_seasonal, checks.warn_if_break):
        check(gdp, name=dataset.origin("gdp_world"), log=log)
    unadjusted = pd.concat([levels[name] for name in price_tables], axis=1)[countries]
    checks.warn_if_rates(unadjusted, name="Consumer prices", log=log)
    adjusted = transforms.seasonally_adjust(unadjusted, name="Consumer prices", log=log)
    prices = log_levels(adjusted, name="prices")
    if "reer" in levels:
        exchange_rate = -log_levels(levels["reer"], name="reer")
    else:
        sizes = dataset.table("gdp_ppp", paper.MEMBERS).reindex(gdp.index.asfreq("Y")).mean()
        deflator = prices.assign(EA=transforms.weighted_mean(prices[list(paper.MEMBERS)], sizes))
        nominal = log_levels(levels["usd_rate"], name="usd_rate")
        exchange_rate = nominal - deflator[["EA", *floating]]
    if not dataset.has("financial_weights"):
        notes.add("Banking exposures (financial_weights)", "Trade weights", ["all"])
    log.step("GDP, prices, exchange rates and oil enter as 100 times their log, rates in percent.")

    rates = Rates(dataset, gdp.index, notes, shadow.table, wu_xia=variant == "wu-xia")
    oil = log_levels(levels["oil"], name="oil")
    tables = {
        "gdp": log_levels(gdp, name="gdp_world"),
        "prices": prices,
        "short_rate": rates.short(["EA", "US", *floating]),
        "long_rate": rates.long([c for c in countries if c in paper.WITH_LONG_RATE]),
        "exchange_rate": exchange_rate,
        "oil": oil.set_axis(["US" if variant == "dominant" else "WORLD"], axis=1),
    }
    return Inputs(countries, tables, notes.table())
