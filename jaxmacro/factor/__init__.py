"""A dynamic factor model with drifting parameters and an exogenous shock (TVP-DFX).

Its functions work under `jit` and `vmap`; on a CPU, `jm.jit` is much the faster. `grad` holds
the random numbers fixed, and in the series it needs a given prior.
"""

from jaxmacro.factor.gibbs import draw_factor_model
from jaxmacro.factor.model import VariancePrior, factor_model

__all__ = ["VariancePrior", "draw_factor_model", "factor_model"]
