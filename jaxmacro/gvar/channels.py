"""How a shock travels: in all, through third countries only, and along each link."""

from collections.abc import Callable
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jaxtyping import Array, Bool, Float, Int

from jaxmacro.gvar.dynamics import dynamics, is_stable, level_responses
from jaxmacro.gvar.estimation import Estimates
from jaxmacro.gvar.model import Model, each
from jaxmacro.gvar.rotation import Rotation
from jaxmacro.gvar.shocks import (
    Origin,
    Signs,
    generalised_shocks,
    median_target_rotation,
    orthogonal_shocks,
)
from jaxmacro.gvar.solution import stack


class Transmission(NamedTuple):
    stable: Bool[Array, ""]
    admissible: Int[Array, ""]
    """The rotations that met the signs; 1 without signs. If 0, as when unstable, paths are zero."""
    errors: Float[Array, "variable shock"]
    """The shocks, of one standard deviation each."""
    responses: Float[Array, "horizon variable shock"]
    indirect: Float[Array, "horizon variable shock"] | None
    """The responses to the same errors under the cut links."""


def _only_if(needed: Array, compute: Callable[[], Any]) -> Any:
    compute = jax.jit(compute)  # so that it is traced once
    blank = jax.tree.map(lambda x: jnp.zeros(x.shape, x.dtype), jax.eval_shape(compute))
    return jax.lax.cond(needed, compute, lambda: blank)


def transmission(
    key: Array,
    estimates: Estimates,
    links: Float[Array, "foreign variable"],
    model: Model,
    source: Origin | Float[Array, "shock variable"],
    *,
    horizon: int,
    signs: Signs | None = None,
    cut_links: Float[Array, "foreign variable"] | None = None,
    max_root: float = 1.0,
    draw: Int[Array, ""] | int = 0,
) -> Transmission:
    """Solve one set of estimates, check its roots, identify its shocks e and trace them.

    The paths are `responses(solve(stack(estimates, W, model)), e)` for both matrices of links W.

    Args:
        key: A JAX random key, for the rotations.
        estimates: From `estimate`, or one draw of them.
        links: Those of the solved model.
        model: From `build_model`.
        source: An `Origin` for orthogonal shocks, or the combinations for generalised ones.
        horizon: The last period of the responses.
        signs: Rotate an origin's shocks to the median target among those that meet these.
        cut_links: The links with some set to zero. What remains of a response is indirect.
        max_root: The model is stable if all roots but those of its common trends are below this.
        draw: Each number gives other rotations from the same key.
    """
    if isinstance(source, Origin):
        errors = orthogonal_shocks(estimates.covariance, source)
    elif signs is None:
        errors = generalised_shocks(estimates.covariance, source)
    else:
        raise ValueError("Signs rotate orthogonal shocks. Give an Origin as the source.")
    solved = dynamics(stack(estimates, links, model), model.states, errors)
    stable = is_stable(solved.transition / max_root) & jnp.isfinite(errors).all()

    rotation = Rotation(jnp.eye(errors.shape[1]), stable.astype(int))
    if isinstance(source, Origin):
        if signs is not None:
            rotation = _only_if(
                stable, lambda: median_target_rotation(key, draw, solved, source, signs)
            )
        rotation = rotation._replace(columns=source.standardised(rotation.columns))
    errors = errors @ rotation.columns

    def trace() -> tuple[Array, Array | None]:
        total = level_responses(solved.combined(rotation.columns), horizon=horizon)
        if cut_links is None:
            return total, None
        cut = dynamics(stack(estimates, cut_links, model), model.states, errors)
        return total, level_responses(cut, horizon=horizon)

    paths = _only_if(rotation.admissible > 0, trace)
    return Transmission(stable, rotation.admissible, errors, *paths)


def link_gradients(
    estimates: Estimates,
    links: Float[Array, "foreign variable"],
    model: Model,
    errors: Float[Array, " variable"],
    targets: Float[Array, "target variable"],
    *,
    horizon: int,
) -> Float[Array, "target foreign variable"]:
    """The derivative of c' R_h in each link, with the coefficients and the shock held fixed.

    Args:
        estimates: From `estimate`, or one draw of them.
        links: Those of the solved model.
        model: From `build_model`.
        errors: One shock, to which the response is R.
        targets: One combination c of the variables a row.
        horizon: h.
    """

    def last_response(links: Array) -> Array:
        solved = dynamics(stack(estimates, links, model), model.states, errors[:, None])
        return level_responses(solved, horizon=horizon)[-1, :, 0]

    return each(jax.vjp(last_response, jnp.asarray(links))[1], targets)[0]
