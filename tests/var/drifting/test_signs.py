import numpy as np
from numpy.testing import assert_allclose

from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.runner import run
from jaxmacro.var import Layout, ReducedForm, parse_restrictions
from jaxmacro.var.drifting.signs import period_shock

SIGNS = {"demand": {"gdp": "+", "prices": "+"}, "supply": {"gdp": "+", "prices": "-"}}
MODEL = {"layout": Layout(2, 1), "scheme": parse_restrictions(SIGNS, ("gdp", "prices"))}
X, Y, DRAWS = np.array([1.0, -2, 1]), np.array([0.3, 0.4]), 6000
PERSISTENCE = np.array([0.2, 0.7])


def supply_shock(correlations):
    covariances = np.array([[[1, rho], [rho, 1]] for rho in correlations])
    posterior = ReducedForm(
        PERSISTENCE[:, None, None] * np.eye(3, 2), np.linalg.cholesky(covariances)
    )
    settings = {"shock": 1, "horizon": 1, "draws": DRAWS, "budget": np.int64(100)}
    return run(period_shock, item_key(0), posterior, X, Y, **MODEL, **settings), covariances


def test_each_reduced_form_counts_as_often_as_its_rotations_fit():
    found, covariances = supply_shock([0.0, 0.8])
    impact, later = found.responses
    source = (later[0] / impact[0] > 0.5).astype(int)
    assert found.found == DRAWS
    assert_allclose(later, PERSISTENCE[source] * impact)
    assert (np.sign(impact.T) == [1, -1]).all()
    arcs = np.arccos([0.0, 0.8])  # the angles of rotation that give both shocks their signs
    assert_allclose(source.mean(), arcs[1] / arcs.sum(), atol=0.02)

    # With covariance = impact impact', a row of the inverse is a column times the precision.
    rows = np.einsum("id,dij->dj", impact, np.linalg.inv(covariances)[source])
    assert_allclose((rows * impact.T).sum(axis=1), 1)
    errors = Y - PERSISTENCE[source, None] * X[:2]
    assert_allclose(found.size, (rows * errors).sum(axis=1), atol=1e-12)


def test_the_search_stops_when_the_budget_runs_out():
    found, _ = supply_shock([1 - 1e-12] * 2)
    assert found.found < 100
    assert found.proposals < 10_000
    assert np.isnan(found.size[found.found :]).all()
