"""The pass-through study's findings, in plain sentences."""

import numpy as np
import pandas as pd

from jaxmacro.studies.passthrough.exchange_rate import SHOCKS
from jaxmacro.studies.passthrough.schemes import EXCHANGE_RATE
from jaxmacro.studies.passthrough.sensitivity import ALL_COUNTRIES

_CREDIBLE = 0.84  # zero lies outside the 68% band
_RECENT_QUARTERS = 24


def _odds(probability: float) -> str:
    return "over 99%" if probability > 0.99 else f"{probability:.0%}"


def _on_exchange_rate(tables: dict[str, pd.DataFrame], scheme: str) -> str:
    parts = tables["decomposition"][tables["decomposition"]["scheme"] == scheme]
    sizes = parts.pivot(index="period", columns="source", values="value")[list(SHOCKS)].abs()
    recent = (sizes[EXCHANGE_RATE] / sizes.sum(axis=1)).iloc[-_RECENT_QUARTERS:]
    share = tables["variance_shares"].query("shock == @EXCHANGE_RATE")["mean"].iloc[0]
    impact = tables["irf"].query("horizon == 0 and variable == shock")["median"].iloc[0]
    return (
        f"Exogenous exchange rate shocks explain {share:.0%} of the variance of the euro's rate "
        f"against the dollar, and over half of its movement in {(recent > 0.5).sum()} of the last "
        f"{len(recent)} quarters. A shock of one standard deviation raises the euro by "
        f"{impact:.1f}% on impact."
    )


def _on_component(name: str, change: pd.DataFrame, split: str) -> str:
    total, grew = change.loc["sensitivity"], change["probability_grew"]
    negative = total["probability_negative_after"]
    caveat = "" if max(negative, 1 - negative) >= _CREDIBLE else ", which may well be zero"
    return (
        f"{name.capitalize()} inflation in the average country moves by {total['before']:z.2f} "
        f"points with such a shock before {split}, and by {total['after']:z.2f} since{caveat}. "
        f"The effect grew with probability {_odds(grew['sensitivity'])}; comovement did with "
        f"{_odds(grew['country_part'])}, and the common part with {_odds(grew['common_part'])}."
    )


def findings(tables: dict[str, pd.DataFrame], scheme: str, split: str) -> list[str]:
    sentences = [_on_exchange_rate(tables, scheme)]
    if "change" in tables:
        overall = tables["change"][tables["change"]["country"] == ALL_COUNTRIES]
        for name, rows in overall.groupby("component", sort=False):
            sentences.append(_on_component(str(name), rows.set_index("quantity"), split))
    if "shock_correlation" in tables:
        correlation = tables["shock_correlation"].set_index("model")
        sentences.append(
            f"The shock series of the models {', '.join(correlation.index)} have correlations of "
            f"at least {np.floor(100 * correlation.min(axis=None)) / 100:.2f}."
        )
    return sentences
