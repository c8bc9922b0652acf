"""What a study returns, and how it is saved and loaded. Nothing here needs JAX."""

from jaxmacro.results.record import Provenance, Record
from jaxmacro.results.result import Result, load

__all__ = ["Provenance", "Record", "Result", "load"]
