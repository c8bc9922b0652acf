"""From observations to one column a series. What would be a guess is refused."""

from functools import lru_cache

import numpy as np
import pandas as pd

from jaxmacro.data.periods import period_index
from jaxmacro.data.reading import limits
from jaxmacro.data.reading.dimensions import Dimensions, all_differ
from jaxmacro.data.reading.observations import Observations
from jaxmacro.data.reading.options import Reading
from jaxmacro.data.reading.timeline import SKIPPED, resolve_periods
from jaxmacro.data.safe_csv import unescape_cell
from jaxmacro.errors import listing


def pivot(observed: Observations, reading: Reading) -> pd.DataFrame:
    """The table: every period from the first to the last, or for daily data those in the file."""
    frequency, ordinals = resolve_periods(observed.periods, observed.period_id, reading)
    periods = np.unique(ordinals[ordinals != SKIPPED])
    if SKIPPED in ordinals:
        chosen = np.flatnonzero(ordinals[observed.period_id] != SKIPPED)
        if not len(chosen):
            raise reading.error("there are no values at that frequency. Choose another.")
        observed = observed.part(chosen)
    if frequency != "D":
        _check_size(int(periods[-1] - periods[0]) + 1, 1, reading)
        periods = np.arange(periods[0], periods[-1] + 1)
    index = period_index(periods, frequency)
    row = np.searchsorted(periods, ordinals[observed.period_id])

    dimensions = Dimensions(observed.series, observed.from_headings, reading)
    unique = _without_duplicates(observed, row, index, dimensions)
    row, series = row[unique], observed.series_id[unique]
    across = dimensions.choose_columns(series, row)
    labels, column = dimensions.labels[across], dimensions.codes[across][series]
    if "" in labels and (blank := column == labels.index("")).any():
        raise reading.error(
            f"there are numbers but no {across}. Fill it in on every row.",
            observed.line[unique][blank.argmax()],
        )
    _check_size(len(index), len(labels), reading)
    values = np.full((len(index), len(labels)), np.nan)
    values[row, column] = observed.value[unique]
    table = pd.DataFrame(values, index, _headings(tuple(labels)).view(), copy=False)
    return table.drop(columns="") if "" in labels else table


def _check_size(periods: int, series: int, reading: Reading) -> None:
    if periods * series > limits.KEPT_CELLS:
        raise reading.error(
            f"{periods:,} periods of {series:,} series are more than the limit of "
            f"{limits.KEPT_CELLS:,} values. {limits.REMEDY}"
        )


@lru_cache(maxsize=64)
def _headings(labels: tuple[str, ...]) -> pd.Index:
    """Kept, as the groups of a file mostly share them and an index of text is slow to make."""
    return pd.Index([unescape_cell(label) for label in labels])


def _without_duplicates(
    observed: Observations, row: np.ndarray, index: pd.Index, dimensions: Dimensions
) -> np.ndarray:
    """The positions of one value for each period of each series."""
    codes = dimensions.combined(*dimensions.codes)[observed.series_id] * len(index) + row
    if all_differ(codes):
        return np.arange(len(codes))
    cell = pd.Index(codes)
    repeated = np.flatnonzero(cell.duplicated(keep=False))
    repeated = repeated[np.argsort(cell[repeated], kind="stable")]
    earlier, later = repeated[:-1], repeated[1:]
    differ = (cell[earlier] == cell[later]) & (observed.value[earlier] != observed.value[later])
    reading = dimensions.reading
    keep = reading.options.duplicates
    if differ.any() and not keep:
        one, other = earlier[differ.argmax()], later[differ.argmax()]
        lines, values = observed.line[[one, other]], observed.value[[one, other]]
        places = f"rows {lines[0]} and {lines[1]}"
        if lines[0] == lines[1]:
            places = f"two columns of row {lines[0]}"
        remedy = f"Remove one, or add {reading.option('duplicates', 'first', 'last')}."
        if differ.sum() > len(cell) / 2:
            remedy = (
                "As most periods have several, another column may tell them apart. Choose one of "
                "its values with the option where, or if it holds quarters or months, give it the "
                "heading quarter or month."
            )
        raise reading.error(
            f"{dimensions.name_of(observed.series_id[one])} has two values for {index[row[one]]}, "
            f"{values[0]:.10g} and {values[1]:.10g}, in {places}. {remedy}"
        )
    how = f"the {keep} is used" if differ.any() else "they agree"
    reading.note(f"values are repeated for {listing(index[np.unique(row[repeated])])}; {how}.")
    return np.flatnonzero(~cell.duplicated(keep=keep or "first"))
