"""Label a fitted VAR's draws, and report how its sampling went."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from jaxmacro.results.diagnostics import (
    MINIMUM_CHAIN_LENGTH,
    convergence_warnings,
    diagnostics,
)
from jaxmacro.sampling.threads import map_in_threads
from jaxmacro.studies.common.var_fit import VarFit

_FEW_DRAWS = 200


def shock_names(fit: VarFit) -> list[str]:
    """The named shocks, and placeholders for those that a partial scheme leaves unidentified."""
    unnamed = range(1, fit.layout.variables - len(fit.scheme.shocks) + 1)
    return [*fit.scheme.shocks, *(f"unidentified_{number}" for number in unnamed)]


def by_chain(draws: np.ndarray, chains: int) -> np.ndarray:
    return draws.reshape(chains, -1, *draws.shape[1:])


def _stacked(fit: VarFit, name: str) -> np.ndarray:
    draws = np.stack([getattr(search, name) for search in fit.searches.values()], axis=1)
    return by_chain(draws, fit.sampling.chains)


def var_draws(fit: VarFit) -> xr.Dataset:
    """The coefficients and impact matrices, from which all else can be computed again."""
    coefs, leading = _stacked(fit, "coefs"), ("chain", "draw", "country")
    return xr.Dataset(
        {
            "coefs": ((*leading, "regressor", "variable"), coefs),
            "impact": ((*leading, "variable", "shock"), _stacked(fit, "impact")),
        },
        {
            "chain": np.arange(coefs.shape[0]),
            "draw": np.arange(coefs.shape[1]),
            "country": list(fit.searches),
            "regressor": fit.regressors,
            "variable": list(fit.scheme.variables),
            "shock": shock_names(fit),
        },
    )


def _acceptance(fit: VarFit) -> pd.DataFrame:
    proposals = [search.proposals for search in fit.searches.values()]
    table = pd.DataFrame({"country": list(fit.searches), "proposals": proposals})
    return table.assign(draws=fit.sampling.draws, rate=fit.sampling.draws / table["proposals"])


def _diagnostics(fit: VarFit) -> pd.DataFrame:
    """One row for each free coefficient and each distinct element of the error covariance."""
    names, free = fit.scheme.variables, np.nonzero(fit.layout.free)
    lower = np.tril_indices(len(names))
    rows = [("coefficient", f"{names[j]}: {fit.regressors[i]}") for i, j in zip(*free, strict=True)]
    rows += [("covariance", f"{names[i]}, {names[j]}") for i, j in zip(*lower, strict=True)]
    labels = pd.DataFrame(rows, columns=["block", "parameter"])

    def of_one(search: Any) -> dict[str, np.ndarray]:
        covariance = search.impact @ search.impact.mT
        draws = np.hstack([search.coefs[:, free[0], free[1]], covariance[:, lower[0], lower[1]]])
        return diagnostics(by_chain(draws, fit.sampling.chains))

    found = map_in_threads(of_one, fit.searches.values())
    table = pd.DataFrame({"country": list(fit.searches)}).merge(labels, how="cross")
    return table.assign(**{name: np.concatenate([own[name] for own in found]) for name in found[0]})


def sampling_tables(fit: VarFit) -> tuple[dict[str, pd.DataFrame], list[str]]:
    """The tables `acceptance` and, given enough draws, `diagnostics`; and their warnings."""
    how, tables, warnings = fit.sampling, {"acceptance": _acceptance(fit)}, []
    if how.draws < _FEW_DRAWS:
        warnings.append(f"With only {how.draws} draws, medians and bands are noisy. Raise --draws.")
    if how.draws // how.chains >= MINIMUM_CHAIN_LENGTH:
        tables["diagnostics"] = _diagnostics(fit)
        if how.sampler == "gibbs":  # exact draws are independent, whatever their R-hat
            warnings += convergence_warnings(tables["diagnostics"], by="country")
    return tables, warnings
