"""Estimate each component's factor model and regressions, and tabulate the sensitivities."""

from typing import Any

import numpy as np
import pandas as pd

from jaxmacro.factor.model import FactorModel, FactorState, factor_model
from jaxmacro.factor.regressions import RegressionState
from jaxmacro.studies.common.summaries import band_table, bands
from jaxmacro.studies.passthrough.chains import Monitored, draws_last, some_dates
from jaxmacro.studies.passthrough.components import Inflation

ALL_COUNTRIES = "all"


def chain_models(
    inflation: Inflation, shocks: np.ndarray, chains: int, uncertain: bool
) -> list[FactorModel]:
    """Each chain's model: with the shock's median, or with its share of the draws (last axis)."""
    own = np.split(shocks.T, chains) if uncertain else [np.median(shocks, axis=1)] * chains
    return [factor_model(inflation.standardised, shock) for shock in own]


def _by_country(component: Inflation, draws: Any) -> pd.DataFrame:
    rates = component.rates
    labels = {"component": [component.name], "country": list(rates), "period": rates.index}
    return band_table(labels, bands(draws_last(draws)).mT)[component.covered.T.ravel()]


def _common(component: Inflation, draws: Any) -> pd.DataFrame:
    labels = {"component": [component.name], "period": component.rates.index}
    return band_table(labels, bands(draws_last(draws)))[component.covered.any(axis=1)]


def total_sensitivity(component: Inflation, draws: FactorState) -> np.ndarray:
    """In points of inflation, to a shock of one standard deviation: equation (10)."""
    return component.deviations * draws.loadings * draws.sensitivity[..., None]


def _change(component: Inflation, draws: FactorState, split: pd.Period) -> pd.DataFrame:
    """Averages before `split` and from it on, for the countries with data on both sides."""
    later = np.asarray(component.rates.index >= split)[:, None]
    sides = np.stack([component.covered & ~later, component.covered & later])
    both = sides.any(axis=1).all(axis=0)
    weights = sides[..., both] / sides[..., both].sum(axis=1, keepdims=True)
    parts = {
        "sensitivity": total_sensitivity(component, draws),
        "country_part": np.asarray(draws.loadings),
        "common_part": np.broadcast_to(draws.sensitivity[..., None], draws.loadings.shape),
    }
    rows: list[dict[str, Any]] = []
    for quantity, paths in parts.items() if both.any() else ():
        means = np.einsum("cdti,sti->iscd", paths[..., both], weights)
        by_country = {ALL_COUNTRIES: means.mean(axis=0)}
        if quantity != "common_part":
            by_country |= dict(zip(component.rates.columns[both], means, strict=True))
        rows += [
            {
                "component": component.name,
                "quantity": quantity,
                "country": country,
                "before": np.median(before),
                "after": np.median(after),
                "probability_grew": np.mean(np.abs(after) > np.abs(before)),
                "probability_negative_after": np.mean(after < 0),
            }
            for country, (before, after) in by_country.items()
        ]
    return pd.DataFrame(rows)


def factor_tables(
    component: Inflation, draws: FactorState, split: pd.Period
) -> dict[str, pd.DataFrame]:
    union = component.union
    columns = {"component": component.name, "period": union.index}
    return {
        "sensitivity": _by_country(component, total_sensitivity(component, draws)),
        "country_part": _by_country(component, draws.loadings),
        "common_part": _common(component, draws.sensitivity),
        "persistence": _common(component, draws.persistence),
        "factor": _common(component, draws.factor),
        "change": _change(component, draws, split),
        "union_inflation": pd.DataFrame(columns | {"value": union.to_numpy()}),
    }


def regression_table(component: Inflation, draws: RegressionState) -> pd.DataFrame:
    return _by_country(component, component.deviations * np.asarray(draws.sensitivity))


def monitored_factors(component: Inflation, draws: FactorState) -> Monitored:
    """Every variance, the whole factor, and the other paths at three dates."""
    used = np.flatnonzero(component.covered.any(axis=1))
    dates, countries = used[some_dates(len(used))], list(component.rates)
    at = component.rates.index[dates]
    blocks: dict[str, Any] = {
        "sensitivity": (total_sensitivity(component, draws)[:, :, dates], [at, countries]),
        "country_part": (draws.loadings[:, :, dates], [at, countries]),
        "common_part": (draws.sensitivity[:, :, dates], [at]),
        "persistence": (draws.persistence[:, :, dates], [at]),
        "factor": (draws.factor[:, :, used], [component.rates.index[used]]),
        "noise_variance": (draws.noise_variance, [countries]),
        "loading_drift": (draws.loading_drift, [countries]),
        "coefficient_drift": (draws.coefficient_drift, [["persistence", "common_part"]]),
    }
    return blocks


def monitored_regressions(component: Inflation, draws: RegressionState) -> Monitored:
    dates, countries = some_dates(len(component.rates.index)), list(component.rates)
    paths = np.asarray(draws.sensitivity)[:, :, dates]
    rest = {name: (np.asarray(getattr(draws, name)), [countries]) for name in draws._fields[1:]}
    return {"sensitivity": (paths, [component.rates.index[dates], countries]), **rest}
