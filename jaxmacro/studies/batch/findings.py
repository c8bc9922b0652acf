"""What a batch shows, in plain sentences."""

from collections.abc import Mapping

import pandas as pd


def findings(tables: Mapping[str, pd.DataFrame], study: str, noun: str) -> list[str]:
    status = tables["variants"]["status"]
    done, failed = (int((status == word).sum()) for word in ("done", "failed"))
    sentences = [
        f"{done:,} of {len(status):,} variants of {study} ran"
        + (f"; {failed:,} failed, for the reasons in the table variants." if failed else ".")
    ]
    if "spread" in tables:
        by_axis = tables["spread"].groupby("axis")[["spread", "size"]].mean()
        for axis, (spread, size) in by_axis.sort_values("spread", ascending=False).iterrows():
            share = f", or {spread / size:.0%} of its usual size" if size else ""
            sentences.append(
                f"As {axis} alone varies, {noun} ranges over {spread:.2g} on average{share}."
            )
    if "real_time" in tables:
        rows = tables["real_time"]
        rows = rows[rows["period"] < rows["period"].max()]
        revisions = rows["snr_weighted_final"] - rows["snr_weighted"]
        if len(revisions):
            largest = revisions.abs().idxmax()
            sentences.append(
                "Later data revised the weighted index's latest value by "
                f"{revisions.abs().mean():.2f} on average, and most for {rows['period'][largest]}: "
                f"by {revisions[largest]:+.2f}."
            )
    return sentences
