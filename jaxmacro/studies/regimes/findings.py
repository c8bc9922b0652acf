"""The eurozone study's findings and cautions, in plain sentences."""

import numpy as np
import pandas as pd

from jaxmacro.dsge.eurozone import REGIMES
from jaxmacro.errors import listing
from jaxmacro.studies.regimes.options import RegimesOptions

Tables = dict[str, pd.DataFrame]
_SERIAL_CORRELATION = 0.5
_MISMATCH = 4
_MEASURE = ["region", "variable"]


def _name(number: int) -> str:
    return f"regime {number} ({REGIMES[number]})" if number else "the base case"


def _on_test(tables: Tables, choice: str) -> str:
    test = tables["wald"].set_index("params").loc[choice]
    figures = (
        f"the Wald statistic is {test['wald']:,.1f} against a 95% value of "
        f"{test['critical_95']:.1f} (p-value {test['p_value']:.3f})"
    )
    if test["fitted"]:
        return f"After fitting, {figures}."
    return (
        f"The data {'reject' if test['p_value'] < 0.05 else 'do not reject'} the model: {figures}."
    )


def _on_regimes(tables: Tables) -> list[str]:
    union = tables["variances"].query("region == 'EU'")
    variances = union.pivot(index="regime", columns="variable", values="value")
    sentences = []
    for column, label in {
        "output_gap": "the EU's output gap",
        "inflation": "its inflation",
    }.items():
        own = variances[column]
        sentences.append(
            f"The variance of {label} is {own[0]:.2f} in the base case. It is lowest in "
            f"{_name(own.idxmin())}, at {own.min():.2f}, and highest in {_name(own.idxmax())}, at "
            f"{own.max():.2f}."
        )
    return sentences


def _on_rules(tables: Tables) -> str:
    losses = tables["optimal_losses"].set_index("regime")
    best = losses["optimised_loss"].idxmin()
    change = losses["optimised_loss"] / losses.loc[0, "loss"] - 1
    return (
        f"The best monetary rule alone changes the regions' loss by {change[0]:+.0%}. With the "
        f"best coefficients in every regime, the lowest loss is that of {_name(best)}: "
        f"{change[best]:+.0%} against the base case."
    )


def findings(tables: Tables, choice: str) -> list[str]:
    rules = [_on_rules(tables)] if "optimal_losses" in tables else []
    return [_on_test(tables, choice), *_on_regimes(tables), *rules]


def cautions(tables: Tables, options: RegimesOptions) -> list[str]:
    choice, wanted_draws = options.params, options.parameter_draws * options.optimise
    found = [
        f"Regime {number} ({name}) is left out: at these parameters it has no unique stable "
        "solution. A larger --penalty keeps estimates nearer the calibration."
        for number, name in enumerate(REGIMES)
        if number not in set(tables["variances"]["regime"])
    ]
    if tables["wald"].set_index("params").loc[choice, "p_value"] < 0.01:
        found.append(
            "The model at these parameters does not match the data, so the regimes describe the "
            "model more than the economy."
            + (" Compare with --params estimate." if choice != "estimate" else "")
        )
    both = tables["variances"].query("regime == 0").merge(tables["data_variances"], on=_MEASURE)
    ratios = both.set_index(_MEASURE).eval("value_x / value_y")
    if (distance := np.abs(np.log(ratios))).max() > np.log(_MISMATCH):
        region, variable = distance.idxmax()
        found.append(
            f"The base case's variance of {variable.replace('_', ' ')} in the {region} is "
            f"{ratios[region, variable]:,.2f} times the data's. Read the regimes' variances as "
            "relative ones."
        )
    shocks = tables["shocks"]
    if len(serial := shocks[shocks["autocorrelation"].abs() > _SERIAL_CORRELATION]):
        found.append(
            f"The innovations {listing(serial['shock'], most=20)} have an autocorrelation beyond "
            f"{_SERIAL_CORRELATION}, which the model and the bootstrap assume away."
        )
    for name in ("optimal_losses", "frontier"):
        if name in tables and len(unfinished := tables[name].query("not converged")):
            found.append(
                f"Table {name}: the search for regime {listing(unfinished['regime'].unique())} "
                "ended short of a flat minimum, at the edge of determinacy or out of steps."
            )
    if (kept := len(tables.get("parameter_draws", ()))) < wanted_draws:
        found.append(
            f"Only {kept} of the {wanted_draws} parameter draws asked for were determinate, as the "
            "parameters lie near the edge of determinacy."
        )
    return found
