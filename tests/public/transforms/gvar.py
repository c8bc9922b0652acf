from functools import cache

import jax
import numpy as np

import jaxmacro as jm
from tests.gvar.economy import LINKS, ROOT, UNITS, sample
from tests.public.transforms.case import Case

SERIES, WEIGHTS, MODEL = sample(80), np.linspace(0.5, 1, 80), jm.gvar.build_model(UNITS)
ORIGIN, KEY = jm.gvar.Origin.of(np.eye(6)[2:4], np.arange(2, 4)), np.array([0, 1], np.uint32)


def estimated(series=SERIES):
    return jm.gvar.estimate(series, series @ LINKS.T, MODEL)


@cache
def constant(function, *arguments):
    """Computed once, and outside the function under test."""
    with jax.ensure_compile_time_eval():
        return jax.device_get(jax.jit(function)(*arguments))


def signless(estimates):
    """The signs of alpha and beta mean nothing apart."""
    return estimates._replace(alpha=estimates.alpha @ estimates.beta.mT, beta=None)


def stacked(links):
    return jm.gvar.stack(constant(estimated), links, MODEL)


def solved(links=LINKS):
    return jm.gvar.solve(stacked(links))


def posteriors(overall, noise=0.0):
    series = SERIES + noise * sample(80, seed=1)
    return jm.gvar.unit_posteriors(series, series @ LINKS.T, MODEL, jm.var.Minnesota(overall))


def scaled_posteriors(factor):
    posterior = constant(posteriors, 0.2)
    home = posterior.units.home
    home = home._replace(mean=factor * home.mean, scale_root=factor * home.scale_root)
    return posterior._replace(units=posterior.units._replace(home=home))


def bootstrap(links):
    residuals = constant(estimated).residuals
    return signless(
        jm.gvar.bootstrap(KEY, constant(solved), SERIES, residuals, links, MODEL, draws=2)
    )


def transmission(links):
    scheme = jm.var.parse_restrictions({"up": {"a": "+", "b": "-"}}, ["a", "b"])
    options = {"horizon": 3, "signs": jm.gvar.Signs(scheme, rotations=20), "cut_links": links / 2}
    return jm.gvar.transmission(KEY, constant(estimated), links, MODEL, ORIGIN, **options)


def link_gradients(links):
    return jm.gvar.link_gradients(
        constant(estimated), links, MODEL, ROOT[:, 2], np.eye(2, 6), horizon=3
    )


_FUNCTIONS = {
    "bootstrap": (bootstrap, LINKS),
    "build_model": (
        lambda weights: jm.gvar.build_model(UNITS, period_weights=weights).row_weights(80),
        WEIGHTS,
    ),
    "draw_posterior": (
        lambda x: jm.gvar.draw_posterior(KEY, scaled_posteriors(x), MODEL, draws=2),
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
    "posterior_mean": (lambda x: jm.gvar.posterior_mean(scaled_posteriors(x), MODEL), 0.2),
    "responses": (lambda links: jm.gvar.responses(solved(links), ROOT, horizon=3), LINKS),
    "select_lags": (lambda series: jm.gvar.select_lags(series, series @ LINKS.T, UNITS), SERIES),
    "solve": (solved, LINKS),
    "stack": (stacked, LINKS),
    "transmission": (transmission, LINKS),
    "unit_posteriors": (lambda both: posteriors(*both).units, [0.2, 0.1]),
}
CASES = {f"jm.gvar.{name}": lambda own=own: Case(*own) for name, own in _FUNCTIONS.items()}
CASES["jm.gvar.select_ranks"] = lambda: Case(
    lambda series: jm.gvar.select_ranks(estimated(series), MODEL),
    SERIES,
    no_gradient="Ranks are whole numbers, and critical values do not depend on the data.",
)
EXCEPTIONS = {}
