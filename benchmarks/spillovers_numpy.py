"""The bootstrap of a global VAR in NumPy, as a baseline for benchmarks/spillovers.py.

Simulation and estimation are vectorised over the replications, and the search over the rotations.
Stability is judged as usual, by the eigenvalues of the companion matrix. With `shortcut`, it is
judged as jaxmacro does, which shows how much of the gain is the algorithm's.
"""

from itertools import permutations
from typing import NamedTuple

import numpy as np
from scipy.stats import ortho_group

from jaxmacro.gvar.rotation import KEPT
from jaxmacro.gvar.shocks import TARGET_HORIZON, Origin
from jaxmacro.studies.gvar.fit import Fit
from jaxmacro.studies.gvar.identification import Shocks


class Systems(NamedTuple):
    """By replication. changes[0] dy_t = alpha beta y_(t-1) + changes[1] dy_(t-1) + ... + e_t."""

    changes: np.ndarray
    alpha: np.ndarray
    beta: np.ndarray
    residuals: np.ndarray


def simulate(fit: Fit, count: int, rng: np.random.Generator) -> np.ndarray:
    (coefs, multiplier), lags = fit.point.solution, fit.model.lags
    residuals = fit.point.estimates.residuals[lags:]
    errors = (residuals - residuals.mean(axis=0)) @ multiplier.T
    y = np.repeat(fit.world.series.to_numpy()[None], count, axis=0)
    for t in range(lags, y.shape[1]):
        past = y[:, t - lags : t][:, ::-1].reshape(count, -1)
        drawn = errors[rng.integers(len(errors), size=count)]
        y[:, t] = past @ coefs[:-2] + coefs[-2] + coefs[-1] * t + drawn
    return y


def estimate(fit: Fit, y: np.ndarray) -> Systems:
    """Johansen's reduced-rank regression with a restricted trend, country by country."""
    (count, periods, size), lags = y.shape, fit.model.lags
    to_z = np.vstack([np.eye(size), fit.link_matrix])
    z = y @ to_z.T
    dz = np.diff(z, axis=1, prepend=0)
    trend = np.broadcast_to(np.arange(lags, periods)[:, None], (count, periods - lags, 1))
    changes, (alpha, beta) = np.zeros((count, lags, size, size)), np.zeros((2, count, size, size))
    residuals = np.empty((count, periods - lags, size))
    for unit in fit.units:
        own, foreign = np.array(unit.variables), size + np.array(unit.foreign)
        terms = [(foreign, lag) for lag in range(unit.dominant, unit.foreign_lags)]
        terms += [(own, lag) for lag in range(1, unit.lags)]
        short = [dz[:, lags - lag : periods - lag, columns] for columns, lag in terms]
        levels, m = np.r_[own, foreign], len(own)
        data = np.concatenate([*short, z[:, lags - 1 : -1, levels], trend, dz[:, lags:, own]], 2)
        data -= data.mean(axis=1, keepdims=True)
        moments, w = data.mT @ data, data.shape[2] - len(levels) - 1 - m
        on_short = np.linalg.solve(moments[:, :w, :w], moments[:, :w, w:])
        s = moments[:, w:, w:] - moments[:, w:, :w] @ on_short
        unrestricted = np.linalg.solve(s[:, :-m, :-m], s[:, :-m, -m:])
        root = np.linalg.cholesky(s[:, -m:, -m:])
        inverse = np.linalg.inv(root)
        _, vectors = np.linalg.eigh(inverse @ s[:, -m:, :-m] @ unrestricted @ inverse.mT)
        vectors = vectors[:, :, m - unit.rank :]
        a, b = root @ vectors, unrestricted @ inverse.mT @ vectors
        slopes = on_short[:, :, -m:] - on_short[:, :, :-m] @ b @ a.mT
        residuals[:, :, own] = data[..., -m:] - data[..., :-m] @ np.hstack([slopes, b @ a.mT])
        alpha[:, own[:, None], own[: unit.rank]] = a
        beta[:, own[: unit.rank]] = b[:, :-1].mT @ to_z[levels]
        for columns, lag in terms:
            changes[:, lag, own] += slopes[:, : len(columns)].mT @ to_z[columns]
            slopes = slopes[:, len(columns) :]
    changes[:, 0] = np.eye(size) - changes[:, 0]
    return Systems(changes, alpha, beta, residuals)


def _stable_by_squaring(fit: Fit, system: Systems, multiplier: np.ndarray) -> bool:
    size, states = len(multiplier), fit.model.states
    pushes = np.hstack([system.alpha, np.eye(size, size * (fit.model.lags - 1))])[:, states]
    carried = states == np.where(states < size, states, states + size)[:, None]
    power = carried + np.vstack([system.beta, *system.changes[1:]])[states] @ multiplier @ pushes
    for _ in range(24):
        if np.vdot(power, power) < 1 or abs(np.trace(power)) > len(power):
            break
        power = power @ power
    return bool(np.vdot(power, power) < 1)


def _responses(coefs: np.ndarray, impact: np.ndarray, horizon: int) -> np.ndarray:
    past, paths = np.pad(impact, ((0, coefs.shape[1] - len(impact)), (0, 0))), [impact]
    for _ in range(horizon):
        paths.append(coefs @ past)
        past = np.vstack([paths[-1], past[: -len(impact)]])
    return np.array(paths)


def _median_target(paths: np.ndarray, candidates: np.ndarray, shocks: Shocks) -> np.ndarray | None:
    """`candidates` is by row, column and candidate."""
    size, named = len(candidates), np.arange(len(shocks.names))
    fits = []
    for shock in named:
        signs = [item for item in shocks.scheme.signs if item.shock == shock]
        rows = np.array([item.sign * paths[item.horizon, item.variable] for item in signs])
        positive = rows @ candidates.reshape(size, -1) > 0
        fits.append(positive.all(axis=0).astype(np.int8) - ~positive.any(axis=0))
    fits = np.reshape(fits, (len(named), size, -1))
    possible = np.flatnonzero(fits.any(axis=1).all(axis=0))
    orderings = np.array(list(permutations(range(size), len(named))))
    flips = fits[:, :, possible][named, orderings]
    which, ordering = (found[:KEPT] for found in np.nonzero(flips.all(axis=1).T))
    if not len(which):
        return None
    rotations = (
        candidates[:, orderings[ordering], possible[which, None]] * flips[ordering, :, which]
    )
    values = np.einsum("hvr,rds->dhvs", paths, rotations).reshape(len(which), -1)
    distance = (values - np.median(values, axis=0)) / (values.std(axis=0) + 1e-300)
    return rotations[:, np.argmin((distance**2).sum(axis=1))]


def bootstrap(
    fit: Fit, shocks: Shocks, *, tried: int, horizon: int, shortcut: bool = False
) -> list[np.ndarray]:
    """The responses of those among `tried` replications that are stable and meet any signs."""
    rng, source, kept = np.random.default_rng(0), shocks.source, []
    if shocks.scheme:
        normal = rng.standard_normal((shocks.rotations, *[len(shocks.on_growth)] * 2))
        candidates = np.ascontiguousarray(np.moveaxis(np.linalg.qr(normal).Q, 0, -1))
    correlated = shocks.correlated(fit.model)
    for first in range(0, tried, 50):
        batch = estimate(fit, simulate(fit, min(50, tried - first), rng))
        for system in map(Systems._make, zip(*batch, strict=True)):
            current, *lagged = system.changes
            multiplier = np.linalg.inv(current)
            if shortcut and not _stable_by_squaring(fit, system, multiplier):
                continue
            on_levels = np.diff([-current, *lagged, 0 * current], axis=0)
            on_levels[0] += system.alpha @ system.beta
            coefs = multiplier @ np.hstack(on_levels)
            if not shortcut:
                companion = np.vstack([coefs, np.eye(coefs.shape[1] - len(coefs), coefs.shape[1])])
                if abs(np.linalg.eigvals(companion)).max() > 1 + 1e-6:
                    continue
            covariance = system.residuals.T @ system.residuals / len(system.residuals) * correlated
            if not isinstance(source, Origin):
                errors = covariance @ source.T / np.sqrt(np.diag(source @ covariance @ source.T))
                kept.append(_responses(coefs, multiplier @ errors, horizon))
                continue
            root = np.linalg.cholesky(covariance[np.ix_(source.block, source.block)])
            spread = source.expansion @ ortho_group.rvs(len(shocks.on_growth), random_state=rng)
            impact = multiplier[:, source.block] @ root @ spread
            levels = source.aggregation @ _responses(coefs, impact, TARGET_HORIZON)
            paths = np.where(shocks.on_growth[:, None], np.diff(levels, axis=0, prepend=0), levels)
            if (rotation := _median_target(paths, candidates, shocks)) is not None:
                rotation = rotation / np.linalg.norm(spread @ rotation, axis=0)
                kept.append(_responses(coefs, impact @ rotation, horizon))
    return kept
