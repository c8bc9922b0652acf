"""The figures of the paper's section 4, beside this run's."""

from collections.abc import Sequence

import pandas as pd

from jaxmacro.data.countries import country_name
from jaxmacro.errors import listing
from jaxmacro.studies.common.paper import Headline, paper_table
from jaxmacro.studies.gvar.findings import Tables
from jaxmacro.studies.spillovers.findings import A_YEAR, indirect_shares, response, with_band
from jaxmacro.studies.spillovers.paper import BALTICS, EAST, EURO, MEMBERS


def beside_the_paper(tables: Tables, horizon: int) -> pd.DataFrame:
    soon = min(horizon, A_YEAR)

    def output(countries: Sequence[str]) -> pd.Series:
        return pd.Series({c: response(tables, c, "gdp", soon, "irf")["median"] for c in countries})

    def effect(region: str, variable: str, quarters: int = soon) -> str:
        return f"{with_band(response(tables, region, variable, quarters))} in quarter {quarters}"

    return paper_table(
        [
            Headline(
                "Euro area output",
                "about -0.4%",
                effect(EURO, "gdp"),
                "The paper gives averages without a horizon, and states neither lags nor ranks.",
            ),
            Headline("Euro area prices", "about -0.15%", effect(EURO, "prices")),
            Headline("Euro area output, later", "stays lower", effect(EURO, "gdp", horizon)),
            Headline("CESEE output", "as the euro area's, or more", effect(EAST, "gdp")),
            Headline("CESEE prices", "about -0.2%", effect(EAST, "prices")),
            Headline(
                "Output falls most in",
                "Germany, Spain, Ireland",
                listing(map(country_name, output(MEMBERS).nsmallest(3).index)),
            ),
            Headline("Baltic output", "about -0.5%", f"{output(BALTICS).mean():+.2f}%"),
            Headline(
                "Polish and Hungarian output",
                "about -0.15%",
                f"{output(['PL', 'HU']).mean():+.2f}%",
            ),
            Headline(
                "Baltic effect through third countries",
                "most of it",
                f"{indirect_shares(tables)[0]:.0%}",
                ""
                if "financial" in set(tables["links"]["weights"])
                else "No banking weights here.",
            ),
        ]
    )
