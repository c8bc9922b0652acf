"""The study's tables. Perturbations are in basis points."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from jaxmacro.opp.rounds import Decisions, PointEstimates
from jaxmacro.studies.common.summaries import BAND, band_table, long_table
from jaxmacro.studies.opp.mandate import BASIS_POINTS, Mandate
from jaxmacro.studies.opp.names import UNION
from jaxmacro.studies.opp.rounds import Rounds
from jaxmacro.studies.opp.simulation import Outcome

_SIGNIFICANCE = 1 - (BAND["upper"] - BAND["lower"])
_ROUNDING = 1e-9  # basis points: an optimal policy with certain inputs is not rejected for it


class Labels(NamedTuple):
    rounds: Rounds
    mandate: Mandate
    instruments: list[str]

    def members(self, **axes: Sequence[Any]) -> dict[str, Sequence[Any]]:
        return {"round": self.rounds.labels, "country": self.mandate.members, **axes}

    def viewpoints(self, instruments: Sequence[str]) -> dict[str, Sequence[Any]]:
        return self.members(instrument=instruments) | {"country": [UNION, *self.mandate.members]}

    def paths(self, **axes: Sequence[Any]) -> dict[str, Sequence[Any]]:
        horizons = range(self.rounds.forecasts.shape[-1])
        return self.members(variable=list(self.mandate.weights), horizon=horizons, **axes)

    def of_members(self, table: pd.DataFrame) -> pd.DataFrame:
        return _where(table, self.rounds.present)

    def of_viewpoints(self, table: pd.DataFrame) -> pd.DataFrame:
        members = self.rounds.present & (self.mandate.members != [UNION])
        return _where(table, np.insert(members, 0, True, axis=1))

    def of_paths(self, table: pd.DataFrame) -> pd.DataFrame:
        return _where(table, ~np.isnan(self.rounds.forecasts))


def _where(table: pd.DataFrame, keep: Any) -> pd.DataFrame:
    """The rows of a long table for which `keep`, an array over its leading axes, is true."""
    return table[np.repeat(keep.ravel(), len(table) // keep.size)].reset_index(drop=True)


def verdict_table(labels: Labels, instruments: Sequence[str], band: Any) -> pd.DataFrame:
    table = band_table(labels.viewpoints(instruments), BASIS_POINTS * band)
    reject = (table["lower"] > _ROUNDING) | (table["upper"] < -_ROUNDING)
    return labels.of_viewpoints(table.assign(reject=reject))


def evidence_table(
    labels: Labels, outcome: Outcome, tables: dict[str, pd.DataFrame]
) -> pd.DataFrame:
    """Each verdict, beside all that says how far to trust it."""
    point, means = outcome.point, outcome.means.perturbation
    columns = {"mean": BASIS_POINTS * means, "estimate": BASIS_POINTS * point.perturbation}
    if point.robust_p is not None:
        columns |= {"robust_p": point.robust_p, "robust_reject": point.robust_p < _SIGNIFICANCE}
    extra = labels.of_viewpoints(long_table(labels.viewpoints(labels.instruments), **columns))
    table = tables["opp"].join(extra[list(columns)])
    if "strength" in tables:
        strength = tables["strength"][["country", "instrument", "f_statistic", "weak"]]
        table = table.merge(strength, how="left")
    return table


def _forecast_table(rounds: Rounds, axes: dict[str, Sequence[Any]]) -> pd.DataFrame:
    """In the layout that --forecasts reads, so that users can edit it and test a proposal."""
    first = np.array([date.asfreq("Q").ordinal for date in rounds.dates]).reshape(-1, 1, 1, 1)
    ordinals = np.broadcast_to(first + np.array(axes["horizon"]), rounds.forecasts.shape).ravel()
    periods = pd.PeriodIndex.from_ordinals(ordinals, freq="Q").astype(str)
    table = long_table(axes, value=rounds.forecasts).assign(horizon=periods)
    return table.rename(columns={"round": "vintage", "horizon": "period"})


def member_tables(
    labels: Labels, decisions: Decisions, outcome: Outcome
) -> dict[str, pd.DataFrame]:
    by_instrument = labels.members(instrument=labels.instruments)
    gaps, shifts, point = decisions.gaps, outcome.means.shifts, outcome.point
    by_member = {
        "contributions": long_table(
            by_instrument,
            mean=BASIS_POINTS * outcome.means.contributions,
            estimate=BASIS_POINTS * point.contributions,
        ),
        "weights": long_table(labels.members(), weight=decisions.shares),
        # Basis points for a percentage point of weight are percentage points for a unit.
        "weight_gradient": long_table(by_instrument, value=np.swapaxes(point.by_weight, 1, 2)),
    }
    by_path = {
        "forecasts": _forecast_table(labels.rounds, labels.paths()),
        "counterfactuals": long_table(
            labels.paths(), gap=gaps, union=gaps + shifts[..., 0], own=gaps + shifts[..., 1]
        ),
        "forecast_gradient": long_table(
            labels.paths(instrument=labels.instruments),
            value=BASIS_POINTS * np.moveaxis(point.by_forecast, 1, -1),
        ),
    }
    tables = {name: labels.of_members(table) for name, table in by_member.items()}
    return tables | {name: labels.of_paths(table) for name, table in by_path.items()}


def loss_tables(labels: Labels, outcome: Outcome) -> dict[str, pd.DataFrame]:
    """The paper's Table 2 for every round, and its Table 3. Ratios to a loss of zero are NaN."""
    axes = labels.members(adjustment=["union", "own"])
    ratios = band_table(axes, outcome.bands.loss_ratios)
    ratios = labels.of_members(ratios.assign(estimate=outcome.point.loss_ratios.ravel()))
    ratios = ratios.replace([np.inf, -np.inf], np.nan)
    medians = ratios.dropna().groupby(["adjustment", "country"], sort=False)
    columns: dict[str, pd.Series] = {}
    for column, suffix in {"median": "", "estimate": "_at_estimate"}.items():
        both = medians[column].median().unstack(0, sort=False).reindex(columns=axes["adjustment"])
        both["ratio"] = both["own"] / both["union"]
        columns |= {f"{name}{suffix}": values for name, values in both.items()}
    return {"loss_ratios": ratios, "cost_of_union": pd.DataFrame(columns).reset_index()}


def tradeoff_table(labels: Labels, pair: tuple[int, ...], point: PointEstimates) -> pd.DataFrame:
    assert point.tradeoff is not None
    rates = point.tradeoff._replace(substitution=point.tradeoff.substitution[:, None])
    columns = dict(zip(rates._fields, np.broadcast_arrays(*rates), strict=True))
    table = long_table({"round": labels.rounds.labels, "instrument": labels.instruments}, **columns)
    return _where(table, labels.rounds.present[:, pair].all(1))
