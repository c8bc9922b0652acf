"""A simulated currency union, driven by demand and supply shocks: local, union-wide and global.

Supply shocks move output for good. Demand shocks open a gap that closes, and prices follow it.
"""

import numpy as np
import pandas as pd

from jaxmacro.data.countries import EURO_AREA_19, REST_OF_WORLD
from jaxmacro.data.simulated.paths import QUARTERS, YEARS, autoregression

_GAP_PERSISTENCE = 0.5


def _levels(log_percent: np.ndarray, columns: tuple[str, ...], base: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame(base * np.exp(log_percent / 100), QUARTERS, list(columns))


def oca_tables(seed: int = 0) -> dict[str, pd.DataFrame]:
    """Quarterly `gdp`, `gdp_world`, `hicp` and `oil`, and annual `hicp_weights`."""
    rng, members = np.random.default_rng(seed), len(EURO_AREA_19)
    shocks = [rng.standard_normal((len(QUARTERS), n)) for n in (members, 1, 1) * 2]
    local_gap, union_gap, world_gap = (autoregression(own, _GAP_PERSISTENCE) for own in shocks[:3])
    local_supply, union_supply, oil_supply = shocks[3:]
    exposure, size = rng.uniform(0.7, 1.3, members), rng.uniform(2e4, 2e5, members)
    own = rng.uniform(0.15, 0.6, members)
    gap = own * local_gap + exposure * (0.3 * union_gap + 0.3 * world_gap)
    supply = own * local_supply + exposure * (0.25 * union_supply + 0.15 * oil_supply)
    world = 0.5 * world_gap + np.cumsum(0.7 + 0.2 * oil_supply, axis=0)
    world_size = rng.uniform(1e5, 1e6, len(REST_OF_WORLD))
    return {
        "gdp": _levels(gap + np.cumsum(0.4 + supply, axis=0), EURO_AREA_19, size),
        "gdp_world": _levels(world, REST_OF_WORLD, world_size),
        "hicp": _levels(np.cumsum(0.5 + 0.5 * (gap - supply), axis=0), EURO_AREA_19, np.array(70)),
        "oil": _levels(np.cumsum(5 * world_gap - 7 * oil_supply, axis=0), ("price",), np.array(30)),
        "hicp_weights": pd.DataFrame([size / size.sum()] * len(YEARS), YEARS, list(EURO_AREA_19)),
    }
