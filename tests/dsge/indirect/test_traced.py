"""The loss, the test and the estimator inside a user's own transforms."""

import jax
import numpy as np
import optax
import pytest

from jaxmacro.dsge.indirect import estimate, identification, wald_loss, wald_test
from tests.dsge.indirect.test_indirect import BOUNDS, DATA, KEY, MATCHING, SAMPLES, run_test
from tests.dsge.textbook import TRUTH


def test_a_users_optax_loop_returns_from_an_indeterminate_start():
    options = {"samples": SAMPLES, "covariance": run_test().covariance, "anchor": {"phi_pi": 1.2}}
    slope = jax.value_and_grad(wald_loss)
    optimiser = optax.adam(0.1, b1=0.5, b2=0.9)

    @jax.jit
    def step(params, state):
        value, gradient = slope(params, KEY, MATCHING, DATA, **options)
        change, state = optimiser.update(gradient, state)
        return value, optax.apply_updates(params, change), state

    params, path = {"phi_pi": np.float64(0.7)}, []
    state = optimiser.init(params)
    for _ in range(30):
        value, moved, state = step(params, state)
        path.append((float(value), float(params["phi_pi"])))
        params = moved
    assert np.isfinite(path).all()
    value, best = min(path)
    assert best == pytest.approx(TRUTH["phi_pi"], abs=0.15)
    expected = run_test({"phi_pi": best}, covariance=options["covariance"]).statistic
    assert value == pytest.approx(expected, rel=1e-8)


def test_the_test_maps_over_keys_and_parameter_draws_and_marks_failures():
    def test(key, phi):
        return wald_test(key, MATCHING, DATA, {"phi_pi": phi}, samples=SAMPLES, permute=True)

    keys, draws = jax.random.split(jax.random.key(0), 3), np.array([1.8, 2.0, 0.5])
    found = jax.jit(jax.vmap(test))(keys, draws)
    for place in range(2):
        expected = test(keys[place], draws[place])
        for ours, theirs in zip(found, expected, strict=True):
            np.testing.assert_allclose(ours[place], theirs, rtol=1e-7)
        np.testing.assert_allclose(found.covariance[place], np.cov(expected.simulated.T), rtol=1e-7)
    assert found.statistic[2] == np.inf
    assert np.isnan(found.p_value[2])


@pytest.mark.slow
def test_the_estimator_maps_over_starts_and_penalties():
    def fit(kappa, penalty):
        bounds = {name: BOUNDS[name] for name in ("kappa", "rho_d")}
        options = {"samples": 40, "starts": 2, "penalty": penalty}
        return estimate(KEY, MATCHING, DATA[:200], bounds, {"kappa": kappa}, **options)

    starts, penalties = np.array([0.1, 0.4]), np.array([0.0, 20.0])
    found = jax.jit(jax.vmap(fit))(starts, penalties)
    for place, expected in enumerate(map(fit, starts, penalties)):
        own = jax.tree.map(lambda x, place=place: np.asarray(x[place]), found)
        assert own.params == pytest.approx(expected.params, rel=1e-6)
        assert own.fit.statistic == pytest.approx(expected.fit.statistic, rel=1e-6)
        assert own.dispersion == pytest.approx(expected.dispersion, rel=1e-6)
        assert [name for name, flag in own.at_bound.items() if flag] == expected.at_bound
        history = own.searches[1].history
        assert history[~np.isnan(history)] == pytest.approx(expected.searches[1].history, rel=1e-6)


@pytest.mark.slow
def test_identification_traces_even_if_all_its_inputs_are_constants():
    def examine():
        bounds = {"unused": (0, 2), "kappa": BOUNDS["kappa"]}
        return identification(KEY, MATCHING, DATA[:200], bounds, samples=40)

    found = jax.jit(examine)()
    assert (found.rank, found.names["kappa"]) == (1, 1)
    assert found.determined.tolist() == pytest.approx([0, 1], abs=1e-9)
