"""The paper's six variables from a data folder, with a record of what stands in for what."""

from typing import NamedTuple

import pandas as pd

from jaxmacro.data import checks, transforms
from jaxmacro.data.common_sample import sample_bound
from jaxmacro.data.dataset import Dataset
from jaxmacro.data.log import DataLog
from jaxmacro.data.transforms import log_levels
from jaxmacro.errors import InputError, listing
from jaxmacro.studies.shadow_rate.stand_in import has_column, shadow_rates
from jaxmacro.studies.spillovers import paper
from jaxmacro.studies.spillovers.exchange_rates import (
    read_exchange_rates,
    real_exchange_rates,
    setting_the_sample,
)
from jaxmacro.studies.spillovers.options import SpilloversOptions
from jaxmacro.studies.spillovers.rates import Rates, StandIns, only_column, quarterly

_BEFORE_PANDEMIC = pd.Period("2019Q4")


class Inputs(NamedTuple):
    countries: list[str]
    tables: dict[str, pd.DataFrame]
    """By variable, in percent or 100 times the log."""
    stand_ins: pd.DataFrame


def _prices(dataset: Dataset, countries: list[str]) -> dict[str, pd.DataFrame]:
    second = "cpi_world_quarterly"
    monthly = [c for c in countries if has_column(dataset, "cpi_world", c)]
    rest = [c for c in countries if c not in monthly and has_column(dataset, second, c)]
    columns = {"cpi_world": [c for c in countries if c not in rest], second: rest}
    return {name: quarterly(dataset, name, own) for name, own in columns.items() if own}


def _optional(dataset: Dataset, periods: pd.PeriodIndex, notes: StandIns) -> dict[str, dict]:
    """GDP and prices of the further countries that have all they need. None shortens the sample."""
    reporters = {key[0] for key in dataset.tables("trade_weights", ["country"])}

    def covering(country: str, *names: str) -> pd.Series | None:
        tables = (
            quarterly(dataset, x, [country]) for x in names if has_column(dataset, x, country)
        )
        series = (table[country].reindex(periods) for table in tables)
        return next((own for own in series if own.notna().all()), None)

    found = {}
    for country in paper.OPTIONAL:
        gdp = covering(country, "gdp_world")
        prices = covering(country, "cpi_world", "cpi_world_quarterly")
        has = {"GDP": gdp is not None, "prices": prices is not None}
        has["trade weights"] = country in reporters
        has["GDP at PPP"] = has_column(dataset, "gdp_ppp", country)
        if lacks := [what for what in has if not has[what]]:
            notes.add("All series", f"Nothing: left out, for want of {listing(lacks)}", [country])
        else:
            found[country] = {"gdp": gdp, "prices": prices}
    return found


def _sample(
    tables: dict[str, pd.DataFrame], options: SpilloversOptions, log: DataLog
) -> dict[str, pd.DataFrame]:
    """Cut what `stop` would not estimate on, so that series that end in 2019 can serve."""
    if options.pandemic in (None, "stop") and options.end is None:
        columns = [table[column] for table in tables.values() for column in table]
        asked = [] if options.start is None else [sample_bound(options.start, "Q", "start")]
        first = max([*asked, *(column.first_valid_index() for column in columns)])
        last = min(column.last_valid_index() for column in columns)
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
    countries = [country for country in paper.COUNTRIES if country not in paper.OPTIONAL]
    floating = [country for country in paper.COUNTRIES if country not in (*paper.MEMBERS, "US")]
    price_tables, currencies = _prices(dataset, countries), read_exchange_rates(dataset, floating)
    shadow = shadow_rates(dataset, ["EA"], [c for c in paper.WITH_SHADOW_RATE if c != "EA"])
    for country, used in shadow.stand_ins.items():
        notes.add("Shadow rate", used[0].upper() + used[1:], [country])
    required = {
        "gdp_world": quarterly(dataset, "gdp_world", countries),
        **price_tables,
        **setting_the_sample(currencies, countries, options),
        "oil": only_column(dataset, "oil"),
        "shadow_rate": shadow.table[["EA"]],
    }
    levels = _sample(required, options, log)
    further = _optional(dataset, levels["gdp_world"].index, notes)
    countries = [country for country in paper.COUNTRIES if country in (*countries, *further)]
    floating = [country for country in floating if country in countries]
    gdp = levels["gdp_world"].assign(**{c: own["gdp"] for c, own in further.items()})[countries]
    for check in (checks.warn_if_rates, checks.warn_if_seasonal, checks.warn_if_break):
        check(gdp, name=dataset.origin("gdp_world"), log=log)
    unadjusted = pd.concat([levels[name] for name in price_tables], axis=1)
    unadjusted = unadjusted.assign(**{c: own["prices"] for c, own in further.items()})[countries]
    checks.warn_if_rates(unadjusted, name="Consumer prices", log=log)
    adjusted = transforms.seasonally_adjust(unadjusted, name="Consumer prices", log=log)
    prices = log_levels(adjusted, name="prices")
    sizes = dataset.table("gdp_ppp", paper.MEMBERS).reindex(gdp.index.asfreq("Y")).mean()
    deflators = prices.assign(EA=transforms.weighted_mean(prices[list(paper.MEMBERS)], sizes))
    exchange_rate = real_exchange_rates(currencies, deflators[["EA", *floating]], notes)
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
