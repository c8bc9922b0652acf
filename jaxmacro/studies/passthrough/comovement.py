"""Whether the factor stands for the union's inflation, as reading its parts takes for granted."""

import numpy as np
import pandas as pd

from jaxmacro.data.countries import country_name
from jaxmacro.factor.model import FactorState
from jaxmacro.studies.passthrough.components import Inflation

ALL_DATA = "all data"
LARGE_MEMBERS = ("DE", "FR", "IT", "ES", "NL")
_FEWEST_QUARTERS = 4  # with the other sign; fewer are the noise of a loading near zero


def union_correlation(
    component: Inflation, draws: FactorState, choice: str = ALL_DATA
) -> pd.DataFrame:
    """Of the factor's median with the euro area's own rate. No row without two years of both."""
    factor = pd.Series(np.median(draws.factor, axis=(0, 1)), component.rates.index)
    observed = factor[component.rates.notna().any(axis=1)]
    value = observed.corr(component.union, min_periods=8) if len(component.union) else np.nan
    row = {"component": [component.name], "choice": choice, "correlation": value}
    return pd.DataFrame(row).dropna()


def loading_warnings(country_part: pd.DataFrame) -> list[str]:
    """For the components in which a large member's median loading changes sign."""
    large = country_part[country_part["country"].isin(LARGE_MEMBERS)]
    signs = np.sign(large["median"]).groupby([large["component"], large["country"]])
    rarer = (signs.transform("size") - signs.transform("sum").abs()) / 2
    negative = large[(rarer >= _FEWEST_QUARTERS) & (large["median"] < 0)]
    cases = [
        f"for {name} inflation in {', '.join(map(country_name, rows['country'].unique()))} "
        f"(negative at times from {rows['period'].min()} to {rows['period'].max()})"
        for name, rows in negative.groupby("component", sort=False)
    ]
    text = (
        f"Large members' loadings change sign: {'; '.join(cases)}. The factor may then follow "
        "other countries and not the union, and a rise in comovement or in the effect may only be "
        "the factor changing its meaning. Compare a later --start, or other --countries."
    )
    return [text] if cases else []
