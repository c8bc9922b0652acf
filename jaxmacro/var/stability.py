"""Which draws of a VAR are explosive."""

import numpy as np
from jaxtyping import Bool, Float


def explosive(
    coefs: Float[np.ndarray, "draw regressor equation"], lags: int, *, root: float = 1.0
) -> Bool[np.ndarray, " draw"]:
    """Whether the companion matrix has a root of at least this modulus."""
    n = coefs.shape[-1]
    companion = np.tile(np.eye(n * lags, k=-n), (len(coefs), 1, 1))
    companion[:, :n] = coefs[:, : n * lags].mT
    return np.abs(np.linalg.eigvals(companion)).max(axis=1) >= root
