"""The accelerator's path, on a CPU: it gives the same numbers, and lowers for CUDA."""

import re
from functools import partial

import jax
import numpy as np
import pytest

import jaxmacro as jm
from jaxmacro.numerics.target import as_accelerator
from jaxmacro.sampling.programs import Program
from tests.small_runs import EXAMPLES, RUNS, assert_same

ON_THE_GPU = re.compile(r"(cu|cusolver_|cublas_|cusparse_)\w+|Sharding|mhlo\.topk")
NEEDS_THE_HOST = re.compile(r"geev|gees|geqp3|hybrid|callback")  # CUDA names with a CPU inside


def host_calls(function, *arguments):
    with as_accelerator(True):
        program = jax.export.export(jax.jit(function), platforms=["cuda"])(*arguments).mlir_module()
    targets = set(re.findall(r"custom_call @([\w.]+)", program))
    calls = {x for x in targets if not ON_THE_GPU.fullmatch(x) or NEEDS_THE_HOST.search(x)}
    return calls | set(re.findall(r"stablehlo\.(send|recv|infeed|outfeed)\b", program))


def test_the_check_notices_work_for_the_host():
    matrix = np.eye(3)
    assert not host_calls(jax.numpy.linalg.cholesky, matrix)
    with pytest.raises((NotImplementedError, ValueError), match=r"callback|lowering platform"):
        host_calls(lambda x: jax.pure_callback(np.sin, x, x), matrix)
    with pytest.raises(NotImplementedError, match=r"(?i)schur"):
        host_calls(jax.scipy.linalg.schur, matrix)


@pytest.mark.parametrize("variables", [3, 6])
def test_all_countries_shares_lower_as_one_program(variables):
    keys, series = np.zeros((15, 2), np.uint32), np.zeros((15, 80, variables))
    assert not host_calls(jax.vmap(jm.oca.shares), keys, series)


def run_what_the_small_runs_leave_out():
    jm.studies.regimes(params="estimate", draws=40, starts=1, steps=2, parameter_draws=0)
    jm.studies.spillovers(estimator="bayesian", draws=10, horizon=4, rotations=2000)
    jm.studies.dsge(EXAMPLES / "dsge/growth.mod", defines={"foresight": True})
    signs = {"news": {"gdp": "0", "rate": "+"}}
    spec = EXAMPLES / "svar/demand_supply_policy.toml"
    jm.studies.svar(spec=spec, restrictions=signs, draws=20)
    with pytest.raises(jm.InputError, match="budget"):
        jm.studies.oca(model="extended", countries="DE", budget=1)


@pytest.mark.slow
@pytest.mark.parametrize("name", [*RUNS, "the rest"])
def test_the_accelerators_path_gives_the_same_numbers_and_lowers(name, plain, monkeypatch):
    calls, call = {}, Program.__call__

    def recorded(self, *arguments):
        calls[self] = arguments
        return call(self, *arguments)

    with monkeypatch.context() as patch, jm.running(vmap=True):
        patch.setattr(Program, "__call__", recorded)
        result = RUNS.get(name, run_what_the_small_runs_leave_out)()
    if name in RUNS and name != "dsge":  # NUTS amplifies rounding
        assert_same(result, plain(name))

    assert calls
    monkeypatch.setattr(jax, "default_backend", lambda: "gpu")
    for program, arguments in calls.items():
        assert not host_calls(partial(Program._apply, program), *arguments), program.call.function
