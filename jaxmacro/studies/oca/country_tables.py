"""The countries' shares and responses, and their group averages, as tables."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from jaxmacro.errors import InputError, listing
from jaxmacro.oca.blocks import HORIZON, Country
from jaxmacro.oca.decomposition import SHARES
from jaxmacro.studies.common.summaries import band_table
from jaxmacro.studies.common.validate import country_list
from jaxmacro.var.restrictions import Scheme

GROUPS = {
    "GIPS": ("GR", "IT", "PT", "ES"),
    "Non-stressed": ("BE", "DE", "FR", "NL", "AT", "FI"),
    "New members": ("EE", "LV", "LT", "SI", "SK"),
}


def country_groups(
    groups: Mapping[str, Sequence[str]] | None, countries: list[str]
) -> dict[str, list[str]]:
    """The user's groups; or the paper's, cut to these countries, with the rest as 'Other'."""
    if groups is None:
        grouped = {code for codes in GROUPS.values() for code in codes}
        papers = GROUPS | {"Other": tuple(code for code in countries if code not in grouped)}
        present = {name: [c for c in codes if c in countries] for name, codes in papers.items()}
        return {name: codes for name, codes in present.items() if codes}
    if not groups:
        raise InputError("groups is empty. Name a group, or leave it out for the paper's groups.")
    chosen = {str(name): country_list(codes, f"Group '{name}'") for name, codes in groups.items()}
    for name, codes in chosen.items():
        if absent := [code for code in codes if code not in countries]:
            raise InputError(f"Group '{name}' has {listing(absent)}. Add it to the countries.")
    return chosen


def country_tables(
    summaries: Mapping[str, Country],
    periods: pd.PeriodIndex,
    scheme: Scheme,
    groups: Mapping[str, list[str]],
) -> dict[str, pd.DataFrame]:
    countries = list(summaries)
    shares = band_table(
        {"country": countries, "share": SHARES, "period": periods},
        np.moveaxis(np.array([summary.shares for summary in summaries.values()]), 2, 0),
    )
    responses = np.stack([summary.responses for summary in summaries.values()], axis=1)
    labels = {"country": countries, "variable": scheme.variables, "shock": scheme.shocks}
    medians = {country: summary.shares[-1][0] for country, summary in summaries.items()}
    by_group = {
        name: shares[shares["country"].isin(codes)].groupby(["share", "period"])["median"].mean()
        for name, codes in groups.items()
    }
    return {
        "symmetric_share": pd.DataFrame({"period": periods, **medians}),
        "shares": shares,
        "groups": pd.concat(by_group, names=["group"]).reset_index(name="value"),
        "irf": band_table(labels | {"horizon": range(HORIZON + 1)}, np.moveaxis(responses, 2, -1)),
    }
