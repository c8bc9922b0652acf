"""The eurozone report: which tables and figures it shows, and what it says of them."""

from collections.abc import Callable
from functools import partial

import pandas as pd
from matplotlib.figure import Figure

from jaxmacro.report.parts import Chart, Section, Table
from jaxmacro.results.record import Record
from jaxmacro.studies.regimes.report import layouts, policy_figures, shock_figures

_RESPONSES = {
    "demand": ("demand shocks (paper's Figure 1)", "e_is_N", "e_is_S"),
    "productivity": ("productivity shocks (paper's Figure 2)", "e_yf_N", "e_yf_S"),
    "markup": ("mark-up shocks (paper's Figure 3)", "e_pp_N", "e_pp_S"),
    "policy": ("an ECB policy shock (paper's Figure 4)", "e_ecb"),
}


def _headed(table: pd.DataFrame) -> pd.DataFrame:
    return table.rename(columns=lambda name: name.replace("_", " "))


def _regimes_section(result: Record) -> Section:
    return Section(
        "The regimes",
        f"Each regime meets the same {result.settings['draws']:,} samples of historical shocks, "
        "resampled by date, after Minford, Ou, Wickens and Zhu (2022). In regimes 1 to 3 the "
        "North's spending leans against the output gap of the EU, the South or the North; in 4 the "
        "South's leans against its own; 5 joins 3 and 4. In 6 each region has its own currency and "
        "central bank, and 7 joins 5 and 6.",
        [
            Chart("variances", "Average variances.", partial(policy_figures.variances, result)),
            Table(
                "Average variances; rates are in percent a quarter (paper's Table 4).",
                layouts.variances(result),
            ),
            Table(
                "Social welfare loss, by the weight of the output gap (paper's Table 5).",
                layouts.welfare_loss(result),
            ),
            Table(
                "Gain over the base case, in percent of consumption for ever (paper's Table 6).",
                layouts.consumption(result),
                digits=3,
            ),
            Table(
                "Debt and the primary deficit in percent of output: the mean, and the extremes "
                "over all simulated quarters (paper's Table 7).",
                layouts.fiscal_ratios(result),
            ),
        ],
    )


def _rules_section(result: Record) -> Section:
    tables, settings = result.tables, result.settings
    penalties = settings["volatility_penalties"]
    items: list[Chart | Table] = [
        Table(
            "The loss under the regime's own and the best coefficients; * marks a bound.",
            layouts.optimal_rules(result),
        ),
        Chart(
            "frontier",
            "The regions' average variances under the best rule, as the weight of the output gap "
            f"rises from 0 to 10. Rings mark the weight {settings['output_weight']:g}.",
            partial(policy_figures.frontier, result),
        ),
        Chart(
            "sensitivity",
            "The percent change in the loss for a 1% rise in a parameter, with the shocks held "
            "fixed; the largest are shown.",
            partial(policy_figures.sensitivity, result),
        ),
    ]
    if "expected_loss" in tables:
        caption = (
            f"The loss over {len(tables['parameter_draws'])} draws of the parameters. The robust "
            "rule minimises its mean."
        )
        items.append(Table(caption, _headed(layouts.named(result, tables["expected_loss"]))))
    return Section(
        "The best rules",
        "The loss is half the regions' expected squares, weighted by their output: of inflation "
        f"(weight 1), the output gap ({settings['output_weight']:g}), the policy rate "
        f"({penalties['rcb']:g}), government spending ({penalties['g']:g}) and the debt ratio "
        f"({penalties['debt']:g}), averaged over the length of the sample.",
        items,
    )


def _fit_section(result: Record) -> Section:
    tables = result.tables
    count = len(tables["parameters"])
    rank = count - tables["free_directions"]["direction"].nunique()
    searches = "Each start's Wald statistic, in the weighting of the search, plus the penalty."
    return Section(
        "Fit and identification",
        f"The test asks whether {len(tables['auxiliary'])} statistics of a VARX in the data are "
        f"typical of samples from the model. Those statistics pin down {rank} combinations of the "
        f"{count} parameters. A p-value after fitting measures fit, and is no test.",
        [
            Table(
                "The Wald test. The bootstrap's p-value is the paper's, and errs towards "
                "accepting; that from permuted innovations does not.",
                _headed(tables["wald"]),
                digits=3,
            ),
            Chart("wald", "The data against the model.", partial(policy_figures.wald, result)),
            *([Table(searches, tables["searches"])] if "searches" in tables else []),
            Table(
                "Parameters (paper's Table 1). 'Determined' is 1 for one that the statistics "
                "identify, and 0 for one that they ignore. 'Strength' is how many standard "
                "deviations they move across its bounds, at the local slope.",
                _headed(tables["parameters"]),
            ),
        ],
    )


def _shocks_section(result: Record) -> Section:
    def chart(name: str, caption: str, draw: Callable[..., Figure], *arguments: str) -> Chart:
        return Chart(name, caption, partial(draw, result, *arguments))

    history = "The shocks behind {} (paper's Figure {})."
    return Section(
        "The shocks",
        "The innovations are those with which the model reproduces the data exactly. Responses are "
        "in percent, by quarters after a shock of one standard deviation; a rise in a region's "
        "real exchange rate is a depreciation.",
        [
            Table(
                "Percent of the forecast error variance, with the shocks taken as independent "
                "(paper's Table 2).",
                layouts.variance_decomposition(result),
                digits=1,
            ),
            *(
                chart(f"irf_{name}", f"Responses to {text}.", shock_figures.responses, *shocks)
                for name, (text, *shocks) in _RESPONSES.items()
            ),
            chart("innovations", "The innovations (paper's Figure 5).", shock_figures.innovations),
            Table("Their correlations (paper's Table 3).", layouts.correlations(result)),
            chart("history_output", history.format("output", 6), shock_figures.history, "y"),
            chart("history_inflation", history.format("inflation", 7), shock_figures.history, "pi"),
            chart(
                "exchange_rates",
                "The exchange rates have no shock of their own, so they check the model.",
                shock_figures.exchange_rates,
            ),
        ],
    )


def _terminal_section(result: Record) -> Section:
    return Section(
        "The paper's solution method",
        "As printed, the one-currency model has many stable solutions. Everything above adds that "
        "the nominal rate between North and South cannot jump. The paper instead imposes that "
        "output gaps, inflation and the current accounts are zero at a terminal date.",
        [
            Chart(
                "terminal",
                "Responses of the printed model for several terminal dates, and of ours.",
                partial(shock_figures.terminal, result),
            )
        ],
    )


def sections(result: Record) -> list[Section]:
    rules = [_rules_section] if "optimal_rules" in result.tables else []
    parts = [_regimes_section, *rules, _fit_section, _shocks_section, _terminal_section]
    return [section(result) for section in parts]
