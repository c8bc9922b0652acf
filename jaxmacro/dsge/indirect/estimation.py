"""Minimise the Wald statistic by its gradient through the solution, innovations and bootstrap."""

from typing import NamedTuple

import numpy as np
from jax.typing import ArrayLike
from jaxtyping import Array

from jaxmacro.dsge.indirect.bootstrap import resampled_dates
from jaxmacro.dsge.indirect.gradient import Objective
from jaxmacro.dsge.indirect.matching import Matching
from jaxmacro.dsge.indirect.wald import WaldTest, wald_test
from jaxmacro.dsge.model import Params
from jaxmacro.dsge.search_space import Bounds, SearchSpace
from jaxmacro.errors import InputError, suggest
from jaxmacro.sampling.minimise import Minimum, minimise, scattered_starts
from jaxmacro.sampling.progress import Advance, no_progress

WEIGHTINGS = ("simulated", "fixed")
_TOLERANCE = 1e-5  # far below the bootstrap's own noise


class Estimate(NamedTuple):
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
    searches: list[Minimum]
    """One for each start. Their values are log(1 + Wald statistic + penalty)."""


def estimate(
    key: Array | np.ndarray,
    matching: Matching,
    data: ArrayLike,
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
    """Estimate the parameters that have `bounds`, starting from `params`.

    Every point that the search accepts is determinate and invertible.

    Args:
        starts: Searches: one from `params`, and the others from random points around them.
        steps: The most steps of each search.
        penalty: Added to the Wald statistic for moving one parameter a quarter of its bounds'
            width from `params`; it grows with the square of the distance.
        weighting: "fixed" weighs the statistics by their covariance at `params`; "simulated" by
            that at each trial point, so that a model can also gain by growing vaguer.
    """
    if weighting not in WEIGHTINGS:
        raise InputError(f"The weighting cannot be '{weighting}'. {suggest(weighting, WEIGHTINGS)}")
    if not 0 <= penalty < np.inf or starts < 1 or steps < 1:
        raise InputError("Give a finite penalty from 0, and at least one start and one step.")
    space, data = SearchSpace.of(matching.model, params, bounds), matching.checked(data, samples)
    initial = wald_test(key, matching, data, params, samples=samples)
    covariance = initial.covariance if weighting == "fixed" else None
    dates = resampled_dates(key, len(data) - matching.presample, samples)
    objective = Objective(matching, space, data, dates, covariance, penalty)
    points = scattered_starts(key, objective, space.start, space.box, starts)
    searches = minimise(
        objective, points, space.box, steps=steps, tolerance=_TOLERANCE, advance=advance
    )
    best = min(searches, key=lambda search: search.value).point
    found = space.named(best)
    fit = wald_test(
        key, matching, data, {**(params or {}), **found}, samples=samples, covariance=covariance
    )
    volumes = [np.linalg.slogdet(test.covariance)[1] for test in (fit, initial)]
    dispersion = float(np.exp((volumes[0] - volumes[1]) / (2 * len(fit.actual))))
    return Estimate(found, fit, initial, dispersion, space.at_bound(best), searches)
