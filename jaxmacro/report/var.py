"""Report parts that every study of structural VARs shares."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from jaxmacro.data.countries import country_name
from jaxmacro.report.charts import Bars, Chart, Line, Mark
from jaxmacro.report.colours import INK
from jaxmacro.report.parts import Section, Table
from jaxmacro.results.record import Record

_AFTER = "Periods after the shock"


def response_chart(name: str, caption: str, marks: Sequence[Mark], **more: Any) -> Chart:
    """Of rows like those of `irf`: a country and a shock to pick, and a panel a variable."""
    more = {"pickers": ["country", "shock"], "panels": "variable", "x_title": _AFTER} | more
    return Chart(name, caption, marks, **more)


def contributions(
    rows: pd.DataFrame, x: str, by: str, within: Sequence[str], total: str, y: str = "value"
) -> list[Mark]:
    """Stacked bars, and a line for their sum in each panel."""
    sums = rows.groupby([*within, x], sort=False, as_index=False)[y].sum()
    return [Bars(rows, x, y, by=by), Line(sums, x, y, label=total, colour=INK, thin=True)]


def fan(past: pd.DataFrame, future: pd.DataFrame, within: list[str], y: str) -> pd.DataFrame:
    """Forecasts that open from the last observation, the `value` of `past`."""
    shared = [name for name in within if name in past]
    last = past.groupby(shared, sort=False).tail(1)[[*shared, "period", "value"]]
    origin = future[within].drop_duplicates().merge(last, on=shared)
    ends = [name for name in future if name == y or name.startswith(("lower", "upper"))]
    origin = origin.assign(**dict.fromkeys(ends, origin["value"]))
    return pd.concat([origin, future], ignore_index=True)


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
        folded=True,
    )
