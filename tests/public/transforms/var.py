from functools import partial

import numpy as np

from jaxmacro import var
from jaxmacro.sampling.keys import item_key
from tests.public.transforms.case import Case
from tests.var.economies import economy

KEY, LAYOUT = item_key(0), var.Layout(2, 1)
SERIES, ONES, COEFS, IMPACT = economy(LAYOUT, periods=20)
SCHEME = var.parse_restrictions({"news": {"a": {"impact": "+", "long_run": 0}}}, "ab")
SHOCKS = np.random.default_rng(0).normal(size=(3, 2))


def of_sample(function, **options):
    return lambda: Case(
        lambda x: function(var.summarise_sample(x, ONES, lags=1)), SERIES, **options
    )


def of_coefs(function, *arguments, **keywords):
    return lambda: Case(
        lambda coefs: function(coefs, IMPACT, *arguments, lags=1, **keywords), COEFS
    )


def posterior(sample):
    return var.exact_posterior(
        sample, LAYOUT, var.conjugate_minnesota(var.Minnesota(), sample, LAYOUT)
    )


def gibbs(sample):
    prior = var.independent_minnesota(var.Minnesota(), sample, LAYOUT)
    return var.draw_gibbs(KEY, IMPACT, sample, prior, LAYOUT, sweeps=2)


def prior(make):
    return of_sample(partial(make, var.Minnesota(exogenous=2.0), layout=LAYOUT))


CASES = {
    f"jm.var.{name}": case
    for name, case in {
        "summarise_sample": of_sample(lambda sample: sample),
        "conjugate_minnesota": prior(var.conjugate_minnesota),
        "independent_minnesota": prior(var.independent_minnesota),
        "exact_posterior": of_sample(posterior),
        "draw_exact": of_sample(lambda x: var.draw_exact(KEY, posterior(x), LAYOUT, draws=2)),
        "gibbs_start": of_sample(lambda sample: var.gibbs_start(KEY, sample, LAYOUT)),
        "draw_gibbs": of_sample(gibbs),
        "draw_admissible": of_sample(
            lambda x: var.draw_admissible(KEY, posterior(x), LAYOUT, SCHEME, draws=2),
            no_gradient="it accepts and rejects",
        ),
        "identify": lambda: Case(
            lambda coefs: var.identify(KEY, var.ReducedForm(coefs, IMPACT), LAYOUT, SCHEME), COEFS
        ),
        "log_importance_weight": of_coefs(var.log_importance_weight, SCHEME),
        "impulse_responses": of_coefs(var.impulse_responses, horizon=3),
        "long_run_responses": of_coefs(var.long_run_responses),
        "variance_decomposition": lambda: Case(
            var.variance_decomposition, np.stack([IMPACT + 1] * 2)
        ),
        "historical_decomposition": of_coefs(var.historical_decomposition, SERIES, ONES),
        "forecast": of_coefs(var.forecast, SERIES, ONES[:3], SHOCKS),
        "conditional_forecast": of_coefs(
            var.conditional_forecast, SERIES, ONES[:3], SHOCKS, cells=[(1, 0)], values=np.ones(1)
        ),
    }.items()
}
EXCEPTIONS = {"jm.var.parse_restrictions": "it reads names, and gives a static scheme"}
