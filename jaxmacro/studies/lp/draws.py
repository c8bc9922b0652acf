"""Draws from the normal distribution that approximates the estimated responses."""

import jax
import jax.numpy as jnp
import numpy as np
from jaxtyping import Array, Float

from jaxmacro.numerics.random import Stream, normal
from jaxmacro.sampling.kernels import kernel
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.threads import map_in_threads


@kernel("draws")
def _draw(
    keys: Array, value: Float[Array, "s n"], root: Float[Array, "s q n"], draws: int
) -> Float[Array, "n s draws"]:
    def one_shock(key: Array, value: Array, root: Array) -> Array:
        return value[:, None] + root.T @ normal(
            Stream.from_key(key, jnp.arange(draws)), (len(root),)
        )

    return jax.vmap(one_shock, out_axes=1)(keys, value, root)


def draw_responses(
    labels: dict[str, list[str]],
    value: Float[np.ndarray, "c v s h"],
    root: Float[np.ndarray, "c v s t h"],
    *,
    joint: bool,
    draws: int,
    seed: int,
) -> Float[np.ndarray, "c v h s draws"]:
    """Correlated across variables and horizons, and if `joint` across countries and shocks too."""
    countries, variables, shocks, horizons = value.shape
    means = value.transpose(0, 2, 1, 3).reshape(countries, shocks, -1)
    roots = root.transpose(0, 2, 3, 1, 4).reshape(countries, shocks, root.shape[3], -1)
    if not joint:  # a triangular root needs fewer random numbers
        roots = np.asarray(np.linalg.qr(roots, mode="r"))
        roots *= np.copysign(1, np.diagonal(roots, axis1=2, axis2=3))[..., None]
    responses = np.empty((countries, variables * horizons, shocks, draws))

    def fill(number: int) -> None:
        items = (() if joint else (labels["country"][number], shock) for shock in labels["shock"])
        keys = np.stack([item_key(seed, "responses", *item) for item in items])
        responses[number] = _draw(keys, means[number], roots[number], draws)

    fill(0)  # compiles once, before the threads start
    map_in_threads(fill, range(1, countries))
    return responses.reshape(countries, variables, horizons, shocks, draws)
