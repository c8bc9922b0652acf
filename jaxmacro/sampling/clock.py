"""Time a study, with compiling kept apart from computing."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from jaxmacro.sampling.threads import blas_libraries


def _covered(spans: list[tuple[float, float]]) -> float:
    """The length of the union of time spans, which nest and overlap across threads."""
    length, reached = 0.0, -float("inf")
    for start, end in sorted(spans):
        length += max(end - max(start, reached), 0)
        reached = max(reached, end)
    return length


class Clock:
    """Seconds since its creation, and of those the ones spent compiling and computing."""

    def __init__(self) -> None:
        self._started = time.perf_counter()
        self._compile = self._compute = 0.0
        if "jax" in sys.modules:
            blas_libraries()  # loading libraries is neither

    @contextmanager
    def computing(self) -> Iterator[None]:
        """Count a block as computing, except while JAX traces, lowers or compiles."""
        spans: list[tuple[float, float]] = []

        def record(event: str, start_time: float, end_time: float, **_: str | int) -> None:
            if event.startswith("/jax/core/compile/"):
                spans.append((start_time, end_time))

        if jax := sys.modules.get("jax"):  # a study that needs it has loaded it
            jax.monitoring.register_event_time_span_listener(record)
        started = time.perf_counter()
        try:
            yield
        finally:
            if jax:
                jax.monitoring.unregister_event_time_span_listener(record)
            self._compile += _covered(spans)
            self._compute += max(time.perf_counter() - started - _covered(spans), 0)

    @property
    def seconds(self) -> dict[str, float]:
        total = time.perf_counter() - self._started
        return {"compile": self._compile, "compute": self._compute, "total": total}
