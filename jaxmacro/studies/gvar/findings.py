"""The findings on any global VAR, in plain sentences."""

import pandas as pd

from jaxmacro.data.countries import country_name
from jaxmacro.errors import listing

Tables = dict[str, pd.DataFrame]


def on_model(tables: Tables) -> list[str]:
    roots, counts = tables["roots"], tables["replications"].iloc[0]
    largest = roots.loc[~roots["common_trend"], "modulus"].to_numpy().max(initial=0)
    countries = (tables["specification"]["kind"] == "country").sum()
    lowered = signs = ""
    if "stabilisation" in tables:
        units = tables["stabilisation"]["country"].unique()
        lowered = f", after lowering the rank of {listing(units)}"
    if "median_admissible" in counts:
        signs = f" and {counts['no_rotation']:,} met the signs with no rotation"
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
