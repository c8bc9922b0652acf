"""Identify one period's draws by signs, with the responses of that period's coefficients."""

import jax.numpy as jnp
import numpy as np
from jaxtyping import Array, Float

from jaxmacro.numerics.random import Stream
from jaxmacro.sampling.kernels import kernel
from jaxmacro.sampling.threads import stop_if_cancelled
from jaxmacro.var.admission import Search, Tally, Verdict, admit, judge
from jaxmacro.var.identification import rotate
from jaxmacro.var.layout import Layout
from jaxmacro.var.reduced_form import dynamics_of
from jaxmacro.var.restrictions import Scheme

_BATCH = 4128


@kernel("layout", "scheme")
def _judge(
    key: Array, coefs: Array, root: Array, first: Array, layout: Layout, scheme: Scheme
) -> Verdict:
    """Whole rounds of proposals, each of which rotates every draw once."""
    rounds = max(_BATCH // root.shape[-1], 1)
    coefs, root = jnp.tile(coefs, rounds), jnp.tile(root, rounds)
    stream = Stream.from_key(key, first + jnp.arange(root.shape[-1]))
    return judge(
        rotate(stream, *dynamics_of(coefs, root, layout), scheme, lags=layout.lags), scheme
    )


def search_period(
    key: np.ndarray,
    coefs: Float[np.ndarray, "draw regressor equation"],
    root: Float[np.ndarray, "draw variable variable"],
    layout: Layout,
    scheme: Scheme,
    *,
    draws: int,
    budget: int,
) -> Search:
    """`draws` admissible draws, or fewer if the budget of proposals for each runs out.

    Every reduced form gets as many rotations, so it counts as often as its rotations fit. That
    is the posterior that redrawing both after a failure would give.
    """
    tally, kept = Tally(draws, budget), []
    batch_last = [np.ascontiguousarray(np.moveaxis(part, 0, -1)) for part in (coefs, root)]
    while not (tally.complete or tally.exhausted):
        stop_if_cancelled()
        first = tally.proposals
        verdict = _judge(key, *batch_last, first, layout, scheme)
        rows, impact = admit(verdict, scheme)
        keep = tally.record(first + rows, first + verdict.impacts[0].shape[-1])
        kept.append((coefs[rows[:keep] % len(coefs)], impact[:keep]))
    kept_coefs, kept_impacts = map(np.concatenate, zip(*kept, strict=True))
    return Search(kept_coefs, kept_impacts, tally.proposals)
