"""A spike in the scale of all shocks at a known date, after Lenza and Primiceri (2022).

The scale is 1 before that date, s0, s1 and s2 in its first three periods, and then decays as
1 + (s2 - 1) rho^j. Each s is Pareto(1, 1) a priori, and rho is Beta with mode 0.8 and deviation
0.2. This prepares data for a VAR, so it runs once, on the host.
"""

import numpy as np
from jaxtyping import Bool, Float

from jaxmacro.var.layout import regression_form

_DECAY_PRIOR = 3.0357, 1.5089  # the Beta's two shapes
_LARGEST_SCALE = 1000.0


def spike(
    scales: Float[np.ndarray, " 3"], decay: float, since: np.ndarray
) -> Float[np.ndarray, " time"]:
    """The scale in each period, given the periods `since` the date."""
    peak = scales[since.clip(0, 2)]
    return np.where(since < 0, 1, 1 + (peak - 1) * decay ** (since - 2).clip(0))


def _log_evidence(x: np.ndarray, y: np.ndarray, weights: np.ndarray) -> float:
    """Of a regression with the diffuse prior, up to a constant."""
    k, n = x.shape[1], y.shape[1]
    sizes = np.log(np.abs(np.diag(np.linalg.qr(np.hstack([x, y]) * weights[:, None], mode="r"))))
    return n * (np.log(weights).sum() - sizes[:k].sum()) - (len(y) - k) * sizes[k:].sum()


def likeliest_spike(
    series: Float[np.ndarray, "time variable"],
    exogenous: Float[np.ndarray, "time exogenous"],
    since: np.ndarray,
    used: Bool[np.ndarray, " time"],
    *,
    lags: int,
) -> Float[np.ndarray, " time"]:
    """The scales at their posterior mode, with the coefficients and covariance integrated out.

    If the periods before the date cannot estimate the whole VAR, each variable's own
    autoregression stands in for it.
    """
    from scipy.optimize import minimize

    n, rows = series.shape[1], used[lags:]
    x, y = (np.asarray(part)[rows] for part in regression_form(series, exogenous, lags))  # type: ignore[arg-type]
    systems = [(x, y)]
    if (since[lags:][rows] < 0).sum() < x.shape[1] + 2 * n:
        common = range(n * lags, x.shape[1])
        systems = [(x[:, [*range(i, n * lags, n), *common]], y[:, [i]]) for i in range(n)]

    def loss(point: np.ndarray) -> float:
        weights = 1 / spike(np.exp(point[:3]), point[3], since[lags:][rows])
        prior = (np.array(_DECAY_PRIOR) - 1) @ np.log([point[3], 1 - point[3]]) - 2 * point[
            :3
        ].sum()
        return -prior - sum(_log_evidence(*system, weights) for system in systems)

    bounds = [(0, np.log(_LARGEST_SCALE))] * 3 + [(0.005, 0.995)]
    mode = minimize(loss, np.array([2.0, 2.0, 2.0, 0.8]), method="L-BFGS-B", bounds=bounds).x
    return spike(np.exp(mode[:3]), mode[3], since)
