"""Against Clarida, Gali and Gertler's (1999) best simple rule under cost-push shocks."""

import jax
import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from jaxmacro import InputError
from jaxmacro.dsge.policy import loss_sensitivity, optimise_rule, policy_frontier, welfare_loss
from jaxmacro.sampling.keys import item_key
from tests.dsge.textbook import TRUTH, loadings, new_keynesian

KEY = item_key(0)
COST_PUSH = TRUTH | {"sd_d": 0.0, "sd_v": 0.0}
WEIGHTS = {"x": 0.1, "pi": 1.0, "i": 0.0}
BOUNDS = {"phi_pi": (0.0, 20.0)}  # indeterminate below 1


def loss_by_hand(p, weights=WEIGHTS):
    variances = [p[f"sd_{s}"] ** 2 / (1 - p[f"rho_{s}"] ** 2) for s in "udv"]
    return np.array(list(weights.values())) @ loadings(p) ** 2 @ variances / 2


def best_response(output_weight, p=COST_PUSH):
    rho = p["rho_u"]
    return rho + (1 - rho) * p["sigma"] * p["kappa"] / (output_weight * (1 - p["beta"] * rho))


def optimise(weights=WEIGHTS, bounds=BOUNDS, params=COST_PUSH, **options):
    return optimise_rule(KEY, new_keynesian(), params, weights, bounds, **options)


def test_the_loss_and_its_derivatives_match_the_closed_form():
    loss, slopes = loss_sensitivity(new_keynesian(), None, WEIGHTS)
    assert loss == pytest.approx(loss_by_hand(TRUTH), rel=1e-9)
    for name, value in TRUTH.items():
        up, down = (loss_by_hand(TRUTH | {name: value + step}) for step in (1e-6, -1e-6))
        assert slopes[name] == pytest.approx((up - down) / 2e-6, rel=1e-5, abs=1e-8)


@pytest.mark.parametrize(("horizon", "discount"), [(12, 0.9), (None, 0.9)])
def test_a_horizon_or_discount_gives_a_unit_root_a_loss(horizon, discount):
    periods = np.arange(horizon or 600)
    price = np.cumsum(loadings(TRUTH)[1, 0] * TRUTH["rho_u"] ** periods) * 2
    expected = np.average(np.cumsum(price**2), weights=discount**periods) / 2
    options = {"horizon": horizon, "discount": discount, "shock_factor": np.eye(3, 1) * 2}
    loss = jax.jit(lambda: welfare_loss(new_keynesian(), None, {"price": 1.0}, **options))()
    assert loss == pytest.approx(expected, rel=1e-9)


def test_the_loss_works_under_vmap_and_grad_and_is_infinite_if_indeterminate():
    def loss(rule):
        return welfare_loss(new_keynesian(), COST_PUSH | rule, WEIGHTS, discount=0.999999)

    rules = {"phi_pi": np.array([0.5, 2.0, best_response(0.1), 6.0])}
    values, slopes = jax.jit(jax.vmap(jax.value_and_grad(loss)))(rules)
    assert values[0] == np.inf
    assert slopes["phi_pi"][1] < 0 < slopes["phi_pi"][3]
    assert slopes["phi_pi"][2] == pytest.approx(0, abs=1e-9)


def test_the_optimised_rule_is_the_textbook_one():
    found = optimise()
    assert found.converged
    assert found.rule["phi_pi"] == pytest.approx(best_response(0.1), rel=1e-5)
    assert found.loss == pytest.approx(loss_by_hand(COST_PUSH | found.rule), rel=1e-9)
    assert found.initial_loss == pytest.approx(loss_by_hand(COST_PUSH), rel=1e-9)


def test_a_bound_binds():
    found = optimise(bounds={"phi_pi": (1.1, 2.0)})
    assert found.rule["phi_pi"] == pytest.approx(2, abs=1e-6)
    assert found.at_bound == ["phi_pi"]


def test_the_search_stops_at_the_edge_of_determinacy():
    assert best_response(2.0) < 1
    found = optimise(WEIGHTS | {"x": 2.0})
    assert found.rule["phi_pi"] == pytest.approx(1, abs=1e-3)
    assert not found.converged


def test_a_penalty_on_the_instrument_calms_it():
    weights = WEIGHTS | {"i": 0.3}
    found = optimise(weights)
    best = minimize_scalar(lambda phi: loss_by_hand(COST_PUSH | {"phi_pi": phi}, weights), (1.1, 3))
    assert found.rule["phi_pi"] == pytest.approx(best.x, rel=1e-4)
    assert found.variances["i"] < optimise().variances["i"]


def test_the_frontier_trades_inflation_for_output():
    grid = (0.03, 0.1, 0.3)
    weights = [WEIGHTS | {"x": weight} for weight in grid]
    points = policy_frontier(KEY, new_keynesian(), COST_PUSH, weights, BOUNDS, starts=1)
    rules = [point.rule["phi_pi"] for point in points]
    assert rules == pytest.approx([best_response(weight) for weight in grid], rel=1e-4)
    assert (np.diff([point.variances["x"] for point in points]) < 0).all()
    assert (np.diff([point.variances["pi"] for point in points]) > 0).all()


def test_the_rule_for_uncertain_parameters_minimises_the_mean_loss():
    slopes = [0.05, 0.2, 0.6]

    def mean_loss(phi):
        return np.mean([loss_by_hand(COST_PUSH | {"phi_pi": phi, "kappa": k}) for k in slopes])

    found = optimise(draws={"kappa": slopes})
    assert found.rule["phi_pi"] == pytest.approx(minimize_scalar(mean_loss, (1.1, 3)).x, rel=1e-4)
    assert found.loss == pytest.approx(mean_loss(found.rule["phi_pi"]), rel=1e-9)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"bounds": {"phi_p": (1, 2)}}, "Did you mean 'phi_pi'"),
        ({"bounds": {"phi_pi": (2, 1)}}, "the lower first"),
        ({"bounds": {"phi_pi": (2, 3)}}, "starts at 1.8, outside"),
        ({"bounds": {}}, "No parameter is free"),
        ({"weights": {"pi": -1.0}}, "none below 0"),
        ({"weights": {"pie": 1.0}}, "Did you mean 'pi'"),
        ({"weights": {"price": 1.0}}, "price: there is no unconditional variance"),
        ({"params": {"phi_pi": 0.5}}, "indeterminate"),
        ({"draws": {"phi_pi": [2.0]}}, "both drawn and optimised"),
        ({"draws": {"kappa": [0.1, 0.2], "sigma": [1.0]}}, "same number of draws"),
        ({"draws": {"kapa": [0.1]}}, "Did you mean 'kappa'"),
        ({"discount": 1.5}, "at most 1"),
    ],
)
def test_bad_input_is_explained(options, message):
    with pytest.raises(InputError, match=message):
        optimise(**options)
