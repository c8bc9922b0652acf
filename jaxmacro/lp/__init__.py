"""Local projections as pure JAX functions, each written for one outcome and one shock.

They work under `jit`, `vmap` and `grad`; `horizon`, `form` and `order` are static.
"""

from jaxmacro.lp.inference import anderson_rubin, first_stage_f, standard_errors
from jaxmacro.lp.projection import Estimate, Projection, lagged, local_projection
from jaxmacro.lp.smoothing import choose_penalty, smooth
from jaxmacro.lp.surprises import rotated_factors
from jaxmacro.numerics.hac import automatic_lags, newey_west

__all__ = [
    "Estimate",
    "Projection",
    "anderson_rubin",
    "automatic_lags",
    "choose_penalty",
    "first_stage_f",
    "lagged",
    "local_projection",
    "newey_west",
    "rotated_factors",
    "smooth",
    "standard_errors",
]
