"""A chart as plain arrays and words: what the browser and the processes that draw figures get."""

from typing import Any, NamedTuple

import numpy as np

MOST_PANELS = 36
"""In one figure."""


class Facet(NamedTuple):
    """A picker, or the panels."""

    title: str
    labels: list[str]
    start: int
    is_picker: bool


class Layer(NamedTuple):
    """A mark. Each array has one value a row."""

    kind: str
    style: dict[str, Any]
    numbers: dict[str, np.ndarray]
    """`x` and `y`, and any of `lower`, `upper`, `outer_lower`, `outer_upper`, `value`, `text`."""
    labels: dict[str, list[str]]
    """For the numbers that stand for text."""
    frequency: str
    """Y, Q, M or D where `x` is a time, in milliseconds since 1970."""
    headings: dict[str, str]
    """What the numbers and the series are called in a CSV file."""
    series: np.ndarray
    names: list[str]
    colours: list[str]
    """For each series; or, with `coloured_by`, for each label of that facet."""
    coloured_by: int | None
    places: list[np.ndarray | None]
    """For each facet, the number of each row's label; None if the layer is drawn for all."""

    def rows_at(self, place: tuple[int, ...]) -> np.ndarray:
        chosen = np.ones(len(self.series), bool)
        for own, wanted in zip(self.places, place, strict=True):
            if own is not None:
                chosen &= own == wanted
        return np.flatnonzero(chosen)


class Plan(NamedTuple):
    name: str
    caption: str
    facets: list[Facet]
    layers: list[Layer]
    look: dict[str, Any]
    """The chart's fields from `x_title` on, and `stamp`, which marks simulated data."""
    figures: dict[str, dict[int, list[int]]]
    """By figure, the labels that it takes of some facets."""

    def panels(self, figure: str) -> list[tuple[int, ...]]:
        """A label of each facet for each of a figure's panels: those that have data and fit."""
        if not self.facets:
            return [()]
        whole = [x.places for x in self.layers if all(own is not None for own in x.places)]
        sizes = [len(facet.labels) for facet in self.facets]
        taken = np.unique(np.concatenate([np.ravel_multi_index(x, sizes) for x in whole]))  # type: ignore[arg-type]
        found = np.stack(np.unravel_index(taken, sizes), axis=1)
        for number, wanted in self.figures[figure].items():
            found = found[np.isin(found[:, number], wanted)]
        for number, facet in enumerate(self.facets[:-1]):
            if len(found) > MOST_PANELS:
                kept = facet.start if facet.start in found[:, number] else found[0, number]
                found = found[found[:, number] == kept]
        return [tuple(row) for row in found.tolist()]
