__version__ = "0.2.0"

UNTRIED_JAX = (0, 13)
"""From this version on, JAX is given no switch that is not a public interface of it."""
