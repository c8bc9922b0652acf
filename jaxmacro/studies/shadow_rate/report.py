"""The report of a shadow rate."""

from jaxmacro.report.charts import Chart, Line, melted, rows_of
from jaxmacro.report.colours import INK, ORANGE
from jaxmacro.report.parts import Section, Table, headed
from jaxmacro.results.record import Record

_PERCENT = "Percent a year"


def _maturity(years: float) -> str:
    count, unit = (years, "year") if years >= 1 else (12 * years, "month")
    return f"{count:.3g} {unit}{'' if f'{count:.3g}' == '1' else 's'}"


def _rate_section(result: Record) -> Section:
    yields, factors = result.tables["yields"], result.tables["factors"]
    shortest = yields.groupby("maturity").size().idxmax()  # of those with the most periods
    short, label = rows_of(yields, maturity=shortest), f"Yield at {_maturity(shortest)}"
    marks = [
        Line(result.tables["shadow_rate"], "period", "value", label="Shadow rate"),
        Line(short, "period", "observed", label=label, colour=ORANGE, thin=True),
        Line(
            rows_of(factors, variable="bound"),
            "period",
            "value",
            label="Lower bound",
            colour=INK,
            dash="dot",
            thin=True,
        ),
    ]
    caption = "The shadow rate, with a 68% band given the parameters and the bound."
    return Section(
        "The shadow rate",
        "The short rate that would fit the yield curve if there were no lower bound. Each period's "
        "rests on the curves up to then.",
        [Chart("shadow_rate", caption, marks, y_title=_PERCENT)],
    )


def _model_section(result: Record) -> Section:
    tables = result.tables
    parts = rows_of(tables["factors"], variable=["level", "slope"])
    yields = tables["yields"].sort_values("maturity", kind="stable")
    kinds = {"observed": "Observed", "fitted": "Fitted"}
    yields = melted(yields, ["period", "maturity"], kind=kinds)
    yields["maturity"] = yields["maturity"].map(_maturity)
    fit = tables["fit"].assign(maturity=tables["fit"]["maturity"].map(_maturity))
    return Section(
        "The model",
        "Krippner's two factors, a level and a slope, whose sum is the shadow rate. Yields add the "
        "value of the option to hold cash at the lower bound.",
        [
            Chart(
                "factors",
                "The level and the slope.",
                [Line(parts, "period", "value", by="variable")],
                words=str.capitalize,
                y_title=_PERCENT,
            ),
            Chart(
                "yields",
                "Observed and fitted yields.",
                [Line(yields, "period", "value", by="kind", thin=True)],
                pickers=["maturity"],
                y_title=_PERCENT,
            ),
            Table(
                "Observed less fitted yields, in percentage points.",
                headed(fit.rename(columns={"rmse": "root_mean_square"})),
            ),
            Table(
                "Parameters, for rates in percent and time in years.",
                headed(tables["parameters"].replace("_", " ", regex=True)),
            ),
        ],
    )


def sections(result: Record) -> list[Section]:
    return [_rate_section(result), _model_section(result)]
