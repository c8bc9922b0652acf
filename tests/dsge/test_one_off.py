"""A solve by NumPy against the same functions traced by JAX."""

import subprocess
import sys
from dataclasses import replace

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from numpy.testing import assert_allclose

from jaxmacro import dsge
from jaxmacro.dsge.modfile.expressions import apply, function_names
from jaxmacro.dsge.one_off import implied, solve_once
from jaxmacro.numerics import eager, traced
from jaxmacro.numerics.backend import in_numpy, ops
from jaxmacro.sampling.compiler import dense
from jaxmacro.sampling.runner import run
from tests.dsge.files import EXAMPLES, MODELS

TWO_ARGUMENTS = ["max", "min", "+", "*", "/", "^", "<", ">", "<=", ">=", "==", "!="]


@dense
def all_traced(model, params, smoothing):
    solution = dsge.solve(model, params)
    return solution, (
        dsge.impulse_responses(solution, horizon=8),
        dsge.variance_decomposition(solution, horizon=8),
        dsge.moments(solution, lags=3, hp_filter=smoothing),
    )


@pytest.mark.parametrize(
    "path",
    [
        MODELS / "features.mod",
        *(
            pytest.param(path, marks=pytest.mark.slow)
            for path in (MODELS / "trends.mod", MODELS / "deflated.mod", EXAMPLES / "growth.mod")
        ),
    ],
    ids=lambda path: path.stem,
)
def test_numpy_and_jax_give_the_same_solution_and_moments(path):
    file = dsge.read_mod(path)
    assert file.model.takes_numpy
    solution, smoothing = solve_once(file.model, None).solution, file.options.hp_filter
    ours = solution, implied(solution, 8, 3, smoothing)
    theirs = run(all_traced, file.model, dict(file.model.parameters), int(smoothing))
    for one, other in zip(jax.tree.leaves(ours), jax.tree.leaves(theirs), strict=True):
        assert_allclose(one, other, rtol=1e-8, atol=1e-10)


def test_every_function_of_a_model_file_has_the_slopes_that_jax_gives():
    unary = [name for name in [*function_names(), "-"] if name not in TWO_ARGUMENTS]

    def everything(point):
        x, y = point
        entries = [apply(name, x) for name in unary] + [apply(name, x, y) for name in TWO_ARGUMENTS]
        return ops.vector([*entries, apply("^", x, 3.0), apply("^", 2.0, y), x - y])

    by_jax = jax.jit(lambda point: ops.linearised(everything, point))
    for point in np.array([[0.3, 0.7], [1.6, -0.4], [-0.5, 2.0], [0.8, 0.8], [0.0, 2.0]]):
        (value, (slopes,)), expected = in_numpy(eager.linearised, everything, point), by_jax(point)
        assert_allclose(value, expected[0], rtol=1e-12)
        defined = np.isfinite(value) & np.isfinite(expected[1][0]).all(axis=1)
        assert defined.sum() > 30
        assert_allclose(slopes[defined], expected[1][0][defined], rtol=1e-12, atol=1e-15)


def test_numpy_has_each_operation_that_jax_has():
    own = {name for name, x in vars(traced).items() if callable(x) and name.islower()}
    assert own <= set(vars(eager))


def test_no_shocks_and_no_lags_give_empty_moments(tmp_path):
    (path := tmp_path / "still.mod").write_text("var y; model; y = 0.5 * y(-1) + 1; end;")
    solution = dsge.checked_solution(dsge.read_mod(path).model)
    responses, _, found = implied(solution, 2, 0, 0.0)
    assert_allclose(solution.steady_state, 2)
    assert (responses.shape, found.autocorrelation.shape) == ((3, 1, 0), (0, 1))


def test_a_files_model_may_be_given_equations_that_call_jax(tmp_path):
    (path := tmp_path / "ar.mod").write_text("var y; varexo e; model; y = 0.5 * y(-1) + e; end;")

    def equations(lag, now, lead, shock, p):
        return [now.y - 0.9 * jnp.tanh(lag.y) - shock.e]

    model = replace(dsge.read_mod(path).model, equations=equations)
    assert_allclose(dsge.checked_solution(model).transition, 0.9)


def test_a_model_file_is_solved_without_loading_jax():
    script = (
        "import sys, jaxmacro as jm; "
        f"jm.dsge.checked_solution(jm.dsge.read_mod({str(EXAMPLES / 'growth.mod')!r}).model); "
        "assert 'jax' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
