"""The eurozone study's findings and cautions, in plain sentences."""

import numpy as np
import pandas as pd

from jaxmacro.data.log import DataLog
from jaxmacro.dsge.eurozone import REGIMES
from jaxmacro.errors import listing
from jaxmacro.studies.regimes.fits import TABLE_1
from jaxmacro.studies.regimes.labels import MEASURES, shock_name
from jaxmacro.studies.regimes.options import PARAMS, RegimesOptions
from jaxmacro.studies.regimes.ranking import (
    OWN_RULE,
    STRONG_RULE,
    STRONG_RULE_CHANGE,
    TWO_EUROS,
    UNCHANGED,
)

Tables = dict[str, pd.DataFrame]
LEVEL = 0.05
_SERIAL_CORRELATION = 0.5
_MISMATCH = 4
_MEASURE = ["region", "variable"]


def regime_words(number: int) -> str:
    return f"regime {number} ({REGIMES[number]})" if number else "the base case"


def wald_row(tables: Tables, choice: str) -> pd.Series:
    return tables["wald"].set_index("params").loc[choice]


def chosen_fit(table: pd.DataFrame) -> pd.DataFrame:
    """The rows of the fit that the study goes on with."""
    return table[table["fit"] == table["fit"].iloc[0]]


def loss_changes(tables: Tables) -> pd.DataFrame:
    """Against the base case in percent, by regime and fit, under each fit's own rule."""
    rows = tables["ranking"].query("rule == @OWN_RULE")
    losses = rows.pivot(index="regime", columns="fit", values="loss")[rows["fit"].unique()]
    return 100 * (losses / losses.loc[0] - 1)


def fiscal_gains(tables: Tables) -> pd.Series:
    """At the chosen fit, by change."""
    return chosen_fit(tables["fiscal_gain"]).set_index("change")["value"]


def _p_values(test: pd.Series) -> str:
    return f"p-value {test['p_value']:.3f}, and {test['p_value_permuted']:.3f} by permutation"


def _on_table_1(tables: Tables, choice: str) -> str:
    test = wald_row(tables, choice)
    return (
        f"The data {'reject' if test['p_value'] < LEVEL else 'do not reject'} {PARAMS[choice]}: "
        f"the Wald statistic is {test['wald']:,.1f} against a 95% value of "
        f"{test['critical_95']:.1f} ({_p_values(test)})."
    )


def _on_test(tables: Tables, choice: str) -> str:
    if choice in TABLE_1:
        others = [] if choice == "published" else [_on_table_1(tables, "published")]
        return " ".join([_on_table_1(tables, choice), *others])
    test = wald_row(tables, choice)
    return (
        f"{_on_table_1(tables, 'published')} After fitting it is {test['wald']:,.1f} "
        f"({_p_values(test)}), which measures fit and is no test of the model."
    )


def _beside_data(tables: Tables) -> pd.DataFrame:
    both = tables["variances"].query("regime == 0").merge(tables["data_variances"], on=_MEASURE)
    return both.set_index(_MEASURE).rename(columns={"value_x": "model", "value_y": "data"})


def _on_variances(tables: Tables) -> str:
    pair = "{model:.2f} against {data:.2f}".format
    both = _beside_data(tables).T
    return (
        f"Beside the data's, the base case's variance of inflation is "
        f"{pair(**both['North', 'inflation'])} in the North and "
        f"{pair(**both['South', 'inflation'])} in the South. That of the EU's output gap is "
        f"{pair(**both['EU', 'output_gap'])}."
    )


def _range(values: pd.Series) -> str:
    if values.round().nunique() < 2:
        return ""
    return f" ({values.min():+z.0f}% to {values.max():+z.0f}% across the fits)"


def _winners(tables: Tables, rule: str) -> str:
    rows = tables["wins"].query("rule == @rule and wins > 0")
    rows = rows.sort_values("wins", ascending=False, kind="stable")
    counts = [f"{regime_words(row.regime)} in {row.wins}" for row in rows.itertuples()]
    return " and ".join(filter(None, [", ".join(counts[:-1]), *counts[-1:]]))


def _on_ranking(tables: Tables, choice: str) -> str:
    changes = loss_changes(tables)
    own, count = changes.iloc[:, 0], changes.shape[1]
    best = int(own.idxmin())
    sentence = f"Under one monetary rule, {regime_words(best)} has the lowest loss"
    sentence += f", {-own[best]:.0f}% below the base case's." if best else "."
    if choice in TABLE_1:
        other = changes.columns[-1]
        sentence += f" At {PARAMS[other]} it is {regime_words(int(changes[other].idxmin()))}."
    elif count > 1:
        sentence += f" Of {count} distinct fits, the best is {_winners(tables, OWN_RULE)}"
        stronger = _winners(tables, STRONG_RULE)
        sentence += f"; under the paper's stronger rule, {stronger}." if stronger else "."
    if TWO_EUROS in own.dropna() and best != TWO_EUROS:
        spread = "" if choice in TABLE_1 else _range(changes.loc[TWO_EUROS])
        sentence += f" Two euros alone change the loss by {own[TWO_EUROS]:+z.0f}%{spread}."
    return sentence


def _on_fiscal_gain(tables: Tables, choice: str) -> str:
    gains, table = fiscal_gains(tables), tables["fiscal_gain"]
    if UNCHANGED not in gains:
        return "With active spending in both regions the model has no unique stable solution."

    def figure(change: str) -> str:
        spread = "" if choice in TABLE_1 else _range(table.loc[table["change"] == change, "value"])
        return f"{gains[change]:+z.0f}%{spread}"

    others = gains.drop([UNCHANGED, STRONG_RULE_CHANGE], errors="ignore")
    furthest = (others - gains[UNCHANGED]).abs().nlargest(1).index
    shown = [change for change in (STRONG_RULE_CHANGE, *furthest) if change in gains]
    cases = ", and ".join(f"{figure(change)} with {change}" for change in shown)
    return (
        "Active spending in both regions changes the variance of the EU's output gap by "
        f"{figure(UNCHANGED)}." + f" That becomes {cases}." * bool(cases)
    )


def _on_rules(tables: Tables) -> str:
    losses = tables["optimal_losses"].set_index("regime")
    best = losses["optimised_loss"].idxmin()
    change = losses["optimised_loss"] / losses.loc[0, "loss"] - 1
    return (
        "If swings in the policy rate, spending and debt count too, the best monetary rule alone "
        f"changes the loss by {change[0]:+.0%}. With the best coefficients in every regime, the "
        f"lowest loss is that of {regime_words(best)}: {change[best]:+.0%} against the base case."
    )


def topics(choice: str) -> tuple[str, ...]:
    """Those of the first findings, in order. Table 1's test comes before all that rests on it."""
    fit, policy = ("test", "variances"), ("ranking", "fiscal gain")
    return fit + policy if choice in TABLE_1 else policy + fit


def findings(tables: Tables, choice: str) -> list[str]:
    sentences = {
        "test": _on_test(tables, choice),
        "variances": _on_variances(tables),
        "ranking": _on_ranking(tables, choice),
        "fiscal gain": _on_fiscal_gain(tables, choice),
    }
    rules = [_on_rules(tables)] if "optimal_losses" in tables else []
    return [*(sentences[topic] for topic in topics(choice)), *rules]


def _fit_cautions(tables: Tables, options: RegimesOptions, log: DataLog) -> None:
    choice = options.params
    if (test := wald_row(tables, choice))["p_value"] < LEVEL:
        log.warn(
            "The model at these parameters does not match the data, so the regimes describe the "
            "model more than the economy." + " We recommend --params fit." * (choice != "fit")
        )
    elif test["p_value_permuted"] < LEVEL:
        log.warn(
            "The stricter test, by permutation, rejects the model, so the regimes may describe "
            "the model more than the economy." + " We recommend --params fit." * (choice != "fit")
        )
    ratios = _beside_data(tables).eval("model / data")
    if (distance := np.abs(np.log(ratios))).max() > np.log(_MISMATCH):
        region, variable = distance.idxmax()
        log.warn(
            f"The base case's variance of the {region}'s {MEASURES[variable].lower()} is "
            f"{ratios[region, variable]:,.2f} times the data's. Read the regimes' variances as "
            "relative ones."
        )
    swings = tables["exchange_rates"].groupby("variable")[["observed", "implied"]].var().sum()
    if (ratio := swings["implied"] / swings["observed"]) > _MISMATCH:
        log.warn(
            f"The model's real exchange rates swing {ratio**0.5:.1f} times as widely as the "
            "data's, so its verdict on two euros is the least sure."
        )
    if choice in TABLE_1:
        return
    count, free = len(tables["parameters"]), tables["free_directions"]["direction"].nunique()
    anchor = "the penalty towards the calibration" if options.penalty else "the search's path"
    (log.warn if 2 * free > count else log.step)(
        f"The auxiliary model's {len(tables['auxiliary'])} statistics pin down {count - free} "
        f"combinations of the {count} parameters; {anchor} sets the other {free}."
    )
    if tables["ranking"]["fit"].nunique() == 1:
        log.warn("The ranking rests on one fit. More --starts may find others that are as good.")


def note_cautions(tables: Tables, options: RegimesOptions, log: DataLog) -> None:
    """As warnings if they limit a finding, and otherwise as steps."""
    for number in sorted(set(range(len(REGIMES))) - set(tables["variances"]["regime"])):
        log.warn(
            f"Regime {number} ({REGIMES[number]}) is left out: at these parameters it has no "
            "unique stable solution. A larger --penalty keeps estimates nearer the calibration."
        )
    _fit_cautions(tables, options, log)
    shocks = tables["shocks"]
    if len(serial := shocks[shocks["autocorrelation"].abs() > _SERIAL_CORRELATION]):
        log.step(
            f"These innovations have an autocorrelation beyond {_SERIAL_CORRELATION}, which the "
            f"model and the bootstrap assume away: {'; '.join(map(shock_name, serial['shock']))}."
        )
    for name, what in {"optimal_losses": "best rule", "frontier": "frontier"}.items():
        if name in tables and len(unfinished := tables[name].query("not converged")):
            (log.step if name == "frontier" else log.warn)(
                f"The search for the {what} of regime {listing(unfinished['regime'].unique())} "
                "ended short of a flat minimum, at the edge of determinacy or out of steps."
            )
    wanted = options.parameter_draws * options.optimise
    if (kept := len(tables.get("parameter_draws", ()))) < wanted:
        log.step(
            f"Only {kept} of the {wanted} parameter draws asked for were determinate, as the "
            "parameters lie near the edge of determinacy."
        )
