"""Split a table that has a further key, such as projections by vintage."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from jaxmacro.data.countries import find_country
from jaxmacro.data.reading import names
from jaxmacro.data.reading.observations import Observations
from jaxmacro.data.reading.options import Reading
from jaxmacro.data.reading.selection import find_dimension


def split(
    observed: Observations, by: Sequence[str], reading: Reading
) -> Iterator[tuple[tuple[str, ...], Observations]]:
    """The observations for each combination of the dimensions `by`, with countries as codes."""
    series = observed.series.copy()
    dimensions = [find_dimension(name, list(series), reading) for name in by]
    for name in dimensions:
        if names.plain(name) in names.COUNTRY:
            series[name] = series[name].map(lambda label: find_country(label) or label)
    group_of = series.groupby(dimensions).ngroup().to_numpy()
    members = series.groupby(group_of).indices
    for group, values in observed.values.groupby(group_of[observed.values["series"]]):
        part = series.iloc[members[group]]
        used, positions = np.unique(values["period"], return_inverse=True)
        yield (
            tuple(part.iloc[0][dimensions]),
            replace(
                observed,
                series=part,
                periods=[observed.periods[at] for at in used],
                values=values.assign(period=positions),
            ),
        )
