"""The study's long tables, laid out as the paper prints them."""

import pandas as pd

from jaxmacro.report.parts import headed
from jaxmacro.results.record import Record
from jaxmacro.studies.regimes.labels import (
    AREAS,
    MEASURES,
    by_shock_group,
    parameter_name,
    regime_name,
    variable_name,
)
from jaxmacro.studies.regimes.options import PARAMS


def named(result: Record, table: pd.DataFrame) -> pd.DataFrame:
    """With the regimes' names beside their numbers, each kept on one line."""
    names = (regime_name(result, number) for number in table["regime"])
    return table.assign(regime=[name.replace(" ", "\N{NO-BREAK SPACE}") for name in names])


def _by_regime(result: Record, rows: pd.DataFrame, heading: pd.Series) -> pd.DataFrame:
    """One row a regime, and one column a heading, in the order of the rows."""
    table = rows.assign(heading=heading).pivot(index="regime", columns="heading", values="value")
    return named(result, table[heading.unique()].reset_index())


def variances(result: Record) -> pd.DataFrame:
    table = result.tables["variances"]
    rows = pd.concat(table[table["variable"] == measure] for measure in MEASURES)
    laid_out = _by_regime(result, rows, rows["variable"].map(MEASURES) + ", " + rows["region"])
    data = result.tables["data_variances"].set_index(["variable", "region"])["value"]
    laid_out.loc[len(laid_out)] = ["The data", *(data[m, area] for m in MEASURES for area in AREAS)]
    return laid_out


def welfare_loss(result: Record) -> pd.DataFrame:
    rows = result.tables["welfare_loss"].sort_values("output_weight", kind="stable")
    return _by_regime(result, rows, rows["output_weight"].map("{:g}: ".format) + rows["region"])


def consumption(result: Record) -> pd.DataFrame:
    rows = result.tables["consumption"]
    return _by_regime(result, rows, rows["region"])


def fiscal_ratios(result: Record) -> pd.DataFrame:
    def cell(row: pd.Series) -> str:
        digits = 0 if row["ratio"] == "debt" else 1
        return "{:.{n}f} [{:.{n}f}, {:.{n}f}]".format(*row[["mean", "min", "max"]], n=digits)

    rows = result.tables["fiscal_ratios"].sort_values("ratio", kind="stable")
    heading = rows["ratio"].str.capitalize() + ", " + rows["region"]
    return _by_regime(result, rows.assign(value=rows.apply(cell, axis=1)), heading)


def optimal_rules(result: Record) -> pd.DataFrame:
    rows, losses = result.tables["optimal_rules"], result.tables["optimal_losses"]
    cells = rows["optimised"].map("{:.2f}".format) + rows["at_bound"].map({True: "*", False: ""})
    table = _by_regime(
        result, rows.assign(value=cells), rows["coefficient"].map(parameter_name)
    ).fillna("")
    table.insert(1, "loss", losses["loss"])
    table.insert(2, "best loss", losses["optimised_loss"])
    return table


def variance_decomposition(result: Record) -> pd.DataFrame:
    rows = result.tables["variance_decomposition"]
    table = by_shock_group(rows, ["quarters", "variable"], "share").reset_index()
    return table.assign(variable=table["variable"].map(variable_name))


def parameters(result: Record) -> pd.DataFrame:
    table = result.tables["parameters"]
    return headed(table.assign(parameter=table["parameter"].map(parameter_name)))


def wald(result: Record) -> pd.DataFrame:
    table = result.tables["wald"].drop(columns="fitted")
    names = ["Parameters", "Wald statistic", "95% value", "p-value", "p-value by permutation"]
    words = table["params"].map(lambda name: PARAMS[name].removeprefix("the ").capitalize())
    return table.assign(params=words).set_axis(names, axis=1)


def expected_loss(result: Record) -> pd.DataFrame:
    table = named(result, result.tables["expected_loss"])
    return headed(table.rename(columns=parameter_name))
