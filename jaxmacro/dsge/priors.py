"""Independent priors on named parameters, and a map that frees them of their bounds."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jaxtyping import Array, Float

from jaxmacro.errors import InputError
from jaxmacro.sampling.trees import stack


class Prior(NamedTuple):
    """A numpyro distribution, cut off at bounds. As in Dynare, its density is not rescaled."""

    distribution: Any
    lower: float = -math.inf
    upper: float = math.inf


def _bounded(name: str, given: Any) -> Prior:
    prior = given if isinstance(given, Prior) else Prior(given)
    support = getattr(prior.distribution, "support", None)
    if support is None or support.is_discrete or prior.distribution.shape():
        raise InputError(f"The prior of {name} must be a numpyro distribution of one real number.")
    lower = max(prior.lower, float(getattr(support, "lower_bound", -math.inf)))
    upper = min(prior.upper, float(getattr(support, "upper_bound", math.inf)))
    if not lower < upper:
        raise InputError(f"The bounds of {name} leave no room. Widen them.")
    return Prior(prior.distribution, lower, upper)


class JointPrior:
    """The priors of a vector of parameters, in the order of `names`."""

    def __init__(self, priors: Mapping[str, Any]) -> None:
        if not priors:
            raise InputError("There is nothing to estimate. Give at least one parameter a prior.")
        self.names = list(priors)
        bounded = [_bounded(name, prior) for name, prior in priors.items()]
        self.lower = np.array([prior.lower for prior in bounded])
        self.upper = np.array([prior.upper for prior in bounded])
        # Priors of one family are evaluated together, which compiles much faster.
        families = defaultdict(list)
        for place, prior in enumerate(bounded):
            families[jax.tree.structure(prior.distribution)].append(place)
        self._families = [
            (np.array(places), stack([bounded[place].distribution for place in places]))
            for places in families.values()
        ]

    def log_densities(self, values: Float[Array, " parameter"]) -> Float[Array, " parameter"]:
        each = jax.vmap(lambda distribution, value: distribution.log_prob(value))
        parts = [each(family, values[places]) for places, family in self._families]
        order = np.concatenate([places for places, _ in self._families])
        return jnp.concatenate(parts)[np.argsort(order)]

    def constrain(self, free: Float[Array, " parameter"]) -> tuple[Array, Array]:
        """The parameters at a point of the whole space, and the map's log determinant."""
        below, above = np.isfinite(self.lower), np.isfinite(self.upper)
        both, one = below & above, below ^ above
        edge = np.where(below, self.lower, np.where(above, self.upper, 0))
        width = np.where(both, self.upper - self.lower, np.where(above, -1, 1))
        outward = jnp.exp(jnp.where(one, free, 0))
        values = edge + width * jnp.select([both, one], [jax.nn.sigmoid(free), outward], free)
        squeeze = np.log(np.abs(width)) - jax.nn.softplus(free) - jax.nn.softplus(-free)
        return values, jnp.select([both, one], [squeeze, free], 0.0).sum()

    def unconstrain(self, values: np.ndarray) -> np.ndarray:
        """The inverse of `constrain`. A value on a bound moves just inside it."""
        for name, value, lower, upper in zip(
            self.names, values, self.lower, self.upper, strict=True
        ):
            if not lower <= value <= upper:
                raise InputError(
                    f"{name} starts at {value:g}, outside its bounds of {lower:g} and {upper:g}. "
                    "Change its starting value or its prior."
                )
        gaps = np.stack([values - self.lower, self.upper - values])
        logs = np.log(np.where(np.isfinite(gaps), np.where(gaps > 0, gaps, 1e-4), 1))
        below, above = np.isfinite(gaps)
        return np.select([below, above], [logs[0] - logs[1], logs[1]], values)
