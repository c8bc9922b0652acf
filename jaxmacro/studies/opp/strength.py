"""How strongly each surprise moves its instrument."""

import pandas as pd

from jaxmacro.lp.inference import WEAK_BELOW
from jaxmacro.studies.opp.names import UNION


def strength_table(first_stage: pd.DataFrame) -> pd.DataFrame:
    """Each member's first stage on impact and at its weakest; for the union, their medians."""
    members = first_stage.groupby(["country", "instrument"], sort=False).agg(
        coefficient=("coefficient", "first"),
        f_on_impact=("f_statistic", "first"),
        f_statistic=("f_statistic", "min"),
    )
    union = members.groupby("instrument", sort=False).median()
    others = members.drop(UNION, level="country", errors="ignore")
    table = pd.concat([pd.concat({UNION: union}, names=["country"]), others]).reset_index()
    return table.assign(weak=table["f_statistic"] < WEAK_BELOW)
