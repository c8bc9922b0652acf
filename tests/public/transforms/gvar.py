import jax
import numpy as np

import jaxmacro as jm
from tests.gvar.economy import LINKS, ROOT, UNITS, sample
from tests.public.transforms.case import Case

SERIES, WEIGHTS, MODEL = sample(80), np.linspace(0.5, 1, 80), jm.gvar.build_model(UNITS)
ORIGIN, KEY = jm.gvar.Origin.of(np.eye(6)[2:4], np.arange(2, 4)), np.array([0, 1], np.uint32)


def estimated(series=SERIES, model=MODEL):
    return jm.gvar.estimate(series, series @ LINKS.T, model)


def signless(estimates):
    """The signs of alpha and beta mean nothing apart."""
    return estimates._replace(alpha=estimates.alpha @ estimates.beta.mT, beta=None)


def stacked(links):
    return jm.gvar.stack(jax.jit(estimated)(), links, MODEL)


def solved(links):
    return jm.gvar.solve(stacked(links))


def posteriors(overall):
    return jm.gvar.unit_posteriors(SERIES, SERIES @ LINKS.T, MODEL, jm.var.Minnesota(overall))


def bootstrap(links):
    residuals = estimated().residuals
    return signless(jm.gvar.bootstrap(KEY, solved(links), SERIES, residuals, links, MODEL, draws=2))


def transmission(links):
    scheme = jm.var.parse_restrictions({"up": {"a": "+", "b": "-"}}, ["a", "b"])
    options = {"horizon": 3, "signs": jm.gvar.Signs(scheme, rotations=20), "cut_links": links / 2}
    return jm.gvar.transmission(KEY, estimated(), links, MODEL, ORIGIN, **options)


def link_gradients(links):
    return jm.gvar.link_gradients(estimated(), links, MODEL, ROOT[:, 2], np.eye(2, 6), horizon=3)


_FUNCTIONS = {
    "bootstrap": (bootstrap, LINKS),
    "build_model": (
        lambda weights: estimated(model=jm.gvar.build_model(UNITS, period_weights=weights)).trace,
        WEIGHTS,
    ),
    "draw_posterior": (
        lambda overall: jm.gvar.draw_posterior(KEY, posteriors(overall), MODEL, draws=2),
        0.2,
    ),
    "estimate": (lambda series: signless(estimated(series)), SERIES),
    "forecast": (lambda links: jm.gvar.forecast(solved(links), SERIES, periods=3), LINKS),
    "foreign_variables": (
        lambda x: jm.gvar.foreign_variables(x, WEIGHTS[:, None, None] * LINKS, chain_to=LINKS),
        SERIES,
    ),
    "generalised_shocks": (lambda root: jm.gvar.generalised_shocks(root @ root.T, LINKS), ROOT),
    "link_gradients": (link_gradients, LINKS),
    "orthogonal_shocks": (lambda root: jm.gvar.orthogonal_shocks(root @ root.T, ORIGIN), ROOT),
    "posterior_mean": (lambda overall: jm.gvar.posterior_mean(posteriors(overall), MODEL), 0.2),
    "responses": (lambda links: jm.gvar.responses(solved(links), ROOT, horizon=3), LINKS),
    "select_lags": (lambda series: jm.gvar.select_lags(series, series @ LINKS.T, UNITS), SERIES),
    "solve": (solved, LINKS),
    "stack": (stacked, LINKS),
    "transmission": (transmission, LINKS),
    "unit_posteriors": (lambda overall: posteriors(overall).units, 0.2),
}
CASES = {f"jm.gvar.{name}": lambda own=own: Case(*own) for name, own in _FUNCTIONS.items()}
CASES["jm.gvar.select_ranks"] = lambda: Case(
    lambda series: jm.gvar.select_ranks(estimated(series), MODEL),
    SERIES,
    no_gradient="Ranks are whole numbers, and critical values do not depend on the data.",
)
EXCEPTIONS = {}
