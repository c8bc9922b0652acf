"""Rebuild simulated_economy.csv: a seeded VAR whose shocks have the signs of the example."""

from pathlib import Path

import numpy as np
import pandas as pd

# Rows: output growth, inflation, interest rate. Columns of IMPACT: demand, supply, policy.
IMPACT = np.array([[0.45, 0.35, -0.2], [0.15, -0.2, -0.08], [0.15, -0.05, 0.25]])
PERSISTENCE = np.array([[0.4, 0.0, -0.15], [0.08, 0.6, -0.03], [0.1, 0.15, 0.85]])
MEAN, OIL_EFFECT = np.array([0.4, 0.5, 2.5]), np.array([-0.005, 0.008, 0.0])


def main() -> None:
    rng, periods = np.random.default_rng(0), pd.period_range("1990Q1", "2019Q4", freq="Q")
    oil, gaps = 10 * rng.standard_normal(len(periods)), np.zeros((len(periods), 3))
    for t in range(1, len(periods)):
        gaps[t] = PERSISTENCE @ gaps[t - 1] + OIL_EFFECT * oil[t] + IMPACT @ rng.standard_normal(3)
    growth, inflation, rate = (gaps + MEAN).T
    indices = {"gdp": growth, "prices": inflation, "oil": oil}
    table = pd.DataFrame({k: 100 * np.exp(v.cumsum() / 100) for k, v in indices.items()}, periods)
    table = table.assign(rate=rate).rename_axis("period").round(3)
    table.to_csv(Path(__file__).with_name("simulated_economy.csv"))


if __name__ == "__main__":
    main()
