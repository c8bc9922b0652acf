"""Stack trees of arrays, and turn them into bytes without pickling."""

import json
from collections.abc import Sequence
from typing import IO, Any, TypeVar

import numpy as np

Tree = TypeVar("Tree")


def stack(trees: Sequence[Tree], axis: int = 0) -> Tree:
    """Stack the leaves of like trees on a new batch axis."""
    import jax

    return jax.tree.map(lambda *leaves: np.stack(leaves, axis), *trees)


def unstack(tree: Any, position: int, axis: int = 0) -> Any:
    """One member of a batch, as views."""
    import jax

    return jax.tree.map(lambda leaf: (np.moveaxis(leaf, axis, 0) if axis else leaf)[position], tree)


def write_tree(stream: IO[bytes], tree: Any) -> None:
    """Write arrays nested in anything that JSON holds. Tuples come back as lists."""
    arrays: list[np.ndarray] = []

    def refer(array: Any) -> dict[str, int]:
        arrays.append(np.asarray(array))
        return {"__array__": len(arrays) - 1}

    outline = np.frombuffer(json.dumps(tree, default=refer).encode(), np.uint8)
    np.savez(stream, *arrays, outline=outline, allow_pickle=False)


def read_tree(stream: IO[bytes]) -> Any:
    with np.load(stream, allow_pickle=False) as archive:

        def resolve(item: dict[str, Any]) -> Any:
            return archive[f"arr_{item['__array__']}"] if "__array__" in item else item

        return json.loads(archive["outline"].tobytes(), object_hook=resolve)
