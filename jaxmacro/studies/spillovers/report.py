"""The paper's figures of the policy shock, followed by the report of any global VAR."""

from jaxmacro.report.charts import rows_of
from jaxmacro.report.parts import Section
from jaxmacro.results.record import Record
from jaxmacro.studies.gvar.report import BANDS, charts, later_sections
from jaxmacro.studies.spillovers.options import VARIANTS

_VARIABLES = ["gdp", "prices"]


def _policy_section(result: Record) -> Section:
    rows = rows_of(result.tables["region_irf"], shock="policy")
    caption = "Regions, weighted by GDP at purchasing power parity (paper's Figure 3)."
    figures = {
        f"{variable}_{label}": {"shock": "policy", "variable": variable, "country": members}
        for label, members in zip(
            ("members", "cesee"), result.settings["regions"].values(), strict=False
        )
        for variable in _VARIABLES
    }
    items = [
        charts.regions("regions", caption, rows, {"regions": {"variable": _VARIABLES}}),
        charts.countries(result, "Countries (paper's Figures 4 to 7).", figures),
    ]
    if "robustness" in result.tables:
        caption = "The median under each of the paper's variants. The band is this run's."
        rows = result.tables["robustness"].replace({"variant": VARIANTS})
        figure = {"robustness": {"variable": _VARIABLES}}
        items.append(charts.regions("robustness", caption, rows, figure))
    return Section(
        "A rise of 25 basis points in the euro area's shadow rate",
        "The global VAR follows Benecká, Fadejeva and Feldkircher (2018). Responses are levels in "
        f"percent, by quarters after the shock; {BANDS}.",
        items,
    )


def sections(result: Record) -> list[Section]:
    return [_policy_section(result), *later_sections(result)]
