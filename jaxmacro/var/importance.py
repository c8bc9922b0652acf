"""The importance weights of Arias, Rubio-Ramírez and Waggoner (2018), in closed form.

Drawing columns one at a time under zeros makes the posterior depend on the order of the shocks.
The weights turn it into the structural posterior conditional on the zeros, which does not. With
A0 the inverse transpose of the impact, A+ = B A0, J the Jacobian of all zeros in (A0, A+), and
G_j the responses that are zero for shock j, taken over the shocks not drawn before it,

    log w = logdet(J J') / 2 - sum_j logdet(G_j G_j') / 2 + constant.

This holds for a diffuse or conjugate prior without an exogenous block.
"""

import jax
import jax.numpy as jnp
import numpy as np
from jaxtyping import Array, Float

from jaxmacro.var.layout import lag_matrices
from jaxmacro.var.responses import impulse_responses
from jaxmacro.var.restrictions import LONG_RUN, Scheme


def _zero_rows(
    coefs: Array, impact: Array, scheme: Scheme, lags: int
) -> Float[Array, "zero shock"]:
    """For each zero, the response of its variable at its horizon to every shock."""
    last = max(0, *(item.horizon for item in scheme.zeros))
    responses = dict(enumerate(impulse_responses(coefs, impact, lags=lags, horizon=last)))
    if any(item.horizon == LONG_RUN for item in scheme.zeros):
        multiplier = jnp.eye(len(impact)) - lag_matrices(coefs, lags).sum(0)
        responses[LONG_RUN] = jnp.linalg.solve(multiplier, impact)
    return jnp.stack([responses[item.horizon][item.variable] for item in scheme.zeros])


def _log_volume(rows: Array) -> Array:
    """logdet(rows rows') / 2, without squaring the condition number."""
    return jnp.log(jnp.abs(jnp.diag(jnp.linalg.qr(rows.T, mode="r")))).sum()


def log_importance_weight(
    coefs: Float[Array, "regressor equation"],
    impact: Float[Array, "variable shock"],
    scheme: Scheme,
    *,
    lags: int,
) -> Float[Array, ""]:
    """The log weight of one draw under zeros: logdet(J J') / 2 - sum logdet(G G') / 2 + constant.

    Args:
        coefs, impact: One admissible draw.
        scheme, lags: The VAR's restrictions and lags; static.
    """
    if not scheme.zeros:
        return jnp.zeros(())
    n, shock_of = len(impact), np.array([item.shock for item in scheme.zeros])

    def zeros(structural: Array) -> tuple[Array, Array]:
        inverse = jnp.linalg.inv(structural[:n])
        rows = _zero_rows(structural[n:] @ inverse, inverse.T, scheme, lags)
        return rows[np.arange(len(rows)), shock_of], rows

    structural = jnp.vstack([jnp.eye(n), coefs]) @ jnp.linalg.inv(impact).T
    jacobian, rows = jax.jacrev(zeros, has_aux=True)(structural)
    weight = _log_volume(jacobian.reshape(len(rows), -1))
    (order,) = scheme.groups
    for position, shock in enumerate(order):
        if shock in shock_of:
            weight -= _log_volume(rows[shock_of == shock][:, np.array(order[position:])])
    return weight
