"""Parameters as one vector, of which some are free within bounds. All of it may be traced."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import lax
from jaxtyping import Array, Float

from jaxmacro.dsge.model import Model, Params
from jaxmacro.errors import InputError
from jaxmacro.sampling.minimise import Box
from jaxmacro.sampling.tracing import are_known, library_for

Bounds = Mapping[str, tuple[float, float]]


def as_floats(values: Any) -> Any:
    return library_for(values).asarray(values, dtype=float)


def plain(value: Any) -> Any:
    """Python's own number or list, unless it is traced."""
    return value.tolist() if are_known(value) else value


def parameter_values(model: Model, params: Params | None) -> dict[str, Any]:
    """Every parameter that has a value, in the model's order."""
    model.calibration(params)  # refuses unknown names
    merged = {**model.parameters, **(params or {})}
    return {name: as_floats(value) for name, value in merged.items() if value is not None}


def anchored(
    loss: Callable[[Params], Array], model: Model, params: Params | None, anchor: Params | None
) -> Float[Array, ""]:
    """`loss(params)` where that is finite; elsewhere (1 + distance) times the loss at `anchor`.

    So there is no minimum outside, and the gradient there leads straight to the anchor.
    """
    if anchor is None:
        return loss(dict(params or {}))
    values = parameter_values(model, params)
    if not anchor or not anchor.keys() <= values.keys():
        model.calibration({**values, **anchor})  # refuses unknown names
        raise InputError("Give an anchor of parameters that have values, such as {'phi_pi': 1.5}.")
    inside = jnp.isfinite(loss(lax.stop_gradient(values)))
    safe = {name: jnp.where(inside, values[name], value) for name, value in anchor.items()}
    squares = sum(((values[n] - x) / jnp.maximum(jnp.abs(x), 1)) ** 2 for n, x in anchor.items())
    distance = jnp.where(inside, 0, jnp.sqrt(jnp.where(inside, 1, squares)))
    return loss(values | safe) * (1 + distance)


class SearchSpace(NamedTuple):
    """Programs take the whole vector, so that one compilation serves any choice of free ones."""

    names: tuple[str, ...]
    values: Float[Any, " parameter"]
    free: np.ndarray
    box: Box

    @classmethod
    def of(cls, model: Model, params: Params | None, bounds: Bounds) -> "SearchSpace":
        given = model.calibration(params)
        if not bounds:
            raise InputError("No parameter is free. Give bounds such as {'phi_pi': (1.0, 3.0)}.")
        model.calibration({**(params or {}), **dict.fromkeys(bounds, 1.0)})  # refuses unknown names
        for name, (lower, upper) in bounds.items():
            if are_known(lower, upper) and not -np.inf < lower < upper < np.inf:
                raise InputError(
                    f"The bounds of '{name}' are {lower} and {upper}. Give two finite numbers, "
                    "the lower first."
                )
            if are_known(lower, upper, given[name]) and not lower <= float(given[name]) <= upper:
                raise InputError(
                    f"'{name}' starts at {given[name]:g}, outside its bounds {lower:g} to "
                    f"{upper:g}. Change its value or its bounds."
                )
        values = parameter_values(model, params)
        names = tuple(values)
        return cls(
            names,
            as_floats(list(values.values())),
            np.array([names.index(name) for name in bounds]),
            Box(*as_floats(list(bounds.values())).T),
        )

    @property
    def start(self) -> Float[Any, " free"]:
        return self.values[self.free]

    def params(self, point: Float[Array, " free"]) -> dict[str, Array]:
        """All parameters, with `point` for the free ones."""
        values = jnp.asarray(self.values).at[self.free].set(point)
        return dict(zip(self.names, jnp.unstack(values), strict=True))

    def named(self, point: Float[Any, " free"]) -> dict[str, Any]:
        return dict(zip((self.names[i] for i in self.free), plain(point), strict=True))

    def at_bound(self, point: Float[Any, " free"]) -> Any:
        """The names of those on a bound. When traced, a flag by name for each free parameter."""
        flags = self.named(self.box.at_bound(point))
        return [name for name, flag in flags.items() if flag] if are_known(flags) else flags
