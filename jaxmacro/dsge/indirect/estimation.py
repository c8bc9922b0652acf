"""Minimise the Wald statistic by its gradient through the solution, innovations and bootstrap."""

from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax.typing import ArrayLike
from jaxtyping import Array, Float

from jaxmacro.dsge.indirect.matching import Matching
from jaxmacro.dsge.indirect.wald import WaldTest, statistic_and_means, wald_test
from jaxmacro.dsge.model import Params
from jaxmacro.dsge.search_space import Bounds, SearchSpace, as_floats, plain
from jaxmacro.errors import InputError, suggest
from jaxmacro.sampling.minimise import Minimum, minimise, scattered_starts
from jaxmacro.sampling.progress import Advance, no_progress
from jaxmacro.sampling.tracing import are_known, library_for

WEIGHTINGS = ("simulated", "fixed")
_TOLERANCE = 1e-5  # far below the bootstrap's own noise


class Estimate(NamedTuple):
    """When traced, its numbers are arrays."""

    params: dict[str, float]
    """The free parameters at the best of the searches."""
    fit: WaldTest
    """At the estimates, so that its p-value measures fit and is no valid test."""
    initial: WaldTest
    """At the starting values."""
    dispersion: float
    """The simulated statistics' spread at the estimates over that at the start (a geometric mean
    over directions). Well above one, the Wald statistic fell because the model grew vaguer."""
    at_bound: list[str]
    """When traced, a flag by name for each free parameter."""
    searches: list[Minimum]
    """One for each start. Their values are log(1 + Wald statistic + penalty)."""


class Objective(NamedTuple):
    """Output 0 is log(1 + `wald_loss` + penalty), which is better scaled than the sum. The others
    are the simulated statistics' means, so that their Jacobian shares the search's compilation."""

    key: Any
    matching: Matching
    data: Any
    samples: int
    covariance: Any
    space: SearchSpace
    penalty: Any = 0.0

    def with_gradient(self, output: Array, point: Array) -> tuple[Array, Array]:
        key, matching, data, samples, metric, space, penalty = self

        def chosen(point: Array) -> Array:
            params = space.params(point)
            wald, means = statistic_and_means(key, matching, data, samples, metric, params)
            moved = (point - space.start) / (space.box.width / 4)
            return jnp.append(jnp.log1p(wald + penalty * moved @ moved), means)[output]

        return jax.value_and_grad(chosen)(point)

    def output(self, number: Any) -> partial:
        own = self._replace(penalty=as_floats(self.penalty))
        return partial(Objective.with_gradient, own, number)


def estimate(
    key: Array | np.ndarray,
    matching: Matching,
    data: Float[ArrayLike, "period observed"],
    bounds: Bounds,
    params: Params | None = None,
    *,
    samples: int = 1000,
    starts: int = 4,
    steps: int = 200,
    penalty: float = 0.0,
    weighting: str = "fixed",
    advance: Advance = no_progress,
) -> Estimate:
    """The parameters that minimise `wald_loss` plus a penalty, within bounds.

    Every point that the search accepts is determinate and invertible. The estimates have the
    derivatives of the implicit function, as the rule of `optimise_rule` has.

    Args:
        key, matching, data, samples: As in `wald_loss`. The key also draws the starts.
        bounds: (lower, upper) by the name of each parameter to estimate.
        params: As in `solve`. They include the values to start from.
        starts: Searches: one from `params`, and the others from random points around them.
        steps: The most steps of each search.
        penalty: Added to the Wald statistic for moving one parameter a quarter of its bounds'
            width from `params`; it grows with the square of the distance.
        weighting: "fixed" weighs the statistics by their covariance at `params`; "simulated" by
            that at each trial point, so that a model can also gain by growing vaguer.
        advance: Called with 1 after each search, unless traced.
    """
    if weighting not in WEIGHTINGS:
        raise InputError(f"The weighting cannot be '{weighting}'. {suggest(weighting, WEIGHTINGS)}")
    if (are_known(penalty) and not 0 <= float(penalty) < np.inf) or starts < 1 or steps < 1:
        raise InputError("Give a finite penalty from 0, and at least one start and one step.")
    space, data = SearchSpace.of(matching.model, params, bounds), matching.checked(data, samples)
    initial = wald_test(key, matching, data, params, samples=samples)
    covariance = initial.covariance if weighting == "fixed" else None
    best, _, searches = minimise(
        Objective(key, matching, data, samples, covariance, space, penalty).output(np.int64(0)),
        scattered_starts(key, space.start, space.box, starts),
        space.box,
        steps=steps,
        tolerance=_TOLERANCE,
        advance=advance,
    )
    found = space.named(best.point)
    fit = wald_test(
        key, matching, data, {**(params or {}), **found}, samples=samples, covariance=covariance
    )
    xp = library_for(fit)
    growth = xp.linalg.slogdet(fit.covariance)[1] - xp.linalg.slogdet(initial.covariance)[1]
    dispersion = plain(xp.exp(growth / (2 * len(fit.actual))))
    return Estimate(found, fit, initial, dispersion, space.at_bound(best.point), searches)
