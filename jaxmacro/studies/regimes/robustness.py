"""The choices that matter most to the ranking of the regimes, and the findings as claims."""

from typing import Any

import pandas as pd

from jaxmacro.results import Result
from jaxmacro.studies.common.robustness import Claim
from jaxmacro.studies.regimes import findings
from jaxmacro.studies.regimes.inputs import BEFORE_PANDEMIC
from jaxmacro.studies.regimes.options import RegimesOptions, fewest_draws
from jaxmacro.studies.regimes.ranking import UNCHANGED

_RECENT, _WORTH_CUTTING = 40, 52  # quarters
_NOTABLE = 10  # percent of the variance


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
    elif options.data is not None and options.end is None and end == BEFORE_PANDEMIC:
        found["any later quarters kept"] = {"pandemic": "keep"}
    return {label: own | {"optimise": False} for label, own in found.items()}


def claims(result: Result) -> list[Claim]:
    tables, place = result.tables, findings.topics(result.settings["params"]).index
    p_value = findings.wald_row(tables, "published")["p_value"]
    test = "rejected" if p_value < findings.LEVEL else "not rejected"
    changes = findings.loss_changes(tables).iloc[:, 0]
    best = f"{findings.regime_words(int(changes.idxmin()))} is best"
    found = [
        Claim("The published estimates", test, f"p-value {p_value:.3f}", place("test")),
        Claim("Lowest loss", best, f"{changes.min():+z.0f}%", place("ranking")),
    ]
    if (gain := findings.fiscal_gains(tables).get(UNCHANGED)) is not None:
        direction = "falls" if gain < 0 else "rises"
        verdict = f"it {direction}" if abs(gain) > _NOTABLE else f"it moves by under {_NOTABLE}%"
        topic = "The gap's variance under active spending"
        found.append(Claim(topic, verdict, f"{gain:+z.0f}%", place("fiscal gain")))
    return found
