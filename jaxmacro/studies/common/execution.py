"""How studies run: with a checkpoint, within a memory budget, or on several hosts."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from jaxmacro.data.download.latest import one_vintage
from jaxmacro.errors import InputError, listing
from jaxmacro.results import Result
from jaxmacro.sampling.cache import caching_compilations
from jaxmacro.sampling.hosts import HostError, exchange, host_count, join_hosts, telling_failures
from jaxmacro.sampling.memory import memory_budget
from jaxmacro.sampling.threads import forced_accelerator_path, holding
from jaxmacro.studies.common.checkpoint import keeping_checkpoint
from jaxmacro.studies.common.ledger import Ledger, described_call

_ledger: ContextVar[Ledger | None] = ContextVar("ledger", default=None)
_within_study = ContextVar("within_study", default=False)  # as a batch's variants are


def _bytes(memory: str) -> int:
    match = re.fullmatch(r"(\d+(?:\.\d+)?) ?([kmgt])(i?)b?", str(memory).strip().lower())
    if not match or not float(match[1]):
        raise InputError(f"--memory cannot be '{memory}'. Give a size such as 500MB or 4GB.")
    return round(float(match[1]) * (1024 if match[3] else 1000) ** ("kmgt".index(match[2]) + 1))


@contextmanager
def running(
    *,
    checkpoint: str | Path | None = None,
    resume: bool = False,
    memory: str | None = None,
    hosts: str | None = None,
    vmap: bool = False,
) -> Iterator[None]:
    """Say how the studies in a `with` block run. None of this changes their results.

    Args:
        checkpoint: A folder for their progress. It is removed when the block ends well.
        resume: Go on from the checkpoint, if there is one. Other settings or inputs are refused.
        memory: For the chunks that are worked on at once, such as "4GB".
        hosts: Join a `jax.distributed` run: "auto" under Slurm or MPI, or as in "0/2@node1:1234".
        vmap: Take an accelerator's path on a CPU too, to try it there.
    """
    if resume and checkpoint is None:
        raise InputError("resume needs the folder to go on from. Give it as checkpoint.")
    budget = None if memory is None else _bytes(memory)
    if hosts is not None:
        join_hosts(hosts)
    with (
        holding(memory_budget, budget),
        holding(forced_accelerator_path, vmap),
        ExitStack() as stack,
    ):
        if checkpoint is not None:
            ledger = stack.enter_context(keeping_checkpoint(Path(checkpoint), resume))
            stack.enter_context(holding(_ledger, ledger))
        yield


def _refuse_if_hosts_differ(own: Mapping[str, object], what: str) -> None:
    everyone = exchange(own)
    if differing := [key for key in own if any(x.get(key, own[key]) != own[key] for x in everyone)]:
        raise HostError(f"The hosts differ in their {what}: {listing(differing)}. Give all alike.")


def execute(name: str, settings: Mapping[str, Any], run: Callable[[], Result]) -> Result:
    """Run a study with its compilations cached, within any checkpoint, in step with any hosts."""
    ledger = _ledger.get()
    read_before = ledger.files if ledger else ()
    vintage = one_vintage(progress=settings.get("progress", False), begun_with=read_before)
    with caching_compilations(), vintage:
        if _within_study.get() or (ledger is None and host_count() == 1):
            return run()
        call = described_call(name, {key: x for key, x in settings.items() if key != "progress"})
        with telling_failures(), holding(_within_study, True):
            if ledger:
                ledger.note_call(call)
            _refuse_if_hosts_differ(call, "settings")
            result = run()
    inputs = {
        x["series" if "retrieved" in x else "source"]: x["sha256"] for x in result.data.inputs
    }
    _refuse_if_hosts_differ(inputs, "inputs")
    if ledger:
        ledger.finished = True
    return result
