"""The choices that matter most to the policy test, and its findings as claims."""

from typing import Any

import pandas as pd

from jaxmacro.results import Result
from jaxmacro.studies.common.robustness import Claim
from jaxmacro.studies.opp.findings import gains_from_own_policy
from jaxmacro.studies.opp.names import RATES, UNION, instrument_title
from jaxmacro.studies.opp.options import OppOptions
from jaxmacro.studies.opp.verdicts import NOT_IDENTIFIED

Choices = dict[str, dict[str, Any]]


def _of_svars(settings: dict[str, Any]) -> Choices:
    rates = (kind for kind in ("two_year", "overnight") if kind != settings["rate"])
    found: Choices = {f"the {RATES[kind]}": {"rate": kind} for kind in rates}
    restricted, lags = (2 if settings[name] > 2 else 4 for name in ("restricted", "var_lags"))
    found[f"signs for {restricted} quarters"] = {"restricted": restricted}
    return found | {f"{lags} lags": {"var_lags": lags}}


def _of_projections(options: OppOptions, settings: dict[str, Any]) -> Choices:
    other = "monthly" if options.frequency == "quarterly" else "quarterly"
    found: Choices = {f"{other} data": {"frequency": other, "lags": None, "hac_lags": None}}
    if lags := settings["lags"]:
        found |= {"no lags": {"lags": 0}, f"{2 * lags} lags": {"lags": 2 * lags}}
    if not options.joint:
        found["joint draws"] = {"joint": True}
    if any(not source.startswith("yield_curve") for source in settings["yields"].values()):
        found["AAA yields"] = {"yields": "aaa"}
    return found


def choices(options: OppOptions, result: Result) -> Choices:
    settings = result.settings
    if settings["effects"] == "given":
        other = 1.0 if options.discount < 1 else 0.9
        errors = {"correlation": {"horizons": 0.9, "members": 0.9}}
        return {
            f"a discount factor of {other:g}": {"discount": other},
            "errors correlated at 0.9": errors,
        }
    found = (
        _of_svars(settings) if settings["effects"] == "svar" else _of_projections(options, settings)
    )
    if settings["pandemic"] == "stop" and options.end is None and settings["rounds"][-1] >= "2022":
        found["the years after the pandemic"] = {"pandemic": "drop"}
    return found


def _telling_rounds(result: Result) -> list[str]:
    """Those with the largest and the least mean gap, which no choice changes."""
    gaps = result.tables["counterfactuals"].merge(result.tables["weights"])
    gaps = gaps[gaps["variable"] == gaps["variable"].iloc[0]]
    means = (gaps["gap"] * gaps["weight"]).groupby([gaps["round"], gaps["horizon"]]).sum()
    means = means.groupby("round").mean()
    return list(dict.fromkeys([means.idxmax(), means.idxmin()]))


def _figure(row: pd.Series) -> str:
    if row["direction"] != NOT_IDENTIFIED:
        return "{median:+z.0f} [{lower:+z.0f}, {upper:+z.0f}] basis points".format(**row)
    return row["identification"] + (f", F = {row['f_statistic']:.1f}" if "weak" in row else "")


def claims(result: Result) -> list[Claim]:
    def finding(start: str) -> int:
        return next((n for n, text in enumerate(result.findings) if text.startswith(start)), 0)

    evidence, found = result.tables["evidence"], []
    union = evidence[evidence["country"] == UNION].set_index(["instrument", "round"])
    rounds = _telling_rounds(result)
    for name in result.settings["instruments"]:
        title = instrument_title(name)
        for date in rounds:
            row = union.loc[name, date]
            verdict = f"{'no fault' if row['direction'] == 'none' else row['direction']} in {date}"
            found.append(Claim(f"{title}, {date}", verdict, _figure(row), finding(f"{title}:")))
    if len(gains := gains_from_own_policy(result.tables)):
        gain, number = gains.median(), finding("With a policy of its own")
        verdict = f"{'over' if gain > 0.25 else 'under'} a quarter"
        found.append(Claim("Gain from a policy of its own", verdict, f"{gain:.0%}", number))
    return found
