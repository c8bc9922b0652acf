"""Simulate the 5% critical values of the trace test with weakly exogenous I(1) variables.

The limit (Pesaran, Shin and Smith 2000) is the part of n independent Brownian increments that the
levels of those n, of k others and of a deterministic term explain. It is simulated in 400 and in
200 steps, and extrapolated in the step. Run: python data/gvar/build_critical_values.py
"""

from pathlib import Path

import numpy as np

MOST, STEPS, BATCHES, BATCH = 12, 400, 80, 500
TARGET = Path(__file__).parents[2] / "jaxmacro/gvar/trace_critical_values.txt"
HEADER = """5% critical values of the trace test, written by data/gvar/build_critical_values.py.
Rows: cases 2, 3 and 4, each with 1 to 12 common trends. Columns: 0 to 12 foreign variables."""


def statistics(increments: np.ndarray) -> np.ndarray:
    """By draw, case, number of trends and number of foreign variables."""
    draws, _, steps = increments.shape
    terms = np.broadcast_to([np.ones(steps), np.arange(steps)], (draws, 2, steps))
    levels = np.concatenate([terms, increments.cumsum(axis=2) - increments], axis=1)
    moments, cross = levels @ levels.mT, levels @ increments[:, :MOST].mT
    result = np.empty((draws, 3, MOST, MOST + 1))
    for trend in (False, True):
        rows = np.r_[0 : 1 + trend, 2 : 2 + 2 * MOST]
        factor = np.linalg.cholesky(moments[:, rows[:, None], rows])
        parts = (np.linalg.solve(factor, cross[:, rows]) ** 2).cumsum(axis=2)
        explained = parts.cumsum(axis=1)
        for n in range(MOST):
            nested = explained[:, 1 + trend + n :, n][:, : MOST + 1]
            result[:, 1 + trend, n] = nested - parts[:, :1, n]  # the free intercept is not tested
            if not trend:
                result[:, 0, n] = nested
    return result


def main() -> None:
    rng, fine, coarse = np.random.default_rng(0), [], []
    for _ in range(BATCHES):
        increments = rng.standard_normal((BATCH, 2 * MOST, STEPS))
        fine.append(statistics(increments))
        coarse.append(statistics((increments[..., ::2] + increments[..., 1::2]) / np.sqrt(2)))
    at_fine, at_coarse = (np.quantile(np.concatenate(s), 0.95, axis=0) for s in (fine, coarse))
    np.savetxt(TARGET, (2 * at_fine - at_coarse).reshape(-1, MOST + 1), "%5.1f", header=HEADER)


if __name__ == "__main__":
    main()
