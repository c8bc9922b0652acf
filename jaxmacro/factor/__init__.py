"""A dynamic factor model with drifting parameters and an exogenous shock (TVP-DFX).

`factor_model` prepares data in NumPy; `draw_factor_model` works under `jit` and `vmap`.
"""

from jaxmacro.factor.gibbs import draw_factor_model
from jaxmacro.factor.model import VariancePrior, factor_model

__all__ = ["VariancePrior", "draw_factor_model", "factor_model"]
