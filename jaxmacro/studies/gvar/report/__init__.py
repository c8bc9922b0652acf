"""The report of a global VAR."""

import re
from functools import partial

import pandas as pd

from jaxmacro.data.countries import country_name
from jaxmacro.report.parts import Chart, Section, Table
from jaxmacro.report.var import response_grid
from jaxmacro.results.record import Record
from jaxmacro.studies.gvar.report import figures, tables
from jaxmacro.studies.gvar.report.figures import variable_name
from jaxmacro.studies.gvar.report.tables import rows_of

_MOST_SHOCKS, _MOST_COUNTRIES = 4, 36
BANDS = "medians and 68% bands"


def _caption(result: Record, text: str, in_paper: str) -> str:
    return f"{text} (paper's {in_paper})." if result.study == "spillovers" else f"{text}."


def _responses_section(result: Record) -> Section:
    items, variables = [], result.settings["variables"]
    for number, shock in enumerate(result.settings["shocks"][:_MOST_SHOCKS], 1):
        name = f"{number}_{re.sub(r'[^A-Za-z0-9]+', '_', shock)}"
        if "region_irf" in result.tables:
            rows = rows_of(result, "region_irf", shock=shock)
            draw = partial(figures.regions, rows, list(rows["variable"].unique()[:3]))
            items.append(Chart(f"regions_{name}", f"Shock {shock}: regions.", draw))
        rows = rows_of(result, "irf", shock=shock, variable=variables[0])
        rows = rows[rows["country"].isin(rows["country"].unique()[:_MOST_COUNTRIES])]
        caption = f"Shock {shock}: {variable_name(variables[0])} by country."
        items.append(Chart(f"countries_{name}", caption, partial(figures.countries, rows)))
    return Section(
        "Responses",
        f"In the variables' own units, by periods after the shock; {BANDS}. The table irf has "
        "every shock, country and variable.",
        items,
    )


def _transmission_section(result: Record) -> Section:
    settings, variable = result.settings["transmission"], result.tables["links"]["variable"].iloc[0]
    caption = _caption(
        result, "The total effect against the share of it that is indirect; medians", "Figure 8"
    )
    return Section(
        "How the shock travels",
        f"Effects of the shock {settings['shock']} at horizon {result.settings['horizon']}. The "
        "part through third countries is what remains when the countries shown lose their "
        f"weights on {', '.join(settings['senders'])}.",
        [
            Chart("indirect", caption, partial(figures.indirect, result)),
            Chart(
                "links",
                f"{variable_name(variable)}: the links that carry most. A bar is one country's "
                "weight on another times the derivative of the response in that weight, at the "
                "point estimate.",
                partial(figures.links, result, variable),
            ),
        ],
    )


def _shocks_section(result: Record) -> Section:
    settings, variable = result.settings, result.settings["variables"][0]
    responses, origin = result.tables["irf"], settings["origin"] or settings["countries"][0]
    if origin in (settings["regions"] or {}):
        responses = result.tables["region_irf"].rename(columns={"region": "country"})
    responses = responses[responses["shock"].isin(settings["shocks"][:8])]
    rows, regions = responses[responses["country"] == origin], list(settings["regions"] or ())
    with_it = set(rows_of(result, "forecast", variable=variable)["country"])
    places = [place for place in [*regions, *settings["countries"]] if place in with_it]
    places = places[: len(regions) if len(regions) > 3 else 6]
    method = {
        "generalised": "Each shock is a surprise in one equation, or in an average of equations, "
        "with the other errors at their expected values.",
        "orthogonal": "The shocks are the Cholesky shocks of their origin.",
        "signs": "Signs on the origin's aggregates tell the shocks apart; "
        "each replication uses its median-target rotation.",
    }[settings["identification"]]
    scaled = f", except that {', '.join(settings['scale'])} is scaled" if settings["scale"] else ""
    return Section(
        "Shocks, variances and forecasts",
        f"{method} Shocks are of one standard deviation{scaled}.",
        [
            Chart(
                "irf",
                f"{country_name(origin)}: responses of its variables to the shocks; {BANDS}.",
                lambda: response_grid(rows.assign(variable=rows["variable"].map(variable_name))),
            ),
            Table(
                f"{variable_name(variable)}: percent of the forecast error variance at horizon "
                f"{settings['horizon']} due to each shock, and by the generalised decomposition "
                "to the place's own equations; point estimates.",
                tables.variance_shares(result, variable, places),
                digits=1,
            ),
            Chart(
                "forecast",
                f"{variable_name(variable)} in the model's units: forecasts, with 68% bands for "
                "future shocks only.",
                partial(figures.forecasts, result, variable, places[:6]),
            ),
        ],
    )


def _headed(table: pd.DataFrame) -> pd.DataFrame:
    return table.rename(columns=lambda name: name.replace("_", " ").capitalize())


def _model_section(result: Record) -> Section:
    captions = {
        "stand_ins": "What stands in for the paper's data.",
        "stabilisation": "Ranks that were lowered, each where an explosive root loaded most.",
        "replications": "Replications: those tried, those dropped and why, and those kept.",
    }
    items: list[Chart | Table] = [
        Table(text, _headed(result.tables[name]), digits=3)
        for name, text in captions.items()
        if name in result.tables
    ]
    caption = "The solved model's roots, apart from its unit roots."
    items.append(Chart("roots", caption, partial(figures.roots, result)))
    items.append(Table("Each unit's model.", tables.specification(result)))
    text = "Each unit is an error-correction model in its own and its foreign variables."
    return Section("The model", text, items)


def _tests_section(result: Record) -> Section:
    items = []
    if "weak_exogeneity" in result.tables:
        text = "Weak exogeneity of the foreign variables, for units with error-correction terms"
        items.append(Table(_caption(result, text, "Table 5"), tables.weak_exogeneity(result)))
    if "unit_roots" in result.tables:
        for number, kind in enumerate(("domestic", "foreign"), 6):
            text = f"ADF and weighted-symmetric tests of a unit root in {kind} variables' changes"
            caption = _caption(result, text, f"Table {number}")
            items.append(Table(caption, tables.unit_roots(result, kind)))
    return Section("Tests", "A star marks a rejection at 5%.", items)


def later_sections(result: Record) -> list[Section]:
    """Those after the responses, which the spillovers study shares."""
    travel = [_transmission_section] if "links" in result.tables else []
    found = [make(result) for make in (*travel, _shocks_section, _model_section, _tests_section)]
    return [section for section in found if section.items]


def sections(result: Record) -> list[Section]:
    return [_responses_section(result), *later_sections(result)]
