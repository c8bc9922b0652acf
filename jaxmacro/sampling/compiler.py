"""The compiler's options for a CPU.

None is a public interface of JAX. Each is given only to the versions that we have tried, and
results do not depend on it.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import jax

from jaxmacro.numerics.target import is_tried

Function = TypeVar("Function", bound=Callable[..., Any])


def dense(function: Function) -> Function:
    """Mark a function whose work is library matrix algebra, not long elementwise loops.

    When it is the outermost, JAX 0.10 takes its older code generator and fewer passes, which
    compile over twice as fast.
    """
    function.cpu_tuning = "dense"  # type: ignore[attr-defined]
    return function


def brief(function: Function) -> Function:
    """Mark a `dense` function that takes far longer to compile than to run.

    Its loops are left unoptimised, which halves that time again. Library calls stay as fast.
    """
    function.cpu_tuning = "brief"  # type: ignore[attr-defined]
    return function


def narrow(function: Function) -> Function:
    """Mark a function that sums arrays so small that XLA's library costs more than the sums.

    Large products and sums are then several times slower, so this is not among the usual options.
    """
    function.cpu_tuning = "narrow"  # type: ignore[attr-defined]
    return function


def compiler_options(function: Callable[..., Any]) -> dict[str, Any]:
    """The options that suit an outermost function on the default device."""
    if jax.default_backend() != "cpu" or not is_tried():
        return {}
    options: dict[str, Any] = {
        # We spread work items over the cores ourselves, which beats splitting each small loop.
        # The second pass would drop the barriers of `small.stored` before fusing.
        "xla_disable_hlo_passes": "cpu-parallel-task-assigner,cse_barrier_expander",
        # This schedule stays in the calling thread, where the default hops between threads.
        "xla_cpu_scheduler_type": "CPU_SCHEDULER_TYPE_MEMORY_OPTIMIZED",
    }
    tuning = getattr(function, "cpu_tuning", None)
    if tuning in ("dense", "brief") and is_tried(before=(0, 11)):
        level = 1 if tuning == "dense" else 0
        options |= {"xla_cpu_use_fusion_emitters": False, "xla_backend_optimization_level": level}
    if tuning == "narrow":
        options["xla_cpu_experimental_ynn_fusion_type"] = ""
    return options


def jit(function: Callable[..., Any], **options: Any) -> Any:
    """`jax.jit` with the compiler options that the studies use on a CPU.

    Args:
        function: Your outermost function. JAX refuses compiler options within another `jit`.
        options: Those of `jax.jit`.
    """
    chosen = compiler_options(function) | (options.pop("compiler_options", None) or {})
    return jax.jit(function, compiler_options=chosen or None, **options)
