"""The OCA report: which charts it shows, and what it says of them."""

import pandas as pd

from jaxmacro.data.countries import country_name
from jaxmacro.report.charts import Line
from jaxmacro.report.parts import Section, Table
from jaxmacro.report.var import response_chart, sampling_section
from jaxmacro.results.record import Record
from jaxmacro.studies.oca.report import index_charts, share_charts

_WORDS = {
    "gdp_home": "GDP, at home",
    "hicp_home": "HICP, at home",
    "gdp_rest": "GDP, rest of the euro area",
    "hicp_rest": "HICP, rest of the euro area",
    "gdp_world": "GDP, rest of the world",
    "oil": "Oil price",
}
_SHARE_NAMES = {"symmetric": "Symmetric", **share_charts.PART_NAMES}


def _joint_section(result: Record) -> Section:
    ranks = result.tables["joint_shares"].sort_values("median").set_index("country")
    columns = ["Share", "Band from", "to", "Probability lowest", "Probability highest"]
    table = 100 * ranks.rename(index=country_name).set_axis(columns, axis=1)
    caption = (
        "The index, with its 68% band. The dotted line is the paper's formula, which has none."
    )
    averages = "Symmetric shares averaged over the sample, with 68% bands; all in percent."
    return Section(
        "The index",
        "The index is the countries' average share of symmetric shocks (the signal) over the "
        "standard deviation of those shares (the noise), both averaged over four years. It is high "
        "when common shocks matter much, and matter alike everywhere. Here it is computed in each "
        "draw of one posterior over all countries, which pools their equations in part and shares "
        "the uncertainty about the foreign economy.",
        [
            index_charts.index_bands(result, caption),
            Table(averages, table.reset_index(names="Country"), digits=0),
        ],
    )


def _paper_section(result: Record) -> Section:
    charts = [index_charts.index(result), index_charts.symmetric_share(result)]
    if "joint_index" not in result.tables and "snr_draws_median" in result.tables["index"]:
        caption = (
            "This run has no joint posterior. Its band, from separate draws for each country, lies "
            "too low and is too narrow. Run the study again for one that can be trusted."
        )
        charts.append(index_charts.index_bands(result, caption))
    optional = {"leave_one_out": index_charts.leave_one_out, "comparison": index_charts.comparison}
    charts += [chart(result) for table, chart in optional.items() if table in result.tables]
    return Section(
        "The paper's formula",
        "Kunovac, Rodriguez Palenzuela and Sun (2022) estimate each country apart, and take the "
        "mean and the standard deviation of the countries' median shares. That has no band, and "
        "tends to overstate the index.",
        charts,
    )


def _average_shares(result: Record) -> pd.DataFrame:
    shares = 100 * result.tables["shares"].pivot_table("median", "country", "share")
    table = shares[list(_SHARE_NAMES)].rename(index=country_name, columns=_SHARE_NAMES)
    return table.sort_values("Symmetric", ascending=False).reset_index(names="Country")


def _shares_section(result: Record) -> Section:
    averages = "Shares in percent, averaged over time. Being medians, they need not sum to 100."
    return Section(
        "What drives each country's growth",
        f"A share is the absolute contribution of some shocks to {result.settings['growth']} GDP "
        "growth, over that of all shocks. A common shock is symmetric in a period if it moves the "
        "country and the rest of the euro area the same way.",
        [
            Table(averages, _average_shares(result), digits=0),
            share_charts.countries(result),
            share_charts.groups(result),
            share_charts.common_and_symmetric(result),
        ],
    )


def _identification_section(result: Record) -> Section:
    countries = result.settings["countries"]
    example = {"country": "DE" if "DE" in countries else countries[0]}
    chart = response_chart(
        "irf",
        "Responses of growth rates to shocks of one standard deviation, in percentage points; "
        "medians and 68% bands (paper's Figure 1).",
        [Line(result.tables["irf"], "horizon")],
        start=example | {"shock": result.tables["irf"]["shock"].iloc[-1]},  # which moves all
        figures={"irf": example},
        words=lambda name: _WORDS.get(name, name.replace("_", " ").capitalize()),
    )
    return Section(
        "Identification",
        "Each country has its own VAR with the rest of the euro area and of the world. Signs and "
        "zeros tell the shocks apart, and local shocks never move the foreign variables.",
        [chart],
    )


def sections(result: Record) -> list[Section]:
    parts = {"joint_index": _joint_section, "index": _paper_section}
    index = [section(result) for table, section in parts.items() if table in result.tables]
    rest = _shares_section, _identification_section, sampling_section
    return index + [section(result) for section in rest]
