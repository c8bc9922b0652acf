"""A sample drawn from the model itself, at the published estimates."""

import numpy as np
import pandas as pd

from jaxmacro.data.transforms import common_sample
from jaxmacro.dsge import eurozone
from jaxmacro.studies.common.validate import PeriodLike
from jaxmacro.studies.regimes.economy import Economy, matching_for, require_length

QUARTERS = pd.period_range("2003Q2", "2019Q4", freq="Q", name="period")
_SHOCK_SIZES = {"is": 0.4, "pp": 0.6, "yf": 0.03, "g": 0.5, "rp": 0.02, "tau": 0.3}
_POLICY_SHOCK_SIZE = 0.1


def simulated_series(
    start: PeriodLike | None, end: PeriodLike | None, with_debt: bool, seed: int = 0
) -> pd.DataFrame:
    """The observed series and the real exchange rates, as deviations from trend."""
    matching = matching_for("output", with_debt)
    model, names = matching.model, [*matching.observed, "rxr_N", "rxr_S"]
    solution = Economy.of(pd.DataFrame(1.0, QUARTERS, names)).at(eurozone.PUBLISHED).solution
    sizes = [_SHOCK_SIZES.get(name.split("_")[1], _POLICY_SHOCK_SIZE) for name in model.shocks]
    shocks = np.random.default_rng(seed).normal(0, sizes, (len(QUARTERS), len(sizes)))
    shocks *= np.isin(model.shocks, list(matching.shocks or ()))
    states = [np.zeros(len(model.variables))]
    for shock in shocks:
        states.append(np.asarray(solution.transition @ states[-1] + solution.impact @ shock))
    levels = pd.DataFrame(states, QUARTERS.insert(0, QUARTERS[0] - 1), list(model.variables))
    (sample,) = common_sample(
        {"The simulated economy": levels[names]}, start=start, end=end
    ).values()
    require_length(sample)
    return sample.iloc[1:]
