"""Sign restrictions on impact in vectorised NumPy, with the same shortcuts as jaxmacro.

It flips and reorders columns, and draws coefficients only for the proposals that it keeps.
"""

import numpy as np

BATCH = 4096


def _covariance_roots(rng: np.random.Generator, scale_root: np.ndarray, dof: int) -> np.ndarray:
    """Roots of inverse Wishart draws, by Bartlett's decomposition."""
    n = len(scale_root)
    bartlett = np.zeros((BATCH, n, n))
    bartlett[:, *np.triu_indices(n, 1)] = rng.standard_normal((BATCH, n * (n - 1) // 2))
    bartlett[:, range(n), range(n)] = np.sqrt(rng.chisquare(dof - np.arange(n), (BATCH, n)))
    return scale_root @ np.linalg.inv(bartlett)


def admissible_draws(
    rng: np.random.Generator, x: np.ndarray, y: np.ndarray, signs: np.ndarray, draws: int
) -> tuple[np.ndarray, np.ndarray]:
    """Coefficients and impacts. `signs` is variable by shock, and no column may fit two shocks."""
    n, precision_root = y.shape[1], np.linalg.cholesky(np.linalg.inv(x.T @ x))
    ols = np.linalg.lstsq(x, y)[0]
    scale_root = np.linalg.cholesky((y - x @ ols).T @ (y - x @ ols))
    kept, found = [], 0
    while found < draws:
        roots = _covariance_roots(rng, scale_root, len(y) - x.shape[1])
        impact = roots @ np.linalg.qr(rng.standard_normal((BATCH, n, n)))[0]
        agreement = np.sign(impact).mT @ signs  # column by shock
        fits = np.abs(agreement) == np.abs(signs).sum(axis=0)
        good = fits.any(axis=1).all(axis=1)
        kept.append(impact[good] @ (fits[good] * np.sign(agreement[good])))
        found += good.sum()
    impact = np.concatenate(kept)[:draws]
    return ols + precision_root @ rng.standard_normal((draws, *ols.shape)) @ impact.mT, impact
