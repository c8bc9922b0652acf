"""The paper's figures of the policy shock, followed by the report of any global VAR."""

from functools import partial

from jaxmacro.report.parts import Chart, Section
from jaxmacro.results.record import Record
from jaxmacro.studies.gvar.report import BANDS, figures, later_sections
from jaxmacro.studies.gvar.report.figures import variable_name
from jaxmacro.studies.gvar.report.tables import rows_of


def _policy_section(result: Record) -> Section:
    regions, variables = result.settings["regions"], ["gdp", "prices"]
    draw = partial(figures.regions, rows_of(result, "region_irf", shock="policy"), variables)
    caption = "Regions, weighted by GDP at purchasing power parity (paper's Figure 3)."
    items = [Chart("regions", caption, draw)]
    for label, region in zip(("members", "cesee"), regions, strict=False):
        for variable in variables:
            rows = rows_of(result, "irf", shock="policy", variable=variable)
            caption = f"{region}: {variable_name(variable)} (paper's Figure {len(items) + 3})."
            draw = partial(figures.countries, rows[rows["country"].isin(regions[region])])
            items.append(Chart(f"{variable}_{label}", caption, draw))
    if "robustness" in result.tables:
        caption = (
            "The median under each variant: wu-xia has Wu and Xia's shadow rates, and dominant "
            "puts the euro's rate and exchange rate in the dominant unit. The band is this run's."
        )
        draw = partial(figures.regions, result.tables["robustness"], variables)
        items.append(Chart("robustness", caption, draw))
    return Section(
        "A rise of 25 basis points in the euro area's shadow rate",
        "The global VAR follows Benecká, Fadejeva and Feldkircher (2018). Responses are levels in "
        f"percent, by quarters after the shock; {BANDS}.",
        items,
    )


def sections(result: Record) -> list[Section]:
    return [_policy_section(result), *later_sections(result)]
