from functools import partial

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from scipy import stats
from statsmodels.tsa.api import VAR, AutoReg

from jaxmacro import var
from jaxmacro.sampling.trees import stack
from tests.var.economies import economy, sample_of, simulate

LAYOUT = var.Layout(variables=3, lags=2, exogenous=2, foreign=2)
KEY = jax.random.key(0)


@partial(jax.jit, static_argnames=("layout", "draws"))
def exact(key, sample, prior, layout, draws):
    return var.draw_exact(key, var.exact_posterior(sample, layout, prior), layout, draws=draws)


@partial(jax.jit, static_argnames=("layout", "draws", "thin"))
def gibbs(key, sample, prior, layout, draws, thin=1):
    start, chain = jax.random.split(key)
    root = var.gibbs_start(start, sample, layout)
    path = var.draw_gibbs(chain, root, sample, prior, layout, sweeps=50 + draws * thin)
    return jax.tree.map(lambda leaf: leaf[50::thin], path)


def parameters(coefs, covariance):
    """The free coefficients, the covariances, and a function of both, on the last axis."""
    coefs, covariance = np.asarray(coefs), np.asarray(covariance)
    rows, columns = np.tril_indices(LAYOUT.variables)
    standardised = (coefs**2 * np.linalg.inv(covariance)[..., :1, :]).sum((-1, -2))
    parts = coefs[..., LAYOUT.free], covariance[..., rows, columns], standardised[..., None]
    return np.concatenate(parts, axis=-1)


def test_the_diffuse_posterior_has_the_least_squares_moments():
    layout = LAYOUT._replace(foreign=0)
    series, exogenous, *_ = economy(layout)
    fit = VAR(series, exog=exogenous[:, 1:]).fit(2)
    order = np.roll(np.arange(layout.regressors), -2)  # statsmodels puts the exogenous terms first
    draws = exact(KEY, sample_of(layout), None, layout, 40_000)
    inflation = fit.df_resid / (fit.df_resid - layout.variables - 1)
    error = fit.stderr[order]
    assert np.abs((draws.coefs.mean(0) - fit.params[order]) / error).max() < 4 / np.sqrt(40_000)
    np.testing.assert_allclose(draws.coefs.std(0), error * np.sqrt(inflation), rtol=0.015)
    np.testing.assert_allclose(draws.covariance.mean(0), fit.sigma_u * inflation, rtol=0.005)


def test_gibbs_under_a_flat_prior_agrees_with_exact_draws():
    sample = sample_of(LAYOUT, periods=30)  # short, so that a wrong degree of freedom would show
    prior = var.independent_minnesota(var.Minnesota(100.0, 100.0, 2.0), sample, LAYOUT)
    chain, independent = (
        gibbs(KEY, sample, prior, LAYOUT, 20_000, 4),
        exact(KEY, sample, None, LAYOUT, 20_000),
    )
    for draws in (chain, independent):
        assert not np.asarray(draws.coefs)[:, ~LAYOUT.free].any()
    ours, theirs = (parameters(draws.coefs, draws.covariance) for draws in (chain, independent))
    assert stats.ks_2samp(ours, theirs).pvalue.min() > 0.01 / ours.shape[1]


def draw_from_independent(rng, prior):
    covariance = stats.invwishart.rvs(prior.dof, prior.scale, random_state=rng)
    return rng.normal(prior.mean, np.sqrt(prior.variance)) * LAYOUT.free, covariance


def draw_from_conjugate(rng, prior):
    covariance, h = stats.invwishart.rvs(prior.dof, prior.scale, random_state=rng), LAYOUT.home
    noise = np.sqrt(prior.variance)[:, None] * rng.standard_normal(prior.mean.shape)
    # With the foreign block ordered first, zeroing its noise conditions on its zero coefficients.
    root = np.linalg.cholesky(covariance[::-1, ::-1])[::-1, ::-1]
    assert not root[h:, :h].any()
    return prior.mean * LAYOUT.free + (noise * LAYOUT.free) @ root.T, covariance


MEAN, SCALE = 0.3 * np.eye(LAYOUT.regressors, 3), 3 * np.eye(3) + 2
VARIANCES = np.linspace(0.01, 0.04, MEAN.size).reshape(MEAN.shape)


@pytest.mark.parametrize(
    ("prior", "draw_truth", "sampler"),
    [
        (var.ConjugatePrior(MEAN, VARIANCES[:, 0], SCALE, 8.0), draw_from_conjugate, exact),
        (
            var.IndependentPrior(MEAN, VARIANCES, SCALE, 8.0),
            draw_from_independent,
            partial(gibbs, thin=3),
        ),
    ],
    ids=["exact", "gibbs"],
)
def test_simulation_based_calibration(prior, draw_truth, sampler):
    """If the truth is drawn from the prior, its rank among posterior draws is uniform."""
    rng, replications, draws = np.random.default_rng(1), 2000, 19
    exogenous = np.column_stack([np.ones(16), rng.standard_normal(16)])
    truths, samples = [], []
    for _ in range(replications):
        coefs, covariance = draw_truth(rng, prior)
        series = simulate(rng, coefs, np.linalg.cholesky(covariance), exogenous, LAYOUT.lags)
        truths.append(parameters(coefs, covariance))
        samples.append(var.summarise_sample(series, exogenous, lags=LAYOUT.lags))
    posterior = jax.vmap(lambda key, sample: sampler(key, sample, prior, LAYOUT, draws))(
        jax.random.split(KEY, replications), stack(samples)
    )
    ranks = (parameters(posterior.coefs, posterior.covariance) < np.array(truths)[:, None]).sum(1)
    counts = np.array([np.bincount(column, minlength=draws + 1) for column in ranks.T])
    assert stats.chisquare(counts, axis=1).pvalue.min() > 0.01 / len(counts)


def test_a_gibbs_chain_continues_across_calls():
    sample, root = sample_of(LAYOUT), jnp.eye(3)
    prior = var.IndependentPrior(MEAN, VARIANCES, SCALE, 8.0)
    run = jax.jit(partial(var.draw_gibbs, layout=LAYOUT, sweeps=10))
    whole = run(KEY, root, sample, prior, first_sweep=0)
    rest = run(KEY, whole.root[3], sample, prior, first_sweep=4)
    np.testing.assert_allclose(rest.coefs[:6], whole.coefs[4:], atol=1e-12)


def test_minnesota_deviations_follow_the_formula():
    series, exogenous, *_ = economy(LAYOUT)
    fits = [AutoReg(column, 2, exog=exogenous[:, 1:]).fit() for column in series.T]
    s = np.array([np.sqrt((fit.resid**2).sum() / (118 - 4)) for fit in fits])
    settings = var.Minnesota(0.2, 0.5, 2.0, 100.0, (1.0, 0.0, 0.9))
    prior = jax.jit(var.independent_minnesota, static_argnums=2)(
        settings, sample_of(LAYOUT), LAYOUT
    )
    deviation = np.sqrt(prior.variance)
    assert deviation[4, 1] == pytest.approx(0.2 / 2**2)
    assert deviation[5, 0] == pytest.approx(0.2 * 0.5 * s[0] / (2**2 * s[2]))
    assert deviation[6, 2] == pytest.approx(0.2 * 100 * s[2])
    np.testing.assert_array_equal(prior.mean, np.eye(8, 3) * [1, 0, 0.9])
