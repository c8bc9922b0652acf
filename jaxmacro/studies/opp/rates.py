"""The interest rates that the instruments set, averaged over each period."""

from collections.abc import Sequence

import pandas as pd

from jaxmacro.data.periods import parse_period, span
from jaxmacro.data.transforms import to_frequency
from jaxmacro.errors import InputError
from jaxmacro.studies.opp.inputs import Inputs
from jaxmacro.studies.opp.names import UNION

_EONIA_OVER_ESTR = 0.085  # the spread that defined EONIA from October 2019 to its end
_FIRST_SURPRISES = "2002"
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


def _yield(inputs: Inputs, term: str, frequency: str) -> tuple[pd.Series, str]:
    """The first source that reaches back to the sample's start, or else the earliest; its name."""
    options, dataset, sources = inputs.options, inputs.dataset, _YIELDS[term]
    needed = parse_period(options.start or _FIRST_SURPRISES).asfreq("M", "start")
    needed, starts = max(needed, pd.Period(_FIRST_SURPRISES, "M")), {}
    for series, column in sources if options.yields == "all" else ():
        if dataset.has(series) and (series != "long_rate" or column in dataset.table(series)):
            first = dataset.table(series, [column]).first_valid_index().asfreq("M", "start")
            starts[series, column] = first
            if first <= needed:
                break
    series, column = chosen = min(starts, key=starts.__getitem__, default=sources[-1])
    values = dataset.table(series, [column])[column]
    issuers = "AAA issuers" if chosen == sources[-1] else "all issuers"
    later = [f" {dataset.origin(x[0])} starts only in {starts[x]}." for x in starts if x != chosen]
    dataset.log.step(
        f"The {term} yield is that of {issuers}: {column} in {dataset.origin(series)}, "
        f"{span(values.dropna().index)}.{''.join(later)}"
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
