from functools import partial

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from scipy.linalg import null_space

from jaxmacro import var
from tests.var.economies import sample_of

LAYOUT, N = var.Layout(4, 2), 4
SCHEMES = {
    "impact": {"a": {"w": 0, "x": 0}, "b": {"y": 0}},
    "later and long run": {"a": {"w": {2: 0}}, "b": {"x": {"long_run": 0}, "y": {0: 0}}},
}


def responses(coefs, root, horizon):
    first, second = coefs[:N].T, coefs[N : 2 * N].T
    if horizon < 0:
        return jnp.linalg.solve(jnp.eye(N) - first - second, root)
    return {0: jnp.eye(N), 2: first @ first + second}[horizon] @ root


def volume_element_terms(scheme, structural):
    """The zeros, and the map from (A0, A+) to B, the covariance and each column's sphere point."""
    impact = jnp.linalg.inv(structural[:N]).T
    coefs, covariance = structural[N:] @ impact.T, impact @ impact.T
    root = jnp.linalg.cholesky(covariance)
    rotation = jnp.linalg.solve(root, impact)
    padding, points, zeros = np.random.default_rng(0).standard_normal((N, N)), [], []
    for position, shock in enumerate(scheme.groups[0]):
        own = [item for item in scheme.zeros if item.shock == shock]
        rows = [responses(coefs, root, item.horizon)[item.variable] for item in own]
        zeros += [row @ rotation[:, shock] for row in rows]
        rows += [rotation[:, earlier] for earlier in scheme.groups[0][:position]]
        basis = jnp.linalg.qr(jnp.stack([*rows, *padding[len(rows) :]], axis=1))[0]
        points.append(basis[:, len(rows) :].T @ rotation[:, shock])
    return jnp.stack(zeros), jnp.concatenate([coefs.ravel(), covariance.ravel(), *points])


@pytest.mark.parametrize("name", SCHEMES)
def test_the_closed_form_matches_the_volume_element_formula(name):
    scheme, sample = var.parse_restrictions(SCHEMES[name], "wxyz"), sample_of(LAYOUT, periods=30)

    @jax.jit
    @jax.vmap
    def terms(key):
        draw = var.draw_exact(key, var.exact_posterior(sample, LAYOUT), LAYOUT, draws=1)
        draw = jax.tree.map(lambda leaf: leaf[0], draw)
        impact = var.identify(jax.random.fold_in(key, 1), draw, LAYOUT, scheme).impact
        structural = jnp.vstack([jnp.eye(N), draw.coefs]) @ jnp.linalg.inv(impact).T
        jacobians = jax.jacfwd(partial(volume_element_terms, scheme))(structural)
        weight = var.log_importance_weight(draw.coefs, impact, scheme, lags=2)
        return weight, structural[:N], *(j.reshape(len(j), -1) for j in jacobians)

    ours, *parts = jax.device_get(terms(jax.random.split(jax.random.key(0), 8)))
    theirs = []
    for a0, of_zeros, of_map in zip(*parts, strict=True):
        volume = np.log(np.linalg.svd(of_map @ null_space(of_zeros), compute_uv=False)).sum()
        theirs.append(-(2 * N + LAYOUT.regressors + 1) * np.linalg.slogdet(a0)[1] - volume)
    assert np.ptp(ours) > 0.1
    np.testing.assert_allclose(ours - ours[0], np.array(theirs) - theirs[0], atol=1e-9)
