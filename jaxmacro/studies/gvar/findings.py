"""The findings of both studies, in plain sentences."""

import pandas as pd

from jaxmacro.data.countries import country_name
from jaxmacro.errors import listing
from jaxmacro.studies.spillovers import paper

Tables = dict[str, pd.DataFrame]


def on_model(tables: Tables) -> list[str]:
    roots, counts = tables["roots"], tables["replications"].iloc[0]
    largest = roots.loc[~roots["common_trend"], "modulus"].to_numpy().max(initial=0)
    countries = (tables["specification"]["kind"] == "country").sum()
    lowered = ""
    if "stabilisation" in tables:
        units = tables["stabilisation"]["country"].unique()
        lowered = f", after lowering the rank of {listing(units)}"
    signs = (
        f" and {counts['no_rotation']:,} met the signs with no rotation"
        if "median_admissible" in counts
        else ""
    )
    sentences = [
        f"The model of {countries} countries {'is stable' if largest <= 1 else 'was solved'}: "
        f"beside {roots['common_trend'].sum()} unit roots, its largest root is "
        f"{largest:.3f}{lowered}. Of {counts['tried']:,} replications, {counts['unstable']:,} "
        f"were unstable{signs}; the other {counts['kept']:,} give the bands."
    ]
    if "weak_exogeneity" in tables:
        rejected = tables["weak_exogeneity"]["reject"]
        sentences.append(
            f"Weak exogeneity is rejected at 5% for {rejected.sum()} of {len(rejected)} foreign "
            f"variables ({rejected.mean():.0%})."
        )
    return sentences


def on_largest_responses(tables: Tables, variable: str, most: int = 4) -> list[str]:
    rows, sentences = tables["irf"][tables["irf"]["variable"] == variable], []
    for shock, own in list(rows.groupby("shock", sort=False))[:most]:
        peaks = own.loc[own["median"].abs().groupby(own["country"]).idxmax()]
        peaks = peaks.sort_values("median", key=abs, ascending=False).head(3)
        texts = [
            f"{country_name(p.country)} ({p.median:+.3g} at horizon {p.horizon})"
            for p in peaks.itertuples()
        ]
        sentences.append(f"The shock {shock} moves {variable} most in {listing(texts)}.")
    return sentences


def _effect(rows: pd.DataFrame, variable: str, horizon: int) -> str:
    row = rows[(rows["variable"] == variable) & (rows["horizon"] == horizon)].iloc[0]
    return f"{row['median']:+z.2f}% (68% band {row['lower']:+z.2f} to {row['upper']:+z.2f})"


def on_spillovers(tables: Tables, horizon: int) -> list[str]:
    regions, soon = tables["region_irf"].query("shock == 'policy'"), min(horizon, 4)
    euro, east = (regions[regions["region"] == name] for name in list(paper.REGIONS)[:2])
    ratios = (
        tables["indirect"].query("variable == 'gdp' and effect == 'ratio'").set_index("country")
    )
    baltic = ratios.index.isin(paper.BALTICS)
    links = (
        tables["links"]
        .query("variable == 'gdp'")
        .groupby(["reporter", "partner"])["contribution"]
        .sum()
    )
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
