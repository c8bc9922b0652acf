import jax
import jax.numpy as jnp
import numpy as np
import pytest
from hypothesis import assume, example, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from jaxmacro import InputError
from jaxmacro.dsge import Model, Status, checked_solution, solve
from jaxmacro.dsge.diagnosis import roots
from jaxmacro.dsge.one_off import solve_once
from tests.dsge.textbook import TRUTH, loadings, new_keynesian

NAMES = "abc"


def any_system(lag, now, lead, shock, p):
    dates = {"lag": lag, "now": now, "lead": lead}
    return [
        sum(
            p[f"{when}{i}{j}"] * values[name]
            for when, values in dates.items()
            for j, name in enumerate(NAMES)
        )
        + shock.e
        for i in range(3)
    ]


def entries(lag, now, lead):
    blocks = {"lag": lag, "now": now, "lead": lead}
    return {f"{k}{i}{j}": float(x) for k, b in blocks.items() for (i, j), x in np.ndenumerate(b)}


GENERAL = Model(
    variables=NAMES,
    shocks=["e"],
    parameters=entries(*np.zeros((3, 3, 3))),
    equations=any_system,
    linear=True,
)


def growth(lag, now, lead, shock, p):
    """Log utility and full depreciation, where k = alpha beta exp(e) k(-1)^alpha."""
    return [
        1 / now.c - p.beta * p.alpha * now.k ** (p.alpha - 1) / lead.c,
        now.c + now.k - jnp.exp(shock.e) * lag.k**p.alpha,
    ]


GROWTH = Model(
    variables=["c", "k"],
    shocks=["e"],
    parameters={"alpha": 0.3, "beta": 0.95},
    equations=growth,
    guess={"c": 1, "k": 1},
)


def test_matches_undetermined_coefficients_beside_a_unit_root():
    solution = checked_solution(new_keynesian())
    assert_allclose(solution.impact[:3], loadings(TRUTH), atol=1e-12)
    assert solution.transition[3, 3] == pytest.approx(1)


def test_batched_status_and_gradient_follow_the_closed_form():
    def response(phi_pi, rho_u):
        solution = solve(new_keynesian(), {"phi_pi": phi_pi, "rho_u": rho_u})
        return solution.transition[1, 4], solution.status

    def by_hand(phi_pi, rho_u):
        return rho_u * loadings(TRUTH | {"phi_pi": phi_pi, "rho_u": rho_u})[1, 0]

    batch = jax.jit(jax.vmap(jax.value_and_grad(response, (0, 1), has_aux=True)))
    (_, status), slopes = batch(np.array([1.5, 1.001, 0.999, 1.5]), np.array([0.5, 1, 0.5, 1.001]))
    assert list(status) == [Status.DETERMINATE] * 2 + [Status.INDETERMINATE, Status.UNSTABLE]
    expected = [
        (by_hand(1.5 + a, 0.5 + b) - by_hand(1.5 - a, 0.5 - b)) / 2e-6 for a, b in 1e-6 * np.eye(2)
    ]
    assert_allclose(np.array(slopes)[:, 0], expected, rtol=1e-7)


def test_a_solved_steady_state_is_differentiated():
    def summary(alpha):
        solution = solve(GROWTH, {"alpha": alpha})
        return jnp.stack(
            [solution.steady_state[1], solution.transition[1, 1], solution.impact[1, 0]]
        )

    def capital(alpha):
        return (alpha * 0.95) ** (1 / (1 - alpha))

    values, slopes = jax.jit(lambda alpha: (summary(alpha), jax.jacrev(summary)(alpha)))(0.3)
    slope = (capital(0.3 + 1e-6) - capital(0.3 - 1e-6)) / 2e-6
    assert_allclose(values, [capital(0.3), 0.3, capital(0.3)], rtol=1e-10)
    assert_allclose(slopes, [slope, 1, slope], rtol=1e-7)


@given(st.integers(0, 100_000), st.booleans())
@example(128, True)  # meets a nearly singular stretch
def test_any_system_is_classified_as_its_roots_say(seed, no_current_variable):
    lag, now, lead = np.random.default_rng(seed).normal(size=(3, 3, 3)) * [[[1]], [[2]], [[1]]]
    now[0] *= not no_current_variable
    params = entries(lag, now, lead)
    companion = np.vstack([np.eye(3, 6, 3), -np.linalg.solve(lead, np.hstack([lag, now]))])
    moduli = np.sort(np.abs(np.linalg.eigvals(companion)))
    assume(np.abs(moduli - 1).min() > 1e-4)
    solved = solve_once(GENERAL, params)
    assert_allclose(roots(GENERAL, solved), moduli, rtol=1e-6)
    status = GENERAL_STATUS(params)
    assert solved.solution.status == status
    unstable = int((moduli > 1).sum())
    assert (
        status
        == {-1: Status.INDETERMINATE, 0: Status.DETERMINATE, 1: Status.UNSTABLE}[
            np.sign(unstable - 3)
        ]
    )
    if unstable == 3:
        rule = checked_solution(GENERAL, params).transition
        assert_allclose(
            lag + now @ rule + lead @ rule @ rule, 0, atol=1e-10 * np.abs(rule).max() ** 2
        )
        assert_allclose(np.sort(np.abs(np.linalg.eigvals(rule))), moduli[:3], rtol=1e-6)


GENERAL_STATUS = jax.jit(lambda params: solve(GENERAL, params).status)


def test_units_of_variables_and_equations_do_not_matter():
    lag, now, lead = (
        np.random.default_rng(0).normal(size=(3, 3, 3)) + [[[0]], [[1]], [[0]]] * np.eye(3) * 6
    )
    units, weights = np.array([1e-4, 1, 1e4]), np.array([[1e6], [1e-6], [1]])
    plain = checked_solution(GENERAL, entries(lag, now, lead)).transition
    scaled = checked_solution(GENERAL, entries(*(weights * x * units for x in (lag, now, lead))))
    assert_allclose(scaled.transition * units[:, None] / units, plain, atol=1e-11)


@pytest.mark.parametrize(
    ("lag", "now", "lead", "message"),
    [
        (
            [0, 0, 0],
            [1, 1, 1],
            [0, -2, 0],
            r"indeterminate.*2 unstable roots for 3.*0.5, .* moves b\.",
        ),
        ([0, 0, -1.5], [1, 1, 1], [0, 0, 0], r"no stable solution.*4 unstable.*1.5, .* moves c\."),
        ([-2, 0, 0], [1, 1, 1], [0, -2, 0], "rank condition"),
        ([0, 0, 0], [1, 0, 1], [0, 0, 0], "singular: equation 2 .* leaves b undetermined"),
    ],
)
def test_failures_say_which_and_where(lag, now, lead, message):
    with pytest.raises(InputError, match=message):
        checked_solution(GENERAL, entries(*map(np.diag, (lag, now, lead))))


def test_a_redundant_equation_is_named():
    now = np.array([[1, 0.3, 0], [0, 0, 1], [0.7, 0.21, 0]])
    with pytest.raises(InputError, match=r"singular: equation [13], equation [13] together"):
        checked_solution(GENERAL, entries(0.1 * now, now, 0.2 * now))


def test_no_steady_state_is_reported():
    with pytest.raises(InputError, match="No steady state was found"):
        checked_solution(GROWTH, {"beta": -1})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"variables": ["c", "k", "y"]}, "2 equations for 3 variables"),
        ({"variables": ["c", "kk"]}, "Unknown variable 'k'. Did you mean 'kk'"),
        ({"parameters": {"alpha": 0.3, "betta": 1}}, "Unknown parameter 'beta'"),
        ({"shocks": ["c"]}, "names c twice"),
    ],
)
def test_bad_models_are_refused(changes, message):
    parts = {name: getattr(GROWTH, name) for name in ("variables", "shocks", "parameters")}
    with pytest.raises(InputError, match=message):
        Model(**parts | changes, equations=growth)


def test_bad_parameters_are_refused():
    with pytest.raises(InputError, match=r"Unknown parameter 'alfa'\. Did you mean 'alpha'"):
        solve(GROWTH, {"alfa": 0.3})
    with pytest.raises(InputError, match="'beta' has no value"):
        jax.eval_shape(lambda: solve(GROWTH, {"beta": None}))
