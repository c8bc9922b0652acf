"""What a regime makes of a history of shocks: the material of the paper's Tables 4 to 7."""

from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jaxtyping import Array, Float

from jaxmacro.dsge.dynamics import impulse_responses
from jaxmacro.dsge.eurozone.equations import EURO, consumption, euro_area, model, primary_deficit
from jaxmacro.dsge.first_order import Solution
from jaxmacro.dsge.indirect.bootstrap import bootstrap_paths, resampled_dates
from jaxmacro.dsge.indirect.innovations import shock_factor
from jaxmacro.dsge.model import Params
from jaxmacro.numerics.backend import in_numpy
from jaxmacro.sampling.compiler import dense
from jaxmacro.sampling.tracing import library_for

_SIMULATED = (
    *(f"{name}_{r}" for name in ("y", "gap", "pi", "R", "g", "tau", "debt", "rxr") for r in EURO),
    *("y_W", "q"),
)


class Outcome(NamedTuple):
    """The areas are the North, the South and their union."""

    variances: Float[Array, "sample area 3"]
    """Of the output gap, inflation and the real rate, within each sample."""
    utility: Float[Array, " 2"]
    """For North and South, the discounted mean of C^(1 - sigma) less one, over 1 - sigma."""
    ratios: Float[Array, "area 2 3"]
    """The debt and the deficit ratio, in percent: their mean, least and greatest value."""


def with_union(north: Any, south: Any, p: Params) -> Any:
    xp = library_for(north, south)
    north, south = xp.asarray(north), xp.asarray(south)
    return xp.stack([north, south, euro_area(north, south, p)])


def variances(x: Params, p: Params) -> Float[Any, "area 3 *sample"]:
    """Over the periods, which are the first axis of each series in `x`."""
    north, south = ([x[f"gap_{r}"], x[f"pi_{r}"], x[f"R_{r}"] - x[f"pi_{r}"]] for r in EURO)
    return with_union(north, south, p).var(axis=2, ddof=1)


def expected_variances(
    solution: Solution, innovations: Float[np.ndarray, "period shock"]
) -> Float[np.ndarray, "area 2"]:
    """The mean of `outcome`'s variances of the gap and of inflation, over endless samples.

    With the responses R_j to the T innovations' covariance, and their running sums C_j, it is the
    sum over j < T of (T - j) |R_j|^2 - |C_j|^2 / T, divided by T - 1. It takes only numbers.
    """
    periods, factor = len(innovations), shock_factor(innovations)
    places = model().positions([f"{name}_{r}" for r in "NSE" for name in ("gap", "pi")])
    scaled = solution._replace(shock_factor=factor)  # type: ignore[arg-type]
    responses = in_numpy(impulse_responses, scaled, horizon=periods - 1)[:, places]
    squares = np.arange(periods, 0, -1) @ (responses**2).sum(axis=2)
    means = (responses.cumsum(axis=0) ** 2).sum(axis=(0, 2)) / periods
    return ((squares - means) / (periods - 1)).reshape(3, 2)


def _utility(x: Params, p: Params, r: str) -> Array:
    """Each path counts with its mirror image, or noise in the mean would swamp the variance."""
    curvature, path = 1 - p[f"sigma_{r}"], consumption(x, p, r) / 100
    by_period = (jnp.cosh(curvature * path) - 1).mean(axis=1) / jnp.where(curvature, curvature, 1)
    return jnp.average(by_period, weights=p["beta"] ** jnp.arange(len(path)))


@dense
def outcome(
    key: Array | np.ndarray,
    solution: Solution,
    params: Params,
    innovations: Float[Array, "period shock"],
    *,
    samples: int = 1000,
) -> Outcome:
    """Simulate y_t = transition y_(t-1) + impact e_t from the steady state, under resampled shocks.

    Args:
        key: Draws the dates. Give each regime the same one, so that they meet the same shocks.
        solution: That of `model()` at `params`. Unless it is determinate the outcome means nothing.
        params: All parameters, as `regime` gives them.
        innovations: The history that e_t is drawn from, less its mean.
        samples: The number of samples, each as long as the history. It is static.
    """
    p, dates = params, resampled_dates(key, len(innovations), samples)
    pool, rest = innovations - innovations.mean(axis=0), jnp.zeros(len(solution.transition))
    paths = bootstrap_paths(model(), solution, pool, rest, dates, _SIMULATED)
    x = dict(zip(_SIMULATED, jnp.unstack(paths, axis=1), strict=True))
    north, south = (
        [
            100 * p[f"by_{r}"] * jnp.exp(x[f"debt_{r}"] / 100),
            p[f"dy_{r}"] * (100 - x[f"y_{r}"]) + primary_deficit(x, p, r),
        ]
        for r in EURO
    )
    levels = with_union(north, south, p)
    return Outcome(
        jnp.moveaxis(variances(x, p), -1, 0),
        jnp.stack([_utility(x, p, r) for r in EURO]),
        jnp.stack([f(levels, axis=(2, 3)) for f in (jnp.mean, jnp.min, jnp.max)], axis=-1),
    )
