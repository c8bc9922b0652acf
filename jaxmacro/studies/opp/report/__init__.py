"""The report of the policy tests: which charts it shows, and what it says of them."""

from collections.abc import Iterable

from jaxmacro.data.countries import country_name
from jaxmacro.report.charts import Chart
from jaxmacro.report.parts import Section, Table
from jaxmacro.report.planning import figures_of
from jaxmacro.results.record import Record
from jaxmacro.studies.opp.names import instrument_title
from jaxmacro.studies.opp.report import input_charts, tables, verdict_charts
from jaxmacro.studies.opp.report.shown import known_instruments

_METHOD = (
    "The perturbation is the change in each instrument that would have minimised the expected "
    "loss, given the forecasts and the instruments' effects (Einarsson 2024). It has a direction "
    "where those effects are identified and its 68% band excludes zero. Charts and tables here "
    "leave out what is not identified."
)


def _shown(*items: Chart | Table | None) -> list[Chart | Table]:
    return [x for x in items if x is not None and not (isinstance(x, Table) and x.frame.empty)]


def _verdicts(result: Record) -> Section:
    sources = (
        "The union's verdicts, counted over the rounds. F is the first stage's at its weakest "
        "horizon, as a median over the members."
    )
    caption = "The union's perturbation, in basis points (paper's Figure 5)."
    items = [verdict_charts.union(result, "union", "opp", caption)]
    if held := result.settings["lower_bound"]:
        caption = (
            f"The union's perturbation with one instrument ({instrument_title(held)}) held at its "
            "lower bound (paper's Figure 6)."
        )
        items.append(verdict_charts.union(result, "lower_bound", "opp_lower_bound", caption))
    return Section("Verdicts", _METHOD, _shown(Table(sources, tables.sources(result)), *items))


def _members(result: Record) -> Section:
    cost = (
        "The loss after the union's perturbation and after the member's own, over the loss with "
        "neither: medians over rounds, of the draws' median and at the point estimates (paper's "
        "Table 3). Above 1, the union's best policy harms the member."
    )
    text = (
        "A member's own perturbation is the one that it would choose with the same mandate and a "
        "central bank of its own. The union's is a weighted average of them."
    )
    if (costs := tables.cost_of_union(result)).empty:
        text += " Their losses are compared only if every instrument tested is identified."
    charts = verdict_charts.contributions(result), verdict_charts.members(result)
    return Section("The members", text, _shown(*charts, Table(cost, costs)))


def _case(result: Record) -> Section:
    title = f"The round of {result.settings['case']}"
    losses = "The loss after each perturbation, over the loss with neither (paper's Table 2)."
    items: list[Chart | Table] = [
        Table("The union's perturbation, in basis points.", tables.case_verdicts(result)),
        input_charts.counterfactuals(result),
    ]
    if not known_instruments(result, round=result.settings["case"]):
        return Section(title, "", _shown(*items))
    items.append(Table(losses, tables.case_members(result)))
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
    return Section(title, "", _shown(*items))


def _inputs(result: Record) -> Section:
    needs = {
        "responses": input_charts.responses,
        "reduced_form": input_charts.reduced_form,
        "surprises": input_charts.surprises,
        "forecast_errors": input_charts.forecast_errors,
    }
    items: list[Chart | Table | None] = [
        chart(result) for table, chart in needs.items() if table in result.tables
    ]
    if "error_correlation" in result.tables:
        caption = "The correlation of the forecast errors, as they are drawn."
        items.append(Table(caption, tables.error_correlation(result)))
    return Section("What the test rests on", "", _shown(*items))


def _figures(sections: Iterable[Section]) -> set[str]:
    charts = (item for section in sections for item in section.items if isinstance(item, Chart))
    return {name for chart in charts for name in figures_of(chart)}


def sections(result: Record) -> list[Section]:
    several = len(result.settings["countries"]) > 1
    first, *rest = (part(result) for part in (_verdicts, *[_members] * several, _case, _inputs))
    heat_map = verdict_charts.heat_map(result, _figures([first, *rest]))
    return [first._replace(items=[heat_map, *first.items]), *(x for x in rest if x.items)]
