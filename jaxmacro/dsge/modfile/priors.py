"""Dynare's priors, given by their mean and standard deviation, as numpyro distributions."""

import math
from collections.abc import Callable
from typing import Any

from numpyro import distributions
from numpyro.distributions import transforms
from scipy.optimize import brentq
from scipy.special import gammaln

from jaxmacro.dsge.modfile.estimated import Estimated
from jaxmacro.dsge.priors import Prior
from jaxmacro.errors import suggest


def _beta(mean: float, sd: float) -> Any:
    size = mean * (1 - mean) / sd**2 - 1
    if size <= 0:
        raise ValueError("the mean must lie inside the support, and the sd must be smaller")
    return distributions.Beta(mean * size, (1 - mean) * size)


def _gamma(mean: float, sd: float) -> Any:
    return distributions.Gamma((mean / sd) ** 2, mean / sd**2)


def _inverse_gamma(mean: float, sd: float) -> Any:
    shape = 2 + (mean / sd) ** 2
    return distributions.InverseGamma(shape, mean * (shape - 1))


def _root_inverse_gamma(mean: float, sd: float) -> Any:
    """Of a standard deviation whose square is inverse gamma."""

    def log_mean(excess: float) -> float:  # at scale one, where the shape is 1 + excess
        return gammaln(0.5 + excess) - gammaln(1 + excess)

    def mismatch(log_excess: float) -> float:
        return -log_excess - 2 * log_mean(math.exp(log_excess)) - math.log1p((sd / mean) ** 2)

    excess = math.exp(brentq(mismatch, -200, 15, xtol=1e-14)) if sd < math.inf else 0.0
    square = distributions.InverseGamma(1 + excess, (mean / math.exp(log_mean(excess))) ** 2)
    return distributions.TransformedDistribution(square, transforms.PowerTransform(0.5))


def _weibull(mean: float, sd: float) -> Any:
    def mismatch(shape: float) -> float:
        return gammaln(1 + 2 / shape) - 2 * gammaln(1 + 1 / shape) - math.log1p((sd / mean) ** 2)

    shape = brentq(mismatch, 0.02, 1e5, xtol=1e-14)
    return distributions.Weibull(mean / math.exp(gammaln(1 + 1 / shape)), shape)


_FROM_ZERO: dict[str, Callable[[float, float], Any]] = {
    "beta": _beta,
    "gamma": _gamma,
    "inv_gamma": _root_inverse_gamma,
    "inv_gamma1": _root_inverse_gamma,
    "inv_gamma2": _inverse_gamma,
    "weibull": _weibull,
}


def _or(value: float, default: float) -> float:
    return default if math.isnan(value) else value


def _distribution(shape: str, numbers: list[float]) -> tuple[Any, float, float]:
    """The distribution and the ends of its support."""
    mean, sd, low, high = numbers
    if shape == "uniform" and low < high:
        return distributions.Uniform(low, high), low, high
    if not math.isfinite(mean) or not sd > 0 or (sd == math.inf and "inv" not in shape):
        raise ValueError("it needs a mean and a positive standard deviation")
    if shape == "uniform":
        low, high = mean - math.sqrt(3) * sd, mean + math.sqrt(3) * sd
        return distributions.Uniform(low, high), low, high
    if shape == "normal":
        return distributions.Normal(mean, sd), _or(low, -math.inf), _or(high, math.inf)
    low, high = _or(low, 0.0), _or(high, 1.0) if shape == "beta" else math.inf
    width = high - low if shape == "beta" else 1.0
    if not low < mean < high:
        raise ValueError(f"the mean must lie between {low:g} and {high:g}")
    standard = _FROM_ZERO[shape]((mean - low) / width, sd / width)
    if (low, width) != (0, 1):
        moved = transforms.AffineTransform(low, width, domain=standard.support)
        standard = distributions.TransformedDistribution(standard, moved)
    return standard, low, high


def prior_of(name: str, entry: Estimated, limits: tuple[float, float]) -> Prior:
    """`limits` are those that the parameter has by nature, as a correlation does."""
    if not entry.shape:
        raise entry.place.error(
            f"{name} has no prior, and maximum likelihood is not supported. Give one, as in "
            f"'{name}, uniform_pdf, , , 0, 1;'."
        )
    if entry.shape not in (shapes := [*_FROM_ZERO, "normal", "uniform"]):
        hint = suggest(f"{entry.shape}_pdf", [f"{shape}_pdf" for shape in shapes])
        raise entry.place.error(f"unknown prior {entry.shape}_pdf. {hint}")
    try:
        distribution, low, high = _distribution(entry.shape, entry.numbers)
    except ValueError as error:
        raise entry.place.error(f"no {entry.shape} prior fits {name}: {error}.") from None
    lower = max(low, limits[0], _or(entry.lower, low))
    upper = min(high, limits[1], _or(entry.upper, high))
    if not lower < upper:
        raise entry.place.error(f"the bounds of {name} leave no room. Widen them.")
    return Prior(distribution, lower, upper)
