"""Test the model, and say what the auxiliary model can and cannot identify."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from jaxmacro.dsge import indirect
from jaxmacro.dsge.eurozone import BOUNDS
from jaxmacro.dsge.indirect.identification import Identification
from jaxmacro.dsge.indirect.wald import WaldTest
from jaxmacro.studies.common.summaries import bands, long_table
from jaxmacro.studies.regimes.economy import Economy
from jaxmacro.studies.regimes.fits import TABLE_1
from jaxmacro.studies.regimes.options import AUXILIARIES, RegimesOptions


class Inference(NamedTuple):
    params: dict[str, float]
    test: WaldTest
    identification: Identification
    tables: dict[str, pd.DataFrame]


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


def infer(
    key: np.ndarray, economy: Economy, params: dict[str, float], options: RegimesOptions
) -> Inference:
    """Test both columns of Table 1, and any new estimates."""
    problem, choice, samples = (key, economy.matching, economy.data), options.params, options.draws
    tests, rows = {}, []
    for name, values in {**TABLE_1, choice: params}.items():
        tests[name] = test = indirect.wald_test(*problem, values, samples=samples)
        permuted = indirect.wald_test(*problem, values, samples=samples, permute=True)
        rows.append(
            {
                "params": name,
                "wald": test.statistic,
                "critical_95": np.quantile(test.distribution, 0.95),
                "p_value": test.p_value,
                "p_value_permuted": permuted.p_value,
                "fitted": name not in TABLE_1,
            }
        )
    identified = indirect.identification(
        *problem, BOUNDS, params, samples=samples, mean_samples=options.mean_samples
    )
    tables = {
        "wald": pd.DataFrame(rows),
        "auxiliary": _statistics_table(tests[choice], options.auxiliary),
        **_identification_tables(identified, params),
    }
    return Inference(params, tests[choice], identified, tables)
