"""The paper's headline figures beside those of a run on its sample."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from jaxmacro.data.countries import EURO_AREA_19
from jaxmacro.studies.common.paper import Headline, paper_table
from jaxmacro.studies.opp.findings import reason
from jaxmacro.studies.opp.names import RATES, UNION, instrument_title
from jaxmacro.studies.opp.verdicts import NOT_IDENTIFIED, identified, wholly_identified

_ROUNDS = list(pd.period_range("2016Q2", "2020Q2", freq="Q")[::2])
_VERDICTS = {
    "target": "optimal in all 9 rounds",
    "forward_guidance": "7 to 25 basis points lower in 6 rounds",
    "qe": "8 to 38 basis points lower in all 9 rounds",
}


def _in_papers_rounds(table: pd.DataFrame) -> pd.DataFrame:
    own = [x for x in table["round"].unique() if pd.Period(x).asfreq("Q") in _ROUNDS]
    return table[table["round"].isin(own)]


def _is_papers_sample(settings: Mapping[str, Any], evidence: pd.DataFrame) -> bool:
    return (
        sorted(settings["countries"]) == sorted(EURO_AREA_19)
        and settings["targets"] == {"inflation": 2}
        and settings["start"][:4] <= "2005"
        and settings["end"] in ("2019Q4", "2019-12")
        and _in_papers_rounds(evidence)["round"].nunique() == len(_ROUNDS)
    )


def _verdict(union: pd.DataFrame) -> str:
    if identified(union).empty:
        return f"{NOT_IDENTIFIED}, as {reason(union)}"
    parts = []
    for word, rows in union.groupby("direction"):
        sizes = " to ".join(
            dict.fromkeys(f"{x:.0f}" for x in rows["median"].abs().agg(["min", "max"]))
        )
        what = {"none": "no fault", NOT_IDENTIFIED: NOT_IDENTIFIED}.get(str(word))
        parts.append(f"{what or f'{sizes} basis points {word}'} in {len(rows)}")
    return "; ".join(parts)


def _of_union(evidence: pd.DataFrame) -> pd.DataFrame:
    return _in_papers_rounds(evidence[evidence["country"] == UNION])


def _by_surprises(evidence: pd.DataFrame) -> list[Headline]:
    return [
        Headline(
            f"{instrument_title(str(name))}, 2016Q2 to 2020Q2",
            _VERDICTS[str(name)],
            _verdict(rows),
            f"By the paper's rule, which ignores the instrument's strength, {rows['reject'].sum()} "
            "of 9 are rejected here.",
        )
        for name, rows in _of_union(evidence).groupby("instrument", sort=False)
    ]


def _gain(tables: Mapping[str, pd.DataFrame], remark: str) -> Headline:
    found = NOT_IDENTIFIED
    if len(wholly_identified(_in_papers_rounds(tables["evidence"]))) > len(EURO_AREA_19):
        ratios = _in_papers_rounds(tables["loss_ratios"]).groupby(["adjustment", "country"])
        ratios = ratios[["median", "estimate"]].median()
        draws, exact = (1 - ratios.loc["own"] / ratios.loc["union"]).median()
        found = f"{draws:.0%} over the draws, {exact:.0%} at the estimates"
    return Headline("Median member's gain from a policy of its own", "58%", found, remark)


def beside_paper(
    tables: Mapping[str, pd.DataFrame], settings: Mapping[str, Any]
) -> dict[str, pd.DataFrame]:
    """The table `paper`, for effects that were estimated from real data."""
    evidence = tables["evidence"]
    if not _is_papers_sample(settings, evidence):
        return {}
    if settings["effects"] == "surprises":
        return {"paper": paper_table([*_by_surprises(evidence), _gain(tables, "")])}
    stance = Headline(
        "The stance, 2016Q2 to 2020Q2",
        "too tight in all 9 rounds",
        f"{RATES[settings['rate']].capitalize()}: {_verdict(_of_union(evidence))}",
        "The sign of the effect on prices is assumed here, and estimated in the paper.",
    )
    others = _by_surprises(tables["surprise_evidence"]) if "surprise_evidence" in tables else []
    gain = _gain(tables, "A member has one instrument here, and three in the paper.")
    return {"paper": paper_table([stance, *others, gain])}
