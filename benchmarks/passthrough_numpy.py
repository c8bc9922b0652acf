"""The paper's six-step sampler for TVP-DFX in vectorised NumPy, as the benchmark's baseline.

All chains and countries are one batch, with time on the last axis. Paths are drawn in precision
form, either by one LAPACK call on all of them joined, or by a NumPy loop over time.
"""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.linalg import cho_solve_banded, cholesky_banded, lapack

from jaxmacro.factor.model import FREE_FACTOR_VARIANCE, FactorModel, FactorState

Draw = Callable[[Sequence[np.ndarray], np.ndarray, np.ndarray], np.ndarray]
"""From the precision's diagonal and subdiagonals (ending in zeros), the score and the noise."""


def draw_by_lapack(bands: Sequence[np.ndarray], score: np.ndarray, noise: np.ndarray) -> np.ndarray:
    """Solve K x = score + L noise, where K = L L'."""
    noise = noise.ravel()
    if len(bands) == 2:
        pivots, below, _ = lapack.dpttrf(bands[0].ravel(), bands[1].ravel()[:-1], True, True)
        noise *= np.sqrt(pivots)
        noise[1:] += below * noise[:-1]
        noise += score.ravel()
        return lapack.dpttrs(pivots, below, noise, True)[0].reshape(score.shape)
    root = cholesky_banded([band.ravel() for band in bands], lower=True, check_finite=False)
    right = score.ravel() + root[0] * noise
    for k in range(1, len(root)):
        right[k:] += (root[k] * noise)[:-k]
    return cho_solve_banded((root, True), right, check_finite=False).reshape(score.shape)


def draw_by_loop(bands: Sequence[np.ndarray], score: np.ndarray, noise: np.ndarray) -> np.ndarray:
    """The same by a banded Cholesky factorisation, with each step vectorised over the batch."""
    root, path = (
        [np.moveaxis(band, -1, 0).copy() for band in bands],
        np.moveaxis(score, -1, 0).copy(),
    )
    reach = [range(1, min(len(root), len(path) - t)) for t in range(len(path))]
    for t, later in enumerate(reach):
        root[0][t] = pivot = np.sqrt(root[0][t])
        path[t] /= pivot
        for k in later:
            root[k][t] /= pivot
            path[t + k] -= root[k][t] * path[t]
            for j in range(1, k + 1):
                root[k - j][t + j] -= root[k][t] * root[j][t]
    path += np.moveaxis(noise, -1, 0)
    for t in reversed(range(len(path))):
        for k in reach[t]:
            path[t] -= root[k][t] * path[t + k]
        path[t] /= root[0][t]
    return np.moveaxis(path, 0, -1)


def _led(path: np.ndarray) -> np.ndarray:
    return np.concatenate([path[..., 1:], np.zeros_like(path[..., :1])], axis=-1)


def _squares(values: np.ndarray) -> np.ndarray:
    return np.einsum("...t,...t->...", values, values)


def sample(
    models: Sequence[FactorModel], *, sweeps: int, thin: int, draw: Draw = draw_by_lapack
) -> FactorState:
    """Every `thin`-th sweep of the second half of one chain for each model."""
    rng = np.random.Generator(np.random.SFC64(0))
    y, seen = (np.array([model[field].T for model in models]) for field in (0, 1))
    linked, shock = np.array([(model.linked, model.shocks[0]) for model in models]).swapaxes(0, 1)
    scale, dof = np.array([model.prior for model in models]).T[..., None]
    chains, n, periods = y.shape
    counts, shock = seen.sum(-1), shock * linked
    own_precision = linked + (1 - linked) / FREE_FACTOR_VARIANCE
    first, not_last = np.arange(periods) == 0, 1.0 * (np.arange(periods) < periods - 1)
    neighbours = not_last + ~first

    loadings, coefficients = np.full(y.shape, 0.5), np.zeros((chains, 2, periods))
    noise, drift, pi = (
        np.full((chains, n), 0.5),
        np.full((chains, n), 0.01),
        np.full((chains, 2), 0.01),
    )
    kept = []
    for sweep in range(sweeps):
        weight = seen * (1 / noise)[..., None]
        weighted, slope, push = (
            weight * loadings,
            linked * coefficients[:, 0],
            shock * coefficients[:, 1],
        )
        diagonal = np.einsum("cit,cit->ct", weighted, loadings) + own_precision + _led(slope**2)
        score = np.einsum("cit,cit->ct", weighted, y) + push - _led(slope * push)
        factor = draw([diagonal, -_led(slope)], score, rng.standard_normal(score.shape))

        weight *= factor[:, None]
        step = 1 / drift[..., None]
        diagonal = weight * factor[:, None] + step * neighbours
        diagonal[..., 0] += 1
        loadings = draw([diagonal, -step * not_last], weight * y, rng.standard_normal(y.shape))
        drift = (scale + _squares(np.diff(loadings))) / rng.chisquare(
            dof + periods - 1, drift.shape
        )
        errors = y - seen * loadings * factor[:, None]
        noise = (scale + _squares(errors)) / rng.chisquare(dof + counts)

        # Persistence and sensitivity take turns along the last axis.
        x, step = np.stack([linked * np.roll(factor, 1, -1), shock], -1), 1 / pi[:, None]
        diagonal = x**2 + step * neighbours[:, None] + first[:, None]
        parts = (
            diagonal,
            x[..., :1] * x[..., 1:] * [1, 0],
            -step * not_last[:, None],
            x * factor[..., None],
        )
        *bands, score = (part.reshape(chains, -1) for part in parts)
        coefficients = draw(bands, score, rng.standard_normal(score.shape)).reshape(x.shape).mT
        pi = (scale + _squares(np.diff(coefficients))) / rng.chisquare(dof + periods - 1, pi.shape)

        if sweep >= sweeps // 2 and sweep % thin == 0:
            sign = np.sign(np.einsum("cit,cit->c", loadings, seen))[:, None]
            paths = sign * factor, sign[..., None] * loadings.mT, coefficients[:, 0]
            kept.append((*paths, sign * coefficients[:, 1], noise, drift, pi))
    return FactorState(*(np.stack(part, axis=1) for part in zip(*kept, strict=True)))
