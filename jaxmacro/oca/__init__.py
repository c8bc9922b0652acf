"""The optimum currency area index of Kunovac, Rodriguez Palenzuela and Sun (2022).

`shares` is written for one country, and `joint_shares` for all of a union at once.
"""

from jaxmacro.oca.aggregation import index, moments
from jaxmacro.oca.country import shares
from jaxmacro.oca.joint import joint_shares

__all__ = ["index", "joint_shares", "moments", "shares"]
