"""The eurozone report: which tables and charts it shows, and what it says of them."""

from jaxmacro.report.charts import Chart
from jaxmacro.report.parts import Section, Table, headed
from jaxmacro.results.record import Record
from jaxmacro.studies.regimes.report import layouts, policy_charts, ranking_section, shock_charts

_TWO_EURO_RULE = (
    " In this section, as in the paper, two euros come with the stronger monetary rule of its "
    "footnote 6."
)


def _regimes_section(result: Record) -> Section:
    is_published = result.settings["params"] == "published"
    return Section(
        "The regimes",
        f"Each regime meets the same {result.settings['draws']:,} samples of historical shocks, "
        "resampled by date, after Minford, Ou, Wickens and Zhu (2022). In regimes 1 to 3 the "
        "North's spending leans against the output gap of the EU, the South or the North; in 4 the "
        "South's leans against its own; 5 joins 3 and 4. In 6 each region has its own currency and "
        "central bank, and 7 joins 5 and 6." + (_TWO_EURO_RULE if is_published else ""),
        [
            policy_charts.variances(result),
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
        policy_charts.frontier(result),
        policy_charts.sensitivity(result),
    ]
    if "expected_loss" in tables:
        caption = (
            f"The loss over {len(tables['parameter_draws'])} draws of the parameters. The robust "
            "rule minimises its mean."
        )
        items.append(Table(caption, layouts.expected_loss(result)))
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
    if result.settings["params"] == "fit":
        searches += " The lowest score, W + log det V, marks the likeliest fit."
    return Section(
        "Fit and identification",
        f"The test asks whether {len(tables['auxiliary'])} statistics of a VARX in the data are "
        f"typical of samples from the model. Those statistics pin down {rank} combinations of the "
        f"{count} parameters. A p-value after fitting measures fit, and is no test.",
        [
            Table(
                "The Wald test. The bootstrap's p-value is the paper's, and errs towards "
                "accepting. That from permuted innovations errs towards rejecting if productivity "
                "is a filtered series, as in real data.",
                layouts.wald(result),
                digits=3,
            ),
            policy_charts.wald(result),
            *([Table(searches, headed(tables["searches"]))] if "searches" in tables else []),
            Table(
                "Parameters (paper's Table 1). 'Determined' is 1 for one that the statistics "
                "identify, and 0 for one that they ignore. 'Strength' is how many standard "
                "deviations they move across its bounds, at the local slope.",
                layouts.parameters(result),
            ),
        ],
    )


def _shocks_section(result: Record) -> Section:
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
            shock_charts.responses(result),
            shock_charts.innovations(result),
            shock_charts.correlations(result),
            shock_charts.history(result),
            shock_charts.exchange_rates(result),
        ],
    )


def _terminal_section(result: Record) -> Section:
    return Section(
        "The paper's solution method",
        "As printed, the one-currency model has many stable solutions. Everything above adds that "
        "the nominal rate between North and South cannot jump. The paper instead imposes that "
        "output gaps, inflation and the current accounts are zero at a terminal date.",
        [shock_charts.terminal(result)],
        folded=True,
    )


def sections(result: Record) -> list[Section]:
    rules = [_rules_section] if "optimal_rules" in result.tables else []
    ranking = [ranking_section.section] if "ranking" in result.tables else []
    parts = [*ranking, _regimes_section, *rules, _fit_section, _shocks_section, _terminal_section]
    return [section(result) for section in parts]
