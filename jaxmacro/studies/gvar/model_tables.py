"""The estimated model as tables: its specification, coefficients and roots."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from jaxmacro.gvar.model import CONSTANT, PAD, RESTRICTED_CONSTANT
from jaxmacro.studies.gvar.fit import Fit
from jaxmacro.studies.gvar.selection import CASES


def _specification(fit: Fit) -> pd.DataFrame:
    case_names = {case: name for name, case in CASES.items()}
    return pd.DataFrame(
        {
            "country": part.name,
            "kind": part.kind,
            "variables": " ".join(part.variables),
            "foreign": " ".join(fit.links[row].variable for row in unit.foreign) or "none",
            "lags": unit.lags,
            "foreign_lags": unit.foreign_lags,
            "deterministic": case_names[unit.case],
            "rank": unit.rank,
        }
        for part, unit in zip(fit.world.parts, fit.units, strict=True)
    )


def _terms(fit: Fit, number: int, names: list[str]) -> Iterator[tuple[str, str, int, Any]]:
    """A unit's regressors, each as its term, variable, lag and coefficients by equation."""
    estimates, model = fit.point.estimates, fit.model
    on_levels = estimates.beta[number] @ estimates.alpha[number].T
    is_restricted = model.case[number] == RESTRICTED_CONSTANT
    constant = on_levels[-1] if is_restricted else estimates.intercept[number]
    yield "deterministic", "constant", 0, constant
    if model.case[number] > CONSTANT:
        yield "deterministic", "trend", 0, on_levels[-1]
    for z, values in zip(model.levels[number], on_levels, strict=False):
        if z != PAD:
            yield "level", names[z], 1, values
    for z, lag, values in zip(
        model.changes[number], model.change_lag[number], estimates.short_run[number], strict=True
    ):
        if z != PAD:
            yield "change", names[z], int(lag), values


def _coefficients(fit: Fit) -> pd.DataFrame:
    names = [variable for _, variable in fit.world.positions]
    names += [f"{link.variable}*" for link in fit.links]
    rows = [
        (part.name, equation, term, variable, lag, value)
        for number, part in enumerate(fit.world.parts)
        for term, variable, lag, values in _terms(fit, number, names)
        for equation, value in zip(part.variables, values, strict=False)
    ]
    return pd.DataFrame(rows, columns=["country", "equation", "term", "variable", "lag", "value"])


def _relations(fit: Fit) -> pd.DataFrame:
    """Beta with an identity on each unit's first variables, as is usual, and alpha to match."""
    rows = []
    for number, (part, unit) in enumerate(zip(fit.world.parts, fit.units, strict=True)):
        rank, estimates = fit.model.rank[number], fit.point.estimates
        alpha, beta = estimates.alpha[number, :, :rank], estimates.beta[number, :, :rank]
        alpha, beta = alpha @ beta[:rank].T, beta @ np.linalg.pinv(beta[:rank])
        names = [*part.variables, *(f"{fit.links[row].variable}*" for row in unit.foreign)]
        entries = [("alpha", *pair) for pair in zip(part.variables, alpha, strict=False)]
        entries += [("beta", *pair) for pair in zip(names, beta, strict=False)]
        if unit.case != CONSTANT:
            entries.append(("beta", "trend" if unit.case > CONSTANT else "constant", beta[-1]))
        rows += [
            (part.name, matrix, name, relation, value)
            for matrix, name, values in entries
            for relation, value in enumerate(values, 1)
        ]
    return pd.DataFrame(rows, columns=["country", "matrix", "variable", "relation", "value"])


def _roots(fit: Fit) -> pd.DataFrame:
    trends = len(fit.model.unit_of) - fit.model.rank.sum()
    roots = np.concatenate([np.ones(trends), fit.roots])
    columns = {"modulus": abs(roots), "real": roots.real, "imaginary": roots.imag}
    return pd.DataFrame(columns).assign(common_trend=np.arange(len(roots)) < trends)


def model_tables(fit: Fit) -> dict[str, pd.DataFrame]:
    return {
        "specification": _specification(fit),
        "coefficients": _coefficients(fit),
        "relations": _relations(fit),
        "roots": _roots(fit),
        **fit.tables,
    }
