"""One block of a study's replications: draw the estimates, and trace the shocks of each."""

from typing import Any

import jax
from jaxtyping import Array, Bool, Float, Int

from jaxmacro.gvar.bayesian import draw_posterior
from jaxmacro.gvar.channels import Transmission, transmission
from jaxmacro.gvar.estimation import Estimates
from jaxmacro.gvar.model import Model, each
from jaxmacro.gvar.point import Point
from jaxmacro.gvar.resampling import bootstrap


def replicate(
    numbers: Int[Array, "chunk draw"],
    *,
    keys: tuple[Any, Any],
    point: Point,
    series: Float[Array, "time variable"],
    links: Float[Any, "foreign variable"],
    model: Model,
    correlated: Bool[Any, "variable variable"],
    **shocks: Any,
) -> Transmission:
    """The outcomes on one first axis, with the indirect responses at the last horizon only.

    `correlated` marks the covariances that are kept, and `shocks` go to `transmission`.
    """

    def drawn(numbers: Array) -> Estimates:
        if point.posterior is not None:
            return draw_posterior(keys[0], point.posterior, model, draws=numbers)
        residuals = point.estimates.residuals
        return bootstrap(keys[0], point.solution, series, residuals, links, model, draws=numbers)

    def traced(number: Array, estimates: Estimates) -> Transmission:
        estimates = estimates._replace(covariance=estimates.covariance * correlated)
        found = transmission(keys[1], estimates, links, model, draw=number, **shocks)
        return found if found.indirect is None else found._replace(indirect=found.indirect[-1])

    def chunk(numbers: Array) -> Transmission:
        return each(traced, numbers, drawn(numbers))

    return jax.tree.map(lambda x: jax.lax.collapse(x, 0, 2), each(chunk, numbers))
