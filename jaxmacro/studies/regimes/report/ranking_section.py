"""The ranking of the regimes across fits, and what the fiscal gain depends on."""

import pandas as pd

from jaxmacro.report.charts import Bars, Chart
from jaxmacro.report.parts import Section, Table, headed
from jaxmacro.results.record import Record
from jaxmacro.studies.regimes.labels import regime_name
from jaxmacro.studies.regimes.options import PARAMS
from jaxmacro.studies.regimes.report.layouts import named

_MOST_FITS = 6
_RULES = {"own": "Each fit's own monetary rule", "footnote 6": "The paper's stronger rule"}


def _fit_words(name: str) -> str:
    return PARAMS.get(name, name).removeprefix("the ").capitalize()


def _by_fit(rows: pd.DataFrame, x: str) -> list[Bars]:
    shown = rows[rows["fit"].isin(rows["fit"].unique()[:_MOST_FITS])]
    shown = shown.assign(fit=shown["fit"].map(_fit_words))
    return [Bars(shown, x, by="fit", stacked=False, sideways=True)]


def _losses(result: Record) -> Chart:
    table = result.tables["ranking"]
    base = table.query("regime == 0").set_index(["fit", "rule"])["loss"].rename("base")
    rows = table.query("regime > 0").join(base, on=["fit", "rule"], how="inner")
    rows = rows.assign(
        value=100 * (rows["loss"] / rows["base"] - 1),
        regime=[regime_name(result, number) for number in rows["regime"]],
    )
    caption = f"The loss against the base case under the same rule, in percent.{_cut(result)}"
    return Chart("ranking", caption, _by_fit(rows, "regime"), panels="rule", words=_RULES)


def _gains(result: Record) -> Chart:
    rows = result.tables["fiscal_gain"]
    changes = ("With " + rows["change"]).replace("With none", "As it is")
    caption = (
        "The percent change in the variance of the EU's output gap when both regions' spending is "
        f"active, with one thing changed at a time.{_cut(result)}"
    )
    return Chart("fiscal_gain", caption, _by_fit(rows.assign(change=changes), "change"))


def _cut(result: Record) -> str:
    return f" The best {_MOST_FITS} fits are shown." * (
        result.tables["ranking"]["fit"].nunique() > _MOST_FITS
    )


def _wins(result: Record) -> Table:
    table = named(result, result.tables["wins"])
    caption = "In how many fits each regime has the lowest loss, and its mean rank."
    return Table(caption, headed(table.assign(rule=table["rule"].map(_RULES))), digits=1)


def section(result: Record) -> Section:
    if "searches" in result.tables:
        fits = "Each fit is a distinct end of the estimation's searches, and fit 1 is the best."
    else:
        fits = "The fits are the two columns of the paper's Table 1. We recommend --params fit."
    return Section(
        "Which regime is best",
        "Every central bank of the euro area follows the same rule here: the fit's own, or the "
        "stronger one that the paper's footnote 6 gives to two euros. The loss is half the sum "
        f"of inflation's variance and {result.settings['output_weight']:g} times the output gap's, "
        f"averaged over North and South. {fits}",
        [_losses(result), _wins(result), _gains(result)],
    )
