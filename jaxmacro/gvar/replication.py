"""What is done with each replication: solve it, check it, identify its shocks and trace them."""

from collections.abc import Callable
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import lax
from jaxtyping import Array, Bool, Float, Int

from jaxmacro.gvar.dynamics import dynamics, is_stable, level_responses
from jaxmacro.gvar.estimation import Estimates
from jaxmacro.gvar.model import Model
from jaxmacro.gvar.rotation import Rotation
from jaxmacro.gvar.shocks import (
    Origin,
    Signs,
    generalised_shocks,
    median_target_rotation,
    orthogonal_shocks,
)
from jaxmacro.gvar.solution import stack
from jaxmacro.numerics.random import Stream
from jaxmacro.var.restrictions import Scheme


class Task(NamedTuple):
    model: Model
    states: Int[Array, " state"]
    links: Float[Array, "foreign variable"]
    cut_links: Float[Array, "foreign variable"] | None
    correlated: Bool[Array, "variable variable"]
    """The covariances that are kept."""
    source: Origin | Float[Array, "shock variable"]
    """An origin for orthogonal shocks, or the combinations for generalised ones."""
    signs: Signs | None
    max_root: Float[Array, ""]


class Outcome(NamedTuple):
    """The responses are zero unless the model is stable and some rotation is admissible."""

    stable: Bool[Array, ""]
    admissible: Int[Array, ""]
    errors: Float[Array, "variable shock"]
    """The shocks, of one standard deviation each."""
    responses: Float[Array, "horizon variable shock"]
    indirect: Float[Array, "horizon variable shock"] | None
    """The responses to the same errors under the cut links."""


def _only_if(needed: Array, compute: Callable[[], Any]) -> Any:
    compute = jax.jit(compute)  # so that it is traced once
    blank = jax.tree.map(lambda x: jnp.zeros(x.shape, x.dtype), jax.eval_shape(compute))
    return lax.cond(needed, compute, lambda: blank)


def analyse(
    stream: Stream, estimates: Estimates, task: Task, scheme: Scheme | None, horizon: int
) -> Outcome:
    """Map it over replications with `lax.map`, under which it skips the work that is not needed."""
    source, covariance = task.source, estimates.covariance * task.correlated
    if isinstance(source, Origin):
        errors = orthogonal_shocks(covariance, source)
    else:
        errors = generalised_shocks(covariance, source)
    solved = dynamics(stack(estimates, task.links, task.model), task.states, errors)
    stable = is_stable(solved.transition / task.max_root) & jnp.isfinite(errors).all()

    rotation = Rotation(jnp.eye(errors.shape[1]), stable.astype(int))
    if isinstance(source, Origin):
        if (signs := task.signs) is not None and scheme is not None:
            rotation = _only_if(
                stable, lambda: median_target_rotation(stream, solved, source, signs, scheme)
            )
        rotation = rotation._replace(columns=source.standardised(rotation.columns))
    errors = errors @ rotation.columns

    def trace() -> tuple[Array, Array | None]:
        total = level_responses(solved.combined(rotation.columns), horizon=horizon)
        if task.cut_links is None:
            return total, None
        cut = dynamics(stack(estimates, task.cut_links, task.model), task.states, errors)
        return total, level_responses(cut, horizon=horizon)

    return Outcome(stable, rotation.admissible, errors, *_only_if(rotation.admissible > 0, trace))
