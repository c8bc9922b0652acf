"""Tables as CSV text that `read` and spreadsheets take back unchanged."""

import pandas as pd

from jaxmacro.data.safe_csv import escape_cell


def to_csv(table: pd.DataFrame) -> str:
    """The index and then the columns, each number in its shortest exact form."""
    escaped = table.rename(columns=escape_cell)
    return escaped.to_csv(lineterminator="\n", float_format=_shortest)


def _shortest(number: float) -> str:
    return repr(float(number)).removesuffix(".0")
