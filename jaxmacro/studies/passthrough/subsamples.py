"""The factor models again, without the disinflation of the members that joined late.

In the 1990s that can become the factor, and its end then looks like a rise in pass-through.
Left-out values count as missing, so these models share the main ones' shock and compiled code.
"""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from jaxmacro.factor.model import FactorModel
from jaxmacro.studies.passthrough import sensitivity
from jaxmacro.studies.passthrough.chains import Chains, diagnostics
from jaxmacro.studies.passthrough.comovement import union_correlation
from jaxmacro.studies.passthrough.components import MINIMUM_QUARTERS, Inflation
from jaxmacro.studies.passthrough.variants import Rows

HIGH_INFLATION = ("BG", "EE", "LT", "LV", "SI", "SK")
LATER_START = pd.Period("2002Q1")
WITHOUT, LATER = "the high-inflation members of the 1990s left out", "data from 2002"
"""Both read after "with"."""


def subsamples(component: Inflation, split: pd.Period) -> dict[str, Inflation]:
    """Those that leave something out, and enough in."""
    rates, found = component.rates, {}
    high = rates.columns.intersection(HIGH_INFLATION)
    if rates.loc[:"1999Q4", high].notna().any(axis=None):
        found[WITHOUT] = rates.drop(columns=high)
    if rates.loc[: LATER_START - 1].notna().any(axis=None) and split >= LATER_START + 8:
        found[LATER] = rates.loc[LATER_START:].dropna(axis=1, thresh=MINIMUM_QUARTERS)
    return {
        label: component._replace(rates=part.reindex_like(rates))
        for label, part in found.items()
        if (part.count(axis=1) > 1).any()
    }


def subsample_tables(
    inflation: Mapping[str, Inflation],
    models_of: Callable[[Inflation], list[FactorModel]],
    runs: Chains,
    split: pd.Period,
) -> Rows:
    cases = {
        f"{name} with {label}": (label, own)
        for name, component in inflation.items()
        for label, own in subsamples(component, split).items()
    }
    models = {name: models_of(own) for name, (_, own) in cases.items()}
    changes, fits, checks = [], [], []
    for name, draws in runs.run("subsamples", models).items() if cases else ():
        label, own = cases[name]
        means = sensitivity.factor_means(own, draws, split)
        changes.append(sensitivity.overall_change(own, means).assign(choice=label))
        fits.append(union_correlation(own, draws, label))
        if means:
            overall = np.moveaxis(means["sensitivity"][sensitivity.ALL_COUNTRIES], 0, -1)
            checks += diagnostics(name, {"sensitivity": (overall, [["before", "after"]])})
    return {"change_checks": changes, "union_correlation": fits, "diagnostics": checks}
