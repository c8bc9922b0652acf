"""How far a forecast may be from the true expectation, by horizon."""

from numbers import Real

import numpy as np
import pandas as pd
from jaxtyping import Float

from jaxmacro.errors import InputError
from jaxmacro.opp import error_curve
from jaxmacro.sampling.runner import run
from jaxmacro.studies.common import validate
from jaxmacro.studies.common.assignments import Assignments, assignments
from jaxmacro.studies.common.validate import number
from jaxmacro.studies.lp.sample import within
from jaxmacro.studies.opp.inputs import Forecasts, Inputs, read_forecasts
from jaxmacro.studies.opp.names import UNION
from jaxmacro.studies.opp.outturns import as_rates, read_levels, series_of
from jaxmacro.studies.opp.paths import quarterly_paths

Points = dict[int, float]
"""Root mean squared errors by horizon."""

_FEWEST_ERRORS = 4
_EXAMPLE = "0.5, or 1=0.3,4=0.9,8=1.1, or growth.1=0.6,growth.8=1.8"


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


def _past_errors(inputs: Inputs, forecasts: Forecasts) -> Points:
    """Against the outturns in the sample: the union's as in the paper, or else the members'."""
    options, dataset, variable = inputs.options, inputs.dataset, forecasts.variable
    if options.forecasts is not None and dataset.has("projections"):  # as good as the staff's
        (forecasts,) = read_forecasts(dataset, "projections", [variable])
    _, origin, tables = forecasts
    remedy = f"Give the size of the errors, as in --rmse {_EXAMPLE}."
    if not dataset.has(series := series_of(variable)):
        raise InputError(
            f"Without {series}, the forecast errors of {variable} are unknown. {remedy}"
        )
    of_union = UNION in dataset.table(series) and all(UNION in x for x in tables.values())
    countries = [UNION] if of_union else inputs.mandate.members
    rounds, levels = list(tables), read_levels(dataset, variable, countries)
    paths = quarterly_paths(inputs, forecasts, rounds, countries).values
    levels = within(levels, options.start, options.end, dataset.origin(series))
    outturns = as_rates(dataset, variable, levels, "Q")
    quarters = np.add.outer([x.asfreq("Q").ordinal for x in rounds], range(paths.shape[2]))
    outturns = outturns.set_axis(outturns.index.asi8).reindex(quarters.ravel()).to_numpy()
    squares = (outturns.reshape(*quarters.shape, -1) - paths.swapaxes(1, 2)) ** 2
    enough = (~np.isnan(squares)).any(2).sum(0) >= _FEWEST_ERRORS
    if not enough.any():
        raise InputError(
            f"{origin}: fewer than {_FEWEST_ERRORS} forecasts of {variable} have an outturn in the "
            f"sample, so their errors are unknown. {remedy}"
        )
    whose = "the union's" if of_union else "the members' pooled"
    dataset.log.step(f"Every member's uncertainty about {variable} is that of {whose} past errors.")
    rmse = np.sqrt(np.nanmean(squares[:, enough], axis=(0, 2)))
    return dict(zip(enough.nonzero()[0].tolist(), rmse.tolist(), strict=True))


def forecast_errors(inputs: Inputs, quarters: int) -> tuple[Float[np.ndarray, "m h"], pd.DataFrame]:
    """The logarithmic curve through each variable's given or past errors, and a table of both."""
    given, curves, rows = _given_errors(inputs.options.rmse, list(inputs.mandate.weights)), [], []
    for forecasts in inputs.forecasts:
        variable = forecasts.variable
        own = given.get(variable) or _past_errors(inputs, forecasts)
        curves.append(run(error_curve, *np.array([*own.items()], float).T, quarters))
        rows += [(variable, "points", *point) for point in sorted(own.items())]
        rows += [(variable, "curve", *point) for point in enumerate(curves[-1].tolist())]
    return np.stack(curves), pd.DataFrame(rows, columns=["variable", "kind", "horizon", "rmse"])
