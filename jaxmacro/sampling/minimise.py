"""Bounded minimisation from several starts, by L-BFGS on a function that may be undefined.

The loop runs on the host, so that the objective is compiled once, whatever the number of starts,
and a step into the region where it is undefined is simply shortened.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import optax

from jaxmacro.sampling.host_random import host_generator
from jaxmacro.sampling.hosts import split_over_hosts
from jaxmacro.sampling.kernels import kernel
from jaxmacro.sampling.progress import Advance, no_progress
from jaxmacro.sampling.snapshots import remembered
from jaxmacro.sampling.threads import map_in_threads, stop_if_cancelled

ValueAndGradient = Callable[[np.ndarray], tuple[Any, np.ndarray]]
"""Gives infinity or NaN as the value wherever the objective is undefined."""

_LBFGS = optax.scale_by_lbfgs(memory_size=30)
_TRIALS = 25
_SUFFICIENT_DECREASE, _CURVATURE = 1e-4, 0.9
_PATIENCE = 5


class Minimum(NamedTuple):
    point: np.ndarray
    value: float
    converged: bool
    """False if the search used up its steps, or ran into the undefined region."""
    history: np.ndarray
    """The value at the start and after each step."""
    evaluations: int


class Box(NamedTuple):
    """Bounds, reached through a sine: unlike a logistic, it attains them at finite angles."""

    lower: np.ndarray
    upper: np.ndarray

    @property
    def width(self) -> np.ndarray:
        return self.upper - self.lower

    def point(self, angle: np.ndarray) -> np.ndarray:
        return np.clip(self.lower + self.width * (1 + np.sin(angle)) / 2, self.lower, self.upper)

    def angle(self, point: np.ndarray) -> np.ndarray:
        """Just inside the bounds, since the slope vanishes on them."""
        return np.arcsin(np.clip(2 * (point - self.lower) / self.width - 1, -0.999, 0.999))

    def at_bound(self, point: np.ndarray) -> np.ndarray:
        return np.minimum(point - self.lower, self.upper - point) < 1e-3 * self.width


class _Trial(NamedTuple):
    angle: np.ndarray
    value: float
    slope: np.ndarray


@kernel()
def _forget(angle: np.ndarray) -> Any:
    return _LBFGS.init(angle)


@kernel()
def _uphill(slope: np.ndarray, memory: Any, angle: np.ndarray) -> tuple[Any, Any]:
    return _LBFGS.update(slope, memory, angle)


def _line_search(
    evaluate: Callable[[np.ndarray], _Trial], here: _Trial, direction: np.ndarray
) -> tuple[_Trial, bool]:
    """Bisect for the weak Wolfe conditions; else give the best point, and say that they fail."""
    descent, best = here.slope @ direction, here
    if not descent < 0:
        return here, False
    short, long, length = 0.0, np.inf, min(1.0, 1 / np.abs(direction).max())
    for _ in range(_TRIALS):
        trial = evaluate(here.angle + length * direction)
        if not trial.value <= here.value + _SUFFICIENT_DECREASE * length * descent:
            long = length
        elif trial.slope @ direction < _CURVATURE * descent:
            short, best = length, trial
        else:
            return trial, True
        if long - short < 0.1 * short:
            break
        length = 2 * short if np.isinf(long) else (short + long) / 2
    return best, False


def _descend(
    objective: ValueAndGradient, start: np.ndarray, box: Box, steps: int, tolerance: float
) -> Minimum:
    evaluations = 0

    def evaluate(angle: np.ndarray) -> _Trial:
        nonlocal evaluations
        evaluations += 1
        stop_if_cancelled()
        value, gradient = objective(box.point(angle))
        defined = np.isfinite(value) and np.isfinite(gradient).all()
        slope = gradient * box.width * np.cos(angle) / 2
        return _Trial(angle, float(value) if defined else np.inf, slope)

    def is_flat(trial: _Trial, limit: float) -> bool:
        return bool(np.abs(trial.slope).max() <= limit * (1 + abs(trial.value)))

    here = evaluate(box.angle(start))
    history, memory, stalled = [here.value], _forget(here.angle), False
    while np.isfinite(here.value) and len(history) <= steps and not stalled:
        uphill, memory = _uphill(here.slope, memory, here.angle)
        here, curved = _line_search(evaluate, here, -uphill)
        if not curved:
            memory = _forget(here.angle)
        history.append(here.value)
        gain = history[-1 - _PATIENCE] - here.value if len(history) > _PATIENCE else np.inf
        stalled = gain <= tolerance * (1 + abs(here.value)) or is_flat(here, tolerance)
    converged = stalled and is_flat(here, 10 * tolerance**0.5)
    return Minimum(box.point(here.angle), here.value, converged, np.array(history), evaluations)


def minimise(
    objective: ValueAndGradient,
    starts: Sequence[np.ndarray],
    box: Box,
    *,
    steps: int = 200,
    tolerance: float = 1e-8,
    advance: Advance = no_progress,
) -> list[Minimum]:
    """One local minimum for each start, in their order. `advance` is called after each."""

    def search(start: np.ndarray) -> Minimum:
        identity = fingerprint, start, box, steps, tolerance
        found = remembered(identity, lambda: _descend(objective, start, box, steps, tolerance))
        advance(1)
        return found

    fingerprint = objective(starts[0])  # also compiles before the threads, which would each do so
    return [Minimum(*x) for x in split_over_hosts(partial(map_in_threads, search), starts)]


def scattered_starts(
    key: Any, objective: ValueAndGradient, centre: np.ndarray, box: Box, count: int
) -> list[np.ndarray]:
    """The centre, and random points drawn in towards it until the objective is defined there."""
    rng, starts = host_generator(key, "starts"), [centre]
    for _ in range(count - 1):
        offset = (rng.uniform(box.lower, box.upper) - centre) / 2
        for _ in range(_TRIALS):
            if np.isfinite(objective(centre + offset)[0]):
                break
            offset /= 2
        starts.append(centre + offset)
    return starts
