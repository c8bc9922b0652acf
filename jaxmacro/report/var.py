"""Report parts that every study of structural VARs shares."""

from itertools import product

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation

from jaxmacro.data.countries import country_name
from jaxmacro.report.parts import Section, Table
from jaxmacro.report.style import band, panels, zero_line
from jaxmacro.results.record import Record


def response_panels(responses: pd.DataFrame) -> tuple[Figure, list[tuple[Axes, pd.DataFrame]]]:
    """A row of empty panels a shock and a column a variable, each with its rows of an `irf`."""
    shocks, variables = responses["shock"].unique(), responses["variable"].unique()
    cells = responses.groupby(["shock", "variable"])
    if len(shocks) == 1:
        figure, axes = panels([f"{name} to {shocks[0]}" for name in variables], columns=3, height=2)
    else:
        titles = [*variables, *[""] * (len(variables) * (len(shocks) - 1))]
        figure, axes = panels(
            titles, columns=len(variables), height=1.8 if len(shocks) < 4 else 1.35
        )
        offset = ScaledTranslation(-0.5, 0, figure.dpi_scale_trans)
        for panel, shock in zip(axes[:: len(variables)], shocks, strict=True):
            panel.set_ylabel(shock)
            panel.yaxis.set_label_coords(0, 0.5, panel.transAxes + offset)  # in line, unmeasured
        for panel in axes[: -len(variables)]:
            panel.set_xticks([])
    pairs = list(zip(axes, map(cells.get_group, product(shocks, variables)), strict=True))
    for panel, rows in pairs:
        zero_line(panel)
        panel.locator_params(axis="y", nbins=4 if len(variables) < 4 else 3)
        panel.tick_params(labelsize=7.5)
        if not rows[["lower", "upper"]].any(axis=None):
            panel.set_yticks([0])
    return figure, pairs


def response_grid(responses: pd.DataFrame) -> Figure:
    """One country's responses, with their bands."""
    figure, cells = response_panels(responses)
    for panel, rows in cells:
        band(panel, rows["horizon"], rows)
    return figure


def sampling_section(result: Record) -> Section:
    """From the tables `acceptance` and `diagnostics`."""
    acceptance = result.tables["acceptance"].set_index("country")
    columns = {"Proposals": acceptance["proposals"], "Accepted, %": 100 * acceptance["rate"]}
    if "effective_draws" in acceptance:
        columns["Effective after weighting"] = acceptance["effective_draws"].round().astype(int)
    if "diagnostics" in result.tables:
        diagnostics = result.tables["diagnostics"].groupby("country", sort=False)
        columns |= {
            "10th autocorrelation": diagnostics["autocorrelation_10"].agg(lambda a: a.abs().max()),
            "Inefficiency factor": diagnostics["inefficiency"].max(),
            "R\N{NON-BREAKING HYPHEN}hat": diagnostics["rhat"].max(),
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
