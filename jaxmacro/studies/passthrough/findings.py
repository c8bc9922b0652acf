"""The pass-through study's findings, in plain sentences."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from jaxmacro.studies.passthrough.comovement import ALL_DATA
from jaxmacro.studies.passthrough.movement import MEASURES, over_half
from jaxmacro.studies.passthrough.schemes import EXCHANGE_RATE
from jaxmacro.studies.passthrough.sensitivity import ALL_COUNTRIES
from jaxmacro.studies.passthrough.subsamples import LATER, WITHOUT

Tables = Mapping[str, pd.DataFrame]
_CREDIBLE = 0.84  # zero lies outside the 68% band


def odds(probability: float) -> str:
    if not 0.01 <= probability <= 0.99:
        return "over 99%" if probability > 0.5 else "under 1%"
    return f"{probability:.0%}"


def _verdict(probability: float, likely: str, unlikely: str, unclear: str) -> str:
    if probability >= _CREDIBLE:
        return likely
    return unlikely if probability <= 1 - _CREDIBLE else unclear


def effect_verdict(change: pd.Series) -> str:
    negative = change["probability_negative_after"]
    return _verdict(negative, "lower inflation", "higher inflation", "no clear effect")


def growth_verdict(change: pd.Series) -> str:
    return _verdict(change["probability_grew"], "grew", "shrank", "shows no clear change")


def growth_figure(change: pd.Series) -> str:
    grew = odds(change["probability_grew"])
    return f"{change['before']:z.2f} to {change['after']:z.2f} (larger with probability {grew})"


def overall(tables: Tables) -> dict[str, pd.DataFrame]:
    """By component, the rows of `change` for the mean over countries."""
    if "change" not in tables:
        return {}
    rows = tables["change"][tables["change"]["country"] == ALL_COUNTRIES]
    return {str(name): own for name, own in rows.groupby("component", sort=False)}


def _on_component(name: str, change: pd.DataFrame, split: str, end: str, shock: str) -> str:
    total, comovement = change.loc["sensitivity"], change.loc["country_part"]
    caveat = ", which may well be zero" if effect_verdict(total) == "no clear effect" else ""
    return (
        f"{name.capitalize()} inflation in the average country moves by {total['after']:z.2f} "
        f"points with {shock} in {split} to {end}{caveat}, and by {total['before']:z.2f} before. "
        f"The effect {growth_verdict(total)} (larger with probability "
        f"{odds(total['probability_grew'])}), and comovement {growth_verdict(comovement)} "
        f"({odds(comovement['probability_grew'])})."
    )


def subsample_changes(tables: Tables, component: str) -> pd.DataFrame:
    """By choice, the change in the sensitivity."""
    rows = tables.get("change_checks", pd.DataFrame(columns=["component", "quantity", "choice"]))
    rows = rows[(rows["component"] == component) & (rows["quantity"] == "sensitivity")]
    return rows[rows["choice"].isin([WITHOUT, LATER])].set_index("choice")


def _on_subsamples(name: str, changes: pd.DataFrame) -> str:
    parts = [f"from {growth_figure(row)} with {choice}" for choice, row in changes.iterrows()]
    return f"The effect on {name} inflation goes {', and '.join(parts)}."


def correlations(tables: Tables, choice: str = ALL_DATA) -> pd.Series:
    """By component, that of the factor with the euro area's inflation."""
    if (rows := tables.get("union_correlation")) is None:
        return pd.Series(dtype=float)
    return rows[rows["choice"] == choice].set_index("component")["correlation"]


def _on_factors(correlation: pd.Series) -> str:
    parts = [f"{value:.2f} for {name}" for name, value in correlation.items()]
    return f"The factor's correlation with the euro area's own inflation is {', '.join(parts)}."


def _on_exchange_rate(tables: Tables, scheme: str) -> dict[str, str]:
    shares, movement = tables["variance_shares"], tables["movement_shares"]
    share = shares[shares["shock"] == EXCHANGE_RATE].iloc[0]
    counts, quarters = over_half(movement, scheme)
    return {
        "variance": (
            f"Exogenous exchange rate shocks explain {share['mean']:.0%} of the variance of the "
            f"euro's rate against the dollar (68% band: {share['lower']:.0%} to "
            f"{share['upper']:.0%})."
        ),
        "movement": (
            f"They made over half of {MEASURES['of_change']} in that rate in "
            f"{counts['of_change']} of the {quarters} quarters to {movement['period'].max()}, and "
            f"over half of {MEASURES['of_contributions']} in {counts['of_contributions']}."
        ),
    }


def least_shock_correlation(tables: Tables) -> float:
    return np.floor(100 * tables["shock_correlation"].set_index("model").min(axis=None)) / 100


def findings(tables: Tables, scheme: str, split: str) -> dict[str, str]:
    """By topic, with the first component's first."""
    impact = tables["irf"].query("horizon == 0 and variable == shock")["median"].iloc[0]
    ends = tables["factor"].groupby("component")["period"].max()
    shock = f"an exogenous shock that raises the euro by {impact:.1f}% (one standard deviation)"
    found = {}
    for number, (name, rows) in enumerate(overall(tables).items()):
        words = "such a shock" if number else shock
        found[name] = _on_component(name, rows.set_index("quantity"), split, ends[name], words)
        if not number and len(changes := subsample_changes(tables, name)):
            found["subsamples"] = _on_subsamples(name, changes)
    if len(with_union := correlations(tables)):
        found["factors"] = _on_factors(with_union)
    found |= _on_exchange_rate(tables, scheme)
    if "shock_correlation" in tables:
        models = ", ".join(tables["shock_correlation"]["model"])
        found["shocks"] = (
            f"The shock series of the models {models} have correlations of "
            f"at least {least_shock_correlation(tables):.2f}."
        )
    return found
