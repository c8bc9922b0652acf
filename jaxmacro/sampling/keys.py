"""Random keys that follow the work item, not its place in a batch."""

from hashlib import sha256

import numpy as np
from jaxtyping import UInt32


def item_key(seed: int, *labels: str | int) -> UInt32[np.ndarray, "2"]:
    """A raw JAX key for one work item, such as `item_key(seed, "DE", chain)`."""
    digest = sha256("\0".join(map(str, (seed, *labels))).encode()).digest()
    return np.frombuffer(digest[:8], "<u4").astype(np.uint32)
