"""Our own model files against Dynare 5.3's stored results, and the reference models."""

from dataclasses import replace
from functools import partial

import jax
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from jaxmacro import InputError, dsge
from jaxmacro.dsge.priors import JointPrior
from jaxmacro.sampling.compiler import dense
from jaxmacro.sampling.runner import run
from tests.dsge.files import EXAMPLES, MODELS, differences, responses, stored


@pytest.mark.parametrize(
    "path",
    [MODELS / "features.mod", MODELS / "deflated.mod", EXAMPLES / "growth.mod"],
    ids=lambda path: path.stem,
)
def test_responses_steady_states_and_moments(path):
    file, dynare = dsge.read_mod(path), stored(path.stem)
    assert max(differences(file, dynare)) < 1e-8
    if path.stem != "growth":
        solution = dsge.checked_solution(file.model)
        found = run(dsge.moments, solution, hp_filter=file.options.hp_filter)
        count = len(file.variables)
        assert_allclose(np.diag(found.covariance)[:count], dynare["variance"], rtol=1e-7)
        assert_allclose(found.autocorrelation[1, :count], dynare["autocorrelation"], atol=1e-7)
        shares = np.reshape(dynare.get("shares", np.ones(count)), (count, -1))
        assert_allclose(found.variance_shares[:count], shares, atol=1e-7)


def estimation(name):
    path = MODELS / "trends.mod" if name == "diffuse" else EXAMPLES / "new_keynesian.mod"
    file, dynare = dsge.read_mod(path, estimate=True), stored(name)
    data = pd.DataFrame(dynare["data"], dtype=float)[file.measurement.observed].to_numpy()
    options = {
        "diffuse": {},
        "missing": {"presample": 3, "start": "stationary"},
        "wide": {"presample": 3, "start": "wide", "demeaned": True},
    }[name]
    data = data - [0, 0.6, 100 / 0.99 - 99.4] if name == "wide" else data  # the steady state
    return file, replace(file.measurement, **options), data, dynare


def likelihood_and_slopes(model, point, data, measurement):
    """The likelihood, its gradient, and fourth-order finite differences."""

    def likelihood(values):
        params = dict(zip(point, values, strict=True))
        return dsge.log_likelihood(model, params, data, observed=measurement)

    evaluate, values = (
        partial(run, dense(jax.value_and_grad(likelihood))),
        np.array(list(point.values())),
    )
    stencil, steps = {-2: 1, -1: -8, 1: 8, 2: -1}, 1e-4 * np.eye(len(values))
    changes = [
        sum(weight * evaluate(values + k * step)[0] for k, weight in stencil.items()) / 12e-4
        for step in steps
    ]
    return *evaluate(values), changes


@pytest.mark.parametrize(
    "name", ["diffuse", *(pytest.param(n, marks=pytest.mark.slow) for n in ("missing", "wide"))]
)
def test_likelihood_prior_and_gradient(name):
    file, measurement, data, dynare = estimation(name)
    value, gradient, changes = likelihood_and_slopes(file.model, file.start, data, measurement)
    assert value == pytest.approx(dynare["log_likelihood"], abs=1e-6)
    assert_allclose(gradient, changes, rtol=1e-5, atol=1e-5)
    prior = run(JointPrior(file.priors()).log_densities, np.array(list(file.start.values())))
    assert prior.sum() == pytest.approx(dynare["log_prior"], abs=1e-6)


@pytest.mark.parametrize("name", ["diffuse", pytest.param("missing", marks=pytest.mark.slow)])
def test_smoother(name):
    file, measurement, data, dynare = estimation(name)
    found = run(dense(lambda p: dsge.smooth(file.model, p, data, observed=measurement)), file.start)
    levels = found.variables + dsge.checked_solution(file.model, file.start).steady_state
    assert_allclose(levels.T, [dynare["smoothed"][name] for name in file.variables], atol=1e-7)
    shocks = np.array([dynare["shocks"][name] for name in file.model.shocks])
    first = int(name == "diffuse")  # a flat start can absorb any first shock to a random walk
    assert_allclose(found.innovations.T[:, first:], shocks[:, first:], atol=1e-7)


@pytest.mark.slow
def test_a_unit_root_that_is_not_observed_leaves_the_likelihood_alone():
    file, measurement, data, dynare = estimation("diffuse")
    model = dsge.read_mod(MODELS / "trends.mod", {"price_level": 1}).model
    value, gradient, changes = likelihood_and_slopes(model, file.start, data, measurement)
    assert value == pytest.approx(dynare["log_likelihood"], abs=1e-6)
    assert_allclose(gradient, changes, rtol=1e-5, atol=1e-5)


@pytest.mark.parametrize(
    "regime", [0, *(pytest.param(r, marks=pytest.mark.slow) for r in (1, 3, 5, 7))]
)
def test_eurozone_regimes(reference, regime):
    folder = reference / "reference" / "eurozone"
    model = dsge.read_mod(folder / "eurozone.mod", {"regime": regime}).model
    dynare = pd.read_csv(folder / f"regime{regime}_irf.csv")
    ours = responses(dsge.checked_solution(model), 20)
    shocks = [model.shocks.index(name) for name in dynare["shock"]]
    picked = ours[dynare["horizon"], model.positions(dynare["variable"]), shocks]
    assert_allclose(picked, dynare["value"], rtol=0, atol=1e-6)


def test_the_printed_eurozone_model_is_indeterminate(reference):
    file = dsge.read_mod(
        reference / "reference" / "eurozone" / "eurozone.mod", {"pin_nominal_rate": 0}
    )
    with pytest.raises(InputError, match=r"indeterminate.*11 unstable roots for 12 forward"):
        dsge.checked_solution(file.model)


THEIR_NAMES = """stderr_e_a stderr_e_b stderr_e_g stderr_e_i stderr_e_r stderr_e_p stderr_e_w rho_a
rho_b rho_g rho_i rho_r rho_p rho_w mu_p mu_w adjustment sigma_c habit xi_w sigma_l xi_p iota_w
iota_p psi fixed_cost r_pi rho r_y r_dy pi_bar impatience l_bar trend rho_ga alpha"""


@pytest.mark.slow
def test_smets_wouters_likelihood_and_gradient(reference):
    file = dsge.read_mod(EXAMPLES / "smets_wouters.mod", estimate=True)
    folder = reference / "data" / "classics"
    data = pd.read_csv(folder / "smets_wouters2007_data.csv")[file.measurement.observed]
    values = pd.read_csv(folder / "smets_wouters2007_mode.csv")["mode"]
    mode = dict(zip(THEIR_NAMES.split(), values, strict=True))
    found = likelihood_and_slopes(file.model, mode, data.to_numpy(), file.measurement)
    assert found[0] == pytest.approx(SMETS_WOUTERS, abs=1e-5)
    assert_allclose(found[1], found[2], rtol=1e-5, atol=1e-3)


SMETS_WOUTERS = -1738.513893  # Dynare 5.3, on the replication's model file at the authors' mode
