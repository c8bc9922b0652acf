"""The loss and the rule search inside a user's own transforms, against the closed form."""

import jax
import jax.numpy as jnp
import numpy as np
import optax
import pytest

import jaxmacro as jm
from jaxmacro.dsge import optimise_rule, policy_frontier, welfare_loss
from tests.dsge.policy.test_rules import (
    BOUNDS,
    COST_PUSH,
    KEY,
    WEIGHTS,
    best_response,
    loss_by_hand,
    optimise,
)
from tests.dsge.textbook import TRUTH, new_keynesian
from tests.small_runs import EXAMPLES

FOR_EVER = {"discount": 1 - 1e-9}  # the unconditional loss, by a quicker compilation


def test_the_search_maps_over_starts_weights_and_parameter_draws():
    def search(start, weight, kappa):
        params = COST_PUSH | {"phi_pi": start, "kappa": kappa}
        return optimise(WEIGHTS | {"x": weight}, params=params, starts=2, **FOR_EVER)

    starts, weights = np.array([1.2, 9, 2, 2, 2, 0.5]), np.array([0.1, 0.1, 0.3, 0.1, 0.01, 0.1])
    kappas = np.array([0.2, 0.2, 0.2, 0.4, 0.2, 0.2])
    found = jax.jit(jax.vmap(search))(starts, weights, kappas)
    expected = np.minimum(best_response(weights, COST_PUSH | {"kappa": kappas}), 20)
    assert found.rule["phi_pi"][:5] == pytest.approx(expected[:5], rel=1e-4)
    assert found.at_bound["phi_pi"][:5].tolist() == [False] * 4 + [True]
    assert found.converged[:5].all()
    assert np.isinf(found.initial_loss).tolist() == [False] * 5 + [True]


@pytest.mark.slow
def test_the_best_rule_has_the_derivatives_of_the_closed_form():
    def searched(params, weight, upper):
        bounds = {"phi_pi": (0.0, upper)}
        found = optimise(WEIGHTS | {"x": weight}, bounds, COST_PUSH | params, starts=1, **FOR_EVER)
        return found.rule["phi_pi"], found.loss

    def closed_form(params, weight, upper):
        p = COST_PUSH | params
        rule, rho = jnp.minimum(best_response(weight, p), upper), p["rho_u"]
        gap = -(rule - rho) / (p["sigma"] * (1 - rho))  # for each point of inflation
        inflation = 1 / (1 - p["beta"] * rho - p["kappa"] * gap)
        return rule, (1 + weight * gap**2) * inflation**2 * p["sd_u"] ** 2 / (1 - rho**2) / 2

    params = {name: TRUTH[name] for name in ("kappa", "sigma", "rho_u", "sd_u", "phi_pi")}
    ours, theirs = (jax.jit(jax.jacrev(f, (0, 1, 2))) for f in (searched, closed_form))
    for upper in (20.0, 2.5):  # the second binds
        found, expected = (jax.tree.leaves(f(params, 0.1, upper)) for f in (ours, theirs))
        np.testing.assert_allclose(found, expected, rtol=1e-4, atol=1e-6)
    assert np.isnan(ours(params, 2.0, 20.0)[0][1])  # at the edge of determinacy


@pytest.mark.slow
def test_a_frontier_under_uncertainty_traces_to_the_same_rules():
    def frontier(grid, kappas):
        weights = [WEIGHTS | {"x": weight} for weight in grid]
        options = {"draws": {"kappa": kappas}, "starts": 1, **FOR_EVER}
        points = policy_frontier(KEY, new_keynesian(), COST_PUSH, weights, BOUNDS, **options)
        return [(point.rule["phi_pi"], point.loss, point.initial_loss) for point in points]

    inputs = np.array([0.1, 0.3]), np.array([0.1, 0.2, 0.3])
    expected = frontier(*inputs)
    np.testing.assert_allclose(jax.jit(frontier)(*inputs), expected, rtol=1e-6)
    with jm.running(vmap=True):
        np.testing.assert_allclose(frontier(*inputs), expected, rtol=1e-6)


@pytest.mark.slow
def test_the_search_maps_over_regimes_and_its_derivative_matches_differences():
    model = jm.dsge.read_mod(EXAMPLES / "dsge/new_keynesian.mod").model
    bounds = {"phi_pi": (1.05, 4.0), "phi_gap": (0.0, 3.0)}

    def search(params, weight):
        weights, options = {"inflation": 1.0, "gap": 0.5, "rate": weight}, {"tolerance": 1e-14}
        return optimise_rule(KEY, model, params, weights, bounds, horizon=8, **options).rule

    def with_slope(params):
        return jax.jvp(lambda weight: search(params, weight), (0.25,), (1.0,))

    regimes = [{"rho_rate": smoothing} for smoothing in (0.0, 0.8)]
    rules, slopes = jax.jit(jax.vmap(with_slope))(jax.tree.map(lambda *x: np.array(x), *regimes))
    for place, params in enumerate(regimes):
        down, here, up = (search(params, weight) for weight in (0.248, 0.25, 0.252))
        for name in bounds:
            assert rules[name][place] == pytest.approx(here[name], abs=1e-5)
            difference = (up[name] - down[name]) / 0.004
            assert slopes[name][place] == pytest.approx(difference, rel=1e-3, abs=1e-5)
    assert np.abs(list(slopes.values())).max() > 0.1


ANCHOR = {"phi_pi": 1.5, "rho_u": 0.5}


@jax.jit
@jax.value_and_grad
def anchored_loss(rule):
    return welfare_loss(new_keynesian(), COST_PUSH | rule, WEIGHTS, anchor=ANCHOR, **FOR_EVER)


def test_an_anchor_leaves_the_loss_of_a_determinate_rule_as_it_is():
    for phi in (1.01, 1.5, 6.0):
        value, slopes = anchored_loss({"phi_pi": phi, "rho_u": 0.5})
        down, here, up = (loss_by_hand(COST_PUSH | {"phi_pi": phi + h}) for h in (-1e-6, 0, 1e-6))
        assert value == pytest.approx(here, rel=1e-7)
        assert slopes["phi_pi"] == pytest.approx((up - down) / 2e-6, rel=1e-5)


@pytest.mark.parametrize(
    "start",
    [(0.9, 0.5), (0.0, 0.5), (-3.0, 0.5), (2.0, 1.3), (0.5, 1.3)],
    ids=["passive", "peg", "perverse", "explosive", "both"],
)
def test_gradient_descent_returns_to_the_determinate_region(start):
    rule = dict(zip(ANCHOR, np.array(start), strict=True))
    distance = np.hypot((start[0] - 1.5) / 1.5, start[1] - 0.5)
    expected = loss_by_hand(COST_PUSH | ANCHOR) * (1 + distance)
    assert anchored_loss(rule)[0] == pytest.approx(expected, rel=1e-7)
    for _ in range(200):
        value, slopes = anchored_loss(rule)
        assert np.isfinite([value, *slopes.values()]).all()
        if rule["phi_pi"] > 1 and rule["rho_u"] < 1:
            break
        rule = {name: rule[name] - 0.5 * np.asarray(slopes[name]) for name in rule}
    assert value == pytest.approx(loss_by_hand(COST_PUSH | rule), rel=1e-5)


def test_optax_finds_the_best_rule_from_an_indeterminate_one():
    optimiser = optax.adam(0.1)

    @jax.jit
    def step(rule, state):
        slope = anchored_loss({"phi_pi": rule, "rho_u": np.float64(0.5)})[1]["phi_pi"]
        change, state = optimiser.update(slope, state)
        return rule + change, state

    rule = np.float64(0.3)
    state = optimiser.init(rule)
    for _ in range(500):
        rule, state = step(rule, state)
    assert rule == pytest.approx(best_response(0.1), rel=1e-4)


@pytest.mark.parametrize(
    ("anchor", "message"), [({"phi_p": 1.5}, "Did you mean 'phi_pi'"), ({}, "Give an anchor")]
)
def test_a_bad_anchor_is_explained(anchor, message):
    with pytest.raises(jm.InputError, match=message):
        welfare_loss(new_keynesian(), None, WEIGHTS, anchor=anchor)
