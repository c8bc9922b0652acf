"""The index: the mean of the countries' symmetric shares over their dispersion (section 4).

Given NumPy arrays, these functions stay in NumPy and compile nothing.
"""

from functools import reduce
from operator import add
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jaxtyping import Array, Float

from jaxmacro.errors import InputError

Values = Array | np.ndarray


class Moments(NamedTuple):
    mean: Float[Values, "*draw period"]
    sd: Float[Values, "*draw period"]


def _namespace(*arrays: Any) -> Any:
    return jnp if any(isinstance(array, jax.Array) for array in arrays) else np


def moments(
    shares: Float[Values, "country *draw period"],
    weights: Float[Values, " country"],
    *,
    window: int,
) -> Moments:
    """Trailing means of m = sum w s and of sqrt(sum w (s - m)^2 / (1 - sum w^2)) (4.3 and 4.4).

    Args:
        shares: The symmetric shares s.
        weights: The countries' w, in any unit. Equal ones give 4.1 and 4.2.
        window: The periods averaged; static. The result starts with the first full window.
    """
    xp = _namespace(shares, weights)
    shares, weights = xp.asarray(shares), xp.asarray(weights, float)
    if shares.ndim < 2 or weights.shape != shares.shape[:1] or len(weights) < 2:
        raise InputError(
            f"The shares have shape {shares.shape}, and the weights {weights.shape}. Give two or "
            "more countries on the first axis of both, and the periods on the last of the shares."
        )
    if not 1 <= window <= shares.shape[-1]:
        raise InputError(f"window is {window}. Give from 1 to the {shares.shape[-1]} periods.")
    weights = weights / weights.sum()
    mean = xp.tensordot(weights, shares, 1)
    variance = xp.tensordot(weights, (shares - mean) ** 2, 1) / (1 - weights @ weights)

    def smoothed(values: Values) -> Values:
        count = values.shape[-1] - window + 1
        return reduce(add, (values[..., first : first + count] for first in range(window))) / window

    return Moments(smoothed(mean), smoothed(xp.sqrt(variance)))


def index(
    shares: Float[Values, "country *draw period"],
    weights: Float[Values, " country"],
    *,
    window: int,
) -> Float[Values, "*draw later_period"]:
    """The smoothed mean of the shares over their smoothed deviation across countries.

    It is zero in a window without any symmetric shock.

    Args:
        shares: The draws of `joint_shares` give the index's posterior. The medians of `shares`
            give the paper's formula. Its draws count each country's own noise as dispersion.
        weights: The countries' weights, in any unit.
        window: The periods averaged; static. The result starts with the first full window.
    """
    mean, sd = moments(shares, weights, window=window)
    return mean / (sd + (mean == 0))


def bhatia_davis_bound(mean: Values, weights: Values) -> Values:
    """The largest deviation that shares in [0, 1] can have around a mean.

    The inequality bounds the population deviation, so it takes the same correction as `moments`.
    """
    weights = weights / weights.sum()
    return (mean * (1 - mean) / (1 - weights @ weights)) ** 0.5
