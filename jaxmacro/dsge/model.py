"""A DSGE model: names, equations and a calibration."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

import numpy as np
from jaxtyping import Float

from jaxmacro.errors import InputError, listing, suggest
from jaxmacro.numerics.backend import Array, in_numpy, ops, xp
from jaxmacro.numerics.matrix_equations import UNIT_ROOT_TOLERANCE

Params = Mapping[str, Any]
Function = TypeVar("Function", bound=Callable[..., Any])


class Values:
    """Numbers by name, as `values.name` or `values["name"]`."""

    def __init__(self, kind: str, values: Params, steady_state: "Values | None" = None) -> None:
        self._kind, self._values = kind, values
        self._read: set[str] = set()
        if steady_state is not None:
            self.steady_state = steady_state

    def __getitem__(self, name: str) -> Any:
        if name not in self._values:
            raise InputError(f"Unknown {self._kind} '{name}'. {suggest(name, self._values)}")
        if self._values[name] is None:
            raise InputError(f"The {self._kind} '{name}' has no value. Give it one.")
        self._read.add(name)
        return self._values[name]

    def names(self) -> list[str]:
        """Those that have a value."""
        return [name for name, value in self._values.items() if value is not None]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return self[name]


Equations = Callable[[Values, Values, Values, Values, Values], Sequence[Any]]


def takes_numpy(equations: Function) -> Function:
    """Mark equations that work on NumPy's numbers and on `Dual` ones, besides JAX's."""
    equations.takes_numpy = True  # type: ignore[attr-defined]
    return equations


class Timing(NamedTuple):
    """Positions of the variables that appear with a lag, and with a lead."""

    states: np.ndarray
    forward: np.ndarray


@dataclass(frozen=True, eq=False, kw_only=True)
class Model:
    """The equations E_t f(y_(t-1), y_t, y_(t+1), e_t) = 0. A model is static under `jit`.

    `equations(lag, now, lead, shock, p)` returns one residual for each variable. Its arguments
    hold numbers by name, as in `lead.c` or `p["beta"]`; `now.steady_state.c` is a steady state.

    `steady_state(p)` gives the steady state by name, with zero for variables that it leaves out.
    Without it the steady state is solved for, starting from `guess`; or it is zero, if the model
    is `linear` and has no guess. `derived(p)` gives parameters that follow from the others.
    `shock_scale(p)` gives the shocks' standard deviations, by name or in order, or a square root
    of their covariance matrix. They are one by default. `static_equations` stands in for
    `equations` in the steady state, which lets it fix levels that unit roots leave free.
    """

    variables: Sequence[str]
    shocks: Sequence[str]
    parameters: Mapping[str, float | None]
    equations: Equations
    linear: bool = False
    steady_state: Callable[[Values], Params] | None = None
    guess: Mapping[str, float] | None = None
    derived: Callable[[Values], Params] | None = None
    shock_scale: Callable[[Values], Any] | None = None
    static_equations: Equations | None = None
    unit_root_tolerance: float = UNIT_ROOT_TOLERANCE
    labels: Sequence[str] | None = None  # what messages call each equation
    timing: Timing = field(init=False, repr=False)

    def __post_init__(self) -> None:
        names = Counter([*self.variables, *self.shocks])
        if repeated := [name for name, count in names.items() if count > 1]:
            raise InputError(f"The model names {listing(repeated)} twice. Use each name once.")
        object.__setattr__(self, "timing", self._trace_timing())

    @property
    def takes_numpy(self) -> bool:
        """Whether NumPy can evaluate and differentiate the equations, as for a model file."""
        both = self.equations, self.static_equations or self.equations
        return all(hasattr(equations, "takes_numpy") for equations in both)

    def _trace_timing(self) -> Timing:
        """Run the equations on abstract numbers, to see which lags and leads they read."""
        read: list[set[str]] = []

        def trace(zero: Any) -> None:
            steady = Values("variable", dict.fromkeys(self.variables, zero))
            dates = [Values("variable", steady._values, steady) for _ in range(3)]
            shocks = Values("shock", dict.fromkeys(self.shocks, zero))
            p = self.calibration(dict.fromkeys(self.parameters, zero))
            count = len(self.equations(dates[0], dates[1], dates[2], shocks, p))
            if count != len(self.variables):
                raise InputError(
                    f"The model has {count} equations for {len(self.variables)} variables. "
                    "It needs one equation for each variable."
                )
            read.extend(date._read for date in dates)

        if self.takes_numpy:
            in_numpy(trace, np.float64(0))
        else:
            from jax import eval_shape

            eval_shape(trace, 0.0)
        if unused := [name for name in self.variables if not any(name in r for r in read)]:
            raise InputError(f"No equation has {listing(unused)}. Use or remove each variable.")
        return Timing(*(np.flatnonzero([v in read[d] for v in self.variables]) for d in (0, 2)))

    def positions(self, names: Sequence[str]) -> np.ndarray:
        """Where the named variables stand in every array of results."""
        known = Values("variable", {name: place for place, name in enumerate(self.variables)})
        return np.array([known[name] for name in names], dtype=int)

    def calibration(self, params: Params | None = None) -> Values:
        """All parameters: the model's own, replaced by any in `params`, then the derived."""
        for name in params or {}:
            if name not in self.parameters:
                raise InputError(f"Unknown parameter '{name}'. {suggest(name, self.parameters)}")
        values = {**self.parameters, **(params or {})}
        if self.derived is not None:
            values |= self.derived(Values("parameter", values))
        return Values("parameter", values)

    def residuals(
        self, lag: Array, now: Array, lead: Array, shocks: Array, *, steady: Array, p: Values
    ) -> Float[Array, " equation"]:
        """The equations on arrays. `lag` and `lead` hold only the variables in `timing`."""
        dates = self.dated(lag, now, lead, named(steady, self.variables))
        found = self.equations(*dates, named(shocks, self.shocks, kind="shock"), p)
        return ops.vector(found)

    def dated(
        self, lag: Array, now: Array, lead: Array, steady: Values
    ) -> tuple[Values, Values, Values]:
        states, forward = ([self.variables[place] for place in part] for part in self.timing)
        present = named(now, self.variables, steady)
        return named(lag, states, steady), present, named(lead, forward, steady)

    def static_residuals(self, values: Array, p: Values) -> Float[Array, " equation"]:
        """The equations without shocks, when the variables stay at `values`."""
        rest = named(values, self.variables, named(values, self.variables))
        no_shocks = Values("shock", dict.fromkeys(self.shocks, 0.0))
        equations = self.static_equations or self.equations
        return ops.vector(equations(rest, rest, rest, no_shocks, p))

    def label(self, equation: int) -> str:
        return self.labels[equation] if self.labels else f"equation {equation + 1}"

    def shock_factor(self, p: Values) -> Float[Array, "shock shock"]:
        """A square root of the shocks' covariance matrix."""
        scale = {} if self.shock_scale is None else self.shock_scale(p)
        if isinstance(scale, Mapping):
            scale = in_order(scale, self.shocks, "shock", default=1.0)
        scale = xp.asarray(scale, dtype=float)
        return xp.diag(scale) if scale.ndim == 1 else scale


def named(
    values: Array, names: Sequence[str], steady_state: Values | None = None, kind: str = "variable"
) -> Values:
    return Values(kind, dict(zip(names, xp.unstack(values), strict=True)), steady_state)


def in_order(values: Params, names: Sequence[str], kind: str, default: float = 0.0) -> Array:
    """Named numbers as a vector, with a default for the names that are left out."""
    for name in values:
        if name not in names:
            raise InputError(f"Unknown {kind} '{name}'. {suggest(name, names)}")
    return xp.asarray([values.get(name, default) for name in names], dtype=float)
