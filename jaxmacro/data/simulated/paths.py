"""The calendar and the dynamics that the simulated quarterly economies share."""

import numpy as np
import pandas as pd

QUARTERS = pd.period_range("1995Q1", "2019Q4", freq="Q", name="period")
YEARS = QUARTERS.asfreq("Y").unique()


def autoregression(innovations: np.ndarray, persistence: np.ndarray | float) -> np.ndarray:
    path = innovations.copy()
    for quarter in range(1, len(path)):
        path[quarter] += persistence * path[quarter - 1]
    return path
