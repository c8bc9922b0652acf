"""Run a kernel on all local devices at once, each with its own work item.

Every device does the sums that one alone would, so results differ by rounding at most.
"""

import inspect
import threading
from collections.abc import Sequence
from functools import cache, partial
from typing import Any, TypeVar

import jax
import numpy as np
from jax.sharding import Mesh, PartitionSpec, SingleDeviceSharding

from jaxmacro.sampling.kernels import Kernel
from jaxmacro.sampling.threads import map_in_threads
from jaxmacro.sampling.trees import stack, unstack

Item = TypeVar("Item")
Returned = TypeVar("Returned")

_all_devices = threading.Lock()


def device_count() -> int:
    return jax.local_device_count()


def device_groups(items: Sequence[Item]) -> list[Sequence[Item]]:
    """The items in order, as many to a group as there are devices."""
    size = device_count()
    return [items[first : first + size] for first in range(0, len(items), size)]


@cache
def _sharded(kernel: Kernel[Any]) -> Any:
    mesh, split = Mesh(np.array(jax.local_devices()), ("device",)), PartitionSpec("device")

    def on_all(own: dict[str, Any], shared: dict[str, Any], static: tuple) -> Any:
        @partial(
            jax.shard_map,
            mesh=mesh,
            in_specs=(split, PartitionSpec()),
            out_specs=split,
            check_vma=False,
        )
        def on_one(own: dict[str, Any], shared: dict[str, Any]) -> Any:
            own = jax.tree.map(lambda leaf: leaf[0], own)
            result = kernel.function(**own, **shared, **dict(static))
            return jax.tree.map(lambda leaf: leaf[None], result)

        return on_one(own, shared)

    return kernel.compiled(on_all, ("static",))


def on_devices(call: "partial[Returned]", group: Sequence[tuple]) -> list[Returned]:
    """`call(*item)` for each item of a group. `call` is a kernel with the arguments they share."""
    if device_count() == 1:
        return [call(*item) for item in group]
    kernel = call.func
    assert isinstance(kernel, Kernel)
    names = list(inspect.signature(kernel.function).parameters)
    shared = dict(zip(names, call.args, strict=False)) | call.keywords
    static = tuple((name, shared.pop(name)) for name in kernel.static if name in shared)
    padded = [*group, *[group[-1]] * (device_count() - len(group))]  # spare devices repeat the last
    own = dict(zip(names[len(call.args) :], stack(padded), strict=False))
    with _all_devices:
        results = jax.device_get(_sharded(kernel)(own, shared, static))
    return [unstack(results, position) for position in range(len(group))]


def on_each_device(call: "partial[Returned]", group: Sequence[tuple]) -> list[Returned]:
    """`on_devices`, to the last bit, but with a compilation for each device.

    The compiler rounds a sharded program differently, which a chaotic sampler would amplify.
    """
    if device_count() == 1:
        return [call(*item) for item in group]
    places = zip(group, map(SingleDeviceSharding, jax.local_devices()), strict=False)
    return map_in_threads(lambda place: call(*jax.device_put(*place)), places)
