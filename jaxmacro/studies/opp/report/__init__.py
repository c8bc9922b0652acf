"""The report of the policy tests: which figures it shows, and what it says of them."""

from collections.abc import Callable
from functools import partial

from jaxmacro.data.countries import country_name
from jaxmacro.report.parts import Chart, Section, Table
from jaxmacro.results.record import Record
from jaxmacro.studies.opp.names import INSTRUMENTS, instrument_title
from jaxmacro.studies.opp.report import input_figures, tables, verdict_figures


def _instrument_charts(result: Record, draw: Callable, stem: str, caption: str) -> list[Chart]:
    """One for each instrument, under a name that any file system takes."""
    return [
        Chart(
            f"{stem}_{name if name in INSTRUMENTS else number}",
            f"{instrument_title(name)}: {caption}",
            partial(draw, result, name),
        )
        for number, name in enumerate(result.settings["instruments"], start=1)
    ]


def _verdicts(result: Record) -> Section:
    key = ", ".join(f"{mark}: {instrument_title(x)}" for x, mark in tables.letters(result).items())
    caption = "The union's perturbation, in basis points (paper's Figure 5)."
    items: list[Chart | Table] = [
        Chart("union", caption, partial(verdict_figures.union, result, "opp"))
    ]
    if "strength" in result.tables:
        caption = (
            "The strength of the instruments: medians over the members. The robust test asks "
            "whether the loss is flat in one instrument, and holds however weak that is."
        )
        items.append(Table(caption, tables.strength(result)))
        key += ". A rejection marked * rests on a weak instrument"
    else:
        key += ". The responses were given, so the strength of their identification is not known"
    for number, table in enumerate(tables.rejections(result)):
        caption = f"Rejections of optimality (paper's Table 1). {key}."
        items.append(Table("The same, for later rounds." if number else caption, table))
    if held := result.settings["lower_bound"]:
        caption = (
            f"The union's perturbation with {held} held at its lower bound (paper's Figure 6)."
        )
        items.append(
            Chart("lower_bound", caption, partial(verdict_figures.union, result, "opp_lower_bound"))
        )
    return Section(
        "Verdicts",
        "The perturbation is the change in each instrument that would have minimised the expected "
        "loss, given the forecasts and the instruments' effects (Einarsson 2024). Optimality is "
        "rejected where its 68% band excludes zero.",
        items,
    )


def _members(result: Record) -> Section:
    caption = (
        "Contributions to the union's mean perturbation, in basis points (paper's Figures 7 to 9)."
    )
    own = "each member's own perturbation, in basis points (paper's Figures 10 to 12)."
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
            Chart("contributions", caption, partial(verdict_figures.contributions, result)),
            *_instrument_charts(result, verdict_figures.members, "members", own),
            Table(cost, tables.cost_of_union(result)),
        ],
    )


def _case(result: Record) -> Section:
    paths = (
        "Gaps from target in percentage points, by quarters after the round; means over the draws "
        "(paper's Figure 13)."
    )
    items: list[Chart | Table] = [
        Table("The union's perturbation, in basis points.", tables.case_verdicts(result)),
        Chart("counterfactuals", paths, partial(input_figures.counterfactuals, result)),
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
    caption = (
        "responses to one percentage point, in percentage points by quarters after it, with 68% "
        "bands (paper's Figures 1 to 4)."
    )
    charts = _instrument_charts(result, input_figures.responses, "responses", caption)
    captions = {
        "surprises": "Surprises around each announcement, in basis points.",
        "forecast_errors": "Root mean squared forecast errors, in percentage points by quarters "
        "after the round.",
    }
    charts += [
        Chart(name, text, partial(getattr(input_figures, name), result))
        for name, text in captions.items()
        if name in result.tables
    ]
    return Section("What the test rests on", "", charts)


def sections(result: Record) -> list[Section]:
    several = len(result.settings["countries"]) > 1
    return [section(result) for section in (_verdicts, *[_members] * several, _case, _inputs)]
