"""Minimise the Wald statistic by its gradient through the solution, innovations and bootstrap."""

from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax.typing import ArrayLike
from jaxtyping import Array, Float

from jaxmacro.dsge.indirect.matching import Matching, samples_for_mean
from jaxmacro.dsge.indirect.wald import WaldTest, statistic, wald_test
from jaxmacro.dsge.model import Params
from jaxmacro.dsge.search_space import Bounds, SearchSpace, as_floats, plain
from jaxmacro.errors import InputError, listing, suggest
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
    """log(1 + `wald_loss` + penalty), which is better scaled than the sum."""

    key: Any
    matching: Matching
    data: Any
    samples: int
    covariance: Any
    space: SearchSpace
    penalty: Any = 0.0

    def value(self, point: Array) -> Array:
        key, matching, data, samples, metric, space, penalty = self
        wald = statistic(key, matching, data, samples, metric, space.params(point))
        moved = (point - space.start) / (space.box.width / 4)
        return jnp.log1p(wald + penalty * moved @ moved)

    def with_gradient(self, point: Array) -> tuple[Array, Array]:
        return jax.value_and_grad(self.value)(point)

    @property
    def call(self) -> partial:
        """As `minimise` takes it."""
        return partial(Objective.with_gradient, self._replace(penalty=as_floats(self.penalty)))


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
    start: Params | None = None,
    mean_samples: int | None = None,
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
        start: Values to start from, and to take the fixed covariance at, in place of those in
            `params`, to which the penalty still pulls. Earlier estimates give a second round.
        mean_samples: With a fixed covariance, search on only so many of the samples. A mean needs
            fewer than a covariance: its noise adds statistics / mean_samples to W.
        advance: Called with 1 after each search, unless traced.
    """
    if weighting not in WEIGHTINGS:
        raise InputError(f"The weighting cannot be '{weighting}'. {suggest(weighting, WEIGHTINGS)}")
    if (are_known(penalty) and not 0 <= float(penalty) < np.inf) or starts < 1 or steps < 1:
        raise InputError("Give a finite penalty from 0, and at least one start and one step.")
    if weighting != "fixed" and mean_samples is not None:
        raise InputError("mean_samples needs a fixed covariance. Give weighting='fixed'.")
    space, data = SearchSpace.of(matching.model, params, bounds), matching.checked(data, samples)
    if held := [name for name in start or {} if name not in bounds]:
        raise InputError(f"start has {listing(held)} without bounds. Give fixed values in params.")
    first, searched = {**(params or {}), **(start or {})}, samples_for_mean(mean_samples, samples)
    centre = SearchSpace.of(matching.model, first, bounds).start
    initial = wald_test(key, matching, data, first, samples=samples)
    covariance = initial.covariance if weighting == "fixed" else None
    best, _, searches = minimise(
        Objective(key, matching, data, searched, covariance, space, penalty).call,
        scattered_starts(key, centre, space.box, starts),
        space.box,
        steps=steps,
        tolerance=_TOLERANCE,
        advance=advance,
    )
    found = space.named(best.point)
    fit = wald_test(key, matching, data, first | found, samples=samples, covariance=covariance)
    xp = library_for(fit)
    growth = xp.linalg.slogdet(fit.covariance)[1] - xp.linalg.slogdet(initial.covariance)[1]
    dispersion = plain(xp.exp(growth / (2 * len(fit.actual))))
    return Estimate(found, fit, initial, dispersion, space.at_bound(best.point), searches)
