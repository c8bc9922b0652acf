"""The interest rates that the instruments set, averaged over each period."""

from collections.abc import Sequence

import pandas as pd

from jaxmacro.data.periods import parse_period, span
from jaxmacro.data.transforms import to_frequency
from jaxmacro.errors import InputError
from jaxmacro.studies.opp.inputs import Inputs
from jaxmacro.studies.opp.names import UNION
from jaxmacro.studies.opp.options import OppOptions
from jaxmacro.studies.opp.sample import LAST_CALM_YEAR

_EONIA_OVER_ESTR = 0.085  # the spread that defined EONIA from October 2019 to its end
_FIRST = "2002"  # the year of the first surprises
_YIELDS = {
    "two-year": [("benchmark_yields", "y2"), ("yield_curve", "aaa_2y")],
    "ten-year": [("benchmark_yields", "y10"), ("long_rate", UNION), ("yield_curve", "aaa_10y")],
}
"""The series and columns that may serve, best first. The last has AAA issuers, the others all."""


def _averaged(inputs: Inputs, series: str, values: pd.Series, frequency: str) -> pd.Series:
    name, log = inputs.dataset.origin(series), inputs.dataset.log
    return to_frequency(values.to_frame(), frequency, name=name, log=log).iloc[:, 0]


def _overnight_rate(inputs: Inputs, frequency: str) -> pd.Series:
    dataset = inputs.dataset
    if "estr" in (rates := dataset.table("money_market")):
        dataset.log.step(f"The overnight rate is EONIA, or else ESTR plus {_EONIA_OVER_ESTR}.")
        rate = rates.reindex(columns=["eonia"])["eonia"].fillna(rates["estr"] + _EONIA_OVER_ESTR)
    else:
        rate = dataset.table("money_market", ["eonia"])["eonia"]
    return _averaged(inputs, "money_market", rate, frequency)


def _months_lacking(dates: pd.PeriodIndex, options: OppOptions) -> int:
    """Of those that the estimation could use. An open end asks for the last calm year at least."""
    first = max(parse_period(x).asfreq("M", "start") for x in (options.start or _FIRST, _FIRST))
    last = parse_period(options.end or LAST_CALM_YEAR).asfreq("M", "end")
    if options.pandemic == "stop":
        last = min(last, pd.Period(f"{LAST_CALM_YEAR}-12"))
    late, early = dates[0].asfreq("M", "start") - first, last - dates[-1].asfreq("M", "end")
    return max(late.n, 0) + max(early.n, 0)


def _yield(inputs: Inputs, term: str, frequency: str) -> tuple[pd.Series, str]:
    """From the first source that covers the sample, or else from the fullest; and its name."""
    options, dataset, sources = inputs.options, inputs.dataset, _YIELDS[term]
    dates, lacking = {}, {}
    for source in sources if options.yields == "all" else ():
        series, column = source
        if dataset.has(series) and (series != "long_rate" or column in dataset.table(series)):
            dates[source] = dataset.table(series, [column]).dropna().index
            lacking[source] = _months_lacking(dates[source], options)
            if not lacking[source]:
                break
    series, column = chosen = min(lacking, key=lacking.__getitem__, default=sources[-1])
    values = dataset.table(series, [column])[column]
    issuers = "AAA issuers" if chosen == sources[-1] else "all issuers"
    others = [
        f" {dataset.origin(x[0])} covers only {span(dates[x])}." for x in dates if x != chosen
    ]
    dataset.log.step(
        f"The {term} yield is that of {issuers}: {column} in {dataset.origin(series)}, "
        f"{span(values.dropna().index)}.{''.join(others)}"
    )
    return _averaged(inputs, series, values, frequency), f"{series}.{column}"


def instrument_rates(
    inputs: Inputs, instruments: Sequence[str], frequency: str
) -> tuple[pd.DataFrame, dict[str, str]]:
    """The rate of each instrument, and the yields that were used."""
    rates, used = {}, {}
    if set(instruments) != {"qe"}:
        rates["target"] = _overnight_rate(inputs, frequency)
    if "forward_guidance" in instruments:
        two_year, used["forward_guidance"] = _yield(inputs, "two-year", frequency)
        rates["forward_guidance"] = two_year - rates["target"]
    if "qe" in instruments:
        rates["qe"], used["qe"] = _yield(inputs, "ten-year", frequency)
    return pd.DataFrame({name: rates[name] for name in instruments}), used


def policy_rate(inputs: Inputs) -> tuple[pd.Series, str]:
    """The one quarterly rate that stands for all instruments in the SVARs, and which it is."""
    dataset = inputs.dataset
    has_shadow = dataset.has("shadow_rate") and UNION in dataset.table("shadow_rate")
    kind = inputs.options.rate or ("shadow" if has_shadow else "two_year")
    if kind == "overnight":
        return _overnight_rate(inputs, "Q"), kind
    if kind == "two_year":
        return _yield(inputs, "two-year", "Q")[0], kind
    if not has_shadow:
        raise InputError(
            f"--rate shadow needs the column {UNION} of the series shadow_rate. Add it, or choose "
            "--rate two_year or overnight."
        )
    return _averaged(inputs, "shadow_rate", dataset.table("shadow_rate")[UNION], "Q"), kind
