"""The headline figures of Minford, Ou, Wickens and Zhu (2022), beside a run's."""

import pandas as pd

from jaxmacro.studies.common.paper import Headline, paper_table
from jaxmacro.studies.regimes.findings import (
    Tables,
    fiscal_gains,
    loss_changes,
    regime_words,
    wald_row,
)
from jaxmacro.studies.regimes.ranking import UNCHANGED

SAMPLE = ("2003Q1", "2019Q4")


def beside_paper(tables: Tables) -> pd.DataFrame:
    def variances(table: pd.DataFrame, variable: str) -> str:
        return " / ".join(f"{x:.2f}" for x in table.loc[table["variable"] == variable, "value"])

    def variance_row(variable: str, label: str, papers: str) -> Headline:
        own, data = tables["variances"].query("regime == 0"), tables["data_variances"]
        figure = f"Variance of {label}: North / South / EU"
        remark = f"The data's are {variances(data, variable)}."
        return Headline(figure, papers, variances(own, variable), remark)

    gain = fiscal_gains(tables).get(UNCHANGED)
    return paper_table(
        [
            Headline(
                "p-value of the published estimates",
                "0.083",
                f"{wald_row(tables, 'published')['p_value']:.3f}",
                f"This run matches {len(tables['auxiliary'])} statistics, and the paper 12.",
            ),
            variance_row("inflation", "inflation", "0.32 / 0.35 / 0.16"),
            variance_row("output_gap", "the output gap", "1.95 / 2.13 / 1.29"),
            Headline(
                "Variance of the EU's output gap, with both regions' spending active",
                "-68%",
                "no solution" if gain is None else f"{gain:+z.0f}%",
                "Here a large gain needs a sluggish ECB and rigid prices, and Table 1 has neither.",
            ),
            Headline(
                "Lowest loss",
                regime_words(7),
                regime_words(int(loss_changes(tables).iloc[:, 0].idxmin())),
                "The paper gives two euros a stronger monetary rule; this ranking does not.",
            ),
        ]
    )
