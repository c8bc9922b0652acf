"""The choices that matter most to the ranking of the regimes, and the findings as claims."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import pandas as pd

from jaxmacro.errors import InputError
from jaxmacro.results import Result
from jaxmacro.studies.common.robustness import Claim
from jaxmacro.studies.regimes import findings
from jaxmacro.studies.regimes.fits import TABLE_1
from jaxmacro.studies.regimes.inputs import BEFORE_PANDEMIC, sample_of
from jaxmacro.studies.regimes.options import RegimesOptions, fewest_draws
from jaxmacro.studies.regimes.ranking import STRONG_RULE_CHANGE, TWO_EUROS, UNCHANGED

_RECENT, _WORTH_CUTTING = 40, 52  # quarters
_NOTABLE = 10  # percent


def _last_quarter(options: RegimesOptions, end: pd.Period) -> pd.Period:
    """That of the sample with the pandemic kept, if there is such a sample."""
    with suppress(InputError):
        return sample_of(replace(options, pandemic="keep")).series.index[-1]
    return end


def choices(options: RegimesOptions, result: Result) -> dict[str, dict[str, Any]]:
    start, end = (pd.Period(result.settings[edge]) for edge in ("start", "end"))
    found: dict[str, dict[str, Any]] = {}
    if options.params == "fit":
        found["other bootstrap samples and starts"] = {"seed": options.seed + 1}
        if options.penalty:
            found["a quarter of the penalty"] = {"penalty": options.penalty / 4}
    else:
        draws = max(options.draws, fewest_draws("full"))
        found["the recommended fit"] = {"params": "fit", "weighting": "fixed", "draws": draws}
    weight = 0.1 if options.output_weight > 0.3 else 0.5
    found[f"a weight of {weight} on the output gap"] = {"output_weight": weight}
    if end.ordinal - start.ordinal >= _WORTH_CUTTING:
        found[f"the sample from {end - _RECENT + 1}"] = {"start": str(end - _RECENT + 1)}
    if end > BEFORE_PANDEMIC:
        found["the sample stopped before the pandemic"] = {"pandemic": "stop"}
    elif (last := _last_quarter(options, end)) > end:
        found[f"the sample to {last}"] = {"pandemic": "keep"}
    return {label: own | {"optimise": False} for label, own in found.items()}


def _rejection(topic: str, p_value: float, finding: int) -> Claim:
    verdict = "rejected" if p_value < findings.LEVEL else "not rejected"
    return Claim(topic, verdict, f"p-value {p_value:.3f}", finding)


def _gain(topic: str, change: float, finding: int) -> Claim:
    verdict = f"{topic} gains {'over' if change < -_NOTABLE else 'under'} {_NOTABLE}%"
    return Claim(topic.capitalize(), verdict, f"{change:+z.0f}%", finding)


def claims(result: Result) -> list[Claim]:
    tables, choice = result.tables, result.settings["params"]
    test, ranking, fiscal = map(findings.topics(choice).index, ("test", "ranking", "fiscal gain"))
    published, own = (findings.wald_row(tables, name) for name in ("published", choice))
    found = [_rejection("The published estimates", published["p_value"], test)]
    if choice not in TABLE_1:
        found.append(_rejection("The fit, by permutation", own["p_value_permuted"], test))
    losses, gains = findings.loss_changes(tables).iloc[:, 0], findings.fiscal_gains(tables)
    best = f"{findings.regime_words(int(losses.idxmin()))} is best"
    found.append(Claim("Lowest loss", best, f"{losses.min():+z.0f}%", ranking))
    changes = [
        ("a second euro", losses.get(TWO_EUROS), ranking),
        ("active spending", gains.get(UNCHANGED), fiscal),
        ("active spending under the stronger rule", gains.get(STRONG_RULE_CHANGE), fiscal),
    ]
    return found + [_gain(*change) for change in changes if pd.notna(change[1])]
