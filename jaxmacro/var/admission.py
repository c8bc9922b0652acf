"""Turn batches of rotated proposals into admissible draws, and account for the search."""

import math
from typing import NamedTuple

import numpy as np
from jaxtyping import Array, Float, Int, Int8

from jaxmacro.var.identification import Rotated, impact_matrix, orientations
from jaxmacro.var.restrictions import Scheme

HEAD_START = 10
"""Draws' worth of budget that a search may spend before it has found any."""


class Search(NamedTuple):
    """The outcome for one country. It succeeded if `failure_rates` is None."""

    coefs: Float[np.ndarray, "draw regressor equation"]
    impact: Float[np.ndarray, "draw variable shock"]
    proposals: int
    failure_rates: Float[np.ndarray, " sign"] | None = None
    """If the budget ran out, how often each of the scheme's signs fails."""


class Verdict(NamedTuple):
    """What a kernel reports of a batch of proposals."""

    orientations: dict[int, Int8[Array, "column batch"]]
    impacts: list[Float[Array, "variable shock batch"]]
    """One block for each group of shocks."""


def reorders(scheme: Scheme) -> bool:
    """Whether to try each proposal's columns in every order.

    That is valid without zeros, if a proposal counts once for each order that fits. We do it
    only where signs are so many that two orders will rarely fit, which would repeat a draw.
    """
    if scheme.zeros or len(scheme.groups) > 1 or not scheme.signs:
        return False
    shocks = len({item.shock for item in scheme.signs})
    signed_cells = len({(item.shock, item.variable) for item in scheme.signs})
    return math.perm(len(scheme.variables), shocks) * 2.0 ** (shocks - signed_cells) < 0.25


def judge(groups: list[Rotated], scheme: Scheme) -> Verdict:
    fits = orientations(groups, scheme.signs, reorder=reorders(scheme))
    return Verdict(fits, [group.responses[0] for group in groups])


def _fitting_orders(
    fits: dict[int, np.ndarray], rows: np.ndarray, n: int
) -> tuple[np.ndarray, ...]:
    """Each proposal once for each order that fits, with the column that every shock takes."""
    taken = np.zeros((len(rows), 0), int)
    for columns in fits.values():
        available = columns[:, rows].T != 0
        np.put_along_axis(available, taken, False, axis=1)
        which, column = np.nonzero(available)
        rows, taken = rows[which], np.column_stack([taken[which], column])
    unused = np.ones((len(rows), n), bool)
    np.put_along_axis(unused, taken, False, axis=1)
    order = np.empty((len(rows), n), int)
    order[:, list(fits)] = taken
    others = [shock for shock in range(n) if shock not in fits]
    order[:, others] = np.nonzero(unused)[1].reshape(len(rows), len(others))
    return rows, order


def admit(
    verdict: Verdict, scheme: Scheme
) -> tuple[Int[np.ndarray, " draw"], Float[np.ndarray, "draw variable shock"]]:
    """The positions of the admissible proposals in the batch, and their impact matrices."""
    n = len(scheme.variables)
    fits = {shock: np.asarray(columns) for shock, columns in verdict.orientations.items()}
    possible = np.ones(verdict.impacts[0].shape[-1], bool)
    for columns in fits.values():
        possible &= columns.any(axis=0)
    rows, order = np.flatnonzero(possible), None
    if reorders(scheme):
        rows, order = _fitting_orders(fits, rows, n)
    blocks = [np.asarray(block)[..., rows] for block in verdict.impacts]
    impact = np.moveaxis(impact_matrix(blocks, scheme), -1, 0)
    if order is not None:
        impact = np.take_along_axis(impact, order[:, None, :], axis=2)
    for shock, columns in fits.items():
        impact[:, :, shock] *= columns[0 if order is None else order[:, shock], rows][:, None]
    return rows, impact + 0.0  # adding zero turns -0.0 into 0.0


class Tally:
    """Count a search's proposals and draws against its target and its budget."""

    def __init__(self, wanted: int, budget: int, found: int = 0) -> None:
        self.wanted, self.budget, self.found, self.proposals = wanted, budget, found, 0

    def record(self, numbers: Int[np.ndarray, " draw"], examined: int) -> int:
        """Note the admissible proposals among the first `examined`; returns how many to keep.

        Each draw must come within the budget, so the size of a batch cannot change the outcome.
        """
        limits = float(self.budget) * (self.found + HEAD_START + np.arange(len(numbers)))
        in_time = int(np.logical_and.accumulate(numbers < limits).sum())
        keep = min(in_time, self.wanted - self.found)
        self.found += keep
        self.proposals = int(numbers[keep - 1]) + 1 if self.complete else min(examined, self.limit)
        return keep

    @property
    def complete(self) -> bool:
        return self.found == self.wanted

    @property
    def limit(self) -> int:
        """The proposals that the draws found so far allow."""
        return self.budget * (self.found + HEAD_START)

    @property
    def exhausted(self) -> bool:
        return not self.complete and self.proposals >= self.limit
