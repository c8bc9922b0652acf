"""The OCA report: which figures it shows, and what it says of them."""

from functools import partial

import pandas as pd

from jaxmacro.data.countries import country_name
from jaxmacro.report.parts import Chart, Section, Table
from jaxmacro.report.var import response_grid, sampling_section
from jaxmacro.results.record import Record
from jaxmacro.studies.oca.report import index_figures, share_figures

_SHARE_NAMES = {"symmetric": "Symmetric", **share_figures.PART_NAMES}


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
            Chart("index_bands", caption, partial(index_figures.index_bands, result)),
            Table(averages, table.reset_index(names="Country"), digits=0),
        ],
    )


def _paper_section(result: Record) -> Section:
    captions = {
        "index": "Signal, noise and their ratio, as four-year moving averages (paper's Figure 6).",
        "symmetric_share": "Symmetric shares of countries and groups; all but the first panel "
        "are four-year moving averages (paper's Figure 5).",
    }
    if "joint_index" not in result.tables and "snr_draws_median" in result.tables["index"]:
        captions["index_bands"] = (
            "This run has no joint posterior. Its band, from separate draws for each country, lies "
            "too low and is too narrow. Run the study again for one that can be trusted."
        )
    if "leave_one_out" in result.tables:
        captions["leave_one_out"] = "The index less the index without each country, on average."
    if "comparison" in result.tables:
        captions["comparison"] = "The weighted index in both models (paper's Figure 7)."
    return Section(
        "The paper's formula",
        "Kunovac, Rodriguez Palenzuela and Sun (2022) estimate each country apart, and take the "
        "mean and the standard deviation of the countries' median shares. That has no band, and "
        "tends to overstate the index.",
        [
            Chart(n, text, partial(getattr(index_figures, n), result))
            for n, text in captions.items()
        ],
    )


def _average_shares(result: Record) -> pd.DataFrame:
    shares = 100 * result.tables["shares"].pivot_table("median", "country", "share")
    table = shares[list(_SHARE_NAMES)].rename(index=country_name, columns=_SHARE_NAMES)
    return table.sort_values("Symmetric", ascending=False).reset_index(names="Country")


def _shares_section(result: Record) -> Section:
    captions = {
        "countries": "Median shares by country, with the 68% band of the symmetric share "
        "(paper's Figures 3 and A.9 to A.12).",
        "groups": "Group averages of the median shares, scaled to sum to one (paper's Figure 4).",
        "common_and_symmetric": "Common against symmetric shocks, averaged over the countries "
        "(paper's Figure 2).",
    }
    averages = "Shares in percent, averaged over time. Being medians, they need not sum to 100."
    return Section(
        "What drives each country's growth",
        f"A share is the absolute contribution of some shocks to {result.settings['growth']} GDP "
        "growth, over that of all shocks. A common shock is symmetric in a period if it moves the "
        "country and the rest of the euro area the same way.",
        [
            Table(averages, _average_shares(result), digits=0),
            *(Chart(n, t, partial(getattr(share_figures, n), result)) for n, t in captions.items()),
        ],
    )


def _identification_section(result: Record) -> Section:
    countries, responses = result.settings["countries"], result.tables["irf"]
    example = "DE" if "DE" in countries else countries[0]
    caption = (
        f"{country_name(example)}: responses of growth rates (columns) to shocks of one standard "
        "deviation (rows), in percentage points by periods after the shock; medians and 68% bands "
        "(paper's Figure 1)."
    )
    return Section(
        "Identification",
        "Each country has its own VAR with the rest of the euro area and of the world. Signs and "
        "zeros tell the shocks apart, and local shocks never move the foreign variables.",
        [Chart("irf", caption, lambda: response_grid(responses[responses["country"] == example]))],
    )


def sections(result: Record) -> list[Section]:
    parts = {"joint_index": _joint_section, "index": _paper_section}
    index = [section(result) for table, section in parts.items() if table in result.tables]
    rest = _shares_section, _identification_section, sampling_section
    return index + [section(result) for section in rest]
