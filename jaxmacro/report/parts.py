"""What a study's report is made of. Each study has a module whose `sections(result)` lists them."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import pandas as pd
from matplotlib.figure import Figure


class Chart(NamedTuple):
    name: str
    """Its file in figures/, and its name for `Result.plot`."""
    caption: str
    draw: Callable[[], Figure]


class Table(NamedTuple):
    caption: str
    frame: pd.DataFrame
    """Shown without its index."""
    digits: int = 2


class Section(NamedTuple):
    title: str
    text: str
    items: Sequence[Chart | Table]
