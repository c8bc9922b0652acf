"""Report parts that every study of structural VARs shares."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation

from jaxmacro.data.countries import country_name
from jaxmacro.report.parts import Section, Table
from jaxmacro.report.style import band, panels, zero_line
from jaxmacro.results.record import Record


def response_grid(responses: pd.DataFrame) -> Figure:
    """One country's rows of an `irf` table: a row of panels a shock, a column a variable."""
    shocks, variables = responses["shock"].unique(), responses["variable"].unique()
    titles = [*variables, *[""] * (len(variables) * (len(shocks) - 1))]
    figure, axes = panels(titles, columns=len(variables), height=1.8 if len(shocks) < 4 else 1.35)
    label_offset = ScaledTranslation(-0.5, 0, figure.dpi_scale_trans)
    cells = responses.groupby(["shock", "variable"])
    for row, shock in enumerate(shocks):
        for column, variable in enumerate(variables):
            panel, rows = axes[row * len(variables) + column], cells.get_group((shock, variable))
            zero_line(panel)
            band(panel, rows["horizon"], rows)
            panel.locator_params(axis="y", nbins=3)
            panel.tick_params(labelsize=7.5)
            panel.set_ylabel("" if column else shock)
            if row < len(shocks) - 1:
                panel.set_xticks([])
            if not rows[["lower", "upper"]].any(axis=None):
                panel.set_yticks([0])
            if not column:  # in line, without measuring every tick label
                panel.yaxis.set_label_coords(0, 0.5, panel.transAxes + label_offset)
    return figure


def sampling_section(result: Record) -> Section:
    """From the tables `acceptance` and `diagnostics`."""
    acceptance = result.tables["acceptance"].set_index("country")
    columns = {"Proposals": acceptance["proposals"], "Accepted, %": 100 * acceptance["rate"]}
    if "diagnostics" in result.tables:
        diagnostics = result.tables["diagnostics"].groupby("country", sort=False)
        columns |= {
            "10th autocorrelation": diagnostics["autocorrelation_10"].agg(lambda a: a.abs().max()),
            "Inefficiency factor": diagnostics["inefficiency"].max(),
            "R-hat": diagnostics["rhat"].max(),
            "Effective sample size": diagnostics["ess"].min().round().astype(int),
        }
    table = pd.DataFrame(columns).rename(index=country_name).reset_index(names="Country")
    source = {"exact": "exact and independent", "gibbs": "from Gibbs chains"}
    return Section(
        "Sampling",
        f"Each VAR has {result.settings['draws']:,} admissible draws, "
        f"{source[result.settings['sampler']]}. An inefficiency factor below 20 and an R-hat "
        "near 1 are satisfactory.",
        [Table("Acceptance, and the worst diagnostic over the reduced-form parameters.", table)],
    )
