from functools import cache, partial

import jax
import numpy as np
import pytest
from scipy import stats

from jaxmacro import running, var
from jaxmacro.sampling.keys import item_key
from jaxmacro.var.admission import reorders
from jaxmacro.var.search_exact import search_exact
from jaxmacro.var.search_gibbs import search_gibbs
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


@cache
def found(name, threaded=False):
    sample, layout, scheme = problem(name)
    posterior = jax.jit(var.exact_posterior, static_argnums=1)(sample, layout)
    return search_exact(
        item_key(0),
        posterior,
        layout,
        scheme,
        draws=2000,
        budget=10**5,
        threaded=threaded,
    )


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
    assert search.failure_rates is None
    assert len(search.coefs) == 2000
    assert_admissible(search.coefs, search.impact, problem(name)[2])


def test_local_shocks_never_move_foreign_variables():
    search = found("local shocks")
    for horizon in (0, 1, 2, 20):
        assert not response(search.coefs, search.impact, horizon)[:, 2, 1:].any()


def test_the_draws_do_not_depend_on_batches_or_threads():
    usual = found("local shocks")
    with running(memory="300kB"):
        small = found("local shocks", threaded=True)
    assert usual.proposals == small.proposals
    np.testing.assert_allclose(small.impact, usual.impact, atol=1e-9)
    np.testing.assert_allclose(small.coefs, usual.coefs, atol=1e-9)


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
    keys = [[item_key(0, chain) for chain in range(4)]]
    (search,) = search_gibbs(keys, [sample], [prior], layout, scheme, draws=2000, budget=10**4)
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
