"""Test or estimate the model, and say what the auxiliary model can and cannot identify."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from jaxmacro.dsge import indirect
from jaxmacro.dsge.eurozone import BOUNDS, CALIBRATED, PUBLISHED
from jaxmacro.dsge.indirect.estimation import Estimate
from jaxmacro.dsge.indirect.identification import Identification
from jaxmacro.dsge.indirect.wald import WaldTest
from jaxmacro.errors import listing
from jaxmacro.sampling.progress import progress_bar
from jaxmacro.studies.common.summaries import bands, long_table
from jaxmacro.studies.regimes.economy import Economy
from jaxmacro.studies.regimes.options import AUXILIARIES, RegimesOptions

TABLE_1 = {"calibrated": CALIBRATED, "published": PUBLISHED}
_VAGUER = 1.25


class Inference(NamedTuple):
    params: dict[str, float]
    test: WaldTest
    identification: Identification
    tables: dict[str, pd.DataFrame]
    warnings: list[str]


def _statistics_table(test: WaldTest, auxiliary: str) -> pd.DataFrame:
    series = [f"{name}_{region}" for name in AUXILIARIES[auxiliary] for region in "NSW"]
    names = [f"{left} on {right}(-1)" for left in series for right in series]
    median, lower, upper = bands(test.simulated.T)
    return pd.DataFrame(
        {
            "statistic": names + [f"residual variance of {name}" for name in series],
            "actual": test.actual,
            "median": median,
            "lower": lower,
            "upper": upper,
            "z": (test.actual - test.simulated.mean(axis=0)) / test.simulated.std(axis=0, ddof=1),
        }
    )


def _identification_tables(found: Identification, params: dict[str, float]) -> dict:
    columns = {name: [values[p] for p in BOUNDS] for name, values in TABLE_1.items()}
    lower, upper = np.array(list(BOUNDS.values())).T
    return {
        "parameters": long_table(
            {"parameter": list(BOUNDS)},
            **{name: np.array(column) for name, column in columns.items()},
            value=np.array([params[name] for name in BOUNDS]),
            lower_bound=lower,
            upper_bound=upper,
            determined=found.determined,
            strength=np.linalg.norm(found.jacobian, axis=0),
        ),
        "singular_values": long_table(
            {"direction": range(1, len(found.singular_values) + 1)}, value=found.singular_values
        ),
        "free_directions": long_table(
            {"direction": range(1, len(found.free_directions) + 1), "parameter": found.names},
            value=found.free_directions,
        ),
    }


def _search_table(found: Estimate) -> pd.DataFrame:
    rows = [
        (number, np.expm1(s.value), len(s.history) - 1, s.evaluations, s.converged)
        for number, s in enumerate(found.searches, 1)
        if np.isfinite(s.value)
    ]
    return pd.DataFrame(rows, columns=["start", "objective", "steps", "evaluations", "converged"])


def _cautions(found: Estimate, identified: Identification, options: RegimesOptions) -> list[str]:
    count, rank = len(identified.names), identified.rank
    anchor = "the penalty towards the calibration" if options.penalty else "the search's path"
    cautions = [
        f"The auxiliary model's {len(found.fit.actual)} statistics pin down {rank} combinations "
        f"of the {count} parameters; {anchor} sets the other {count - rank}. The p-value after "
        "fitting measures fit, and is no test of the model."
    ]
    if found.dispersion > _VAGUER and options.weighting == "simulated":
        cautions.append(
            f"The simulated statistics are {found.dispersion:.1f} times as dispersed as at the "
            "calibration, so the Wald statistic fell partly because the model grew vaguer. "
            "Compare with --weighting fixed."
        )
    if not min(found.searches, key=lambda own: own.value).converged:
        cautions.append(
            f"The best search had not converged within {options.steps} steps, or met the edge of "
            "determinacy. Raise --steps."
        )
    if found.at_bound:
        cautions.append(f"These estimates lie on a bound: {listing(found.at_bound, most=20)}.")
    return cautions


def infer(key: np.ndarray, economy: Economy, options: RegimesOptions) -> Inference:
    """Test both columns of Table 1, and take one of them or estimate the model afresh."""
    problem, choice, samples = (key, economy.matching, economy.data), options.params, options.draws
    tests = {
        name: indirect.wald_test(*problem, values, samples=samples)
        for name, values in TABLE_1.items()
    }
    params, found = dict(TABLE_1.get(choice, CALIBRATED)), None
    if choice == "estimate":
        with progress_bar("Estimation", options.starts, show=options.progress) as advance:
            found = indirect.estimate(
                *problem, BOUNDS, params, samples=samples, advance=advance, **options.search
            )
        params |= found.params
        tests[choice] = indirect.wald_test(*problem, params, samples=samples)
    identified = indirect.identification(*problem, BOUNDS, params, samples=samples)
    rows = [
        {
            "params": name,
            "wald": test.statistic,
            "critical_95": np.quantile(test.distribution, 0.95),
            "p_value": test.p_value,
            "p_value_permuted": indirect.wald_test(
                *problem, TABLE_1.get(name, params), samples=samples, permute=True
            ).p_value,
            "fitted": name not in TABLE_1,
        }
        for name, test in tests.items()
    ]
    tables = {
        "wald": pd.DataFrame(rows),
        "auxiliary": _statistics_table(tests[choice], options.auxiliary),
        **_identification_tables(identified, params),
        **({"searches": _search_table(found)} if found else {}),
    }
    cautions = _cautions(found, identified, options) if found else []
    return Inference(params, tests[choice], identified, tables, cautions)
