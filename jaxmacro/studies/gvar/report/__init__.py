"""The report of a global VAR."""

import re
from collections.abc import Iterator

from jaxmacro.data.countries import country_name
from jaxmacro.report.charts import Chart, Line, rows_of
from jaxmacro.report.parts import Section, Table, headed
from jaxmacro.report.var import response_chart
from jaxmacro.results.record import Record
from jaxmacro.studies.gvar.report import charts, tables
from jaxmacro.studies.gvar.report.charts import variable_name

_MOST_SHOCKS = 4  # with figures of their own
BANDS = "medians and 68% bands"


def _caption(result: Record, text: str, in_paper: str) -> str:
    return f"{text} (paper's {in_paper})." if result.study == "spillovers" else f"{text}."


def _responses_section(result: Record) -> Section:
    items, variable = [], result.settings["variables"][0]
    stems = {
        f"{number}_{re.sub(r'[^A-Za-z0-9]+', '_', shock)}": shock
        for number, shock in enumerate(result.settings["shocks"][:_MOST_SHOCKS], 1)
    }
    if (rows := result.tables.get("region_irf")) is not None:
        first = list(rows["variable"].unique()[:3])
        figures = {f"regions_{x}": {"shock": s, "variable": first} for x, s in stems.items()}
        items.append(charts.regions("regions", "Regions.", rows, figures))
    own = {f"countries_{x}": {"shock": s, "variable": variable} for x, s in stems.items()}
    items.append(charts.countries(result, "Countries.", own))
    text = f"In the variables' own units, by periods after the shock; {BANDS}."
    return Section("Responses", text, items)


def _transmission_section(result: Record) -> Section:
    settings = result.settings["transmission"]
    caption = _caption(
        result, "The total effect against the share of it that is indirect; medians", "Figure 8"
    )
    return Section(
        "How the shock travels",
        f"Effects of the shock {settings['shock']} at horizon {result.settings['horizon']}. The "
        "part through third countries is what remains when the countries shown lose their "
        f"weights on {', '.join(settings['senders'])}.",
        [charts.indirect(result, caption), charts.links(result)],
    )


def _sources_of_doubt(result: Record, origin: str) -> Iterator[Chart]:
    """The origin's responses without the scaling, and without the sampling error."""
    if "irf_unscaled" in result.tables:
        caption = f"The same for one standard deviation, without scaling; {BANDS}."
        rows = rows_of(result.tables["irf_unscaled"], country=origin)
        if len(rows):
            yield response_chart("unscaled", caption, [Line(rows, "horizon")], words=variable_name)
    if count := result.settings.get("pooled_rotations"):
        caption = (
            f"What the signs leave open at the point estimate: the mean of {count:,} admissible "
            "rotations, and a band that holds 68% of them."
        )
        rows = rows_of(result.tables["irf_point"], country=origin)
        marks = [Line(rows, "horizon", "value")]
        yield response_chart("rotations", caption, marks, words=variable_name)


def _shocks_section(result: Record) -> Section:
    settings, variable = result.settings, result.settings["variables"][0]
    responses, origin = result.tables["irf"], settings["origin"] or settings["countries"][0]
    if origin in (settings["regions"] or {}):
        responses = result.tables["region_irf"].rename(columns={"region": "country"})
    rows, regions = rows_of(responses, country=origin), list(settings["regions"] or ())
    with_it = set(rows_of(result.tables["forecast"], variable=variable)["country"])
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
    pooled = ", averaged over the rotations" if settings.get("pooled_rotations") else ""
    return Section(
        "Shocks, variances and forecasts",
        f"{method} Shocks are of one standard deviation{scaled}.",
        [
            response_chart(
                "irf",
                f"{country_name(origin)}: responses of its variables to the shocks; {BANDS}.",
                [Line(rows, "horizon")],
                words=variable_name,
            ),
            *_sources_of_doubt(result, origin),
            Table(
                f"{variable_name(variable)}: percent of the forecast error variance at horizon "
                f"{settings['horizon']} due to each shock, and by the generalised decomposition "
                f"to the place's own equations; point estimates{pooled}.",
                tables.variance_shares(result, variable, places),
                digits=1,
            ),
            charts.forecasts(result, variable, places[:6]),
        ],
    )


def _model_section(result: Record) -> Section:
    captions = {
        "stand_ins": "What stands in for the paper's data.",
        "stabilisation": "Ranks that were lowered, each where an explosive root loaded most.",
        "replications": "Replications: those tried, those dropped and why, and those kept.",
    }
    items: list[Chart | Table] = [
        Table(text, headed(result.tables[name]), digits=3)
        for name, text in captions.items()
        if name in result.tables
    ]
    items.append(charts.roots(result))
    items.append(Table("Each unit's model.", tables.specification(result)))
    text = "Each unit is an error-correction model in its own and its foreign variables."
    return Section("The model", text, items, folded=True)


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
    return Section("Tests", "A star marks a rejection at 5%.", items, folded=True)


def later_sections(result: Record) -> list[Section]:
    """Those after the responses, which the spillovers study shares."""
    travel = [_transmission_section] if "links" in result.tables else []
    found = [make(result) for make in (*travel, _shocks_section, _model_section, _tests_section)]
    return [section for section in found if section.items]


def sections(result: Record) -> list[Section]:
    return [_responses_section(result), *later_sections(result)]
