"""What a structural VAR found, in plain sentences, and what casts doubt on it."""

from collections.abc import Mapping

import pandas as pd

from jaxmacro.errors import listing
from jaxmacro.var.restrictions import LONG_RUN, Scheme, indistinct_shocks
from jaxmacro.var.search import Admissible
from jaxmacro.var.stability import explosive

_STABILITY_SAMPLE, _TOLERATED_EXPLOSIVE = 200, 0.05


def _on_response(rows: pd.DataFrame, variable: str) -> str:
    peak = rows.loc[rows["median"].abs().idxmax()]
    when = f"at horizon {peak['horizon']}" if peak["horizon"] else "on impact"
    return (
        f"Its largest effect on {variable} is {peak['median']:+.3g} {when} "
        f"(68% band {peak['lower']:+.3g} to {peak['upper']:+.3g})."
    )


def findings(tables: Mapping[str, pd.DataFrame], scheme: Scheme) -> list[str]:
    """For each identified shock, the variable of which it explains most."""
    indistinct = dict.fromkeys(name for pair in indistinct_shocks(scheme) for name in pair)
    shares, responses = tables["variance_shares"], tables["irf"]
    horizon, countries = shares["horizon"].max(), shares["country"].nunique()
    sentences = []
    for shock, rows in shares[shares["horizon"] == horizon].groupby("shock", sort=False):
        if shock in indistinct:
            continue
        by_variable = rows.groupby("variable")["mean"].mean()
        variable = by_variable.idxmax()
        sentence = (
            f"The shock '{shock}' matters most for {variable}: it explains {by_variable.max():.0%} "
            f"of its forecast error variance at horizon {horizon}"
        )
        if countries == 1:
            own = responses[(responses["shock"] == shock) & (responses["variable"] == variable)]
            sentences.append(f"{sentence}. {_on_response(own, variable)}")
        else:
            share = rows[rows["variable"] == variable].set_index("country")["mean"]
            sentences.append(
                f"{sentence} on average, from {share.min():.0%} in {share.idxmin()} to "
                f"{share.max():.0%} in {share.idxmax()}."
            )
    if indistinct:
        names = listing(f"'{name}'" for name in indistinct)
        sentences.append(f"The shocks {names} are not identified, so there is no finding on them.")
    return sentences


def stability_warnings(searches: Mapping[str, Admissible], scheme: Scheme, lags: int) -> list[str]:
    """Long-run restrictions mean nothing in a draw that has no long run."""
    if all(item.horizon != LONG_RUN for item in scheme.restrictions):
        return []
    shares = {c: explosive(s.coefs[:_STABILITY_SAMPLE], lags).mean() for c, s in searches.items()}
    doubtful = [f"{c} ({share:.0%})" for c, share in shares.items() if share > _TOLERATED_EXPLOSIVE]
    if not doubtful:
        return []
    return [
        f"Many draws are explosive for {listing(doubtful, most=20)}, and have no long run to "
        "restrict. Put trending variables in growth rates."
    ]
