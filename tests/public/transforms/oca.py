from functools import partial

import numpy as np

from jaxmacro import oca, var
from jaxmacro.sampling.keys import item_key
from tests.public.transforms.case import Case
from tests.var.economies import economy

SERIES = np.stack([economy(var.Layout(3, 1, foreign=2), 30, seed)[0] for seed in range(2)])
SHARES = np.random.default_rng(0).uniform(size=(3, 2, 5))


def drawn(function, series):
    call = partial(function, item_key(0), lags=1, draws=3)
    return lambda: Case(call, series, no_gradient="it accepts and rejects")


def aggregated(function):
    return lambda: Case(partial(function, weights=np.arange(1, 4), window=2), SHARES)


CASES = {
    "jm.oca.shares": drawn(oca.shares, SERIES[0]),
    "jm.oca.joint_shares": drawn(oca.joint_shares, SERIES),
    "jm.oca.index": aggregated(oca.index),
    "jm.oca.moments": aggregated(oca.moments),
}
EXCEPTIONS = {}
