"""The report on a user's DSGE model."""

import math

import pandas as pd

from jaxmacro.report.charts import Chart
from jaxmacro.report.parts import Section, Table
from jaxmacro.results.record import Record
from jaxmacro.studies.dsge.report import charts


def _digits(values: pd.Series) -> int:
    """Enough decimals for the smallest of some standard deviations."""
    return min(max(3, 1 - math.floor(math.log10(min(values[values > 0], default=1)))), 8)


def _estimates(result: Record) -> Section:
    table, settings = result.tables["posterior"], result.settings
    shown = table[["parameter", "mode", "mean", "sd", "lower", "upper"]].rename(columns=str.title)
    shown = shown.rename(columns={"Sd": "S.d.", "Lower": "16%", "Upper": "84%"})
    if (diagnostics := result.tables.get("diagnostics")) is not None:
        effective = diagnostics["ess"].round().astype(int)
        shown = shown.assign(**{"R-hat": diagnostics["rhat"], "Effective draws": effective})
    return Section(
        "Estimates",
        f"{settings['draws']:,} draws by the No-U-Turn sampler, on periods {settings['start']} to "
        f"{settings['end']}. Parameters without a unique stable solution have no weight.",
        [
            Table("The posterior.", shown, _digits(table["sd"])),
            charts.posterior(result),
        ],
    )


def _responses(result: Record) -> Section:
    units = "log deviations" if result.settings["loglinear"] else "deviations"
    text = (
        f"Responses to shocks of one standard deviation, as {units} from the steady state, by "
        "periods after the shock. Correlated shocks are made orthogonal in their declared order."
    )
    text += " Lines are posterior medians, with 68% bands." * ("irf_bands" in result.tables)
    return Section("Responses", text, [charts.responses(result)])


def _variances(result: Record) -> Section:
    table, settings = result.tables["moments"], result.settings
    names = {"sd": "S.d.", "autocorrelation_1": "Autocorrelation"}
    shown = table[[name for name in ("variable", "mean", *names) if name in table]]
    shown = shown.rename(columns=lambda name: names.get(name, name.title()))
    cycle = f" after a Hodrick-Prescott filter ({settings['hp_filter']:g})" * bool(
        settings["hp_filter"]
    )
    items: list[Chart | Table] = []
    if result.tables["irf"]["shock"].nunique() > 1:
        items.append(charts.variance_decomposition(result))
    if len(table):
        items.append(Table(f"Moments of stationary variables{cycle}.", shown, _digits(table["sd"])))
    return Section("Variances", f"These are exact, at the {settings['evaluated_at']}.", items)


def _history(result: Record) -> Section:
    return Section(
        "History",
        f"The Kalman smoother's view, at the {result.settings['evaluated_at']}.",
        [charts.historical_decomposition(result), charts.shocks(result)],
    )


def _path(result: Record) -> Section:
    return Section(
        "Perfect foresight",
        "The nonlinear path when the shocks are known from the first period.",
        [charts.path(result)],
    )


def _model(result: Record) -> Section:
    steady, parameters = result.tables["steady_state"], result.tables["parameters"]
    items = [Table("Parameters.", parameters.rename(columns=str.title), 4)] * bool(len(parameters))
    if steady["value"].any():
        return Section(
            "The model",
            f"Values at the {result.settings['evaluated_at']}.",
            [Table("The steady state.", steady.rename(columns=str.title), 4), *items],
        )
    return Section("The model", "Every variable has a steady state of zero.", items)


def sections(result: Record) -> list[Section]:
    needs = {
        _estimates: "posterior",
        _path: "path",
        _responses: "variance_decomposition",
        _variances: "moments",
        _history: "shocks",
        _model: "steady_state",
    }
    return [section(result) for section, table in needs.items() if table in result.tables]
