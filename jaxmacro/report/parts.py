"""What a study's report is made of. Each study has a module whose `sections(result)` lists them."""

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from jaxmacro.report.charts import Chart


class Table(NamedTuple):
    caption: str
    frame: pd.DataFrame
    """Shown without its index."""
    digits: int = 2


class Section(NamedTuple):
    title: str
    text: str
    items: Sequence[Chart | Table]
    folded: bool = False
    """Whether the page shows only its title at first: for checks that few readers need."""


def headed(table: pd.DataFrame) -> pd.DataFrame:
    """With words for the columns' names."""
    return table.rename(columns=lambda name: name[:1].upper() + name[1:].replace("_", " "))
