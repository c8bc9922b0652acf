"""Every kernel lowers for CUDA, with nothing inside that needs the host. No GPU is used."""

import pkgutil
import re
import sys
from importlib import import_module

import jax
import numpy as np
import pytest

import jaxmacro as jm
from jaxmacro.sampling.kernels import Kernel, kernel
from tests.small_runs import EXAMPLES, RUNS

ON_THE_GPU = re.compile(r"(cu|cusolver_|cublas_|cusparse_)\w+|Sharding|mhlo\.topk")
NEEDS_THE_HOST = re.compile(r"geev|gees|geqp3|hybrid|callback")  # CUDA names with a CPU inside


def host_calls(compiled, arguments, keywords):
    fresh = jax.jit(compiled.function, static_argnames=compiled.static)
    program = jax.export.export(fresh, platforms=["cuda"])(*arguments, **keywords).mlir_module()
    targets = set(re.findall(r"custom_call @([\w.]+)", program))
    calls = {x for x in targets if not ON_THE_GPU.fullmatch(x) or NEEDS_THE_HOST.search(x)}
    return calls | set(re.findall(r"stablehlo\.(send|recv|infeed|outfeed)\b", program))


def test_the_check_notices_work_for_the_host():
    matrix = (np.eye(3),)
    assert not host_calls(kernel()(jax.numpy.linalg.cholesky), matrix, {})
    with pytest.raises((NotImplementedError, ValueError), match=r"callback|lowering platform"):
        host_calls(kernel()(lambda x: jax.pure_callback(np.sin, x, x)), matrix, {})
    with pytest.raises(NotImplementedError, match=r"(?i)schur"):
        host_calls(kernel()(jax.scipy.linalg.schur), matrix, {})


def all_kernels():
    for module in pkgutil.walk_packages(jm.__path__, "jaxmacro."):
        if not module.name.endswith("__main__"):
            import_module(module.name)
    return {
        value: f"{module}.{name}"
        for module, content in list(sys.modules.items())
        if module.startswith("jaxmacro.")
        for name, value in vars(content).items()
        if isinstance(value, Kernel)
    }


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
def test_every_kernel_lowers_for_cuda(monkeypatch):
    calls, call = {}, Kernel.__call__

    def recorded(self, *arguments, **keywords):
        shapes = jax.tree.map(lambda x: getattr(x, "shape", None), (arguments, keywords))
        calls[self, str(shapes), keywords.get("sampler")] = arguments, keywords
        return call(self, *arguments, **keywords)

    with monkeypatch.context() as patch:
        patch.setattr(Kernel, "__call__", recorded)
        for run in (*RUNS.values(), run_what_the_small_runs_leave_out):
            run()
    names = all_kernels()
    assert not [names[unused] for unused in names.keys() - {key[0] for key in calls}]

    monkeypatch.setattr(jax, "default_backend", lambda: "gpu")
    jax.clear_caches()  # so that the paths for a GPU are traced
    found = {(names.get(key[0]), x) for key, own in calls.items() for x in host_calls(key[0], *own)}
    assert not found
