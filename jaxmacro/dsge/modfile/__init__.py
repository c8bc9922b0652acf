"""Read Dynare's .mod files. They are parsed with a grammar, and no code in them is run."""

from jaxmacro.dsge.modfile.reader import ModFile, read_mod

__all__ = ["ModFile", "read_mod"]
