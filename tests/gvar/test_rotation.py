from itertools import permutations, product

import jax
import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import ks_2samp, ortho_group

from jaxmacro.gvar.rotation import median_target, random_rotations, search
from jaxmacro.numerics.random import Stream
from jaxmacro.var import parse_restrictions

SCHEME = parse_restrictions(
    {"demand": {"y": {"0-1": "+"}, "p": "+"}, "supply": {"y": "+", "p": {"1": "-"}}},
    ["y", "p", "r"],
)
RESPONSES = np.random.default_rng(3).standard_normal((3, 3, 3))
searched, target = jax.jit(search, static_argnums=2), jax.jit(median_target)


def meets_signs(columns):
    paths = RESPONSES @ columns
    return all(i.sign * paths[i.horizon, i.variable, i.shock] >= 0 for i in SCHEME.signs)


def test_rotations_are_orthogonal_and_uniform():
    drawn = np.asarray(random_rotations(Stream.from_key(jax.random.key(0), np.arange(3000)), 3))
    np.testing.assert_allclose(np.einsum("rcd,rkd->dck", drawn, drawn) - np.eye(3), 0, atol=1e-9)
    theirs = ortho_group.rvs(3, size=3000, random_state=0)
    assert ks_2samp(drawn[1, 2] * drawn[0, 1], theirs[:, 1, 2] * theirs[:, 0, 1]).pvalue > 0.01


def test_search_agrees_with_trying_every_ordering_and_flip():
    candidates = ortho_group.rvs(3, size=45, random_state=1)
    fitting = [
        [
            columns
            for order, flips in product(permutations(range(3), 2), product((1, -1), repeat=2))
            if meets_signs(columns := candidate[:, order] * flips)
        ]
        for candidate in candidates
    ]
    first, counts = [own[0] for own in fitting if own], [len(own) for own in fitting if own]
    paths = np.array([(RESPONSES @ columns).ravel() for columns in first])
    pooled = np.repeat(paths, counts, axis=0)
    distance = (paths - np.quantile(pooled, 0.5, axis=0, method="inverted_cdf")) / pooled.std(
        axis=0
    )
    found = searched(RESPONSES, np.moveaxis(candidates, 0, -1), SCHEME)
    assert found.admissible == len(first) > 5
    np.testing.assert_allclose(found.columns, first[np.argmin((distance**2).sum(axis=1))])


def test_impossible_signs_admit_nothing():
    responses = RESPONSES.copy()
    responses[1, 0] = -responses[0, 0]
    candidates = np.moveaxis(ortho_group.rvs(3, size=45, random_state=1), 0, -1)
    assert searched(responses, candidates, SCHEME).admissible == 0


@given(st.integers(0, 2**32))
def test_the_median_target_ignores_units_and_rejected_draws(seed):
    rng = np.random.default_rng(seed)
    paths, weights = rng.standard_normal((12, 5)), rng.permutation([0.0] * 5 + [1.0] * 7)
    changed = np.where(weights[:, None] > 0, paths * 10 ** rng.uniform(-3, 3, 5), 99.0)
    assert weights[target(paths, weights)] == 1
    assert target(changed, weights) == target(paths, weights)
