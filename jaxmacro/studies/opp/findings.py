"""The study's findings, in plain sentences. They give no direction or size that is unidentified."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

import pandas as pd

from jaxmacro.data.countries import country_name
from jaxmacro.errors import listing
from jaxmacro.lp.inference import WEAK_BELOW
from jaxmacro.studies.opp import verdicts
from jaxmacro.studies.opp.names import RATES, UNION, instrument_phrase, instrument_title
from jaxmacro.studies.opp.verdicts import NOT_IDENTIFIED, identified

_REASONS = {
    verdicts.WRONG_STAGE: "the rate falls after a surprise rise",
    verdicts.TURNS: "the sign of the effect turns with the controls",
    verdicts.UNSETTLED: "the effect's sign is unsettled",
}


def _rounds(count: int) -> str:
    return f"{count} round{'' if count == 1 else 's'}"


def _stretches(rounds: Sequence[str], chosen: Sequence[bool]) -> str:
    """The chosen rounds, with neighbours joined: "2016-06 to 2017-06, 2020-06"."""
    runs = groupby(zip(rounds, chosen, strict=True), key=lambda pair: pair[1])
    stretches = [[name for name, _ in run] for is_chosen, run in runs if is_chosen]
    return listing(" to ".join(dict.fromkeys([own[0], own[-1]])) for own in stretches)


def _directions(union: pd.DataFrame) -> str:
    """What should have been otherwise, as the end of a sentence."""
    parts = []
    for word in ("higher", "lower"):
        if (chosen := union["direction"] == word).any():
            largest = union.loc[union.loc[chosen, "median"].abs().idxmax()]
            size, *band = largest[["median", "lower", "upper"]].abs()
            amount = f"{size:.0f} basis points (68% band {min(band):.0f} to {max(band):.0f})"
            most = (
                f"by {amount}" if chosen.sum() == 1 else f"most in {largest['round']}, by {amount}"
            )
            parts.append(f"{word} in {_stretches(union['round'], chosen)}, {most}")
    return "; and ".join(parts)


def reason(rows: pd.DataFrame) -> str:
    """Why these verdicts, of one instrument and country, are not identified."""
    if (kind := rows["identification"].iloc[0]) == verdicts.WEAK:
        return f"the instrument is weak (F = {rows['f_statistic'].iloc[0]:.1f})"
    return _REASONS[kind]


def _on_union(subject: str, union: pd.DataFrame) -> str:
    counts, parts = union["direction"].value_counts(), []
    if counts.get("higher") or counts.get("lower"):
        parts.append(f"{subject} should have been {_directions(union)}.")
    if counts.get("none"):
        parts.append(f"the test finds no fault in {_rounds(counts['none'])}.")
    if len(unknown := union[union["direction"] == NOT_IDENTIFIED]):
        when = f" in {_rounds(len(unknown))}" if parts else ""
        parts.append(f"the direction is not identified{when}, as {reason(unknown)}.")
    return " ".join([parts[0], *(text[0].upper() + text[1:] for text in parts[1:])])


def _on_members(members: pd.DataFrame) -> str:
    if not len(known := identified(members)):
        return ""
    faults = (known["direction"] != "none").sum()
    return (
        f" For single members, {faults or 'none'} of {len(known)} identified verdicts ask for a "
        "change."
    )


def _by_instrument(evidence: pd.DataFrame, source: str = "") -> list[str]:
    """Those with a direction first."""
    sentences = []
    for name, rows in evidence.groupby("instrument", sort=False):
        union, members = rows[rows["country"] == UNION], rows[rows["country"] != UNION]
        text = f"{instrument_title(str(name))}{source}: {_on_union('it', union)}"
        text += _on_members(members)
        sentences.append((not union["direction"].isin(["higher", "lower"]).any(), text))
    return [text for _, text in sorted(sentences, key=lambda pair: pair[0])]


def _by_surprises(evidence: pd.DataFrame, source: str = "") -> list[str]:
    union = evidence[evidence["country"] == UNION]
    if len(identified(evidence)) or (union["identification"] != verdicts.WEAK).any():
        return _by_instrument(evidence, source)
    strengths = union.groupby("instrument", sort=False)["f_statistic"].first()
    named = listing(f"{instrument_phrase(str(k))} (F = {f:.1f})" for k, f in strengths.items())
    rounds = union["round"].unique()
    return [
        "The surprises alone do not tell whether policy should have been tighter or looser in "
        f"{_stretches(rounds, [True] * len(rounds))}. They are weak instruments for {named}, where "
        f"F must reach {WEAK_BELOW}."
    ]


def gains_from_own_policy(tables: Mapping[str, pd.DataFrame]) -> pd.Series:
    """They compare whole perturbations, so all of the union's and a member's must be known."""
    members = verdicts.wholly_identified(tables["evidence"])
    gain = 1 - tables["cost_of_union"].set_index("country")["ratio"].filter(members)
    return gain if UNION in members and len(gain) > 1 else gain.iloc[:0]


def _cost_of_union(tables: Mapping[str, pd.DataFrame]) -> list[str]:
    if (gain := gains_from_own_policy(tables)).empty:
        return []
    whose = "the median member's loss"
    if len(gain) < len(tables["cost_of_union"]):
        whose = f"the median loss of the {len(gain)} members with identified effects"
    return [
        f"With a policy of its own, {whose} would be {gain.median():.0%} lower "
        f"than under the union's best policy: from {gain.min():.0%} in "
        f"{country_name(gain.idxmin())} to {gain.max():.0%} in {country_name(gain.idxmax())}."
    ]


def findings(tables: Mapping[str, pd.DataFrame], settings: Mapping[str, Any]) -> list[str]:
    evidence = tables["evidence"]
    union, members = evidence[evidence["country"] == UNION], evidence[evidence["country"] != UNION]
    if settings["effects"] == "given":
        return _by_instrument(evidence) + _cost_of_union(tables)
    if settings["effects"] == "surprises":
        pointer = "With --effects svar, assuming that a tightening lowers prices gives a direction."
        advice = [pointer] * identified(union).empty
        return _by_surprises(evidence) + _cost_of_union(tables) + advice
    verdict = _on_union(f"the {RATES[settings['rate']]}", union)
    assumed = [f"Assuming that a tightening lowers prices, {verdict}{_on_members(members)}"]
    if "surprise_evidence" in tables:
        assumed += _by_surprises(tables["surprise_evidence"], ", from the surprises alone")
    return assumed + _cost_of_union(tables)
