"""How far a study's variants differ."""

import pandas as pd

from jaxmacro.studies.common.registry import Comparison


def spread_table(combined: pd.DataFrame, axes: list[str], compared: Comparison) -> pd.DataFrame:
    """For each axis and line, the range of the main value as that axis alone varies.

    `spread` is its mean over the line's points and the other axes, and `size` the mean absolute
    value there.
    """
    value, series, parts = compared.values[0], list(compared.series), []
    for axis in axes:
        held = [*series, compared.along, *(other for other in axes if other != axis)]
        points = combined.assign(size=combined[value].abs()).groupby(held, sort=False)
        ranges = pd.DataFrame(
            {"spread": points[value].max() - points[value].min(), "size": points["size"].mean()}
        )
        shared = ranges[points.size() > 1].reset_index().assign(axis=axis)
        parts.append(shared.groupby(["axis", *series], sort=False)[["spread", "size"]].mean())
    return pd.concat(parts).reset_index()


def real_time_table(combined: pd.DataFrame, axes: list[str]) -> pd.DataFrame:
    """Each window's last value of the index, beside what the longest window says of that period."""
    others = [axis for axis in axes if axis != "end"]
    rows = combined.assign(last=combined.groupby("variant")["period"].transform("max"))
    longest = rows.groupby(others)["last"].transform("max") if others else rows["last"].max()
    columns = [*others, "period", "snr", "snr_weighted"]
    first = rows.loc[rows["period"] == rows["last"], columns]
    final = rows.loc[rows["last"] == longest, columns]
    return first.merge(final, on=[*others, "period"], suffixes=("", "_final"))
