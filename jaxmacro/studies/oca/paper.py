"""The paper's headline figures, beside those of a run on its sample."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from jaxmacro.data.countries import OCA_COUNTRIES, country_name
from jaxmacro.studies.common.paper import Headline, paper_table


def has_papers_sample(settings: Mapping[str, Any]) -> bool:
    """Its data start in 2000Q1, which may be the first level or the first growth rate."""
    span = settings["start"] in ("1999Q4", "2000Q1") and settings["end"] == "2020Q2"
    return span and set(settings["countries"]) == set(OCA_COUNTRIES)


def beside_the_paper(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """By the paper's own formula, on each country's median shares."""
    shares, index = tables["symmetric_share"].set_index("period"), tables["index"]
    mean, by_country = shares.mean(axis=1), shares.mean()
    return paper_table(
        [
            Headline("Mean symmetric share", "about 0.6", f"{mean.mean():.2f}"),
            Headline(
                "Its peak",
                "up to 0.8, in the financial crisis",
                f"{mean.max():.2f}, in {mean.idxmax()}",
            ),
            Headline(
                "Deviation across countries",
                "about 0.10",
                f"{index['sd'].mean():.2f}",
                "No reading that we tried gives 0.10, and the paper's own index implies 0.13.",
            ),
            Headline(
                "The index, on average",
                "4 to 5",
                f"{index['snr'].mean():.1f}; weighted {index['snr_weighted'].mean():.1f}",
                "The paper probably decomposes annual growth, which gives a higher index.",
            ),
            Headline(
                "Highest and lowest share",
                "Italy; Greece is among the low",
                f"{country_name(by_country.idxmax())}; {country_name(by_country.idxmin())}",
            ),
        ]
    )
