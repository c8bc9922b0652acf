import numpy as np
from numpy.testing import assert_allclose

from jaxmacro.sampling.keys import item_key
from jaxmacro.var import Layout, parse_restrictions
from jaxmacro.var.drifting.signs import search_period

SIGNS = {"demand": {"gdp": "+", "prices": "+"}, "supply": {"gdp": "+", "prices": "-"}}
SCHEME = parse_restrictions(SIGNS, ("gdp", "prices"))


def search(correlations, **limits):
    covariances = np.array([[[1, rho], [rho, 1]] for rho in correlations])
    labels = np.arange(len(correlations))[:, None, None] * np.ones((3, 2))
    roots = np.linalg.cholesky(covariances)
    found = search_period(item_key(0), labels, roots, Layout(2, 1), SCHEME, **limits)
    return found, covariances


def test_each_reduced_form_counts_as_often_as_its_rotations_fit():
    found, covariances = search([0.0, 0.8], draws=6000, budget=100)
    source = found.coefs[:, 0, 0].astype(int)
    assert_allclose(found.impact @ found.impact.mT, covariances[source], atol=1e-12)
    assert (np.sign(found.impact) == [[1, 1], [1, -1]]).all()
    arcs = np.arccos([0.0, 0.8])  # the angles of rotation that give both shocks their signs
    assert_allclose(source.mean(), arcs[1] / arcs.sum(), atol=0.02)


def test_the_search_stops_when_the_budget_runs_out():
    found, _ = search([1 - 1e-12] * 2, draws=100, budget=100)
    assert len(found.coefs) < 100
    assert found.proposals < 10_000
