"""The report of the policy tests: which charts it shows, and what it says of them."""

from jaxmacro.data.countries import country_name
from jaxmacro.report.charts import Chart
from jaxmacro.report.parts import Section, Table
from jaxmacro.results.record import Record
from jaxmacro.studies.opp.names import instrument_title
from jaxmacro.studies.opp.report import input_charts, tables, verdict_charts


def _verdicts(result: Record) -> Section:
    caption = "The union's perturbation, in basis points (paper's Figure 5)."
    items: list[Chart | Table] = [
        verdict_charts.heat_map(result),
        verdict_charts.union(result, "union", "opp", caption),
    ]
    if "strength" in result.tables:
        caption = (
            "The strength of the instruments: medians over the members. The robust test asks "
            "whether the loss is flat in one instrument, and holds however weak that is."
        )
        items.append(Table(caption, tables.strength(result)))
    if held := result.settings["lower_bound"]:
        caption = (
            f"The union's perturbation with one instrument ({instrument_title(held)}) held at its "
            "lower bound (paper's Figure 6)."
        )
        items.append(verdict_charts.union(result, "lower_bound", "opp_lower_bound", caption))
    return Section(
        "Verdicts",
        "The perturbation is the change in each instrument that would have minimised the expected "
        "loss, given the forecasts and the instruments' effects (Einarsson 2024). Optimality is "
        "rejected where its 68% band excludes zero.",
        items,
    )


def _members(result: Record) -> Section:
    cost = (
        "The loss after the union's perturbation and after the member's own, over the loss with "
        "neither: medians over rounds, of the draws' median and at the point estimates (paper's "
        "Table 3). Above 1, the union's best policy harms the member."
    )
    return Section(
        "The members",
        "A member's own perturbation is the one that it would choose with the same mandate and a "
        "central bank of its own. The union's is a weighted average of them.",
        [
            verdict_charts.contributions(result),
            verdict_charts.members(result),
            Table(cost, tables.cost_of_union(result)),
        ],
    )


def _case(result: Record) -> Section:
    items: list[Chart | Table] = [
        Table("The union's perturbation, in basis points.", tables.case_verdicts(result)),
        input_charts.counterfactuals(result),
        Table(
            "The loss after each perturbation, over the loss with neither (paper's Table 2).",
            tables.case_members(result),
        ),
    ]
    if pair := result.settings["pair"]:
        gradient = (
            "The change in the union's perturbation, in basis points, for one more percentage "
            "point of a member's weight; at the point estimates."
        )
        rates = (
            f"A union of {' and '.join(map(country_name, pair))} alone: an instrument is set "
            "optimally where the rates of substitution and transformation are equal (paper's 3.1)."
        )
        items += [
            Table(gradient, tables.weight_gradient(result)),
            Table(rates, tables.tradeoffs(result)),
        ]
    return Section(f"The round of {result.settings['case']}", "", items)


def _inputs(result: Record) -> Section:
    needs = {
        "responses": input_charts.responses,
        "surprises": input_charts.surprises,
        "forecast_errors": input_charts.forecast_errors,
    }
    charts = [chart(result) for table, chart in needs.items() if table in result.tables]
    return Section("What the test rests on", "", charts)


def sections(result: Record) -> list[Section]:
    several = len(result.settings["countries"]) > 1
    return [section(result) for section in (_verdicts, *[_members] * several, _case, _inputs)]
