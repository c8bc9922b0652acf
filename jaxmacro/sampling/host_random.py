"""NumPy random numbers from a JAX key, for draws that are made once and need no compiling."""

import jax
import numpy as np
from jaxtyping import Array


def host_generator(key: Array | np.ndarray, purpose: str) -> np.random.Generator:
    """A generator from a raw or typed key. Each `purpose` has a stream of its own."""
    words = np.asarray(key if key.dtype == np.uint32 else jax.random.key_data(key))
    return np.random.default_rng([*words.tolist(), *purpose.encode()])
