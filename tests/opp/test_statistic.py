import jax
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import lsq_linear

from jaxmacro import opp
from jaxmacro.opp.statistic import robust_p_values

perturbation = jax.jit(opp.perturbation)
seeds = st.integers(0, 10_000)


def problem(seed, countries=4):
    rng = np.random.default_rng(seed)
    weights = opp.Weights(rng.uniform(0.1, 1, countries), np.array([1, 0.3]), 0.9 ** np.arange(5))
    return rng.normal(size=(countries, 2, 5, 3)), rng.normal(size=(countries, 2, 5)), weights


def least_squares(responses, gaps, weights, bounds=(-np.inf, np.inf)):
    root = np.sqrt(np.einsum("c,m,h->cmh", *weights))
    matrix = (root[..., None] * responses).reshape(-1, responses.shape[-1])
    return lsq_linear(matrix, -(root * gaps).ravel(), bounds, method="bvls", tol=1e-14).x


@jax.jit
def gradient(responses, gaps, weights, step):
    return jax.grad(lambda step: opp.loss(opp.counterfactual(responses, gaps, step), weights))(step)


SIGMA, KAPPA, LAMBDA, COST_PUSH, PI_F, GAMMA, XI, ERROR = 1.5, 0.4, 0.3, 0.7, -0.5, 0.25, 0.6, 0.2
PHI, BOTH = KAPPA * SIGMA / LAMBDA, KAPPA**2 + LAMBDA
EXAMPLES = {  # the rule's response to home inflation, the rest of the rule, and the paper's result
    "wrong coefficient": (
        PHI * (1 + GAMMA),
        0,
        lambda _: -SIGMA * KAPPA * GAMMA / BOTH * LAMBDA / (BOTH + KAPPA**2 * GAMMA) * COST_PUSH,
    ),
    "discretionary shock": (PHI, ERROR, lambda _: -LAMBDA / BOTH * ERROR),
    "foreign inflation": (PHI, XI * PI_F, lambda _: -LAMBDA * XI / BOTH * PI_F),
    "average inflation": (
        PHI * (1 - GAMMA),
        PHI * GAMMA * PI_F,
        lambda home: SIGMA * KAPPA * GAMMA * (home - PI_F) / BOTH,
    ),
}


@pytest.mark.parametrize("example", EXAMPLES)
def test_the_four_examples_of_section_3_2(example):
    response, rest, expected = EXAMPLES[example]
    model = [[1, -KAPPA, 0], [0, 1, 1 / SIGMA], [-response, 0, 1]]
    inflation, output, rate = np.linalg.solve(model, [COST_PUSH, 0, rest])
    gaps, responses = np.zeros((2, 2, 3)), np.zeros((2, 2, 3, 1))
    gaps[:, :, 0] = [[inflation, output], [PI_F, output]]
    responses[:, :, 0, 0] = -KAPPA / SIGMA, -1 / SIGMA
    weights = opp.Weights(np.array([1.0, 0]), np.array([1, LAMBDA]), 0.99 ** np.arange(3))
    (step,) = perturbation(responses, gaps, weights).union
    assert step == pytest.approx(expected(inflation), abs=1e-14)
    assert rate + step == pytest.approx(PHI * LAMBDA / BOTH * COST_PUSH, abs=1e-14)


@given(seeds)
def test_the_perturbation_zeroes_the_gradient_and_contributions_sum_to_it(seed):
    responses, gaps, weights = problem(seed)
    found = jax.device_get(perturbation(responses, gaps, weights))
    np.testing.assert_allclose(gradient(responses, gaps, weights, found.union), 0, atol=1e-12)
    np.testing.assert_allclose(found.union, least_squares(responses, gaps, weights), atol=1e-12)
    np.testing.assert_allclose(found.contributions.sum(0), found.union, atol=1e-13)
    grams = np.einsum("c,m,h,cmhi,cmhj->cij", *weights, responses, responses)
    for c, alone in enumerate(np.eye(4)):
        own = least_squares(responses, gaps, weights._replace(countries=alone))
        np.testing.assert_allclose(found.members[c], own, atol=1e-11)
        weighted = np.linalg.solve(grams.sum(0), grams[c] @ own)
        np.testing.assert_allclose(found.contributions[c], weighted, atol=1e-12)


@given(seeds)
def test_bounds_equal_scipys_bounded_least_squares(seed):
    responses, gaps, weights = problem(seed)
    bounds = np.array([-0.05, -np.inf, -0.1]), np.array([np.inf, 0.0, 0.1])
    found = jax.device_get(perturbation(responses, gaps, weights, bounds=bounds))
    alone = weights._replace(countries=np.eye(4)[1])
    for ours, own in [(found.union, weights), (found.members[1], alone)]:
        np.testing.assert_allclose(ours, least_squares(responses, gaps, own, bounds), atol=1e-10)
    np.testing.assert_allclose(found.contributions.sum(0), found.union, atol=1e-13)


def test_holding_an_instrument_is_the_subset_test():
    responses, gaps, weights = problem(0)
    bounds = np.array([0, -np.inf, -np.inf]), np.array([0, np.inf, np.inf])
    found = perturbation(responses, gaps, weights, bounds=bounds).union
    np.testing.assert_allclose(found, [0, *least_squares(responses[..., 1:], gaps, weights)])


def test_a_large_batch_of_draws_equals_each_draw_alone():
    _, _, weights = problem(0)
    rng = np.random.default_rng(1)
    responses, gaps = rng.normal(size=(4, 2, 5, 3, 600)), rng.normal(size=(4, 2, 5, 600))
    together = perturbation(responses, gaps, weights)
    for whole, part in zip(
        together, perturbation(responses[..., 7], gaps[..., 7], weights), strict=True
    ):
        np.testing.assert_allclose(whole[..., 7], part, atol=1e-13)


@pytest.mark.parametrize("limit", [None, 0.001])
def test_gradients_in_weights_and_forecasts_equal_finite_differences(limit):
    responses, gaps, weights = problem(3)
    bounds = limit and (np.array([-limit, -np.inf, -np.inf]), np.array([limit, np.inf, np.inf]))

    def union(shares, gaps):
        return perturbation(
            responses, gaps, weights._replace(countries=shares), bounds=bounds
        ).union

    by_weight, by_gap = jax.jit(jax.jacrev(union, (0, 1)))(weights.countries, gaps)
    _, gap_change, (share_change, *_) = problem(4)
    up, down = (
        union(weights.countries + size * share_change, gaps + size * gap_change)
        for size in (1e-6, -1e-6)
    )
    expected = by_weight @ share_change + np.tensordot(by_gap, gap_change, 3)
    np.testing.assert_allclose((up - down) / 2e-6, expected, atol=1e-8)
    assert (by_gap[0] == 0).all() == bool(limit)


def test_substitution_equals_transformation_just_at_the_optimum():
    responses, gaps, weights = problem(0, countries=2)
    tradeoff = jax.jit(opp.tradeoff)
    before = tradeoff(responses, gaps, weights)
    best = gaps + responses @ least_squares(responses, gaps, weights)
    after = tradeoff(responses, best, weights)
    np.testing.assert_allclose(after.transformation, after.substitution)
    assert not np.isclose(before.transformation, before.substitution).any()

    def sizes(step):
        return np.sqrt(
            np.einsum("m,h,cmh->c", *weights[1:], (gaps + step * responses[..., 0]) ** 2)
        )

    first, second = sizes(1e-6) - sizes(-1e-6)
    assert before.transformation[0] == pytest.approx(-second / first, rel=1e-6)


def test_the_robust_test_rejects_an_optimal_policy_at_its_nominal_rate():
    responses, gaps, weights = problem(0)
    best, rng = gaps + responses @ least_squares(responses, gaps, weights), np.random.default_rng(1)
    root, errors = 0.05 * rng.normal(size=(4, 2, 5, 3, 8)), np.full(gaps.shape, 0.1)
    estimates = responses + np.moveaxis(root @ rng.normal(size=(8, 4000)), -1, 0)
    noise = errors * rng.normal(size=(4000, *gaps.shape))
    test = jax.jit(jax.vmap(robust_p_values, (0, None, 0, None, None)))
    optimal, wrong = (test(estimates, root, x + noise, errors, weights)[:, 0] for x in (best, gaps))
    np.testing.assert_allclose((optimal < 0.32).mean(0), 0.32, atol=0.03)
    assert (wrong < 0.32).mean(0).max() > 0.9
