from dataclasses import replace
from functools import partial

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from scipy.signal import lfilter
from scipy.stats import chisquare, kstest
from statsmodels.tsa.api import VAR

from jaxmacro import InputError
from jaxmacro.dsge import Model
from jaxmacro.dsge.indirect import Matching, estimate, identification, varx, wald_test
from jaxmacro.dsge.indirect.bootstrap import resampled_dates
from jaxmacro.dsge.indirect.estimation import Objective
from jaxmacro.dsge.indirect.innovations import extract, innovations_at
from jaxmacro.dsge.search_space import SearchSpace
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.minimise import outputs_at
from tests.dsge.textbook import OBSERVED, TRUTH, innovations, new_keynesian, observe

KEY, PERIODS, SAMPLES = item_key(0), 1500, 100
MATCHING = Matching(model=new_keynesian(), observed=OBSERVED, auxiliary=varx(OBSERVED))
SHOCKS = innovations(0, PERIODS)
DATA = observe(SHOCKS)
BOUNDS = {
    **{"kappa": (0.02, 0.8), "phi_pi": (0.5, 4.0), "sigma": (0.5, 4.0)},
    **dict.fromkeys(("rho_u", "rho_d", "rho_v"), (0.0, 0.95)),
}
WRONG = {"kappa": 0.4, "phi_pi": 1.2, "sigma": 1.0, "rho_u": 0.3, "rho_d": 0.6, "rho_v": 0.1}


def run_test(params=None, data=DATA, matching=MATCHING, **options):
    return wald_test(KEY, matching, data, params, **{"samples": SAMPLES, **options})


def fit(bounds=BOUNDS, **options):
    return estimate(KEY, MATCHING, DATA, bounds, WRONG, samples=SAMPLES, **options)


def test_the_varx_matches_statsmodels():
    data = DATA[:80] + 0.1 * np.arange(80)[:, None]
    auxiliary = jax.jit(varx(["x", "pi"], exogenous=["i"], trend=True))
    ours = auxiliary(dict(zip(OBSERVED, data.T, strict=True)))
    theirs = VAR(data[:, :2], exog=np.roll(data[:, 2:], 1, axis=0)).fit(1, trend="ct")
    assert ours == pytest.approx([*theirs.coefs[0].ravel(), *np.diag(theirs.sigma_u)], rel=1e-8)


def test_the_true_parameters_give_back_the_true_innovations():
    found = jax.jit(lambda: extract(MATCHING, None, DATA))()
    assert found.stable
    np.testing.assert_allclose(found.values, SHOCKS[1:], atol=1e-9)


def test_a_given_first_state_is_no_innovation():
    """A random walk far from zero, with one period of presample."""
    model = Model(
        variables=("y", "change"),
        shocks=("e",),
        parameters={},
        equations=lambda lag, now, lead, shock, p: [
            now.y - lag.y - now.change,
            now.change - 0.5 * lag.change - shock.e,
        ],
        linear=True,
    )
    shocks = np.random.default_rng(0).normal(size=20)
    data = 50 + np.append(0, lfilter([1], [1, -0.5], shocks).cumsum())[:, None]
    plain = Matching(model=model, observed=["y"], auxiliary=varx(["y"]))
    given = replace(plain, initial=lambda series: {"y": series["y"][0]})
    found = innovations_at(given, None, data)
    np.testing.assert_allclose(found.values[:, 0], shocks, atol=1e-9)
    np.testing.assert_allclose(found.start, [50, 0], atol=1e-9)
    assert innovations_at(plain, None, data).values[0, 0] == pytest.approx(shocks[0] - 25)


def test_the_statistic_matches_a_bootstrap_by_hand():
    def statistics(sample):
        var = VAR(sample).fit(1)
        return [*var.coefs[0].ravel(), *np.diag(var.sigma_u)]

    pool = SHOCKS[1:] - SHOCKS[1:].mean(axis=0)
    dates = np.asarray(resampled_dates(KEY, PERIODS - 1, SAMPLES)).T
    simulated = np.array([statistics(observe([SHOCKS[0], *pool[own]])) for own in dates])

    def distance(point, others):
        gap = point - others.mean(axis=0)
        return gap @ np.linalg.solve(np.cov(others.T), gap)

    left_out = [distance(own, np.delete(simulated, n, 0)) for n, own in enumerate(simulated)]
    test = run_test()
    assert test.statistic == pytest.approx(distance(statistics(DATA), simulated), rel=1e-7)
    assert test.distribution == pytest.approx(left_out, rel=1e-7)
    assert test.p_value == np.mean(np.array(left_out) >= test.statistic)


def test_a_false_model_is_rejected_and_the_true_one_is_not():
    assert run_test().p_value > 0.05
    assert run_test(WRONG).p_value == 0


def test_permuting_the_innovations_gives_uniform_p_values():
    samples = (observe(innovations(seed, PERIODS)) for seed in range(60))
    p_values = [run_test(data=data, permute=True).p_value for data in samples]
    assert kstest(p_values, "uniform").pvalue > 0.01
    assert run_test(WRONG, permute=True).p_value == 0


def test_typed_and_raw_keys_agree():
    typed, raw = jax.random.key(3), jax.random.PRNGKey(3)
    assert (resampled_dates(typed, 9, 4) == resampled_dates(raw, 9, 4)).all()


def test_dates_are_uniform_and_a_permutation_has_each_once():
    assert chisquare(np.bincount(np.ravel(resampled_dates(KEY, 9, 400)))).pvalue > 0.01
    assert (np.sort(resampled_dates(KEY, 9, 4, permute=True).T) == np.arange(9)).all()


def test_the_gradient_matches_finite_differences():
    space = SearchSpace.of(new_keynesian(), WRONG, BOUNDS)
    penalised = Objective(KEY, MATCHING, DATA, SAMPLES, None, space, 50.0).call
    at, point = partial(outputs_at, penalised), space.start + 0.05
    steps = 1e-6 * np.eye(len(point))
    differences = [(at(point + step)[0] - at(point - step)[0]) / 2e-6 for step in steps]
    assert at(point)[1] == pytest.approx(differences, rel=1e-5)


def test_estimation_recovers_the_parameters():
    found = fit(starts=2, weighting="simulated")
    assert found.fit.statistic < run_test().statistic < found.initial.statistic
    assert found.params == pytest.approx({name: TRUTH[name] for name in BOUNDS}, rel=0.2)
    assert all(search.converged for search in found.searches)
    assert found.searches[0].point == pytest.approx(found.searches[1].point, abs=0.02)


def test_a_heavy_penalty_holds_the_estimates_at_the_calibration():
    assert fit(starts=1, penalty=1e8).params == pytest.approx(WRONG, abs=1e-3)


def test_a_fixed_weighting_keeps_the_first_covariance():
    found = fit({"rho_d": BOUNDS["rho_d"]}, starts=1, weighting="fixed")
    gap = found.fit.actual - found.fit.simulated.mean(axis=0)
    expected = gap @ np.linalg.solve(found.initial.covariance, gap)
    assert found.fit.statistic == pytest.approx(expected)
    assert np.expm1(found.searches[0].value) == pytest.approx(expected)
    assert found.fit.statistic < found.initial.statistic


def test_a_second_round_starts_and_weighs_at_the_first_estimates():
    bounds = {"rho_d": BOUNDS["rho_d"]}
    first = fit(bounds, starts=1)
    second = fit(bounds, starts=1, start=first.params)
    np.testing.assert_allclose(second.initial.covariance, first.fit.covariance)
    assert np.expm1(second.searches[0].history[0]) == pytest.approx(second.initial.statistic)
    pulled = fit(bounds, starts=1, start=first.params, penalty=1e8)
    assert pulled.params["rho_d"] == pytest.approx(WRONG["rho_d"], abs=1e-3)


@pytest.mark.slow
def test_a_search_may_take_its_mean_from_the_first_samples():
    found = fit({"rho_d": BOUNDS["rho_d"]}, starts=1, mean_samples=30)
    gap = found.fit.actual - found.fit.simulated[:30].mean(axis=0)
    expected = gap @ np.linalg.solve(found.initial.covariance, gap)
    assert np.expm1(found.searches[0].value) == pytest.approx(expected)


def test_identification_names_the_parameters_that_move_nothing():
    # Innovations are extracted at their own size, so their standard deviation is no parameter.
    bounds = BOUNDS | {"unused": (0, 2), "sd_u": (0.1, 1)}
    found = identification(KEY, MATCHING, DATA, bounds, samples=SAMPLES)
    assert found.rank == 6
    assert found.determined == pytest.approx([1] * 6 + [0, 0], abs=1e-9)
    moved = [run_test({"kappa": TRUTH["kappa"] + h}).simulated.mean(axis=0) for h in (1e-6, -1e-6)]
    slope = np.linalg.solve(np.linalg.cholesky(run_test().covariance), moved[0] - moved[1]) / 2e-6
    assert found.jacobian[:, 0] == pytest.approx(slope * 0.78, rel=1e-4, abs=1e-5)


def moving_average(theta):
    def equations(lag, now, lead, shock, p):
        return [now.y - now.e - p.theta * lag.e, now.e - shock.shock]

    model = Model(
        variables=("y", "e"),
        shocks=("shock",),
        parameters={"theta": theta},
        equations=equations,
        linear=True,
    )

    def autocovariances(series):
        return jnp.array([jnp.mean(series["y"] ** 2), jnp.mean(series["y"][1:] * series["y"][:-1])])

    return Matching(model=model, observed=["y"], auxiliary=autocovariances)


def test_a_model_that_is_not_invertible_needs_the_kalman_filter():
    shocks, matching = np.random.default_rng(0).normal(size=401), moving_average(2.0)
    data = (shocks[1:] + 2 * shocks[:-1])[:, None]
    with pytest.raises(InputError, match=r"not invertible.*kalman=True"):
        run_test(data=data, matching=matching)
    test = run_test(data=data, matching=replace(matching, kalman=True))
    variance, autocovariance = test.simulated.mean(axis=0)
    assert autocovariance / variance == pytest.approx(2 / 5, abs=0.02)
    assert test.p_value > 0.05


@pytest.mark.slow
def test_with_fewer_series_than_shocks_the_forecast_errors_are_resampled():
    matching = Matching(model=new_keynesian(), observed=["x", "pi"], auxiliary=varx(["x", "pi"]))
    assert run_test(data=DATA[:, :2], matching=matching).p_value > 0.05
    assert run_test(WRONG, data=DATA[:, :2], matching=matching).p_value == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: replace(MATCHING, observed=[*OBSERVED, "u"]), "4 observed variables .* 3 shocks"),
        (lambda: replace(MATCHING, observed=["x", "pie"]), "Did you mean 'pi'"),
        (lambda: replace(MATCHING, shocks=["e_uu"]), "Did you mean 'e_u'"),
        (lambda: run_test(matching=replace(MATCHING, auxiliary=varx(["u"]))), "Unknown observed"),
        (lambda: replace(MATCHING, initial=dict, presample=0), "Give a presample"),
        (lambda: run_test(data=DATA[:, :2]), "one column for each of x, pi, i"),
        (lambda: run_test(data=DATA[:5]), "5 periods are too few"),
        (lambda: run_test(data=np.where(DATA[7, 1] == DATA, np.nan, DATA)), "pi .* in row 7"),
        (lambda: run_test(samples=20), "too few for the covariance of 12"),
        (lambda: run_test({"phi_pi": 0.5}), "indeterminate"),
        (lambda: run_test(covariance=np.ones((12, 12))), "singular"),
        (lambda: run_test(covariance=np.eye(3)), "Give 12 by 12"),
        (lambda: fit(weighting="fix"), "Did you mean 'fixed'"),
        (lambda: fit(start={"beta": 0.9}), "beta without bounds"),
        (lambda: fit(mean_samples=101), "from 2 to the 100 samples"),
        (lambda: fit(mean_samples=50, weighting="simulated"), "needs a fixed covariance"),
        (lambda: fit(penalty=-1), "penalty from 0"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(InputError, match=message):
        call()
