"""Reweight the draws of a scheme with zeros, by resampling them."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd

from jaxmacro.errors import InputError, listing
from jaxmacro.sampling.host_random import host_generator
from jaxmacro.sampling.runner import over_draws
from jaxmacro.studies.svar.identification import leaves_freedom
from jaxmacro.var.analysis import log_importance_weights
from jaxmacro.var.restrictions import Scheme
from jaxmacro.var.search import Admissible

FEW_EFFECTIVE_DRAWS = 200


def uses_weights(asked: bool | None, scheme: Scheme, *, valid: bool) -> tuple[bool, list[str]]:
    """By default, wherever zeros leave a rotation to draw; with a warning if that cannot be."""
    conditions = "the exact sampler and a VAR without an exogenous block"
    if asked and not valid:
        raise InputError(f"importance_weights needs {conditions}. Change that, or set it to false.")
    if asked is not None:
        return asked and bool(scheme.zeros), []
    needed = bool(scheme.zeros) and leaves_freedom(scheme)
    if needed and not valid:
        return False, [
            f"The draws have no importance weights, which need {conditions}. With these zeros the "
            "bands can then depend on the order in which the shocks are drawn."
        ]
    return needed, []


def resampled(
    key: np.ndarray, search: Admissible, scheme: Scheme, lags: int
) -> tuple[Admissible, float]:
    """As many draws again, by systematic resampling, and the weights' effective sample size."""
    logs = over_draws(
        partial(log_importance_weights, scheme=scheme, lags=lags), search.coefs, search.impact
    )
    weights = np.exp(logs - logs.max())
    weights /= weights.sum()
    points = (host_generator(key, "resampling").uniform() + np.arange(len(weights))) / len(weights)
    chosen = np.searchsorted(weights.cumsum()[:-1], points)
    draws = search._replace(coefs=search.coefs[chosen], impact=search.impact[chosen])
    return draws, float(1 / (weights @ weights))


def after_weighting(
    tables: Mapping[str, pd.DataFrame], effective: Mapping[str, float], draws: int
) -> dict[str, pd.DataFrame]:
    """The sampler's tables, with the part of each draw that the weights leave."""
    found = {"acceptance": tables["acceptance"].assign(effective_draws=list(effective.values()))}
    if (table := tables.get("diagnostics")) is not None:
        left = table["country"].map(effective) / draws
        ess, inefficiency = table["ess"] * left, table["inefficiency"] / left
        found["diagnostics"] = table.assign(ess=ess, inefficiency=inefficiency)
    return found


def weight_warnings(effective: Mapping[str, float]) -> list[str]:
    few = [f"{c} ({size:.0f})" for c, size in effective.items() if size < FEW_EFFECTIVE_DRAWS]
    if not few:
        return []
    return [f"The importance weights leave few effective draws for {listing(few)}. Raise --draws."]
