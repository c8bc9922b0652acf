"""The findings on the policy shock, in plain sentences."""

import pandas as pd

from jaxmacro.data.countries import country_name
from jaxmacro.errors import listing
from jaxmacro.studies.gvar.findings import Tables
from jaxmacro.studies.spillovers import paper


def _effect(rows: pd.DataFrame, variable: str, horizon: int) -> str:
    row = rows[(rows["variable"] == variable) & (rows["horizon"] == horizon)].iloc[0]
    return f"{row['median']:+z.2f}% (68% band {row['lower']:+z.2f} to {row['upper']:+z.2f})"


def on_spillovers(tables: Tables, horizon: int) -> list[str]:
    regions, soon = tables["region_irf"].query("shock == 'policy'"), min(horizon, 4)
    euro, east = (regions[regions["region"] == name] for name in list(paper.REGIONS)[:2])
    ratios = tables["indirect"].query("variable == 'gdp' and effect == 'ratio'")
    baltic = ratios["country"].isin(paper.BALTICS)
    on_output = tables["links"].query("variable == 'gdp'")
    links = on_output.groupby(["reporter", "partner"])["contribution"].sum()
    leading = [f"{country_name(a)} on {country_name(b)}" for a, b in links.abs().nlargest(3).index]
    return [
        f"{soon} quarters after a rise of 25 basis points in the euro area's shadow rate, its "
        f"output has moved by {_effect(euro, 'gdp', soon)} and its prices by "
        f"{_effect(euro, 'prices', soon)}.",
        "In central, eastern and southeastern Europe output has moved by "
        f"{_effect(east, 'gdp', soon)} and prices by {_effect(east, 'prices', soon)}.",
        f"After {horizon} quarters, third countries carry {ratios['median'][baltic].mean():.0%} "
        "of the effect on output in the Baltic states, and "
        f"{ratios['median'][~baltic].mean():.0%} in the rest of the region (means of the "
        "countries' medians).",
        f"The weights that matter most for the region's output are those of {listing(leading)}.",
    ]
