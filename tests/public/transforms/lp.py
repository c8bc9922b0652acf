import numpy as np

from jaxmacro import lp
from tests.public.transforms.case import Case

_random = np.random.default_rng(0)
SURPRISE, NOISE, OUTCOME = _random.normal(size=(3, 30))
SCORES, CHANGES = _random.normal(size=(30, 2)), _random.normal(size=(20, 5))


def projecting(then, **more):
    def function(series):
        options = {"instrument": SURPRISE, "controls": lp.lagged(series[0], 1), "form": "change"}
        return then(lp.local_projection(*series, horizon=3, **options))

    return lambda: Case(function, [OUTCOME, SURPRISE + NOISE], **more)


def factors(changes):
    return lp.rotated_factors(changes, np.arange(20) < 10, anchors=(0, 2, 4))


CASES = {
    "jm.lp.anderson_rubin": projecting(lambda fit: lp.anderson_rubin(fit, 2)),
    "jm.lp.automatic_lags": lambda: Case(
        lambda x: 1.0 * lp.automatic_lags(x), SCORES, no_gradient="it is a whole number"
    ),
    "jm.lp.choose_penalty": projecting(
        lambda fit: lp.choose_penalty(fit, 2), no_gradient="it is a point of a grid"
    ),
    "jm.lp.first_stage_f": projecting(lambda fit: lp.first_stage_f(fit, 2)),
    "jm.lp.lagged": lambda: Case(lambda x: lp.lagged(x, 2), SCORES),
    "jm.lp.local_projection": projecting(lambda fit: fit),
    "jm.lp.newey_west": lambda: Case(lambda x: lp.newey_west(x, 2), SCORES),
    "jm.lp.rotated_factors": lambda: Case(factors, CHANGES),
    "jm.lp.smooth": projecting(lambda fit: lp.smooth(fit, fit.information[0])),
    "jm.lp.standard_errors": projecting(lambda fit: lp.standard_errors(fit.response, 2)),
}
EXCEPTIONS = {}
