"""How far a forecast may be from the true expectation, by horizon and across members."""

from contextlib import suppress
from numbers import Real
from typing import NamedTuple

import numpy as np
import pandas as pd
from jaxtyping import Float

from jaxmacro.errors import InputError
from jaxmacro.opp import Correlation, error_curve
from jaxmacro.opp.errors import fitted_correlation
from jaxmacro.sampling.runner import run
from jaxmacro.studies.common import validate
from jaxmacro.studies.common.assignments import Assignments, assignments
from jaxmacro.studies.common.validate import number
from jaxmacro.studies.opp.inputs import Forecasts, Inputs, read_forecasts
from jaxmacro.studies.opp.names import UNION
from jaxmacro.studies.opp.outturns import as_rates, read_levels, series_of
from jaxmacro.studies.opp.paths import quarterly_paths
from jaxmacro.studies.opp.sample import in_sample, left_out

Points = dict[int, float]
"""Root mean squared errors by horizon."""

_FEWEST_ERRORS = 4
_EXAMPLE = "0.5, or 1=0.3,4=0.9,8=1.1, or growth.1=0.6,growth.8=1.8"
_CORRELATIONS = "horizons=0.8,members=0.5"


class Uncertainty(NamedTuple):
    errors: Float[np.ndarray, "m h"]
    correlation: Correlation
    tables: dict[str, pd.DataFrame]


class _PastErrors(NamedTuple):
    points: Points
    whose: str
    correlation: Correlation
    """NaN where the errors are too few to tell."""


def _given_errors(rmse: float | Assignments | None, variables: list[str]) -> dict[str, Points]:
    """From one number, or numbers named by a horizon, a variable, or "variable.horizon"."""
    if rmse is None:
        return {}
    if isinstance(rmse, Real) or (isinstance(rmse, str) and "=" not in rmse):
        return {variable: {0: number(rmse, "--rmse")} for variable in variables}
    points: dict[str, Points] = {}
    for name, value in assignments(rmse, "--rmse", _EXAMPLE).items():
        variable, _, horizon = (name, "", "0") if name in variables else name.rpartition(".")
        if not horizon.isdecimal():
            raise InputError(f"--rmse: '{name}' is no horizon or mandate. Write {_EXAMPLE}.")
        named = variable and [validate.choice(variable, "A variable in --rmse", variables)]
        for own in named or variables:
            points.setdefault(own, {})[int(horizon)] = number(value, f"--rmse {name}")
    return points


def _errors_of(
    inputs: Inputs, forecasts: Forecasts, countries: list[str]
) -> Float[np.ndarray, "round country horizon"]:
    """The outturns in the sample less the forecasts of them, and NaN where either is missing."""
    dataset, variable = inputs.dataset, forecasts.variable
    levels = read_levels(dataset, variable, countries)
    levels = in_sample(levels, inputs, dataset.origin(series_of(variable)))
    outturns = as_rates(dataset, variable, levels, "Q")
    outturns.loc[left_out(outturns.index, inputs, "the past forecast errors")] = np.nan
    rounds = [x for x in forecasts.tables if x.asfreq("Q") <= outturns.index[-1]]
    if not rounds:
        return np.empty((0, len(countries), 1))
    paths = quarterly_paths(inputs, forecasts, rounds, countries).values
    quarters = np.add.outer([x.asfreq("Q").ordinal for x in rounds], range(paths.shape[2]))
    outturns = outturns.set_axis(outturns.index.asi8).reindex(quarters.ravel()).to_numpy()
    return outturns.reshape(*quarters.shape, len(countries)).swapaxes(1, 2) - paths


def _past_errors(inputs: Inputs, forecasts: Forecasts) -> _PastErrors:
    """Their size is the union's as in the paper, or else the members'."""
    options, dataset, variable = inputs.options, inputs.dataset, forecasts.variable
    if options.forecasts is not None and dataset.has("projections"):  # as good as the staff's
        (forecasts,) = read_forecasts(dataset, "projections", [variable])
    remedy = f"Give the size of the errors, as in --rmse {_EXAMPLE}."
    if not dataset.has(series := series_of(variable)):
        raise InputError(
            f"Without {series}, the forecast errors of {variable} are unknown. {remedy}"
        )
    known = dataset.table(series).columns
    of_union = UNION in known and all(UNION in x for x in forecasts.tables.values())
    members = [code for code in inputs.mandate.members if code in known or not of_union]
    errors = _errors_of(inputs, forecasts, [*dict.fromkeys([UNION] * of_union + members)])
    squares = (errors[:, :1] if of_union else errors) ** 2
    enough = (~np.isnan(squares)).any(1).sum(0) >= _FEWEST_ERRORS
    if not enough.any():
        raise InputError(
            f"{forecasts.origin}: fewer than {_FEWEST_ERRORS} forecasts of {variable} have an "
            f"outturn in the sample, so their errors are unknown. {remedy}"
        )
    rmse = np.sqrt(np.nanmean(squares[..., enough], axis=(0, 1)))
    return _PastErrors(
        dict(zip(enough.nonzero()[0].tolist(), rmse.tolist(), strict=True)),
        "the union's" if of_union else "the members' pooled",
        fitted_correlation(errors[:, -len(members) :], _FEWEST_ERRORS),
    )


def _given_correlation(given: Assignments | None) -> dict[str, float]:
    values = {} if given is None else assignments(given, "--correlation", _CORRELATIONS)
    for name in values:
        validate.choice(name, "A name in --correlation", Correlation._fields)
    return {name: number(x, f"--correlation {name}", most=1) for name, x in values.items()}


def _of_variable(
    inputs: Inputs, forecasts: Forecasts, points: Points | None
) -> tuple[Points, dict[str, float]]:
    """The size and the correlations of its errors: as given, or else as in the past."""
    log, variable = inputs.dataset.log, forecasts.variable
    correlation = _given_correlation(inputs.options.correlation)
    if len(inputs.mandate.members) == 1:
        correlation.setdefault("members", 0.0)
    past = None
    if not points:
        past = _past_errors(inputs, forecasts)
        points = past.points
        log.step(
            f"Every member's uncertainty about {variable} is that of {past.whose} past errors."
        )
    elif any(points.values()) and len(correlation) < len(Correlation._fields):
        with suppress(InputError):  # --rmse is the remedy for lacking them
            past = _past_errors(inputs, forecasts)
    fitted = {k: x for k, x in past.correlation._asdict().items() if x >= 0} if past else {}
    correlation = fitted | correlation
    unknown = [name for name in Correlation._fields if name not in correlation]
    if unknown and any(points.values()):
        log.warn(
            f"Past errors do not show how those of {variable} are correlated over "
            f"{' and '.join(unknown)}. They are drawn as independent, so the bands may be too "
            f"narrow. Give it, as in --correlation {_CORRELATIONS}."
        )
    return points, Correlation()._asdict() | correlation


def forecast_errors(inputs: Inputs, quarters: int) -> Uncertainty:
    """The logarithmic curve through each variable's given or past errors, and their correlation."""
    variables = list(inputs.mandate.weights)
    given, curves, rows, correlations = _given_errors(inputs.options.rmse, variables), [], [], {}
    for variable, forecasts in zip(variables, inputs.forecasts, strict=True):
        own, correlations[variable] = _of_variable(inputs, forecasts, given.get(variable))
        curves.append(run(error_curve, *np.array([*own.items()], float).T, quarters))
        rows += [(variable, "points", *point) for point in sorted(own.items())]
        rows += [(variable, "curve", *point) for point in enumerate(curves[-1].tolist())]
    table = pd.DataFrame(correlations).T.reset_index(names="variable")
    tables = {
        "forecast_errors": pd.DataFrame(rows, columns=["variable", "kind", "horizon", "rmse"]),
        "error_correlation": table,
    }
    correlation = Correlation(*(table[name].to_numpy(float) for name in Correlation._fields))
    return Uncertainty(np.stack(curves), correlation, tables)
