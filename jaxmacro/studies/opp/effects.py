"""The effects of the instruments, in the form that the test takes from any source."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from jaxtyping import Float

FREQUENCIES = {"quarterly": "Q", "monthly": "M"}


class Effects(NamedTuple):
    """Quarterly responses to one percentage point of each instrument."""

    source: str
    """surprises, svar, or given."""
    instruments: list[str]
    estimate: Float[np.ndarray, "c m h k"]
    draws: Float[np.ndarray, "c m h k draws"]
    tables: dict[str, pd.DataFrame]
    settings: dict[str, Any]
    reduced_form: tuple[np.ndarray, np.ndarray] | None = None
    """The effects of the surprises, and a root of their joint covariance."""
    rivals: Float[np.ndarray, "rival c m h k"] | None = None
    """Other estimates, with which a direction must agree. Zeros hold an instrument still."""
    simulated: bool = False


def quarterly_means(values: np.ndarray, steps: int) -> np.ndarray:
    """Responses by quarter from those in `steps` periods a quarter, on the last axis."""
    whole = values[..., : values.shape[-1] // steps * steps]
    return whole.reshape(*values.shape[:-1], -1, steps).mean(-1) if steps > 1 else values


def year_on_year(level: np.ndarray, per_year: int) -> np.ndarray:
    """The response of the year-on-year rate from that of the log level, on the last axis."""
    rate = level.copy()
    rate[..., per_year:] -= level[..., :-per_year]
    return rate
