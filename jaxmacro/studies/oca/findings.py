"""The OCA study's findings, in plain sentences, and what limits them."""

import pandas as pd

from jaxmacro.data.countries import country_name
from jaxmacro.errors import listing
from jaxmacro.oca.blocks import Union

_LEAST_SHARED = 0.5


def _odds(probability: float) -> str:
    return (
        "over 99%"
        if probability > 0.99
        else "under 1%"
        if probability < 0.01
        else f"{probability:.0%}"
    )


def _with_band(row: pd.Series, form: str) -> str:
    return f"{row['median']:{form}} (68% band {row['lower']:{form}} to {row['upper']:{form}})"


def change_verdict(change: pd.Series) -> str:
    if change["lower"] > 0:
        return "rose"
    return "fell" if change["upper"] < 0 else "shows no clear change"


def _on_joint_index(index: pd.DataFrame, change: pd.Series) -> list[str]:
    last = index.groupby("weighting").last()
    sentences = [
        f"The OCA index is {_with_band(last.loc['equal'], '.2f')} in {index['period'].max()}, and "
        f"weighted by GDP {_with_band(last.loc['gdp'], '.2f')}. It is the countries' average share "
        "of symmetric shocks over its dispersion; higher means that one monetary policy fits all "
        "members better."
    ]
    if change["start"] == change["end"]:
        return sentences
    return [
        *sentences,
        f"From {change['start']} to {change['end']} the index {change_verdict(change)}: the "
        f"difference is {_with_band(change, '+z.2f')}, and the probability of a rise is "
        f"{_odds(change['probability_rose'])}.",
    ]


def _on_ranks(countries: pd.DataFrame) -> str:
    def likeliest(column: str, count: int) -> str:
        top = countries.set_index("country")[column].nlargest(count)
        return ", then ".join(f"{country_name(code)} ({_odds(p)})" for code, p in top.items())

    return (
        f"The country likeliest to have the lowest symmetric share over the sample is "
        f"{likeliest('probability_lowest', 2)}. The likeliest to have the highest is "
        f"{likeliest('probability_highest', 1)}."
    )


def _on_shares(shares: pd.DataFrame) -> str:
    by_period, count = shares.mean(axis=1), len(shares.columns)
    where = f"{count} countries" if count > 1 else country_name(shares.columns[0])
    return (
        f"Symmetric shocks, which move a country together with the rest of the euro area, explain "
        f"on average {by_period.mean():.0%} of the swings in GDP growth in {where} from "
        f"{shares.index[0]} to {shares.index[-1]}, by each country's own VAR. Their share peaks at "
        f"{by_period.max():.0%} in {by_period.idxmax()}."
    )


def _on_papers_formula(last: pd.Series) -> str:
    return (
        f"The paper's formula, on each country's median shares, gives {last['snr']:.1f} in "
        f"{last['period']} ({last['snr_weighted']:.1f} weighted by GDP). It has no band, and tends "
        "to be too high, as medians hide some of the dispersion."
    )


def findings(tables: dict[str, pd.DataFrame], estimated_until: str) -> list[str]:
    shares, sentences = tables["symmetric_share"].set_index("period"), []
    if "joint_index" in tables:
        sentences += _on_joint_index(tables["joint_index"], tables["index_change"].iloc[0])
        sentences.append(_on_ranks(tables["joint_shares"]))
    sentences.append(_on_shares(shares))
    if "index" in tables:
        sentences.append(_on_papers_formula(tables["index"].iloc[-1]))
    if estimated_until != str(shares.index[-1]):
        sentences.append(
            f"The estimation stops in {estimated_until}, and later periods are decomposed with its "
            "draws. --pandemic and --estimate-until change that."
        )
    return sentences


def why_no_index(countries: int, periods: int, window: int) -> list[str]:
    if countries < 2:
        return ["There is no index, as dispersion needs two countries. Add one to --countries."]
    if periods < window:
        return [f"There is no index: smoothing needs {window} periods, and there are {periods}."]
    return []


def limits_of_the_band(union: Union | None, countries: list[str]) -> list[str]:
    if union is None:
        return [
            "The index has no band: with pooled equations a country's signs were almost never "
            "met. Only the paper's formula is shown. Raise --budget, or leave out the country "
            "with the lowest acceptance rate."
        ]
    shared = zip(countries, union.shared.mean(axis=1), strict=True)
    if apart := [country for country, part in shared if part < _LEAST_SHARED]:
        return [
            f"In most joint draws {listing(apart)} could not meet the signs with the others' "
            "foreign block. Its own noise then counts as dispersion, which lowers the index."
        ]
    return []
