"""Compile the functions that do a study's work, and keep the result between runs."""

import os
from collections.abc import Callable
from functools import cache, wraps
from typing import Any, TypeVar

import jax
from jax.experimental.compilation_cache import compilation_cache
from platformdirs import user_cache_path

Returned = TypeVar("Returned")

# We spread work items over the cores ourselves, which beats splitting each small loop. Older XLA
# also drops the barriers of `small.stored` before fusing, and then recomputes random numbers.
_CPU_OPTIONS = {"xla_disable_hlo_passes": "cpu-parallel-task-assigner,cse_barrier_expander"}


def on_cpu() -> bool:
    return jax.default_backend() == "cpu"


def kernel(*static: str) -> Callable[[Callable[..., Returned]], Callable[..., Returned]]:
    """`jax.jit` for an outermost function that threads call, naming its static arguments."""

    def decorate(function: Callable[..., Returned]) -> Callable[..., Returned]:
        @cache
        def jitted() -> Callable[..., Returned]:
            options = _CPU_OPTIONS if on_cpu() else None
            return jax.jit(function, static_argnames=static, compiler_options=options)

        @wraps(function)
        def call(*arguments: Any, **keywords: Any) -> Returned:
            return jax.device_get(jitted()(*arguments, **keywords))

        return call

    return decorate


def cache_compilations() -> None:
    """Keep compiled code in the user's cache folder, unless JAX already has a folder for it."""
    if jax.config.jax_compilation_cache_dir is not None:  # type: ignore[attr-defined]
        return
    folder = user_cache_path("jaxmacro") / "compiled"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return  # a read-only home costs time, not results
    if os.access(folder, os.W_OK):
        jax.config.update("jax_compilation_cache_dir", str(folder))
        jax.config.update("jax_persistent_cache_min_compile_time_secs", 0.0)
        compilation_cache.reset_cache()  # JAX may already have noted that there is no cache
