from functools import partial

import jax
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from jaxmacro import gvar
from jaxmacro.gvar.dynamics import dynamics, is_stable, level_responses
from jaxmacro.gvar.resampling import resample
from jaxmacro.gvar.solution import forecast_variance, simulate
from jaxmacro.numerics.random import Stream
from jaxmacro.var import parse_restrictions
from tests.gvar.economy import LINKS, ROOT, UNITS, sample, true_responses

MODEL = gvar.build_model(UNITS)
SERIES = sample(120)
stable = jax.jit(is_stable)


@jax.jit
def fitted(series):
    estimates = gvar.estimate(series, gvar.foreign_variables(series, LINKS), MODEL)
    system = gvar.stack(estimates, LINKS, MODEL)
    return estimates, system, gvar.solve(system)


def test_known_responses_are_recovered():
    estimates, _, solution = fitted(sample(40_000))
    covariance = ROOT @ ROOT.T
    shocks = gvar.generalised_shocks(estimates.covariance, np.eye(6))
    expected = true_responses(covariance / np.sqrt(np.diag(covariance)), 12)
    assert abs(expected).max() > 2
    np.testing.assert_allclose(gvar.responses(solution, shocks, horizon=12), expected, atol=0.08)


def test_the_stacked_model_reproduces_each_countrys_equations():
    """Fed each unit's own residuals, the solved model gives back the data."""
    estimates, _, solution = fitted(SERIES)
    errors = estimates.residuals[2:] @ solution.multiplier.T
    np.testing.assert_allclose(
        simulate(solution, SERIES[:2], errors[..., None])[..., 0], SERIES[2:], atol=1e-8
    )


def test_the_dominant_unit_does_not_react_within_the_period():
    np.testing.assert_allclose(fitted(SERIES)[2].multiplier[5], np.eye(6)[5], atol=1e-14)


def test_the_fewest_states_give_the_same_responses_and_roots():
    _, system, solution = fitted(SERIES)
    small = jax.jit(dynamics)(system, MODEL.states, ROOT)
    expected = gvar.responses(solution, ROOT, horizon=12)
    np.testing.assert_allclose(level_responses(small, horizon=12), expected, atol=1e-10)
    companion = np.vstack([solution.coefs[:-2].T, np.eye(6, 12)])
    roots = np.r_[1, 1, 0, abs(np.linalg.eigvals(small.transition))]
    np.testing.assert_allclose(
        np.sort(roots), np.sort(abs(np.linalg.eigvals(companion))), atol=1e-6
    )


@given(st.integers(0, 2**32), st.floats(0.01, 0.9999) | st.floats(1.0001, 50))
def test_squaring_tells_stable_from_explosive(seed, radius):
    rng = np.random.default_rng(seed)
    units = 10 ** rng.uniform(-3, 3, 7)
    matrix = rng.standard_normal((7, 7)) * units / units[:, None]
    assert stable(matrix * radius / abs(np.linalg.eigvals(matrix)).max()) == (radius < 1)


def test_undefined_and_unit_roots_are_not_stable():
    assert not stable(np.full((7, 7), np.nan))
    assert not stable(np.eye(7))


def test_forecasts_and_their_variance_match_simulation():
    estimates, _, solution = fitted(SERIES)
    errors = np.random.default_rng(1).multivariate_normal(
        np.zeros(6), estimates.covariance, (6, 40_000)
    )
    paths = simulate(solution, SERIES, solution.multiplier @ errors.mT)
    np.testing.assert_allclose(
        gvar.forecast(solution, SERIES, periods=6), paths.mean(axis=2), atol=0.1
    )
    variance = forecast_variance(solution, estimates.covariance, np.eye(6), horizon=5)
    np.testing.assert_allclose(variance, paths.var(axis=2), rtol=0.03)


def test_orthogonal_shocks_are_cholesky_shocks_in_the_order_given():
    covariance, block = ROOT @ ROOT.T, np.array([1, 0])
    errors = gvar.orthogonal_shocks(covariance, gvar.Origin.of(np.eye(6)[block], block))
    np.testing.assert_allclose(
        errors[block], np.linalg.cholesky(covariance[np.ix_(block, block)]), atol=1e-12
    )


def test_the_expanded_rotation_aggregates_back_to_the_rotation():
    aggregation = np.array([[0.5, 0, 0.3, 0, 0.2, 0], [0, 0.6, 0, 0.4, 0, 0]])
    origin = gvar.Origin.of(aggregation, np.arange(5))
    errors = gvar.orthogonal_shocks(np.eye(6), origin)
    np.testing.assert_allclose(aggregation @ errors, np.eye(2), atol=1e-12)
    np.testing.assert_allclose(np.linalg.norm(errors @ origin.standardised(np.eye(2)), axis=0), 1)


def test_resampling_draws_whole_periods_whatever_the_batch():
    estimates, _, solution = fitted(SERIES)
    residuals, key = np.asarray(estimates.residuals), jax.random.key(0)
    draw = jax.jit(
        lambda numbers: resample(Stream.from_key(key, numbers), solution, SERIES, residuals, MODEL)
    )
    samples = np.asarray(draw(np.arange(3)))
    np.testing.assert_allclose(draw(np.array([2, 7, 8]))[0], samples[2], atol=1e-9)
    x = np.c_[samples[0, 1:-1], samples[0, :-2], np.ones(118), np.arange(2, 120)]
    used = np.linalg.solve(solution.multiplier, (samples[0, 2:] - x @ solution.coefs).T).T
    distances = abs(used[:, None] - (residuals[2:] - residuals[2:].mean(axis=0))).max(axis=2)
    assert distances.min(axis=1).max() < 1e-8
    assert 60 < len(set(distances.argmin(axis=1))) < 90  # about 1 - 1/e of the 118


def test_the_bootstrap_spread_is_the_sampling_spread():
    series = sample(400)
    estimates, _, solution = fitted(series)
    bootstrap = jax.jit(gvar.bootstrap, static_argnames="draws")
    drawn = bootstrap(
        jax.random.key(0), solution, series, estimates.residuals, LINKS, MODEL, draws=200
    )
    repeated = [fitted(sample(400, seed))[0].short_run[0, 0, 0] for seed in range(1, 201)]
    assert np.std(drawn.short_run[:, 0, 0, 0]) == pytest.approx(np.std(repeated), rel=0.2)


def test_the_bootstrap_scales_errors_and_never_draws_those_left_out():
    weights = np.r_[np.ones(100), np.zeros(10), np.full(10, 0.01)]
    model, solution = gvar.build_model(UNITS, period_weights=weights), fitted(SERIES)[2]
    residuals = np.where(weights > 0, (-1.0) ** np.arange(120), 1e9)[:, None] * np.ones(6)
    stream = Stream.from_key(jax.random.key(0), np.arange(3))
    sample = np.asarray(jax.jit(resample)(stream, solution, SERIES, residuals, model))[0]
    x = np.c_[sample[1:-1], sample[:-2], np.ones(118), np.arange(2, 120)]
    used = np.linalg.solve(solution.multiplier, (sample[2:] - x @ solution.coefs).T)
    np.testing.assert_allclose(abs(used[0]), np.r_[np.ones(108), np.full(10, 100)], rtol=1e-7)


def test_transmission_is_the_responses_under_each_set_of_links():
    estimates, cut = fitted(SERIES)[0], LINKS * (np.arange(6) != 4)
    scheme = parse_restrictions({"up": {"a": "+", "b": "-"}}, ["a", "b"])
    origin, signs = (
        gvar.Origin.of(np.eye(6)[2:4], np.arange(2, 4)),
        gvar.Signs(scheme, rotations=50),
    )
    traced = partial(gvar.transmission, horizon=4, signs=signs, cut_links=cut)
    found = jax.jit(traced)(jax.random.key(0), estimates, LINKS, MODEL, origin)
    assert found.stable
    assert found.responses[0, 2, 0] > 0 > found.responses[0, 3, 0]
    for links, paths in [(LINKS, found.responses), (cut, found.indirect)]:
        solution = gvar.solve(gvar.stack(estimates, links, MODEL))
        np.testing.assert_allclose(
            paths, gvar.responses(solution, found.errors, horizon=4), atol=1e-10
        )
