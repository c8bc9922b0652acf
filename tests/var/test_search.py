from functools import cache, partial

import jax
import numpy as np
import pytest
from scipy import stats

from jaxmacro import running, var
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.runner import run
from jaxmacro.var.identification import reorders
from tests.var.economies import sample_of

VARIABLES = ["a", "b", "c"]
SCHEMES = {
    "zeros at all horizons": (
        var.Layout(3, 2),
        {
            "first": {"a": {"0-2": "+"}, "b": {1: 0}},
            "second": {"b": "+", "a": {"impact": 0, "long_run": "-"}, "c": {"long_run": 0}},
        },
    ),
    "local shocks": (
        var.Layout(3, 2, foreign=1),
        {
            "global": {"c": {"0-1": "+"}, "a": "+"},
            "demand": {"a": {"impact": "+", "long_run": 0}, "b": "-", "c": 0},
            "supply": {"a": "+", "b": "+", "c": 0},
        },
    ),
    "signs in any order": (
        var.Layout(3, 2),
        {
            "x": {"a": {"0-1": "+"}, "b": "+", "c": "+"},
            "y": {"a": "+", "b": "-", "c": "-"},
            "z": {"a": "+", "b": "+", "c": "-"},
        },
    ),
}


def problem(name):
    layout, restrictions = SCHEMES[name]
    scheme = var.parse_restrictions(restrictions, VARIABLES, foreign=layout.foreign)
    return sample_of(layout, periods=50), layout, scheme


def search_exact(name, budget=10**5):
    sample, layout, scheme = problem(name)
    posterior, budget = run(var.exact_posterior, sample, layout), np.int64(budget)
    return run(
        var.draw_admissible, item_key(0), posterior, layout, scheme, draws=2000, budget=budget
    )


found = cache(search_exact)


def response(coefs, impact, horizon):
    """From powers of the companion matrix."""
    lags = coefs[:, :6].mT
    if horizon < 0:
        return np.linalg.solve(np.eye(3) - lags[..., :3] - lags[..., 3:], impact)
    companion = np.concatenate([lags, np.broadcast_to(np.eye(3, 6), lags.shape)], axis=1)
    return np.linalg.matrix_power(companion, horizon)[:, :3, :3] @ impact


def restricted_values(coefs, impact, items):
    return np.array([response(coefs, impact, i.horizon)[:, i.variable, i.shock] for i in items])


def assert_admissible(coefs, impact, scheme):
    signs = np.array([item.sign for item in scheme.signs])
    assert (restricted_values(coefs, impact, scheme.signs).T * signs > 0).all()
    np.testing.assert_allclose(restricted_values(coefs, impact, scheme.zeros), 0, atol=1e-9)


def assert_same_distribution(first, second):
    ours, theirs = (np.hstack([x.reshape(len(x), -1) for x in pair]) for pair in (first, second))
    varies = ours.std(0) > 0
    assert stats.ks_2samp(ours[:, varies], theirs[:, varies]).pvalue.min() > 0.01 / varies.sum()


@pytest.mark.parametrize("name", SCHEMES)
def test_every_kept_draw_meets_its_restrictions(name):
    search = found(name)
    assert search.found == len(search.coefs) == 2000
    assert_admissible(search.coefs, search.impact, problem(name)[2])


def test_local_shocks_never_move_foreign_variables():
    search = found("local shocks")
    for horizon in (0, 1, 2, 20):
        assert not response(search.coefs, search.impact, horizon)[:, 2, 1:].any()


@pytest.mark.parametrize("name", ["local shocks", "signs in any order"])
@pytest.mark.parametrize("budget", [10**5, 2])
def test_an_accelerators_batches_give_the_same_draws(name, budget):
    usual = search_exact(name, budget)
    with running(vmap=True):
        wide = search_exact(name, budget)
    for ours, theirs in zip(usual, wide, strict=True):
        np.testing.assert_allclose(ours, theirs, atol=1e-9)


def test_a_search_that_gives_up_says_so_and_keeps_what_it_found():
    short, whole = search_exact("local shocks", budget=2), found("local shocks")
    assert 0 < short.found < 2000
    assert short.proposals == 2 * (short.found + 10)
    for ours, theirs in zip(short[:2], whole[:2], strict=True):
        np.testing.assert_array_equal(ours[: short.found], theirs[: short.found])
        assert np.isnan(ours[short.found :]).all()


def test_a_proposal_counts_once_for_each_order_that_fits():
    """Two shocks with the same signs fit in either order, or in none."""
    signs = dict.fromkeys("abcde", "+")
    scheme = var.parse_restrictions({"x": signs, "y": signs}, "abcde")
    assert reorders(scheme)
    root = np.linalg.cholesky(0.1 * np.eye(5) + 0.9)
    given = var.ReducedForm(np.zeros((1, 6, 5)), root[None])
    impact = run(
        var.draw_admissible, item_key(0), given, var.Layout(5, 1), scheme, draws=400
    ).impact
    assert (impact[:, :, :2] > 0).all()
    np.testing.assert_allclose(impact @ impact.mT - root @ root.T, 0, atol=1e-12)
    fitting = (np.abs(np.sign(impact).sum(1)) == 5).sum(1)
    sizes = np.sort(np.abs(impact[:, 0])).round(9)
    _, first, copies = np.unique(sizes, axis=0, return_index=True, return_counts=True)
    complete = first < first.max()
    np.testing.assert_array_equal(copies[complete], (fitting * (fitting - 1))[first[complete]])
    assert len(np.unique(impact, axis=0)) == 400


def test_trying_every_order_samples_the_posterior_of_plain_rejection():
    sample, layout, scheme = problem("signs in any order")
    assert reorders(scheme)
    count, draw = 200_000, partial(var.draw_exact, layout=layout, draws=200_000)
    draws = jax.jit(lambda: draw(jax.random.key(1), var.exact_posterior(sample, layout)))()
    rotations = np.linalg.qr(np.random.default_rng(0).standard_normal((count, 3, 3)))[0]
    coefs, impact = np.asarray(draws.coefs), np.asarray(draws.root) @ rotations
    impact *= np.sign(impact[:, :1])
    signs = np.array([item.sign for item in scheme.signs])
    keep = (restricted_values(coefs, impact, scheme.signs).T * signs > 0).all(1)
    search = found("signs in any order")
    assert_same_distribution((search.coefs, search.impact), (coefs[keep], impact[keep]))
    assert 2000 / search.proposals == pytest.approx(6 * keep.mean(), rel=0.15)


def test_gibbs_chains_find_the_same_posterior():
    sample, layout, scheme = problem("local shocks")
    prior = var.independent_minnesota(var.Minnesota(100.0, 100.0, 2.0), sample, layout)
    posterior = var.GibbsPosterior(sample, prior)
    search = run(var.draw_admissible, item_key(0), posterior, layout, scheme, draws=2000)
    assert_admissible(search.coefs, search.impact, scheme)
    exact = found("local shocks")
    assert_same_distribution((search.coefs, search.impact), (exact.coefs, exact.impact))


def test_identify_under_vmap_factors_the_covariance_and_flags_the_admissible():
    sample, layout, scheme = problem("zeros at all horizons")

    @jax.jit
    def run(key):
        draws = var.draw_exact(key, var.exact_posterior(sample, layout), layout, draws=4000)
        keys = jax.random.split(jax.random.fold_in(key, 1), 4000)
        return draws, jax.vmap(lambda k, draw: var.identify(k, draw, layout, scheme))(keys, draws)

    draws, (impact, admissible) = jax.device_get(run(jax.random.key(0)))
    np.testing.assert_allclose(impact @ impact.mT, draws.covariance, atol=1e-9)
    assert_admissible(draws.coefs[admissible], impact[admissible], scheme)
    assert admissible.mean() == pytest.approx(
        2000 / found("zeros at all horizons").proposals, abs=0.03
    )
