"""Parameters as one vector, of which some are free within bounds."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from jaxmacro.dsge.model import Model, Params
from jaxmacro.errors import InputError
from jaxmacro.sampling.minimise import Box

Bounds = Mapping[str, tuple[float, float]]


def parameter_values(model: Model, params: Params | None) -> dict[str, float]:
    """Every parameter that has a value, in the model's order."""
    model.calibration(params)  # refuses unknown names
    merged = {**model.parameters, **(params or {})}
    return {name: float(value) for name, value in merged.items() if value is not None}


class SearchSpace(NamedTuple):
    """Kernels take the whole vector, so that one compilation serves any choice of free ones."""

    names: tuple[str, ...]
    values: np.ndarray
    free: np.ndarray
    box: Box

    @classmethod
    def of(cls, model: Model, params: Params | None, bounds: Bounds) -> "SearchSpace":
        given = model.calibration(params)
        if not bounds:
            raise InputError("No parameter is free. Give bounds such as {'phi_pi': (1.0, 3.0)}.")
        model.calibration({**(params or {}), **dict.fromkeys(bounds, 1.0)})  # refuses unknown names
        for name, (lower, upper) in bounds.items():
            if not -np.inf < lower < upper < np.inf:
                raise InputError(
                    f"The bounds of '{name}' are {lower} and {upper}. Give two finite numbers, "
                    "the lower first."
                )
            if not lower <= given[name] <= upper:
                raise InputError(
                    f"'{name}' starts at {given[name]:g}, outside its bounds {lower:g} to "
                    f"{upper:g}. Change its value or its bounds."
                )
        values = parameter_values(model, params)
        names = tuple(values)
        return cls(
            names,
            np.array(list(values.values())),
            np.array([names.index(name) for name in bounds]),
            Box(*np.array(list(bounds.values()), dtype=float).T),
        )

    @property
    def start(self) -> np.ndarray:
        return self.values[self.free]

    def filled(self, point: np.ndarray) -> np.ndarray:
        """The whole vector, with `point` for the free parameters."""
        values = self.values.copy()
        values[self.free] = point
        return values

    def named(self, point: np.ndarray) -> dict[str, float]:
        return {self.names[i]: float(value) for i, value in zip(self.free, point, strict=True)}

    def at_bound(self, point: np.ndarray) -> list[str]:
        return [self.names[place] for place in self.free[self.box.at_bound(point)]]
