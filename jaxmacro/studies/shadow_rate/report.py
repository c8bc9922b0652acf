"""The report of a shadow rate."""

from jaxmacro.report.parts import Section, Table
from jaxmacro.results.record import Record


def sections(result: Record) -> list[Section]:
    fit, parameters = (
        result.tables[name].rename(columns=str.capitalize) for name in ("fit", "parameters")
    )
    parameters["Parameter"] = parameters["Parameter"].str.replace("_", " ")
    return [
        Section(
            "The model",
            "Krippner's two factors, a level and a slope, whose sum is the shadow rate. Yields add "
            "the value of the option to hold cash at the lower bound.",
            [
                Table(
                    "Observed less fitted yields, in percentage points. Maturities are in years.",
                    fit.rename(columns={"Rmse": "Root mean square"}),
                ),
                Table("Parameters, for rates in percent and time in years.", parameters),
            ],
        ),
    ]
