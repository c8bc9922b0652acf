"""What limits the findings, in plain sentences."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from jaxmacro.errors import listing
from jaxmacro.studies.opp.names import RATES, UNION, instrument_phrase
from jaxmacro.studies.opp.verdicts import NOT_IDENTIFIED, identified


def assumption(settings: Mapping[str, Any]) -> str:
    quarters = f"{settings['restricted']} quarter{'s' * (settings['restricted'] > 1)}"
    return (
        f"The SVARs assume that a tightening raises the {RATES[settings['rate']]} and lowers the "
        f"union's inflation for {quarters}. The directions follow largely from that and from the "
        "forecasts. The sizes also rest on taking all shocks with those signs as equally likely. "
        "Such shocks move prices at once, so the first year's forecasts count most."
    )


def _on_puzzles(tables: Mapping[str, pd.DataFrame], instruments: list[str]) -> list[str]:
    """The perturbation takes identified responses at their word, even those of an odd sign."""
    weights = tables["weights"].groupby("country")["weight"].mean()
    rows = tables["responses"][tables["responses"]["variable"] == "inflation"]
    totals = (rows["median"] * rows["country"].map(weights)).groupby(rows["instrument"]).sum()
    if not (perverse := [name for name in instruments if totals.get(name, 0) > 0]):
        return []
    return [
        f"In these estimates a rise in {listing(map(instrument_phrase, perverse))} raises the "
        "union's inflation overall. So inflation below target calls for a higher rate, against "
        "the usual view."
    ]


def cautions(tables: Mapping[str, pd.DataFrame], settings: Mapping[str, Any]) -> list[str]:
    evidence, sentences = tables["evidence"], []
    known = identified(evidence)
    if settings["effects"] == "svar":
        sentences.append(assumption(settings))
    if count := (evidence["direction"] == NOT_IDENTIFIED).sum():
        share = (
            "None of the verdicts is"
            if known.empty
            else f"{count} of {len(evidence)} verdicts are not"
        )
        sentences.append(
            f"{share} identified. The saved tables hold their perturbations and loss ratios, which "
            "should not be quoted: see the column direction of the table evidence."
        )
    if settings["effects"] != "surprises":
        return sentences
    union = known[known["country"] == UNION]
    sentences += _on_puzzles(tables, list(union["instrument"].unique()))
    if ((known["instrument"] == "qe") & (known["round"] < "2014")).any():
        sentences.append(
            "QE surprises start in 2014, so its verdicts before then are hypothetical."
        )
    return sentences
