"""The kind of device that a function is traced for. It may change its method, never its result.

The runner and the models import this module, which switches JAX to float64.
"""

import jax

from jaxmacro._version import UNTRIED_JAX

jax.config.update("jax_enable_x64", True)
# On a CPU, calls from several threads queue behind each other unless each runs in its caller.
jax.config.update("jax_cpu_enable_async_dispatch", False)

as_accelerator = jax.make_user_context(default_value=False)
"""Within `with as_accelerator(True)`, this thread traces an accelerator's methods on a CPU too."""

without_library = jax.make_user_context(default_value=False)
"""True while tracing a program whose sums and products XLA may not hand to its library."""


def for_accelerator() -> bool:
    """Whether to prefer few wide steps to many narrow ones."""
    return as_accelerator.value or jax.default_backend() != "cpu"


def is_tried(before: tuple[int, int] = UNTRIED_JAX) -> bool:
    """Whether this version of JAX may be given a switch that is no public interface of it."""
    return jax.__version_info__ < before
