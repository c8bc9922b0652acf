"""A paper's headline figures beside a run's, for a run on the paper's sample."""

from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

from jaxmacro.report.parts import Section, Table, headed
from jaxmacro.results.record import Record


class Headline(NamedTuple):
    """All text, since papers give ranges and words as often as numbers."""

    figure: str
    paper: str
    this_run: str
    remark: str = ""
    """Why they may differ, if that is known."""


def paper_table(headlines: Iterable[Headline]) -> pd.DataFrame:
    """For a result's table `paper`, which its report then shows."""
    return pd.DataFrame(list(headlines), columns=list(Headline._fields))


def paper_section(result: Record) -> Section:
    table = result.tables["paper"]
    shown = table if table["remark"].str.len().any() else table.drop(columns="remark")
    text = "This run has the paper's sample, though not its vintage of the data."
    return Section("Beside the paper", text, [Table("Headline figures.", headed(shown))])
