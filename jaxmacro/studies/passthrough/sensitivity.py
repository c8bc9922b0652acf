"""Estimate each component's factor model and regressions, and tabulate the sensitivities."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from jaxmacro.factor.gibbs import FACTOR_SAMPLER
from jaxmacro.factor.model import FactorModel, FactorState, factor_model
from jaxmacro.factor.regressions import REGRESSION_SAMPLER, RegressionState, regressions_of
from jaxmacro.sampling.gibbs import Schedule
from jaxmacro.studies.common.summaries import band_table, bands
from jaxmacro.studies.passthrough.chains import Chains, Monitored, draws_last, some_dates
from jaxmacro.studies.passthrough.components import Inflation

ALL_COUNTRIES = "all"


def chain_models(
    inflation: Inflation, shocks: np.ndarray, chains: int, uncertain: bool
) -> list[FactorModel]:
    """Each chain's model: with the shock's median, or with its share of the draws (last axis)."""
    own = np.split(shocks.T, chains) if uncertain else [np.median(shocks, axis=1)] * chains
    return [factor_model(inflation.standardised, shock) for shock in own]


def fit_factors(models: Mapping[str, list[FactorModel]], chains: Chains) -> dict[str, FactorState]:
    return chains.run("Factor models", FACTOR_SAMPLER, models, chains.schedule())


def regression_schedule(chains: Chains) -> Schedule:
    return chains.schedule(shorter=6)


def fit_regressions(
    models: Mapping[str, list[FactorModel]], chains: Chains
) -> dict[str, RegressionState]:
    regressions = {name: list(map(regressions_of, own)) for name, own in models.items()}
    return chains.run("Regressions", REGRESSION_SAMPLER, regressions, regression_schedule(chains))


class Component(NamedTuple):
    """One component's data, which label and cut the draws of its models."""

    name: str
    inflation: Inflation

    @property
    def countries(self) -> list[str]:
        return list(self.inflation.rates)

    @property
    def periods(self) -> pd.Index:
        return self.inflation.rates.index

    @property
    def covered(self) -> np.ndarray:
        """By period and country: between the country's first value and its last."""
        return self.inflation.rates.ffill(limit_area="inside").notna().to_numpy()

    def by_country(self, draws: np.ndarray) -> pd.DataFrame:
        labels = {"component": [self.name], "country": self.countries, "period": self.periods}
        return band_table(labels, bands(draws_last(draws)).mT)[self.covered.T.ravel()]

    def common(self, draws: np.ndarray) -> pd.DataFrame:
        labels = {"component": [self.name], "period": self.periods}
        return band_table(labels, bands(draws_last(draws)))[self.covered.any(axis=1)]

    def total_sensitivity(self, draws: FactorState) -> np.ndarray:
        """In points of inflation, to a shock of one standard deviation: equation (10)."""
        return self.inflation.deviations * draws.loadings * draws.sensitivity[..., None]


def _change(component: Component, draws: FactorState, split: pd.Period) -> pd.DataFrame:
    """Averages before `split` and from it on, for the countries with data on both sides."""
    later = np.asarray(component.inflation.rates.index >= split)[:, None]
    sides = np.stack([component.covered & ~later, component.covered & later])
    both = sides.any(axis=1).all(axis=0)
    weights = sides[..., both] / sides[..., both].sum(axis=1, keepdims=True)
    parts = {
        "sensitivity": component.total_sensitivity(draws),
        "country_part": np.asarray(draws.loadings),
        "common_part": np.broadcast_to(draws.sensitivity[..., None], draws.loadings.shape),
    }
    rows: list[dict[str, Any]] = []
    for quantity, paths in parts.items() if both.any() else ():
        means = np.einsum("cdti,sti->iscd", paths[..., both], weights)
        by_country = {ALL_COUNTRIES: means.mean(axis=0)}
        if quantity != "common_part":
            by_country |= dict(
                zip(np.array(component.countries)[both].tolist(), means, strict=True)
            )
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
    component: Component, draws: FactorState, split: pd.Period
) -> dict[str, pd.DataFrame]:
    union = component.inflation.union
    columns = {"component": component.name, "period": union.index}
    return {
        "sensitivity": component.by_country(component.total_sensitivity(draws)),
        "country_part": component.by_country(np.asarray(draws.loadings)),
        "common_part": component.common(np.asarray(draws.sensitivity)),
        "persistence": component.common(np.asarray(draws.persistence)),
        "factor": component.common(np.asarray(draws.factor)),
        "change": _change(component, draws, split),
        "union_inflation": pd.DataFrame(columns | {"value": union.to_numpy()}),
    }


def regression_table(component: Component, draws: RegressionState) -> pd.DataFrame:
    return component.by_country(component.inflation.deviations * np.asarray(draws.sensitivity))


def monitored_factors(component: Component, draws: FactorState) -> Monitored:
    """Every variance, the whole factor, and the other paths at three dates."""
    used = np.flatnonzero(component.covered.any(axis=1))
    dates, countries = used[some_dates(len(used))], component.countries
    at = component.periods[dates]
    blocks: dict[str, Any] = {
        "sensitivity": (component.total_sensitivity(draws)[:, :, dates], [at, countries]),
        "country_part": (draws.loadings[:, :, dates], [at, countries]),
        "common_part": (draws.sensitivity[:, :, dates], [at]),
        "persistence": (draws.persistence[:, :, dates], [at]),
        "factor": (draws.factor[:, :, used], [component.periods[used]]),
        "noise_variance": (draws.noise_variance, [countries]),
        "loading_drift": (draws.loading_drift, [countries]),
        "coefficient_drift": (draws.coefficient_drift, [["persistence", "common_part"]]),
    }
    return blocks


def monitored_regressions(component: Component, draws: RegressionState) -> Monitored:
    dates, countries = some_dates(len(component.periods)), component.countries
    paths = np.asarray(draws.sensitivity)[:, :, dates]
    rest = {name: (np.asarray(getattr(draws, name)), [countries]) for name in draws._fields[1:]}
    return {"sensitivity": (paths, [component.periods[dates], countries]), **rest}
