"""The paper's OCA run in vectorised NumPy, with jaxmacro's shortcuts, on all cores.

The shortcuts: exact draws from two conjugate regressions; a screen on the local shocks, which need
only the home block; the signs checked on sums of lag coefficients, by blocks; and all coefficients
drawn only for the proposals that are kept. Like the study, it ends with the bands of all shares and
responses. It imports nothing of jaxmacro.
"""

import os
from concurrent.futures import Executor, ProcessPoolExecutor
from multiprocessing import get_context
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

LAGS, HORIZON, BATCH = 2, 12, 4000
# Impact signs by shock and variable, for each number of home variables. Zero is none.
SIGNS = {
    1: np.tril(np.ones((3, 3))),
    2: np.array(
        [
            [1, 1, 0, 0, 0, 0],
            [1, -1, 0, 0, 0, 0],
            [1, 1, 1, 1, 0, 0],
            [1, -1, 1, -1, 0, 0],
            [1, 1, 1, 1, 1, 1],
            [1, -1, 1, -1, 1, -1],
        ]
    ),
}


class Regression(NamedTuple):
    """Its coefficients are turned so that the sums which the signs need come first."""

    mean: np.ndarray
    root: np.ndarray
    back: np.ndarray
    scale_root: np.ndarray
    dof: int

    @classmethod
    def of(cls, y: np.ndarray, x: np.ndarray, first: np.ndarray, dof: int) -> "Regression":
        turn = np.vstack([first, np.linalg.svd(first)[2][len(first) :]])
        fit = np.linalg.lstsq(x, y)[0]
        squares = (y - x @ fit).T @ (y - x @ fit)
        root = np.linalg.cholesky(turn @ np.linalg.inv(x.T @ x) @ turn.T)
        scale_root = np.linalg.cholesky(squares[::-1, ::-1])[::-1, ::-1]
        return cls(turn @ fit, root, np.linalg.inv(turn), scale_root, dof)

    def error_roots(self, rng: np.random.Generator, size: int) -> np.ndarray:
        """Upper triangular, by Bartlett's decomposition."""
        n = len(self.scale_root)
        factor, (rows, columns) = np.zeros((size, n, n)), np.triu_indices(n, 1)
        factor[:, rows, columns] = rng.standard_normal((size, len(rows)))
        factor[:, range(n), range(n)] = np.sqrt(rng.chisquare(self.dof - np.arange(n), (size, n)))
        return self.scale_root @ np.linalg.inv(factor)

    def more_noise(self, rng: np.random.Generator, noise: np.ndarray, rows: int) -> np.ndarray:
        size, drawn, n = noise.shape
        return np.concatenate([noise, rng.standard_normal((size, rows - drawn, n))], axis=1)

    def leading(self, noise: np.ndarray, error_roots: np.ndarray) -> np.ndarray:
        rows = noise.shape[1]
        return self.mean[:rows] + self.root[:rows, :rows] @ noise @ error_roots.mT

    def coefs(self, rng: np.random.Generator, noise: np.ndarray, roots: np.ndarray) -> np.ndarray:
        return self.back @ self.leading(self.more_noise(rng, noise, len(self.mean)), roots)


def orthogonal_to(*rows: np.ndarray) -> np.ndarray:
    """The unit vector orthogonal to three others in four dimensions, by cofactors."""
    first, second, third = rows
    others = ([j for j in range(4) if j != i] for i in range(4))
    minors = [np.vecdot(first[:, c], np.cross(second[:, c], third[:, c])) for c in others]
    normal = np.stack(minors, axis=1) * [1, -1, 1, -1]
    return normal / np.linalg.norm(normal, axis=1, keepdims=True)


def turned_to_signs(impact: np.ndarray, signs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    impact = impact * np.sign(impact[:, :1])
    return impact, ((impact * signs.T > 0) | (signs.T == 0)).all((1, 2))


def proposals(rng: np.random.Generator, home: Regression, foreign: Regression, size: int) -> tuple:
    """Of `size` proposals the admissible ones: impacts, and each block's noise and error roots."""
    h = len(home.scale_root)
    local = home_roots = home.error_roots(rng, size)
    noise, f = np.zeros((size, 0, h)), 2 * h
    if h == 2:
        noise = home.more_noise(rng, noise, h)
        multiplier = np.linalg.inv(np.eye(h) - home.leading(noise, home_roots).mT)
        level = multiplier[:, :1] @ home_roots
        level /= np.linalg.norm(level, axis=2, keepdims=True)
        rotation = np.concatenate([level[..., ::-1] * [1, -1], level], axis=1).mT
        local, passed = turned_to_signs(home_roots @ rotation, SIGNS[h][:h, :h])
        local, home_roots, noise, multiplier = (
            x[passed] for x in (local, home_roots, noise, multiplier)
        )
    noise, roots = home.more_noise(rng, noise, h + 2 * f), foreign.error_roots(rng, len(local))
    sums, foreign_noise = home.leading(noise, home_roots).mT, np.zeros((len(local), 0, f))
    common = np.concatenate([sums[..., h + f :] @ roots, roots], axis=1)
    if h == 2:
        foreign_noise = foreign.more_noise(rng, foreign_noise, f)
        abroad = np.linalg.solve(np.eye(f) - foreign.leading(foreign_noise, roots).mT, roots)
        at_home = multiplier[:, :1] @ (sums[..., h : h + f] + sums[..., h + f :]) @ abroad
        first = orthogonal_to(roots[:, 2], at_home[:, 0], abroad[:, 0])
        second = orthogonal_to(roots[:, 2], roots[:, 3], first)
        third = orthogonal_to(abroad[:, 2], first, second)
        common = common @ np.stack([first, second, third, orthogonal_to(first, second, third)], 2)
    common, kept = turned_to_signs(common, SIGNS[h][h:])
    impact = np.concatenate([np.pad(local[kept], [(0, 0), (0, f), (0, 0)]), common[kept]], axis=2)
    return impact, noise[kept], home_roots[kept], foreign_noise[kept], roots[kept]


def regression_form(series: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return series[LAGS:], np.hstack([series[1:-1], series[:-2], np.ones((len(series) - LAGS, 1))])


def posterior(series: np.ndarray) -> tuple[Regression, Regression]:
    """The home block given current foreign values, and the foreign block."""
    y, x = regression_form(series)
    (periods, n), k = y.shape, x.shape[1]
    h = n // 3
    free = [i for i in range(k) if i % n >= h or i == k - 1]
    sums = np.pad(np.tile(np.eye(n), LAGS), [(0, 0), (0, 1 + n - h)])
    summary = np.vstack([sums, np.eye(n - h, k + n - h, k)])
    home = Regression.of(y[:, :h], np.hstack([x, y[:, h:]]), summary, periods - k)
    return home, Regression.of(y[:, h:], x[:, free], sums[h:, free], periods - len(free) - h)


def admissible_draws(
    rng: np.random.Generator, home: Regression, foreign: Regression, draws: int, rounds: int = 10**6
) -> tuple[np.ndarray, np.ndarray]:
    """Coefficients and impacts; fewer than `draws` if the `rounds` of proposals run out."""
    h, found = len(home.scale_root), []
    while sum(len(part[0]) for part in found) < draws and len(found) < rounds:
        found.append(proposals(rng, home, foreign, draws + 50 if h == 1 else BATCH))
    impact, *parts = (np.concatenate(part)[:draws] for part in zip(*found, strict=True))
    n, k = 3 * h, 3 * h * LAGS + 1
    own, coefs = home.coefs(rng, *parts[:2]), np.zeros((len(impact), k, n))
    coefs[:, [i for i in range(k) if i % n >= h or i == k - 1], h:] = foreign.coefs(rng, *parts[2:])
    coefs[:, :, :h] = own[:, :k] + coefs[:, :, h:] @ own[:, k:]
    return coefs, impact


def propagated(coefs: np.ndarray, impact: np.ndarray, shocks: np.ndarray) -> np.ndarray:
    """By period, draw, variable and shock."""
    n = impact.shape[1]
    first, second = coefs[:, :n].mT.copy(), coefs[:, n : 2 * n].mT.copy()
    paths = np.zeros((len(shocks) + LAGS, *impact.shape))
    for t, now in enumerate(shocks):
        paths[t + 2] = first @ paths[t + 1] + second @ paths[t] + impact * now[:, None]
    return paths[LAGS:]


def bands(draws: np.ndarray) -> np.ndarray:
    """Over the second axis. Sorting is several times as fast as np.quantile."""
    ordered = np.moveaxis(draws, 1, -1).copy()
    ordered.sort()
    return ordered[..., np.rint(np.array([0.5, 0.16, 0.84]) * (draws.shape[1] - 1)).astype(int)]


def country(seed: int, series: np.ndarray, estimated: int, draws: int) -> list[np.ndarray]:
    """The bands of the five shares, the symmetric one last, and then those of the responses."""
    (y, x), h = regression_form(series), series.shape[1] // 3
    rng = np.random.default_rng(seed)
    coefs, impact = admissible_draws(rng, *posterior(series[:estimated]), draws)
    paths = propagated(coefs, impact, np.moveaxis(np.linalg.inv(impact) @ (y - x @ coefs).mT, 2, 0))
    size = np.abs(paths[:, :, 0])
    size /= (size @ np.ones(3 * h))[..., None]
    thirds = np.repeat(np.eye(3), h, axis=0)
    local, same_way = size @ thirds[:, 0], (size * (paths[:, :, 0] * paths[:, :, h] > 0)) @ thirds
    symmetric = same_way[..., 1] + same_way[..., 2]
    shares = local, same_way[..., 1], same_way[..., 2], 1 - local - symmetric, symmetric
    return [
        *map(bands, shares),
        bands(propagated(coefs, impact, np.eye(HORIZON + 1, 1)[..., None])),
    ]


def workers() -> Executor:
    """A process for each core, each with one thread."""
    return ProcessPoolExecutor(os.cpu_count(), get_context("spawn"), threadpool_limits, (1,))


def median_shares(pool: Executor, series: np.ndarray, estimated: int, draws: int) -> np.ndarray:
    """The symmetric share by country and period, from the first `estimated` periods' VARs."""
    jobs = [pool.submit(country, seed, own, estimated, draws) for seed, own in enumerate(series)]
    return np.stack([job.result()[4][:, 0] for job in jobs])
