"""The regimes under the same bootstrapped shocks: the paper's Tables 4 to 7."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd

from jaxmacro.dsge import eurozone
from jaxmacro.dsge.eurozone.equations import EURO
from jaxmacro.dsge.eurozone.outcomes import Outcome, variances, with_union
from jaxmacro.dsge.indirect.innovations import Innovations
from jaxmacro.dsge.model import Params
from jaxmacro.sampling.runner import run_each
from jaxmacro.studies.common.summaries import long_table
from jaxmacro.studies.regimes.economy import REGION_NAMES, Economy
from jaxmacro.studies.regimes.options import RegimesOptions

AREAS = [REGION_NAMES[code] for code in "NSE"]
MEASURES = ["output_gap", "inflation", "real_rate"]
OUTPUT_WEIGHTS = (0.0, 0.1, 0.3, 0.5)


def determinate_regimes(
    economy: Economy, params: Params, options: RegimesOptions
) -> dict[int, Params]:
    """At the published estimates, two euros come with the paper's own rule for them."""
    regimes = {
        number: eurozone.regime(number, params, two_euro_rule=options.params == "published")
        for number in range(len(eurozone.REGIMES))
    }
    return {n: own for n, own in regimes.items() if economy.at(own).solution.determinate}


def replay(
    key: np.ndarray,
    economy: Economy,
    regimes: Mapping[int, Params],
    history: Innovations,
    draws: int,
) -> dict[int, Outcome]:
    items = [(economy.at(own).solution, own) for own in regimes.values()]
    call = partial(eurozone.outcome, key, innovations=history.values, samples=draws)
    return dict(zip(regimes, run_each(call, items, long=True), strict=True))


def data_variances(series: pd.DataFrame, p: Params) -> pd.DataFrame:
    gaps = {f"gap_{r}": series[f"y_{r}"] - series[f"yf_{r}"] for r in EURO}
    return long_table(
        {"region": AREAS, "variable": MEASURES}, value=variances(dict(series) | gaps, p)
    )


def _equivalent_consumption(utility: np.ndarray, p: Params) -> np.ndarray:
    """The gain over the base case, divided by that from 1% more consumption for ever."""
    curvature = 1 - np.array([p[f"sigma_{r}"] for r in EURO])
    one_percent = np.array(
        [np.expm1(c * np.log(1.01)) / c if c else np.log(1.01) for c in curvature]
    )
    north, south = ((utility - utility[0]) / ((1 + curvature * utility[0]) * one_percent)).T
    return with_union(north, south, p).T


def comparison_tables(outcomes: Mapping[int, Outcome], p: Params) -> dict[str, pd.DataFrame]:
    """`outcomes` starts with the base case."""
    sampled, utility, ratios = (np.array(part) for part in zip(*outcomes.values(), strict=True))
    labels: dict[str, list] = {"regime": list(outcomes), "region": AREAS}
    means = sampled.mean(axis=1)
    losses = (means[..., 1:2] + np.array(OUTPUT_WEIGHTS) * means[..., :1]) / 2
    return {
        "variances": long_table({**labels, "variable": MEASURES}, value=means),
        "welfare_loss": long_table({**labels, "output_weight": OUTPUT_WEIGHTS}, value=losses),
        "consumption": long_table(labels, value=_equivalent_consumption(utility, p)),
        "fiscal_ratios": long_table(
            {**labels, "ratio": ["debt", "deficit"]},
            **dict(zip(("mean", "min", "max"), np.moveaxis(ratios, -1, 0), strict=True)),
        ),
    }
