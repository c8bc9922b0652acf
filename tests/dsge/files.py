"""Where the model files are, and how their results are compared with Dynare's."""

import json
from functools import cache
from pathlib import Path

import numpy as np

from jaxmacro.dsge import checked_solution

MODELS = Path(__file__).parent / "models"
EXAMPLES = Path(__file__).parents[2] / "data" / "dsge"


@cache
def stored(name):
    return json.loads((MODELS / "dynare.json").read_text())[name]


def responses(solution, horizons):
    powers = (np.linalg.matrix_power(solution.transition, horizon) for horizon in range(horizons))
    return np.array([power @ solution.loading for power in powers])


def differences(file, dynare):
    """The largest gaps to the output of `benchmarks.dsge_dynare.SOLUTION`."""
    model, solution = file.model, checked_solution(file.model)
    assert file.variables == list(np.atleast_1d(dynare["variables"]))
    ours = responses(solution, len(next(iter(dynare["responses"].values()))))
    gaps = [
        ours[:, row, column] - dynare["responses"][f"{variable}_{shock}"]
        for row, variable in enumerate(file.variables)
        for column, shock in enumerate(model.shocks)
        if f"{variable}_{shock}" in dynare["responses"]
    ]
    assert len(gaps) == len(dynare["responses"])
    steady = solution.steady_state[: len(file.variables)]
    return np.abs(gaps).max(), np.abs(steady - dynare["steady_state"]).max()
