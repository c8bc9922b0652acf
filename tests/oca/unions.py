"""Unions with known shares, in NumPy alone. Each has its own parameters, near some data's.

All members face one foreign economy, and every member's VAR meets the signs.
"""

import numpy as np

from benchmarks import oca_numpy

TRUTHS = ("like members", "unlike members", "correlated local shocks")
BURN_IN = 40


def _stable(coefs):
    n = coefs.shape[1]
    companion = np.vstack([coefs[:-1].T, np.eye(n, 2 * n)])
    return np.abs(np.linalg.eigvals(companion)).max() < 0.95


def _stable_draw(rng, home, foreign):
    draws = zip(*oca_numpy.admissible_draws(rng, home, foreign, 5, rounds=1), strict=True)
    return next((draw for draw in draws if _stable(draw[0])), None)


def _known(foreign, coefs, impact):
    """A foreign block's posterior, shrunk to one draw."""
    h, n, dof = len(impact) // 3, len(impact), 1e18
    own = coefs[[i for i in range(len(coefs)) if i % n >= h or i == len(coefs) - 1], h:]
    root = np.linalg.cholesky((impact @ impact.T)[: h - 1 : -1, : h - 1 : -1])[::-1, ::-1]
    mean = np.linalg.solve(foreign.back, own)
    return foreign._replace(mean=mean, root=0 * foreign.root, scale_root=root * dof**0.5, dof=dof)


def members(rng, posteriors, truth):
    """Coefficients and impacts. Unlike members each take a draw from their own posterior."""
    first = None
    while first is None:
        home, foreign = posteriors[rng.integers(len(posteriors))]
        first = _stable_draw(rng, home, foreign)
    foreign, h = _known(foreign, *first), len(home.scale_root)
    if truth == "like members":
        sizes = np.where(np.arange(3 * h) < h, rng.uniform(0.7, 1.4, (len(posteriors), 1, 1)), 1)
        return np.stack([first[0]] * len(posteriors)), first[1] * sizes
    draws = [_stable_draw(rng, home, foreign) or first for home, _ in posteriors]
    return tuple(map(np.stack, zip(*draws, strict=True)))


def simulate(rng, posteriors, truth, periods, span):
    """The members' series, and their true symmetric shares by country and period."""
    coefs, impact = members(rng, posteriors, truth)
    count, n, _ = impact.shape
    h, length = n // 3, BURN_IN + periods
    local = rng.standard_normal((length, count, h))
    if truth == "correlated local shocks":  # 0.3 within each of three regions
        regional = rng.standard_normal((length, 3, h))[:, np.arange(count) % 3]
        local = 0.7**0.5 * local + 0.3**0.5 * regional
    abroad = rng.standard_normal((length, n - h)) @ impact[0, h:, h:].T
    common = np.moveaxis(np.linalg.solve(impact[:, h:, h:], abroad.T), 2, 0)
    shocks = np.concatenate([local, common], axis=2)
    series = oca_numpy.propagated(coefs, impact, shocks).sum(-1)[BURN_IN:].swapaxes(0, 1)
    paths = oca_numpy.propagated(coefs, impact, shocks[BURN_IN + oca_numpy.LAGS :])
    summed = np.lib.stride_tricks.sliding_window_view(paths, span, axis=0).sum(-1)
    home, rest = summed[:, :, 0], summed[:, :, h]
    return series, ((np.abs(home) * (home * rest > 0)).sum(-1) / np.abs(home).sum(-1)).T


def true_index(shares, window=16):
    mean, sd = (
        np.convolve(x, np.ones(window), "valid") for x in (shares.mean(0), shares.std(0, ddof=1))
    )
    return mean / sd
