"""Bounded minimisation by L-BFGS, of a function that may be undefined in places.

A search is one loop that calls the objective in one place, so the objective is compiled once.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
import optax
from jax import lax
from jaxtyping import Array, Float

from jaxmacro.numerics.random import Stream, uniform
from jaxmacro.numerics.target import for_accelerator
from jaxmacro.sampling.compiler import dense
from jaxmacro.sampling.programs import Call
from jaxmacro.sampling.progress import Advance, no_progress
from jaxmacro.sampling.runner import run_each
from jaxmacro.sampling.tracing import is_tracing, library_for, run_or_trace
from jaxmacro.sampling.trees import unstack

Objective = Callable[[Any], tuple]
"""A `partial` of a pure function, as for the runner. At a point it gives the value, the gradient,
and any further arrays. The value is infinite or NaN where it is undefined."""

STEPS = 200
_LBFGS = optax.scale_by_lbfgs(memory_size=30)
_TRIALS = 25
_SUFFICIENT_DECREASE, _CURVATURE = 1e-4, 0.9
_PATIENCE = 5


class Minimum(NamedTuple):
    point: Any
    value: Any
    converged: Any
    """False if the search used up its steps, or ran into the undefined region."""
    history: Any
    """The value at the start and after each step. When traced, NaN stands for steps not taken."""
    evaluations: Any


class Box(NamedTuple):
    """Bounds, reached through a sine: unlike a logistic, it attains them at finite angles.

    Equal bounds hold a coordinate fixed.
    """

    lower: Any
    upper: Any

    @property
    def width(self) -> Any:
        return self.upper - self.lower

    def point(self, angle: Array) -> Array:
        return jnp.clip(self.lower + self.width * (1 + jnp.sin(angle)) / 2, self.lower, self.upper)

    def angle(self, point: Array, reach: float = 0.999) -> Array:
        """Just inside the bounds, since the slope vanishes on them."""
        sine = jnp.where(self.width > 0, 2 * (point - self.lower) / self.width - 1, 0)
        return jnp.arcsin(jnp.clip(sine, -reach, reach))

    def at_bound(self, point: Any) -> Any:
        margin = 1e-3 * self.width
        return (point - self.lower <= margin) | (self.upper - point <= margin)


class _Trial(NamedTuple):
    angle: Array
    value: Array
    slope: Array
    outputs: tuple

    def is_flat(self, limit: Any) -> Array:
        return jnp.abs(self.slope).max() <= limit * (1 + jnp.abs(self.value))


class _Line(NamedTuple):
    """A bisection for the weak Wolfe conditions, which treats an undefined point as too far."""

    origin: _Trial
    direction: Array
    best: _Trial
    length: Any
    short: Any = 0.0
    long: Any = np.inf
    trials: Any = 0

    def after(self, trial: _Trial) -> tuple["_Line", Array, Array]:
        """The next state, whether the bisection has ended, and whether `trial` meets both
        conditions. From an origin without a value, any defined point does."""
        descent, first = self.origin.slope @ self.direction, jnp.isinf(self.origin.value)
        ceiling = self.origin.value + _SUFFICIENT_DECREASE * self.length * descent
        lower = jnp.where(first, trial.value < np.inf, (descent < 0) & (trial.value <= ceiling))
        met = lower & (first | (trial.slope @ self.direction >= _CURVATURE * descent))
        short = jnp.where(lower, self.length, self.short)
        long = jnp.where(lower, self.long, self.length)
        best = jax.tree.map(partial(jnp.where, lower | first), trial, self.best)
        length = jnp.where(jnp.isinf(long), 2 * short, (short + long) / 2)
        line = _Line(self.origin, self.direction, best, length, short, long, self.trials + 1)
        hopeless = ~jnp.where(first, self.direction.any(), descent < 0)
        return line, met | hopeless | (long - short < 0.1 * short) | (line.trials >= _TRIALS), met


class _Search(NamedTuple):
    line: _Line
    memory: Any
    history: Array
    step: Any = 0
    evaluations: Any = 0
    stalled: Any = False


def _descend(
    objective: Objective, box: Box, centre: Array, steps: int, tolerance: float, start: Array
) -> tuple[Minimum, tuple]:
    """One search, and the objective's outputs where it ends. Its first line draws `start` in
    towards `centre`, until the objective is defined."""
    angle = box.angle(centre, reach=1)  # only there is the objective known to be defined
    no_memory = _LBFGS.init(angle)

    @jax.jit
    def evaluate(angle: Array) -> _Trial:
        value, gradient, *_ = outputs = objective(box.point(angle))
        defined = jnp.isfinite(value) & jnp.isfinite(gradient).all()
        slope = gradient * box.width * jnp.cos(angle) / 2
        return _Trial(angle, jnp.where(defined, value, np.inf), slope, outputs)

    def take_step(search: _Search, met: Array) -> _Search:
        here, step = search.line.best, search.step
        memory = jax.tree.map(partial(jnp.where, met), search.memory, no_memory)
        uphill, memory = _LBFGS.update(here.slope, memory, here.angle)
        gain = jnp.where(step >= _PATIENCE, search.history[step - _PATIENCE] - here.value, np.inf)
        stalled = (gain <= tolerance * (1 + jnp.abs(here.value))) | here.is_flat(tolerance)
        line = _Line(here, -uphill, here, jnp.minimum(1, 1 / jnp.abs(uphill).max()))
        history = search.history.at[step].set(here.value)
        stalled |= jnp.isinf(here.value)
        return _Search(line, memory, history, step + 1, search.evaluations, stalled)

    def try_point(search: _Search) -> _Search:
        line = search.line
        line, ended, met = line.after(evaluate(line.origin.angle + line.length * line.direction))
        search = search._replace(line=line, evaluations=search.evaluations + 1)
        return lax.cond(ended, take_step, lambda search, _: search, search, met)

    unknown = jax.tree.map(jnp.zeros_like, evaluate.eval_shape(angle))
    unknown = unknown._replace(angle=angle, value=np.inf)
    line = _Line(unknown, box.angle(start) - angle, unknown, 1.0)
    search = _Search(line, no_memory, jnp.full(steps + 1, np.nan))
    search = lax.while_loop(lambda own: ~own.stalled & (own.step <= steps), try_point, search)
    here = search.line.origin
    converged = search.stalled & jnp.isfinite(here.value) & here.is_flat(10 * tolerance**0.5)
    point = box.point(here.angle)
    return Minimum(point, here.value, converged, search.history, search.evaluations), here.outputs


class _Named(Call):
    def __repr__(self) -> str:
        """For checkpoints, which cannot go by the addresses of a model's functions."""
        return self.function.__qualname__


@dense
def _search(call: Call, arrays: list, fingerprint: float, *arguments: Any) -> Any:
    """A checkpoint tells objectives apart by `fingerprint`, their value at the centre."""
    return _descend(call.joined(arrays), *arguments)


def outputs_at(objective: Objective, point: Any, *, steps: int = STEPS) -> tuple:
    """`objective(point)`. On numbers it shares the compilation of searches with these `steps`."""
    if is_tracing(Call.split(objective)[1], point):
        return objective(point)
    settings = 0.0, Box(point, point), point, steps, 0.0
    return run_each(partial(_search, *_Named.split(objective), *settings), [(point,)])[0][1]


@partial(jax.custom_jvp, nondiff_argnums=(0,))
def _implicit(call: Call, arrays: list, box: Box, converged: Array, found: tuple) -> tuple:
    """Passes on `found`, a minimum's point and outputs, and gives them derivatives."""
    return found


@_implicit.defjvp
def _implicit_tangent(call: Call, primals: tuple, tangents: tuple) -> tuple[tuple, tuple]:
    """The gradient stays zero in the coordinates that no bound holds: H dx = -(its own change)."""
    (arrays, box, converged, _), (change, moved, *_) = primals, tangents
    point, _ = found = _implicit(call, *primals)
    (_, gradient, *_), linear = jax.linearize(lambda x, own: call.joined(own)(x), point, arrays)
    still = jax.tree.map(lambda x: np.zeros(x.shape, x.dtype), change)
    hessian = lax.map(lambda step: linear(step, still)[1], jnp.eye(len(point)))
    target = point - gradient / jnp.abs(jnp.diag(hessian))  # of a Newton step in one coordinate
    free = ~box.at_bound(point) | ((box.lower < target) & (target < box.upper))
    held = jnp.where(free, 0, jnp.where(gradient > 0, moved.lower, moved.upper))
    units = jnp.outer(free * box.width, free * box.width)
    inverse = units * jnp.linalg.pinv(units * hessian, rtol=1e-9, hermitian=True)
    shift = (held - inverse @ linear(held, change)[1]) * jnp.where(converged, 1, np.nan)
    return found, (shift, linear(shift, change))


def minimise(
    objective: Objective,
    starts: Float[Any, "start free"],
    box: Box,
    *,
    steps: int = STEPS,
    tolerance: float = 1e-8,
    advance: Advance = no_progress,
) -> tuple[Minimum, tuple, list[Minimum]]:
    """The lowest minimum, the objective's outputs there, and the local minimum from each start.

    The objective should be defined at the first start. On numbers, the runner shares out the
    starts, keeps them in its checkpoint, and calls `advance` after each. When traced, the lowest
    minimum has the derivatives of the implicit function, or NaN unless it has converged.
    """
    call, arrays = _Named.split(objective)
    if not is_tracing(arrays, starts, box, tolerance):
        fingerprint = float(outputs_at(objective, starts[0], steps=steps)[0])
        search = partial(_search, call, arrays, fingerprint, box, starts[0], steps, tolerance)
        found = run_each(search, [(x,) for x in starts], done=lambda *_: advance(1), long=True)
        searches = [
            Minimum(point, float(value), bool(converged), history[~np.isnan(history)], int(count))
            for (point, value, converged, history, count), _ in found
        ]
        lowest = int(np.argmin([own.value for own in searches]))
        return searches[lowest], found[lowest][1], searches
    fixed, limits, starts = lax.stop_gradient((arrays, box, jnp.asarray(starts)))
    search = partial(_descend, call.joined(fixed), limits, starts[0], steps, tolerance)
    every = jax.vmap(search)(starts) if for_accelerator() else lax.map(search, starts)
    best, outputs = unstack(every, jnp.argmin(every[0].value))  # type: ignore[arg-type]
    point, outputs = _implicit(call, arrays, box, best.converged, (best.point, outputs))
    searches = [unstack(every[0], number) for number in range(len(starts))]
    return best._replace(point=point), outputs, searches


def _fractions(key: Array, size: int, count: int) -> Array:
    return uniform(Stream.from_key(key, jnp.arange(count)).child(1), (size,)).T


def scattered_starts(key: Any, centre: Any, box: Box, count: int) -> Float[Any, "start free"]:
    """The centre, and points halfway between it and random points of the box."""
    if count == 1:
        return centre[None]
    others = box.lower + box.width * run_or_trace(_fractions, key, len(centre), count - 1)
    return library_for(centre, others).vstack([centre, (centre + others) / 2])
