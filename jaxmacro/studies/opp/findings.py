"""The study's findings and cautions, in plain sentences."""

from collections.abc import Mapping

import pandas as pd

from jaxmacro.data.countries import country_name
from jaxmacro.errors import listing
from jaxmacro.lp.inference import WEAK_BELOW
from jaxmacro.studies.opp.names import UNION, instrument_title


def _direction(medians: pd.Series) -> str:
    parts = []
    for word, own in {"lower": -medians[medians < 0], "higher": medians[medians > 0]}.items():
        if len(own):
            sizes = " to ".join(dict.fromkeys(f"{size:.0f}" for size in (own.min(), own.max())))
            parts.append(
                f"{sizes} basis points {word}" + f" in {len(own)}" * (len(own) < len(medians))
            )
    return " and ".join(parts)


def _on_instrument(name: str, rows: pd.DataFrame) -> str:
    union, members = rows[rows["country"] == UNION], rows[rows["country"] != UNION]
    rejected = union[union["reject"]]
    count = f"{len(rejected) or 'none'} of {len(union)} rounds"
    text = f"{instrument_title(name)}: optimality for the union is rejected in {count}"
    if len(union) == 1:
        verdict = "rejected" if len(rejected) else "not rejected"
        text = f"{instrument_title(name)}: optimality for the union is {verdict}"
    text += f"; it should have been {_direction(rejected['median'])}." if len(rejected) else "."
    if len(members):
        text += f" For members it is rejected in {members['reject'].sum() or 'none'} "
        text += f"of {len(members)} cases."
    if "weak" in rows and rows["weak"].any():
        strength = union["f_statistic"].iloc[0]
        what = "verdicts rest" if rows["weak"].all() else "verdicts rest in part"
        text += f" These {what} on a weak instrument (the union's F is {strength:.1f})."
    if "robust_reject" in rows and len(rejected):
        text += (
            f" The test that is robust to weak instruments confirms "
            f"{rejected['robust_reject'].sum()} of the union's {len(rejected)} rejections."
        )
    return text


def findings(tables: Mapping[str, pd.DataFrame]) -> list[str]:
    groups = tables["evidence"].groupby("instrument", sort=False)
    sentences = [_on_instrument(str(name), rows) for name, rows in groups]
    gain = 1 - tables["cost_of_union"].set_index("country")["ratio"]
    if len(gain) > 1:
        sentences.append(
            f"With its own policy, the median member's loss would be {gain.median():.0%} lower "
            f"than under the union's best policy: from {gain.min():.0%} in "
            f"{country_name(gain.idxmin())} to {gain.max():.0%} in {country_name(gain.idxmax())}."
        )
    return sentences


def cautions(tables: Mapping[str, pd.DataFrame]) -> list[str]:
    return _on_strength(tables) + _on_puzzles(tables)


def _on_puzzles(tables: Mapping[str, pd.DataFrame]) -> list[str]:
    """The perturbation takes responses at their word, even those of the wrong sign."""
    if "surprises" not in tables:
        return []
    weights = tables["weights"].groupby("country")["weight"].mean()
    rows = tables["responses"].query("variable == 'inflation'")
    weighted = rows["median"] * rows["country"].map(weights)
    totals = weighted.groupby(rows["instrument"], sort=False).sum()
    if (perverse := totals.index[totals > 0]).empty:
        return []
    return [
        f"In these estimates a rise in {listing(perverse)} raises the union's inflation overall. "
        "So inflation below target calls for a higher rate, against the usual view."
    ]


def _on_strength(tables: Mapping[str, pd.DataFrame]) -> list[str]:
    if "strength" not in tables:
        return []
    strength, verdicts = tables["strength"], tables["evidence"]
    union = strength[strength["country"] == UNION].set_index("instrument")
    sentences = []
    if len(weak := strength.groupby("instrument", sort=False)["weak"].sum().loc[lambda n: n > 0]):
        named = listing(
            f"{name} (F = {union.at[name, 'f_statistic']:.1f})"
            if union.at[name, "weak"]
            else f"{name} (in {count} members)"
            for name, count in weak.items()
        )
        sentences.append(
            f"The surprises are weak instruments for {named}, where F must reach {WEAK_BELOW}. "
            f"{(verdicts['reject'] & verdicts['weak']).sum()} of the {verdicts['reject'].sum()} "
            "rejections rest on them, and their bands may be too narrow."
        )
    if len(void := union.index[union["f_statistic"] < 1]):
        sentences.append(
            f"With an F below 1, the responses to {listing(void)} are mostly noise. That shrinks "
            "the perturbation and its band towards zero, so a small one is no sign of good policy."
        )
    if "surprises" in tables and len(wrong := union.index[union["coefficient"] < 0]):
        sentences.append(
            f"The first stage of {listing(wrong)} has the wrong sign: the rate falls after a "
            "surprise rise. The direction of that perturbation cannot be trusted."
        )
    early = verdicts[(verdicts["instrument"] == "qe") & (verdicts["round"] < "2014")]
    if "surprises" in tables and len(early):
        sentences.append(
            "QE surprises start in 2014, so its verdicts before then are hypothetical."
        )
    return sentences
