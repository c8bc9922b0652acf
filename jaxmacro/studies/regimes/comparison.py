"""The regimes under the same bootstrapped shocks: the paper's Tables 4 to 7."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from jaxtyping import Array

from jaxmacro.dsge import eurozone
from jaxmacro.dsge.eurozone.equations import EURO, consumption, euro_area, primary_deficit
from jaxmacro.dsge.indirect.bootstrap import bootstrap_paths, centred
from jaxmacro.dsge.indirect.innovations import Innovations
from jaxmacro.dsge.model import Params
from jaxmacro.sampling.kernels import kernel
from jaxmacro.studies.common.summaries import long_table
from jaxmacro.studies.regimes.economy import REGION_NAMES

AREAS = [REGION_NAMES[code] for code in "NSE"]
MEASURES = ["output_gap", "inflation", "real_rate"]
OUTPUT_WEIGHTS = (0.0, 0.1, 0.3, 0.5)
_SIMULATED = (
    *(f"{name}_{r}" for name in ("y", "gap", "pi", "R", "g", "tau", "debt", "rxr") for r in EURO),
    *("y_W", "q"),
)

Paths = Mapping[str, np.ndarray]  # each of shape (period, sample)


class Outcome(NamedTuple):
    variances: np.ndarray
    """Within each sample, as (sample, area, measure)."""
    utility: np.ndarray
    """For each region, the discounted mean of C^(1 - sigma) less one, over 1 - sigma."""
    ratios: np.ndarray
    """The mean, least and greatest debt and deficit ratios, as (area, ratio, 3)."""


@kernel()
def _paths(found: Innovations, dates: Array) -> Array:
    return bootstrap_paths(eurozone.model(), found, dates, _SIMULATED)


def _with_union(north: np.ndarray, south: np.ndarray, p: Params) -> np.ndarray:
    return np.stack([north, south, euro_area(north, south, p)])


def _variances(x: Paths, p: Params) -> np.ndarray:
    """Over the periods, as (area, measure, sample)."""
    north, south = ([x[f"gap_{r}"], x[f"pi_{r}"], x[f"R_{r}"] - x[f"pi_{r}"]] for r in EURO)
    return _with_union(np.array(north), np.array(south), p).var(axis=2, ddof=1)


def data_variances(series: pd.DataFrame, p: Params) -> pd.DataFrame:
    gaps = {f"gap_{r}": series[f"y_{r}"] - series[f"yf_{r}"] for r in EURO}
    return long_table(
        {"region": AREAS, "variable": MEASURES}, value=_variances(dict(series) | gaps, p)
    )


def _utility(x: Paths, p: Params, r: str) -> float:
    """Each path counts with its mirror image, or noise in the mean would swamp the variance."""
    curvature, path = 1 - p[f"sigma_{r}"], consumption(x, p, r) / 100
    by_period = (np.cosh(curvature * path) - 1).mean(axis=1) / (curvature or 1)
    return float(np.average(by_period, weights=p["beta"] ** np.arange(len(path))))


def outcome(found: Innovations, p: Params, dates: np.ndarray) -> Outcome:
    """One regime, simulated from the steady state."""
    paths = _paths(centred(found)._replace(start=np.zeros_like(found.start)), dates)  # type: ignore[arg-type]
    x = dict(zip(_SIMULATED, np.asarray(paths).swapaxes(0, 1), strict=True))
    ratios = [
        [
            100 * p[f"by_{r}"] * np.exp(x[f"debt_{r}"] / 100),
            p[f"dy_{r}"] * (100 - x[f"y_{r}"]) + primary_deficit(x, p, r),
        ]
        for r in EURO
    ]
    levels = _with_union(np.array(ratios[0]), np.array(ratios[1]), p)
    return Outcome(
        np.moveaxis(_variances(x, p), -1, 0),
        np.array([_utility(x, p, r) for r in EURO]),
        np.stack([f(levels, axis=(2, 3)) for f in (np.mean, np.min, np.max)], axis=-1),
    )


def _equivalent_consumption(utility: np.ndarray, p: Params) -> np.ndarray:
    """The gain over the base case, divided by that from 1% more consumption for ever."""
    curvature = 1 - np.array([p[f"sigma_{r}"] for r in EURO])
    one_percent = np.array(
        [np.expm1(c * np.log(1.01)) / c if c else np.log(1.01) for c in curvature]
    )
    north, south = ((utility - utility[0]) / ((1 + curvature * utility[0]) * one_percent)).T
    return _with_union(north, south, p).T


def comparison_tables(outcomes: Mapping[int, Outcome], p: Params) -> dict[str, pd.DataFrame]:
    """`outcomes` starts with the base case."""
    variances, utility, ratios = (np.array(part) for part in zip(*outcomes.values(), strict=True))
    labels: dict[str, list] = {"regime": list(outcomes), "region": AREAS}
    means = variances.mean(axis=1)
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
