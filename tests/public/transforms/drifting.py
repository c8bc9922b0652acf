from functools import partial

import jax
import numpy as np

import jaxmacro as jm
from tests.public.transforms.case import Case

SERIES = np.random.default_rng(0).standard_normal((9, 2))


def draw(series):
    model = jm.var.drifting_var(series, lags=1)
    return jm.var.draw_drifting_var(jax.random.key(0), model, draws=1)


CASES = {
    "jm.var.drifting_var": lambda: Case(partial(jm.var.drifting_var, lags=1), SERIES),
    "jm.var.draw_drifting_var": lambda: Case(draw, SERIES),
}
EXCEPTIONS = {}
