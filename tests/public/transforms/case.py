"""What each module here offers: `CASES` and `EXCEPTIONS`, by public name, as in "jm.var.forecast".

A case is a function without arguments that returns a `Case`, so nothing runs on import.
`EXCEPTIONS` holds, with its reason, each function that cannot be traced at all.
"""

from collections.abc import Callable
from typing import Any, NamedTuple


class Case(NamedTuple):
    function: Callable[[Any], Any]
    """Calls the public function on one array of floats, and returns a tree of arrays."""
    value: Any
    """That array. Its multiples by 0.99 to 1.01 must be valid too."""
    no_gradient: str = ""
    """Why there is none, if so."""
    tolerance: float = 1e-8
    """Between compiled, batched and plain calls; larger only for an iterative search."""
    step: float = 1e-6
    """Of the differences, relative to the value."""
