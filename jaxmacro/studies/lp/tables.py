"""The tables of a fit: responses, first stages and Anderson-Rubin sets."""

from collections.abc import Mapping, Sequence
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd

from jaxmacro.lp.inference import WEAK_BELOW
from jaxmacro.lp.regressions import LEVELS
from jaxmacro.studies.common.summaries import BAND, long_table
from jaxmacro.studies.lp.estimation import Fit


def response_table(
    labels: Mapping[str, Sequence[Any]], value: np.ndarray, se: np.ndarray
) -> pd.DataFrame:
    """Estimates with their 68% bands; the horizon is the arrays' last axis."""
    band = {name: value + NormalDist().inv_cdf(share) * se for name, share in BAND.items()}
    return long_table({**labels, "horizon": range(value.shape[-1])}, **band, se=se)


def sample_table(fit: Fit) -> pd.DataFrame:
    observations = fit.estimates.observations
    return long_table(
        fit.design.labels,
        observations=observations[..., 0],
        fewest_observations=observations.min(-1),
        penalty=fit.estimates.penalty[..., 0],
    )


def instrument_tables(fit: Fit) -> dict[str, pd.DataFrame]:
    estimates, labels = fit.estimates, fit.design.labels
    horizon = {"horizon": range(fit.method.horizon + 1)}
    # An instrument that fits the shock exactly has an infinite F, which no table can hold.
    strength = np.minimum(estimates.f_statistic, 1e9)
    lower, upper, bounded = map(np.asarray, estimates.sets)
    kind = np.where(bounded, "between", np.where(lower < upper, "outside", "everything"))
    return {
        "first_stage": long_table(
            labels | horizon,
            coefficient=estimates.first_stage,
            f_statistic=strength,
            weak=strength < WEAK_BELOW,
        ),
        "anderson_rubin": long_table(
            labels | {"level": LEVELS} | horizon, kind=kind, lower=lower, upper=upper
        ),
    }
