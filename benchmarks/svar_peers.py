"""Time other Python packages on one sign-restricted shock. svar.py runs this in their environment.

It prints, as JSON, the admissible draws per second of each package that is installed.
"""

import json
import sys
import time
from collections.abc import Callable
from importlib.metadata import version
from importlib.util import find_spec

import numpy as np

SIGNS = [0, -1, -1, 1, 0]


def puremacro(series: np.ndarray) -> Callable[[], int]:
    """Rotations of the least-squares estimate, with responses and their bands."""
    from puremacro.var.identify.sign import sign_restriction_svar

    options = {"p": 2, "horizon": 20, "restrictions": {0: SIGNS}, "n_draws": 100_000}
    return lambda: sign_restriction_svar(series, **options).n_accepted


def impulso(series: np.ndarray) -> Callable[[], int]:
    """Its identification step alone, without estimation or responses."""
    from impulso import SignRestriction

    x = np.column_stack([series[1:-1], series[:-2], np.ones(len(series) - 2)])
    errors = series[2:] - x @ np.linalg.lstsq(x, series[2:])[0]
    roots = np.tile(np.linalg.cholesky(np.cov(errors.T)), (1, 1000, 1, 1))
    signs = {str(i): {"shock": "+" if s > 0 else "-"} for i, s in enumerate(SIGNS) if s}
    scheme = SignRestriction(restrictions=signs, random_seed=0)
    return lambda: scheme.identify(roots, [str(i) for i in range(len(SIGNS))]).shape[1]


def main() -> None:
    series, rates = np.load(sys.argv[1]), {}
    for peer in (puremacro, impulso):
        if find_spec(peer.__name__):
            run = peer(series)
            run()
            started = time.perf_counter()
            draws = run()
            rates[f"{peer.__name__} {version(peer.__name__)}"] = draws / (
                time.perf_counter() - started
            )
    print(json.dumps(rates))


if __name__ == "__main__":
    main()
