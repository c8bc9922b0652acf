"""Split a table that has a further key, such as projections by vintage."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from jaxmacro.data.reading.dimensions import Dimensions
from jaxmacro.data.reading.observations import Observations
from jaxmacro.data.reading.options import Reading
from jaxmacro.data.reading.selection import find_dimension


def split(
    observed: Observations, by: Sequence[str], reading: Reading
) -> Iterator[tuple[tuple[str, ...], Observations]]:
    """The observations for each combination of the dimensions `by`, with countries as codes."""
    names = [find_dimension(name, list(observed.series), reading) for name in by]
    reading.groups = names
    dimensions = Dimensions(observed.series, observed.from_headings, reading)
    group = dimensions.combined(*names)[observed.series_id]
    order = np.argsort(group, kind="stable")
    for positions in np.split(order, np.flatnonzero(np.diff(group[order])) + 1):
        series = observed.series_id[positions[0]]
        key = tuple(dimensions.labels[name][dimensions.codes[name][series]] for name in names)
        part = observed.part(positions)
        used, period_id = np.unique(part.period_id, return_inverse=True)
        yield key, replace(part, periods=[part.periods[at] for at in used], period_id=period_id)
