"""Differentiable macroeconometrics in JAX.

Submodules load on first use, so importing the package loads neither JAX nor matplotlib.
"""

import os as _os
import sys as _sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from jaxmacro._version import __version__
from jaxmacro.errors import InputError
from jaxmacro.sampling import threads as _threads

if TYPE_CHECKING:
    from jaxmacro import data, dsge, factor, gvar, lp, oca, opp, shadow, studies, var
    from jaxmacro.results import Result, load
    from jaxmacro.sampling.compiler import jit
    from jaxmacro.studies.common.execution import running

__all__ = [
    "InputError",
    "Result",
    "__version__",
    "data",
    "dsge",
    "factor",
    "gvar",
    "jit",
    "load",
    "lp",
    "oca",
    "opp",
    "running",
    "shadow",
    "studies",
    "var",
]

_HOMES = {
    "Result": "results",
    "jit": "sampling.compiler",
    "load": "results",
    "running": "studies.common.execution",
}

# Later would be too late: a first use may come inside a function that JAX is tracing in float32.
if "jax" in _sys.modules:
    _sys.modules["jax"].config.update("jax_enable_x64", True)
else:
    _os.environ.setdefault("JAX_ENABLE_X64", "1")
_threads.reserve_spare_threads()


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"jaxmacro.{_HOMES[name]}"), name)
    if name in __all__:
        return import_module(f"jaxmacro.{name}")
    raise AttributeError(f"module 'jaxmacro' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
