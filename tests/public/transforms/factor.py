import jax
import numpy as np

import jaxmacro as jm
from tests.public.transforms.case import Case

SERIES = np.random.default_rng(0).standard_normal((6, 3)) / 9
MISSING = np.where(np.eye(6, 3, -1), np.nan, 0)
SHOCK = np.random.default_rng(1).standard_normal(6)


def draw(series):
    model = jm.factor.factor_model(series + MISSING, SHOCK, jm.factor.VariancePrior(1.0, 5.0))
    return jm.factor.draw_factor_model(jax.random.key(0), model, draws=2)


CASES = {
    "jm.factor.factor_model": lambda: Case(
        lambda series: jm.factor.factor_model(series + MISSING, SHOCK), SERIES
    ),
    "jm.factor.draw_factor_model": lambda: Case(draw, SERIES),
}
EXCEPTIONS = {}
