"""The pass-through report: which charts it shows, and what it says of them."""

import pandas as pd

from jaxmacro.report.charts import Chart, Line
from jaxmacro.report.parts import Section, Table
from jaxmacro.report.var import response_chart
from jaxmacro.results.record import Record
from jaxmacro.studies.passthrough.movement import MEASURES, over_half
from jaxmacro.studies.passthrough.report import charts
from jaxmacro.studies.passthrough.report.charts import NAMES

# The paper's figures of the factor, the sensitivity, the coefficients and the loadings follow on.
_FIRST_FIGURE = {"headline": 2, "core": 6, "food": 10, "energy": 14}
_QUANTITIES = {
    "sensitivity": "Sensitivity",
    "country_part": "Country part",
    "common_part": "Common part",
}


def _variance_shares(result: Record) -> pd.DataFrame:
    rows = result.tables["variance_shares"].replace({"shock": NAMES})
    table = rows.pivot_table("mean", "specification", "shock", sort=False) * 100
    table["Draws"] = rows.groupby("specification")["draws"].first()
    return table.rename(index=str.capitalize).reset_index(names="Specification")


def _movement(result: Record) -> list[Table]:
    if "movement_shares" not in result.tables:
        return []
    counts, quarters = over_half(result.tables["movement_shares"], result.settings["scheme"])
    table = pd.DataFrame({"Share of": MEASURES.values(), "Quarters over half": counts.to_numpy()})
    caption = (
        f"The exchange rate shock's part in the last {quarters} quarters' moves. If it adds 3 "
        "and the others 1, 1, 1 and -2, it makes 3/4 of the net change and 3/8 of the absolute "
        "contributions."
    )
    return [Table(caption, table)]


def _exchange_rate_section(result: Record) -> Section:
    return Section(
        "What moves the exchange rate",
        "Signs on impact tell five shocks apart in a VAR of the euro area against the United "
        "States, with lagged oil prices as exogenous regressors (SVAR-X), after Leiva-Leon, "
        "Martínez-Martín and Ortega (2020). The exogenous exchange rate shock is an appreciation "
        "that neither demand, supply nor monetary policy explains.",
        [
            charts.decomposition(result, result.settings["scheme"], "decomposition"),
            *_movement(result),
            Table(
                "Mean shares of the exchange rate's forecast error variance over 20 quarters, in "
                "percent (paper's Table 1). The first row is the main model.",
                _variance_shares(result),
                digits=0,
            ),
            response_chart(
                "irf",
                "Responses to shocks of one standard deviation, in percentage points; medians and "
                "68% bands.",
                [Line(result.tables["irf"], "horizon")],
                start={"shock": "exchange_rate"},
                words=NAMES,
            ),
        ],
    )


def _change(result: Record, component: str) -> list[Table]:
    rows = result.tables.get("change", pd.DataFrame(columns=["component", "country"]))
    rows = rows[(rows["component"] == component) & (rows["country"] == "all")]
    if rows.empty:
        return []
    split = result.settings["split"]
    columns = {
        "Mean over countries": rows["quantity"].map(_QUANTITIES),
        f"Before {split}": rows["before"],
        f"From {split}": rows["after"],
        "Probability that its size grew": rows["probability_grew"],
    }
    return [Table("Posterior medians of averages over time.", pd.DataFrame(columns))]


def _component_section(result: Record, component: str) -> Section:
    first = _FIRST_FIGURE[component]
    shock = "include" if result.settings["shock_uncertainty"] else "leave out"
    return Section(
        f"{component.capitalize()} inflation",
        f"Inflation is measured {result.settings['components'][component]}. A country's "
        "sensitivity is the product of its own part (its loading on the common factor), the common "
        "part (the factor's response) and the standard deviation of its inflation. The bands "
        f"{shock} the uncertainty of the estimated shock.",
        [
            *_change(result, component),
            charts.by_country(
                result,
                "sensitivity",
                component,
                "Points of inflation, on impact, for an appreciation shock of one standard "
                f"deviation; medians and 68% bands (paper's Figure {first + 1}).",
            ),
            charts.common(
                result,
                component,
                f"What the countries share (paper's Figures {first} and {first + 2}).",
            ),
            charts.by_country(
                result,
                "country_part",
                component,
                f"The country part, or comovement (paper's Figure {first + 3}).",
            ),
        ],
    )


def _shock_section(result: Record) -> Section:
    items: list[Chart | Table] = [charts.shocks(result)]
    text = ""
    if "shock_correlation" in result.tables:
        text = (
            "The SVAR leaves out oil. The TVP-SVAR leaves it out too, and lets coefficients and "
            "volatilities drift."
        )
        table = result.tables["shock_correlation"].rename(columns={"model": "Model"})
        items.append(Table("Correlations of the median shock series.", table))
    if "drifting_irf" in result.tables:
        items += [charts.drifting_responses(result), charts.volatility(result)]
    for scheme in set(result.tables["decomposition"]["scheme"]) - {result.settings["scheme"]}:
        items.append(charts.decomposition(result, scheme, "decomposition_other_signs"))
    return Section("The shock, and how robust it is", text, items)


def _sampling_section(result: Record) -> Section:
    settings, items = result.settings, []
    sweeps = settings["sweeps_per_chain"]["factor model"]
    if "diagnostics" in result.tables:
        models = result.tables["diagnostics"].groupby("model", sort=False)
        columns = {
            "Parameters checked": models.size(),
            "Inefficiency factor": models["inefficiency"].max(),
            "R-hat": models["rhat"].max(),
            "Effective sample size": models["ess"].min().round().astype(int),
        }
        table = pd.DataFrame(columns).reset_index(names="Model")
        items.append(Table("The worst diagnostic of each model's kept draws.", table))
    return Section(
        "Sampling",
        f"Each model keeps {settings['draws']:,} draws. The SVAR-X accepted "
        f"{result.tables['svar_acceptance']['rate'].iloc[0]:.2%} of its proposals. Each factor "
        f"model ran {settings['chains']} chains of {sweeps:,} "
        "sweeps from dispersed starts, the burn-in included.",
        items,
        folded=True,
    )


def sections(result: Record) -> list[Section]:
    components = [_component_section(result, name) for name in result.settings["components"]]
    exchange_rate = _exchange_rate_section(result)
    return [*components, exchange_rate, _shock_section(result), _sampling_section(result)]
