"""How much of each quarter's move in the exchange rate its own shock made, by two measures."""

import pandas as pd

from jaxmacro.studies.passthrough.schemes import BASELINE_SIGNS, EXCHANGE_RATE

RECENT_QUARTERS = 24
MEASURES = {
    "of_change": "the net change",
    "of_contributions": "the five shocks' absolute contributions",
}


def movement_shares(parts: pd.DataFrame) -> pd.DataFrame:
    """From contributions by period and source. A share of nothing is NaN.

    Contributions of 3, 1, -2, 1 and 1 give the first 3/4 `of_change` and 3/8 `of_contributions`.
    The former is negative where the shock leant against the move, and above one where others did.
    """
    change, sizes = parts.sum(axis=1), parts[list(BASELINE_SIGNS)].abs()
    columns = {
        "of_change": parts[EXCHANGE_RATE] / change.where(change.abs() > 1e-9),
        "of_contributions": sizes[EXCHANGE_RATE] / sizes.sum(axis=1),
    }
    return pd.DataFrame(columns)


def movement_table(decomposition: pd.DataFrame) -> pd.DataFrame:
    keys = ["scheme", "period"]
    parts = decomposition.pivot_table("value", keys, "source", sort=False)
    shares = movement_shares(parts).rename_axis(columns="measure").stack()
    return shares.dropna().reset_index(name="share")


def over_half(table: pd.DataFrame, scheme: str) -> tuple[pd.Series, int]:
    """By measure, the recent quarters in which the share was over half; and how many there are."""
    shares = table[table["scheme"] == scheme].pivot(index="period", columns="measure")["share"]
    recent = shares.iloc[-RECENT_QUARTERS:]
    return (recent[list(MEASURES)] > 0.5).sum(), len(recent)
