"""The one runner: compile a pure function, map it over work items, and bring the results back.

On an accelerator, `vmap` batches the items. On a CPU each is a call of its own, and threads share
the cores. The numbers are the same but for rounding. Give settings and shared data with
`functools.partial`: there, arrays and floats are traced, and all else is static.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

import jax
import numpy as np

from jaxmacro.numerics.target import for_accelerator
from jaxmacro.sampling.hosts import split_over_hosts
from jaxmacro.sampling.memory import fitting_size
from jaxmacro.sampling.programs import Call, Program
from jaxmacro.sampling.snapshots import Snapshot, identity_of
from jaxmacro.sampling.threads import forced_accelerator_path, map_in_threads
from jaxmacro.sampling.trees import stack, unstack

Returned = TypeVar("Returned")
Done = Callable[[int, Any], object]


def on_accelerator_path() -> bool:
    return forced_accelerator_path.get() or for_accelerator()


def _prepared(call: Callable, then: Callable | None = None) -> tuple[Program, tuple[list, list]]:
    static, arrays = Call.split(call)
    after, more = Call.split(then) if then else (None, [])
    return Program(static, on_accelerator_path(), after), (arrays, more)


def run(function: Callable[..., Returned], /, *arguments: Any, **keywords: Any) -> Returned:
    """Call a pure function compiled, and return NumPy arrays."""
    program, shared = _prepared(partial(function, *arguments, **keywords))
    return program(shared, ())


def compile_ahead(*calls: tuple[Callable[..., Any], tuple]) -> None:
    """On a CPU, compile several calls side by side, each for an item like the one given."""

    def compile_one(call: tuple[Callable[..., Any], tuple]) -> None:
        program, shared = _prepared(call[0])
        program.compile(shared, call[1])

    if not on_accelerator_path() and jax.local_device_count() == 1:
        map_in_threads(compile_one, calls)


def chunk_size(preferred: int, trial: Callable[[int], tuple[Callable[..., Any], tuple]]) -> int:
    """The preferred size, halved until it fits. `trial` gives the call and an item for a size."""

    def needed(size: int) -> int:
        call, item = trial(size)
        program, shared = _prepared(call)
        return program.bytes_needed(shared, item)

    return fitting_size(preferred, needed)


def _groups(items: Sequence[Any], size: int) -> list[Sequence[Any]]:
    return [items[first : first + size] for first in range(0, len(items), size)]


def _together(program: Program, shared: Any, items: Sequence[tuple], lanes: int) -> list[Any]:
    """One round trip for up to `lanes` items on each device. Spare places repeat the last."""
    devices = jax.local_device_count()
    axes = (devices,) * (devices > 1) + (lanes,) * program.lanes
    if not axes:
        return [program(shared, *items)]
    stacked = stack([*items, *[items[-1]] * (math.prod(axes) - len(items))])
    stacked = jax.tree.map(lambda x: x.reshape(*axes, *x.shape[1:]), stacked)
    results = replace(program, devices=devices > 1)(shared, stacked)
    results = jax.tree.map(lambda x: x.reshape(math.prod(axes), *x.shape[len(axes) :]), results)
    return [unstack(results, position) for position in range(len(items))]


def _on_each_device(program: Program, shared: Any, items: Sequence[tuple]) -> list[Any]:
    if jax.local_device_count() == 1:
        return [program(shared, *items)]
    places = zip(items, jax.local_devices(), strict=False)
    return map_in_threads(lambda place: program(shared, jax.device_put(*place)), places)


def _lanes(program: Program, shared: Any, items: Sequence[tuple], most: int | None) -> int:
    """The items in one call on one device: within the budget, and even across the calls."""
    count = math.ceil(len(items) / jax.local_device_count())

    def needed(lanes: int) -> int:
        return program.bytes_needed(
            shared, stack([items[0]] * lanes) if program.lanes else items[0]
        )

    lanes = min(most or count, count) if program.lanes else 1
    return fitting_size(math.ceil(count / math.ceil(count / lanes)), needed)


def _spread(
    items: Sequence[Any],
    work: Callable[[Sequence[Any]], list[Any]],
    at_once: Callable[[Sequence[Any]], int],
    outline: Callable[[], Any],
    identity: Any,
    done: Done | None,
) -> list[Any]:
    """Results from `work` on groups of items, across hosts and threads, and from checkpoints."""
    shared_digest = identity and identity_of(identity)
    results: dict[int, Any] = {}

    def snapshot(position: int) -> Snapshot | None:
        return Snapshot(shared_digest, items[position]) if shared_digest else None

    def finish(position: int, result: Any) -> None:
        results[position] = result
        if done:
            done(position, result)

    def run_group(positions: Sequence[int]) -> None:
        for position, result in zip(positions, work([items[i] for i in positions]), strict=True):
            if saved := snapshot(position):
                saved.offer(partial(jax.tree.leaves, result))
            finish(position, result)

    def run_share(positions: list[int]) -> list[Any]:
        for position in positions:
            if (saved := snapshot(position)) and (leaves := saved.load()) is not None:
                finish(position, jax.tree.unflatten(outline(), leaves))
        if due := [position for position in positions if position not in results]:
            map_in_threads(run_group, _groups(due, at_once([items[i] for i in due])))
        return [jax.tree.leaves(results[position]) for position in positions]

    positions = list(range(len(items)))
    everyone = split_over_hosts(run_share, positions) if identity else run_share(positions)
    return [
        results[position] if position in results else jax.tree.unflatten(outline(), leaves)
        for position, leaves in enumerate(everyone)
    ]


def run_each(
    call: Callable[..., Any],
    items: Sequence[tuple],
    *,
    then: Callable[[Any], Any] | None = None,
    done: Done | None = None,
    long: bool = False,
    lanes: int | None = None,
    chaotic: bool = False,
) -> list[Any]:
    """`then(call(*item))` for each item, as NumPy arrays.

    Args:
        call: A pure function, or a `partial` of one.
        items: Tuples of arrays, or of trees of them, with the same shapes.
        then: Summarises a result before it is downloaded. On a CPU it gets NumPy arrays, since
            NumPy sorts far faster there, so it must work on both kinds.
        done: Told each item's position and result as it finishes, from any thread. It may show
            progress, or raise to stop the rest.
        long: Divide the items among the hosts, and keep each result in the checkpoint.
        lanes: The most items to batch on one accelerator. By default all that fit its memory.
        chaotic: Rounding errors grow in this function, so on a CPU each device runs the unsharded
            program, at the cost of a compilation each. A lone item is never sharded.
    """
    wide = on_accelerator_path()
    program, shared = _prepared(call, then)
    whole, width = program, 1
    program = replace(program, lanes=True) if wide else replace(program, then=None)
    arrays = shared if wide else (shared[0], [])

    def at_once(due: Sequence[tuple]) -> int:
        nonlocal width
        width = _lanes(program, arrays, due, lanes)
        return width * jax.local_device_count()

    def work(group: Sequence[tuple]) -> list[Any]:
        if (chaotic or len(items) == 1) and not wide:
            results = _on_each_device(program, arrays, group)
        else:
            results = _together(program, arrays, group, width)
        return [then(result) for result in results] if then and not wide else results

    def outline() -> Any:
        return jax.tree.structure(whole.trace(shared, items[0]).out_info)

    return _spread(items, work, at_once, outline, long and _identity(whole, shared), done)


def _identity(program: Program, shared: Any) -> Any:
    """What results depend on, in a form that is the same in every process."""
    calls = [call for call in (program.call, program.then) if call]
    names = [[getattr(x, "__qualname__", x) for x in (c.function, *c.constants)] for c in calls]
    return names, shared


def run_in_blocks(
    call: Callable[..., Any],
    items: Sequence[Sequence[tuple]],
    *,
    then: Callable[[Any], Any],
    failed: Callable[[Any], Any] = lambda result: False,
    done: Done | None = None,
) -> list[Any]:
    """Like a long `run_each`, for items that each consist of as many independent blocks.

    `then` gets the blocks' results, joined on their last axis. Blocks fit a CPU's cache, and
    compile once for any number of draws. There, one that has `failed` stands in for the rest.
    """
    program, shared = _prepared(call, then)
    whole, stacked = replace(program, blocks=True), [stack(blocks) for blocks in items]
    identity, width = _identity(whole, shared), 1

    def outline() -> Any:
        return jax.tree.structure(whole.trace(shared, stacked[0]).out_info)

    def at_once(due: Sequence[tuple]) -> int:
        nonlocal width
        width = _lanes(replace(whole, lanes=True), shared, due, None)
        return width * jax.local_device_count()

    def all_at_once(group: Sequence[tuple]) -> list[Any]:
        return _together(replace(whole, lanes=True), shared, group, width)

    def block_by_block(group: Sequence[tuple]) -> list[Any]:
        def stop_if_failed(_: int, result: Any) -> None:
            if failed(result):
                raise _FailedBlockError(result)

        blocks = [unstack(group[0], number) for number in range(len(items[0]))]
        try:
            results = run_each(call, blocks, done=stop_if_failed)
        except _FailedBlockError as failure:
            results = list(failure.args) * len(blocks)
        return [then(jax.tree.map(lambda *parts: np.concatenate(parts, -1), *results))]

    if on_accelerator_path():
        return _spread(stacked, all_at_once, at_once, outline, identity, done)
    return _spread(stacked, block_by_block, lambda due: 1, outline, identity, done)


class _FailedBlockError(Exception):
    """Carries the block's result."""


def draw_chunks(call: Callable[..., Any], *draws: np.ndarray, size: int = 0) -> Iterator[Any]:
    """A function's results on chunks of draws. Draws go in on the first axis, and reach it last.

    The last chunk is filled up with copies of each array's last row.
    """

    def chunk(first: int, size: int) -> tuple[np.ndarray, ...]:
        rows = np.arange(first, first + size)
        return tuple(np.moveaxis(array[np.minimum(rows, len(array) - 1)], 0, -1) for array in draws)

    program, shared = _prepared(call)
    size = size or (min(4096, len(draws[0])) if program.wide else 168)
    size = chunk_size(size, lambda n: (call, chunk(0, n)))
    for group in _groups(range(0, len(draws[0]), size), jax.local_device_count()):
        yield from _together(program, shared, [chunk(first, size) for first in group], 1)


def over_draws(call: Callable[..., Any], *draws: np.ndarray, size: int = 0) -> Any:
    """The results of `draw_chunks` joined, with the draws on their last axis."""
    count, first, results = len(draws[0]), 0, None
    for part in draw_chunks(call, *draws, size=size):
        if results is None:
            results = jax.tree.map(lambda x: np.empty((*x.shape[:-1], count), x.dtype), part)
        for whole, piece in zip(jax.tree.leaves(results), jax.tree.leaves(part), strict=True):
            whole[..., first : first + piece.shape[-1]] = piece[..., : count - first]
        first += piece.shape[-1]
    return results
