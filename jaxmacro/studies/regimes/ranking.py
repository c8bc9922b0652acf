"""The regimes under one monetary rule at each fit, and what the fiscal gain depends on.

The variances are exact expectations, so no rank is owed to the bootstrap's noise.
"""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from jaxmacro.dsge import eurozone
from jaxmacro.dsge.eurozone.equations import euro_area
from jaxmacro.dsge.eurozone.outcomes import expected_variances
from jaxmacro.dsge.eurozone.parameters import TWO_EURO_RULE
from jaxmacro.dsge.model import Params
from jaxmacro.studies.regimes.economy import Economy
from jaxmacro.studies.regimes.fits import TABLE_1

BOTH_ACTIVE, TWO_EUROS = 5, 6
OWN_RULE, STRONG_RULE, UNCHANGED = "own", "footnote 6", "none"
RULES: dict[str, Params] = {OWN_RULE: {}, STRONG_RULE: TWO_EURO_RULE}
STRONG_RULE_CHANGE = "the monetary rule of the paper's footnote 6"
_STRENGTHS = {"half the fiscal response": 0.5, "twice the fiscal response": 2.0}
_GROUPS = {
    "price rigidity": ("theta",),
    "taxes' drag on productivity": ("omega",),
    "the persistence of demand": ("rhois",),
    "trade elasticities": ("mu", "psi"),
}


def _variances(economy: Economy, params: Params, innovations: np.ndarray) -> np.ndarray:
    """By area, of the gap and of inflation; NaN unless the model is determinate."""
    solution = economy.at(params).solution
    return (
        expected_variances(solution, innovations)
        if solution.determinate
        else np.full((3, 2), np.nan)
    )


def _regime(number: int, params: Params) -> dict[str, float]:
    return eurozone.regime(number, params, two_euro_rule=False)


def _losses(economy: Economy, params: Params, output_weight: float) -> Iterator[tuple]:
    innovations = np.asarray(economy.at(params).values)
    for rule, coefficients in RULES.items():
        for number in range(len(eurozone.REGIMES)):
            own = _regime(number, {**params, **coefficients})
            north, south, union = _variances(economy, own, innovations)
            loss = euro_area(north, south, params) @ [output_weight, 1] / 2
            yield rule, number, loss, *union


def _gains(economy: Economy, params: Params) -> Iterator[tuple[str, float]]:
    """Another policy meets the same shocks. Another structure has shocks of its own."""

    def gain(own: Params, innovations: np.ndarray, strength: float = 1.0) -> float:
        active = _regime(BOTH_ACTIVE, own) | dict.fromkeys(("fiscal_NN", "fiscal_SS"), strength)
        before, after = (_variances(economy, x, innovations)[2, 0] for x in (own, active))
        return 100 * (after / before - 1)

    innovations = np.asarray(economy.at(params).values)
    yield UNCHANGED, gain(params, innovations)
    yield STRONG_RULE_CHANGE, gain({**params, **TWO_EURO_RULE}, innovations)
    for label, strength in _STRENGTHS.items():
        yield label, gain(params, innovations, strength)
    for group, symbols in _GROUPS.items():
        for column, values in TABLE_1.items():
            own = {**params, **{x: values[x] for x in values if x.split("_")[0] in symbols}}
            if (found := economy.at(own)).stable:
                yield f"{group} as {column}", gain(own, np.asarray(found.values))


def ranking_tables(
    economy: Economy, fits: Mapping[str, Params], output_weight: float
) -> dict[str, pd.DataFrame]:
    """Cases without a unique stable solution have no row."""
    ranking = pd.DataFrame(
        [(fit, *row) for fit, own in fits.items() for row in _losses(economy, own, output_weight)],
        columns=["fit", "rule", "regime", "loss", "output_gap", "inflation"],
    ).dropna(ignore_index=True)
    ranking["rank"] = ranking.groupby(["fit", "rule"])["loss"].rank(method="first").astype(int)
    ranks = ranking.assign(wins=ranking["rank"] == 1).groupby(["rule", "regime"], sort=False)
    wins = ranks.agg(wins=("wins", "sum"), fits=("fit", "size"), mean_rank=("rank", "mean"))
    gains = pd.DataFrame(
        [(fit, *row) for fit, own in fits.items() for row in _gains(economy, own)],
        columns=["fit", "change", "value"],
    ).dropna(ignore_index=True)
    return {"ranking": ranking, "wins": wins.reset_index(), "fiscal_gain": gains}
