"""Estimate each component's factor model and regressions, and tabulate the sensitivities."""

from typing import Any

import numpy as np
import pandas as pd

from jaxmacro.factor.model import FactorModel, FactorState, factor_model
from jaxmacro.factor.regressions import RegressionState
from jaxmacro.studies.common.summaries import band_table, bands
from jaxmacro.studies.passthrough.chains import Monitored, diagnostics, draws_last, some_dates
from jaxmacro.studies.passthrough.comovement import union_correlation
from jaxmacro.studies.passthrough.components import Inflation
from jaxmacro.studies.passthrough.variants import Rows

ALL_COUNTRIES = "all"
ALONE = "each country alone"
Means = dict[str, dict[str, np.ndarray]]
"""By quantity and country: averages before the split and from it on, by chain and draw."""


def chain_models(
    inflation: Inflation, shocks: np.ndarray, chains: int, uncertain: bool
) -> list[FactorModel]:
    """Each chain's model: with the shock's median, or with its share of the draws (last axis).

    A shock in a period without data, as in the pandemic, must not reach the later ones.
    """
    shocks = shocks * inflation.rates.notna().any(axis=1).to_numpy()[:, None]
    if not uncertain:
        return [factor_model(inflation.standardised, np.median(shocks, axis=1))] * chains
    return [factor_model(inflation.standardised, own) for own in np.split(shocks.T, chains)]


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


def _means(component: Inflation, paths: dict[str, Any], split: pd.Period) -> Means:
    """For the countries with data on both sides of `split`."""
    later = np.asarray(component.rates.index >= split)[:, None]
    sides = np.stack([component.covered & ~later, component.covered & later])
    both = sides.any(axis=1).all(axis=0)
    weights = sides / sides.sum(axis=1, keepdims=True).clip(1)
    found = {}
    for quantity, path in paths.items() if both.any() else ():
        means = np.einsum("cdti,sti->iscd", path, weights)[both]
        found[quantity] = {ALL_COUNTRIES: means.mean(axis=0)}
        if quantity != "common_part":
            found[quantity] |= dict(zip(component.rates.columns[both], means, strict=True))
    return found


def factor_means(component: Inflation, draws: FactorState, split: pd.Period) -> Means:
    paths = {
        "sensitivity": total_sensitivity(component, draws),
        "country_part": draws.loadings,
        "common_part": np.broadcast_to(draws.sensitivity[..., None], draws.loadings.shape),
    }
    return _means(component, paths, split)


def _change(component: Inflation, means: Means) -> pd.DataFrame:
    rows = [
        {
            "component": component.name,
            "quantity": quantity,
            "country": country,
            "before": np.median(before),
            "after": np.median(after),
            "probability_grew": np.mean(np.abs(after) > np.abs(before)),
            "probability_negative_after": np.mean(after < 0),
        }
        for quantity, by_country in means.items()
        for country, (before, after) in by_country.items()
    ]
    return pd.DataFrame(rows)


def overall_change(component: Inflation, means: Means) -> pd.DataFrame:
    overall = {quantity: {ALL_COUNTRIES: own[ALL_COUNTRIES]} for quantity, own in means.items()}
    return _change(component, overall).drop(columns="country", errors="ignore")


def factor_tables(component: Inflation, draws: FactorState, split: pd.Period) -> Rows:
    union = component.union
    columns = {"component": component.name, "period": union.index}
    return {
        "sensitivity": _by_country(component, total_sensitivity(component, draws)),
        "country_part": _by_country(component, draws.loadings),
        "common_part": _common(component, draws.sensitivity),
        "persistence": _common(component, draws.persistence),
        "factor": _common(component, draws.factor),
        "change": _change(component, factor_means(component, draws, split)),
        "union_inflation": pd.DataFrame(columns | {"value": union.to_numpy()}),
        "union_correlation": union_correlation(component, draws),
        "diagnostics": diagnostics(
            f"{component.name} factor model", monitored_factors(component, draws)
        ),
    }


def regression_tables(component: Inflation, draws: RegressionState, split: pd.Period) -> Rows:
    paths = component.deviations * np.asarray(draws.sensitivity)
    change = overall_change(component, _means(component, {"sensitivity": paths}, split))
    return {
        "univariate_sensitivity": _by_country(component, paths),
        "change_checks": change.assign(choice=ALONE),
        "diagnostics": diagnostics(
            f"{component.name} regressions", _monitored_regressions(component, draws)
        ),
    }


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


def _monitored_regressions(component: Inflation, draws: RegressionState) -> Monitored:
    used = np.flatnonzero(component.covered.any(axis=1))
    dates, countries = used[some_dates(len(used))], list(component.rates)
    paths = np.asarray(draws.sensitivity)[:, :, dates]
    rest = {name: (np.asarray(getattr(draws, name)), [countries]) for name in draws._fields[1:]}
    return {"sensitivity": (paths, [component.rates.index[dates], countries]), **rest}
