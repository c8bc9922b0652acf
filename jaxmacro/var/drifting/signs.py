"""Identify one period's draws by signs, with the responses of that period's coefficients."""

import numpy as np
from jaxtyping import Float

from jaxmacro.sampling.runner import run
from jaxmacro.var.layout import Layout
from jaxmacro.var.reduced_form import ReducedForm
from jaxmacro.var.restrictions import Scheme
from jaxmacro.var.search import Admissible, draw_admissible


def search_period(
    key: np.ndarray,
    coefs: Float[np.ndarray, "draw regressor equation"],
    root: Float[np.ndarray, "draw variable variable"],
    layout: Layout,
    scheme: Scheme,
    *,
    draws: int,
    budget: int,
) -> Admissible:
    """`draws` admissible draws, or fewer if the budget of proposals for each runs out.

    Every reduced form gets as many rotations, so it counts as often as its rotations fit. That
    is the posterior that redrawing both after a failure would give.
    """
    given = ReducedForm._make([coefs, root])
    own = run(draw_admissible, key, given, layout, scheme, draws=draws, budget=np.int64(budget))
    return own._replace(coefs=own.coefs[: own.found], impact=own.impact[: own.found])
