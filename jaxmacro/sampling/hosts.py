"""Divide work among the processes of a `jax.distributed` run.

All of them run the whole study. Where it divides, each does every n-th item and then receives the
others' results, so all reach the same result. A failure travels the same way.
"""

import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from io import BytesIO
from traceback import format_exception
from typing import Any, TypeVar

import numpy as np

from jaxmacro.errors import InputError, StorageError
from jaxmacro.sampling.threads import holding, in_worker_thread
from jaxmacro.sampling.trees import read_tree, write_tree

Item = TypeVar("Item")

_PATIENCE = 14 * 24 * 3600  # seconds to wait for a slower host; a dead one is noticed apart
_within_share: ContextVar[bool] = ContextVar("within_share", default=False)


class HostError(InputError):
    """A failure of one host, of which all have been told."""


class _HostStorageError(HostError, StorageError):
    """One that bad input did not cause, so the checkpoint stays."""


def join_hosts(hosts: str) -> None:
    """Join a run: "auto" under Slurm or MPI, or else as in "0/2@10.0.0.1:1234"."""
    import jax

    where: dict[str, Any] = {}
    if hosts != "auto":
        match = re.fullmatch(r"(\d+)/(\d+)@(\S+:\d+)", hosts)
        if not match or int(match[1]) >= int(match[2]):
            raise InputError(
                f"--hosts cannot be '{hosts}'. Give auto under Slurm or MPI. Elsewhere give this "
                "process's number from 0, how many there are, and the address of process 0, as "
                "in 1/2@node1:1234."
            )
        where = {"process_id": int(match[1]), "num_processes": int(match[2])}
        where |= {"coordinator_address": match[3], "coordinator_bind_address": match[3]}
        where |= {"cluster_detection_method": "deactivate"}
    jax.config.update("jax_enable_preemption_service", False)  # it would swallow SIGTERM
    try:
        jax.distributed.initialize(**where)
    except ValueError as error:
        raise InputError(
            f"--hosts {hosts} found no Slurm or MPI job ({error}) Start it with srun or mpirun, "
            "or name the processes, as in --hosts 0/2@node1:1234."
        ) from None


def _joined() -> Any:
    """JAX, if this process is one of a run's. A study that does without JAX does not load it."""
    jax = sys.modules.get("jax")
    return jax if jax and jax.distributed.is_initialized() else None


def host_number() -> int:
    return jax.process_index() if (jax := _joined()) else 0


def host_count() -> int:
    return jax.process_count() if (jax := _joined()) else 1


@cache
def _gather() -> Callable[[np.ndarray], np.ndarray]:
    """Stack one row from each host. JAX's own helper gives up on a CPU after half an hour."""
    import jax
    from jax.sharding import Mesh, NamedSharding, PartitionSpec

    from jaxmacro.numerics.target import is_tried

    devices = [jax.local_devices(number)[0] for number in range(host_count())]
    mesh = Mesh(np.array(devices), ("host",))
    split, whole = (NamedSharding(mesh, PartitionSpec(*axes)) for axes in (["host"], []))
    is_patient = jax.default_backend() == "cpu" and is_tried()
    options = {"xla_cpu_collective_timeout_seconds": _PATIENCE} if is_patient else None
    replicate = jax.jit(lambda rows: rows, out_shardings=whole, compiler_options=options)

    def gather(row: np.ndarray) -> np.ndarray:
        rows = jax.make_array_from_process_local_data(split, row[None])
        return np.asarray(replicate(rows).addressable_data(0))

    return gather


def exchange(value: Any = None, failure: Exception | None = None) -> list[Any]:
    """Every host's value, once all have got here. Values travel as `write_tree` writes them."""
    if host_count() == 1:
        return [value]
    is_plain = failure is None or isinstance(failure, InputError)
    text = str(failure or "") if is_plain else "".join(format_exception(failure))
    is_bad_input = is_plain and not isinstance(failure, StorageError)
    write_tree(stream := BytesIO(), [text, is_bad_input, value])
    message = np.frombuffer(stream.getbuffer(), np.uint8)
    sizes = _gather()(np.array([len(message)], np.int64))[:, 0]
    width = 1 << int(sizes.max()).bit_length()  # few shapes, so few compilations
    rows = _gather()(np.pad(message, (0, width - len(message))))
    received = [read_tree(BytesIO(row[:size])) for row, size in zip(rows, sizes, strict=True)]
    for number, (text, is_bad_input, _) in enumerate(received):
        if text:
            raise (HostError if is_bad_input else _HostStorageError)(f"Host {number}: {text}")
    return [value for *_, value in received]


@contextmanager
def telling_failures() -> Iterator[None]:
    """If the block fails, end the other hosts' wait at their next exchange."""
    try:
        yield
    except HostError:
        raise
    except Exception as error:
        exchange(failure=error)
        raise


def split_over_hosts(work: Callable[[list[Item]], list[Any]], items: Sequence[Item]) -> list[Any]:
    """One result for each item, from `work` on each host's share. Tuples may become lists."""
    count = host_count()
    if count == 1 or _within_share.get() or in_worker_thread():
        return work(list(items))
    exchange()  # connects the hosts while they are still in step
    with telling_failures(), holding(_within_share, True):
        own = list(items[host_number() :: count])
        results = work(own) if own else []
    shares = exchange(results)
    return [shares[position % count][position // count] for position in range(len(items))]
