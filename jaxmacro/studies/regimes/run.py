"""The eurozone study, from data to result."""

from numbers import Real

import numpy as np
import pandas as pd
import xarray as xr

from jaxmacro.data.dataset import Dataset, open_dataset
from jaxmacro.data.simulated import simulated_dataset
from jaxmacro.dsge import eurozone
from jaxmacro.dsge.indirect.bootstrap import resampled_dates
from jaxmacro.dsge.indirect.estimation import WEIGHTINGS
from jaxmacro.errors import InputError
from jaxmacro.results import Provenance, Result
from jaxmacro.sampling.clock import Clock
from jaxmacro.sampling.keys import item_key
from jaxmacro.studies.common import validate
from jaxmacro.studies.common.execution import study
from jaxmacro.studies.common.validate import Data, PeriodLike
from jaxmacro.studies.regimes import comparison, optimal
from jaxmacro.studies.regimes.economy import AUXILIARIES, Economy, shock_factor
from jaxmacro.studies.regimes.findings import cautions, findings
from jaxmacro.studies.regimes.inference import Search, infer
from jaxmacro.studies.regimes.observables import build_observables
from jaxmacro.studies.regimes.policy_tables import policy_tables
from jaxmacro.studies.regimes.shocks import shock_tables
from jaxmacro.studies.regimes.simulated import simulated_series
from jaxmacro.studies.regimes.terminal import terminal_tables

_PARAMS = {
    "published": "the published estimates",
    "calibrated": "the paper's calibration",
    "estimate": "new estimates",
}


@study
def regimes(
    data: Data | None = None,
    *,
    params: str = "published",
    start: PeriodLike | None = None,
    end: PeriodLike | None = None,
    tax_shocks: bool = False,
    auxiliary: str = "output",
    weighting: str = "fixed",
    penalty: float = 1.0,
    starts: int = 4,
    steps: int = 200,
    optimise: bool = True,
    output_weight: float = 0.5,
    parameter_draws: int = 16,
    draws: int = 1000,
    seed: int = 0,
    progress: bool = False,
) -> Result:
    """Policy regimes for the eurozone, after Minford, Ou, Wickens and Zhu (2022).

    Args:
        data: A data folder, or tables by series name. By default a sample from the model itself.
        params: "published" or "calibrated" (the columns of their Table 1), or "estimate".
        start, end: The first and last period of the input levels; by default all.
        tax_shocks: Measure them from government debt, which the paper does not list as data.
        auxiliary: A VARX in "output" (the paper's), or a "full" one with inflation and rates too.
        weighting: Estimate with the statistics' covariance "fixed" at the calibration, or
            "simulated" at each trial point as in the paper, which rewards a vague model.
        penalty: The pull of the estimates towards the calibration; the paper has none.
        starts, steps: The searches of the estimation, and the most steps of each.
        optimise: Also find the best rule coefficients within each regime.
        output_weight: That of the output gap in their loss; inflation has the weight 1.
        parameter_draws: Those behind the expected loss; 0 leaves it out.
        draws: Bootstrap samples, for the test and for each regime.
    """
    clock = Clock()
    validate.choice(params, "--params", _PARAMS)
    validate.choice(auxiliary, "--auxiliary", AUXILIARIES)
    search = Search(
        validate.whole_number(starts, "--starts"),
        validate.whole_number(steps, "--steps"),
        _weight(penalty, "--penalty"),
        validate.choice(weighting, "--weighting", WEIGHTINGS),
    )
    output_weight = _weight(output_weight, "--output-weight")
    parameter_draws = validate.whole_number(parameter_draws, "--parameter-draws", least=0)
    count = 3 * len(AUXILIARIES[auxiliary])
    draws = validate.whole_number(draws, "--draws", least=2 * count * (count + 1) + 2)
    seed = validate.whole_number(seed, "--seed", least=0)
    if data is None:
        with clock.computing():
            sample = simulated_series(start, end, tax_shocks)
        dataset, tables = _simulated(sample), {}
    else:
        dataset = open_dataset(data)
        sample, coverage = build_observables(dataset, start, end, tax_shocks)
        tables = {"coverage": coverage}
    economy, key = Economy.of(sample, auxiliary), item_key(seed, "bootstrap")
    dataset.log.step("Each series enters the model less its own constant and linear trend.")

    with clock.computing():
        inference = infer(key, economy, params, auxiliary, search, draws, progress)
        history = economy.at(inference.params)
        dates = resampled_dates(key, len(economy.periods), draws)
        settings, outcomes, warnings = {}, {}, []
        for number, name in enumerate(eurozone.REGIMES):
            own = eurozone.regime(number, inference.params, two_euro_rule=params == "published")
            solution = economy.at(own).solution
            if solution.determinate:
                under_regime = history._replace(solution=solution)
                settings[number], outcomes[number] = (
                    own,
                    comparison.outcome(under_regime, own, dates),
                )
            else:
                warnings.append(
                    f"Regime {number} ({name}) is left out: at these parameters it has no unique "
                    "stable solution. A larger --penalty keeps estimates nearer the calibration."
                )
        tables |= inference.tables | shock_tables(economy, history)
        tables |= terminal_tables(inference.params, history)
        if optimise:
            factor, horizon = shock_factor(history.values), len(economy.periods)
            objective = optimal.Objective(item_key(seed, "rules"), output_weight, horizon, factor)
            tables |= policy_tables(
                objective, economy, inference, settings, parameter_draws, progress
            )
    tables = comparison.comparison_tables(outcomes, inference.params) | tables
    tables["data_variances"] = comparison.data_variances(economy.deviations, inference.params)
    tables["observables"] = sample.reset_index()

    variances = np.stack([found.variances for found in outcomes.values()], axis=1)
    return Result(
        study="regimes",
        title=f"Policy regimes for the eurozone, at {_PARAMS[params]}",
        findings=findings(tables, params),
        tables=tables,
        draws=xr.Dataset(
            {
                "variance": (("chain", "draw", "regime", "region", "measure"), variances[None]),
                "wald": (("chain", "draw"), inference.test.distribution[None]),
            },
            {"chain": [0], "draw": range(draws), "regime": list(outcomes)}
            | {"region": comparison.AREAS, "measure": comparison.MEASURES},
        ),
        settings={
            "params": params,
            "start": str(sample.index[0] - 1),
            "end": str(sample.index[-1]),
            "regimes": list(eurozone.REGIMES),
            "tax_shocks": bool(tax_shocks),
            "auxiliary": auxiliary,
            **(search._asdict() if params == "estimate" else {}),
            "optimise": bool(optimise),
            "output_weight": output_weight,
            "volatility_penalties": dict(optimal.VOLATILITY_PENALTIES),
            "parameter_draws": parameter_draws,
            "draws": draws,
            "seed": seed,
        },
        data=Provenance.of(dataset),
        warnings=[
            *inference.warnings,
            *warnings,
            *cautions(tables, params, parameter_draws * optimise),
            *dataset.log.warnings,
        ],
        seconds=clock.seconds,
    )


def _weight(value: object, option: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) < np.inf:
        raise InputError(f"{option} is {value!r}. Give a number of at least 0.")
    return float(value)


def _simulated(sample: pd.DataFrame) -> Dataset:
    dataset = simulated_dataset({})
    dataset.log.step(
        f"{len(sample)} quarters were drawn from the model at the published estimates."
    )
    return dataset
