"""Yield curves from the model with its default parameters, by NumPy and another quadrature."""

import numpy as np
from scipy.stats import norm

from jaxmacro.shadow import Parameters

MATURITIES = np.array([0.25, 1, 2, 5, 10, 30])


def forward_rates(states, horizons, bound):
    """Krippner's formulas as he prints them, in decimals."""
    decay, level, slope, rho, _ = np.array(Parameters()) / [1, 100, 100, 1, 100]
    g, g2 = ((1 - np.exp(-rate * horizons)) / rate for rate in (decay, 2 * decay))
    effect = level**2 * horizons**2 / 2 + slope**2 * g**2 / 2 + rho * level * slope * horizons * g
    omega = np.sqrt(level**2 * horizons + slope**2 * g2 + 2 * rho * level * slope * g)
    gap = (states[..., :1] + states[..., 1:] * np.exp(-decay * horizons) - bound) / 100 - effect
    return bound + 100 * (gap * norm.cdf(gap / omega) + omega * norm.pdf(gap / omega))


def curves(states, bound, points=200):
    middles = (np.arange(points) + 0.5) / points
    return np.stack([forward_rates(states, m * middles, bound).mean(-1) for m in MATURITIES], -1)


def simulated(seed, periods=120, bound=-0.5):
    """Monthly shadow rates, and their noisy curves."""
    random, (_, level, slope, rho, noise) = np.random.default_rng(seed), Parameters()
    covariance = np.array([[level**2, rho * level * slope], [rho * level * slope, slope**2]]) / 12
    states = np.array([5, -5]) + random.multivariate_normal([0, 0], covariance, periods).cumsum(
        axis=0
    )
    errors = noise * random.normal(size=(periods, len(MATURITIES)))
    return states.sum(axis=1), curves(states, bound, points=40) + errors
