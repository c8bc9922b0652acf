"""Bilateral weights, fixed or by period: row i holds the shares of country i's partners."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from jaxmacro.data.dataset import Dataset
from jaxmacro.data.log import DataLog
from jaxmacro.data.periods import PER_YEAR, UNDATED, frequency_of, span
from jaxmacro.errors import InputError, listing
from jaxmacro.studies.common.spec import Spec
from jaxmacro.studies.gvar.weight_file import read_matrix
from jaxmacro.studies.gvar.world import World, countries_in, resolved

_KEYS = ("series", "matrix", "flows", "subset", "years", "time_varying", "chained", "groups")
_ROUNDING = 0.01


class Weights(NamedTuple):
    fixed: np.ndarray
    """By reporter and partner. The model is solved with these."""
    path: np.ndarray | None
    """By period too, if the model is estimated with weights that change."""
    chained: bool


def _refuse_other_countries(
    matrix: pd.DataFrame, countries: list[str], spec: Spec, name: str
) -> None:
    for side, labels in {"row": matrix.index, "column": matrix.columns}.items():
        if labels.has_duplicates:
            raise InputError(
                f"{name} has two {side}s for {listing(labels[labels.duplicated()])}. Keep one."
            )
        others = [label for label in labels if label not in countries]
        if missing := [country for country in countries if country not in labels]:
            found = f", and has {listing(others)}, which the model lacks" if others else ""
            raise InputError(
                f"{name} has no {side} for {listing(missing)}{found}. Name the same countries in "
                "the weights as in the data."
            )
        if others and not spec.get("subset", bool, default=False):
            raise InputError(
                f"{name} has {listing(others)}, which the model lacks. Add their data, or set "
                f"{spec.prefix}subset = true to drop them and rescale the other weights."
            )


def _refuse_wrong_sums(matrix: pd.DataFrame, spec: Spec, name: str) -> None:
    sums = matrix.sum(axis=1)
    if (abs(sums - 1) <= _ROUNDING).all():
        return
    if (abs(matrix.sum(axis=0) - 1) <= _ROUNDING).all():
        raise InputError(
            f"{name} looks transposed: its columns sum to one, and its rows do not. Transpose it, "
            "so that each row holds one country's weights on its partners."
        )
    worst = abs(sums - 1).idxmax()
    raise InputError(
        f"{name}: the row of {worst} sums to {sums[worst]:.4g}, not to one. Correct it, or if "
        f"these are amounts or percentages, set {spec.prefix}flows = true."
    )


def checked_matrix(matrix: pd.DataFrame, countries: list[str], spec: Spec, name: str) -> np.ndarray:
    """Shares of the model's countries, in their order. An empty diagonal counts as zero."""
    spelling = {label: resolved(label, countries) for label in {*matrix.index, *matrix.columns}}
    matrix = matrix.rename(index=spelling, columns=spelling)
    _refuse_other_countries(matrix, countries, spec, name)
    matrix = matrix.loc[countries] if len(matrix) != matrix.shape[1] else matrix
    on_itself = matrix.index.to_numpy()[:, None] == matrix.columns.to_numpy()
    values = matrix.to_numpy()
    needed = np.outer(matrix.index.isin(countries), matrix.columns.isin(countries)) & ~on_itself
    for problem, found in {
        "is missing. Fill it in, with 0 for no link": ~np.isfinite(values) & needed,
        "is negative. Weights are shares, so correct it": values < 0,
        "is not zero. A country is not its own partner, so set it to 0": (values > 0) & on_itself,
    }.items():
        if found.any():
            row, column = np.argwhere(found)[0]
            raise InputError(
                f"{name}: the weight of {matrix.index[row]} on {matrix.columns[column]} {problem}."
            )
    if not spec.get("flows", bool, default=False):
        _refuse_wrong_sums(matrix, spec, name)
    shares = np.nan_to_num(matrix.loc[countries, countries].to_numpy())
    if not (totals := shares.sum(axis=1)).all():
        raise InputError(
            f"{name}: {countries[totals.argmin()]} has no weight on any country of the model. "
            "Add a partner, or leave it out."
        )
    return shares / totals[:, None]


def _with_groups_split(
    matrix: pd.DataFrame, spec: Spec, world: World, log: DataLog
) -> pd.DataFrame:
    """Share a reporter's weight on a group among the members on which it has none.

    A member's share goes by its size times its own weight on the reporter, as their trade does.
    """
    groups = spec.table("groups")
    for group in (name for name in groups if name in matrix.columns):
        members = countries_in(groups, group, world.countries)
        if not set(members) <= set(matrix.index) & set(matrix.columns):
            continue  # the check of the matrix names them
        totals = matrix[group].drop(group, errors="ignore")
        matrix = matrix.drop(index=group, columns=group, errors="ignore")
        for reporter, total in totals[totals > 0].items():
            unseen = [m for m in members if m != reporter and not matrix.loc[reporter, m] > 0]
            trade = matrix.reindex(unseen, columns=[reporter])[reporter] * world.sizes[unseen]
            if trade.sum() > 0:
                matrix.loc[reporter, unseen] = total * trade.fillna(0) / trade.sum()
        log.step(
            f"Weights on {group} as a whole are shared among its members, by their size times "
            "their own weight on the reporter."
        )
    return matrix


def _by_period(spec: Spec, dataset: Dataset, world: World) -> Weights:
    series, periods = spec.get("series", str), world.series.index
    name = dataset.origin(series)
    rows = {key[0]: table for key, table in dataset.tables(series, ["country"]).items()}
    table = pd.concat(rows).dropna(how="all").swaplevel().sort_index()
    dates = table.index.unique(0)
    if UNDATED in (frequency_of(dates), frequency_of(periods)):
        raise spec.error("series", "needs dates, in the weights and the data. Give a matrix.")
    if PER_YEAR.get(frequency_of(dates), 365) > PER_YEAR.get(frequency_of(periods), 52):
        raise InputError(f"{name} changes more often than the data. Give annual weights.")
    wanted = periods.asfreq(dates.freq)
    nearest = dates[np.abs(dates.asi8[:, None] - wanted.asi8).argmin(axis=0)]
    averaged = nearest
    if (years := spec.list_of("years", int, default=None)) is not None:
        if len(years) != 2 or not dates[0].year <= years[0] <= years[1] <= dates[-1].year:
            raise spec.error(
                "years", f"is {years}. Give a first and a last year within {span(dates)}."
            )
        averaged = dates[(dates.year >= years[0]) & (dates.year <= years[1])]
        if averaged.empty:
            raise spec.error("years", f"is {years}, and {name} has none of them. Choose others.")
    varying = spec.get("time_varying", bool, default=True)
    if (varying or years is None) and len(absent := wanted[nearest != wanted].unique()):
        dataset.log.warn(f"{name} has no weights for {listing(absent)}; the nearest stand in.")
    matrices = {
        date: checked_matrix(
            _with_groups_split(table.loc[date], spec, world, dataset.log),
            world.countries,
            spec,
            f"{name}, {date}",
        )
        for date in (averaged.append(nearest) if varying else averaged).unique()
    }
    use = "estimated with each period's weights, and solved" if varying else "estimated and solved"
    dataset.log.step(f"{name}: the model is {use} with their mean over {span(averaged.unique())}.")
    return Weights(
        np.mean([matrices[date] for date in averaged], axis=0),
        np.stack([matrices[date] for date in nearest]) if varying else None,
        spec.get("chained", bool, default=True),
    )


def read_weights(spec: Spec, dataset: Dataset, world: World) -> dict[str, Weights]:
    given, weights = spec.table("weights"), {}
    if not given.values:
        raise spec.error("weights", 'is missing. Add [weights.trade] with matrix = "weights.csv".')
    for name in given:
        own = given.table(name).allow((*_KEYS, "sheet"))
        if ("series" in own.values) == ("matrix" in own.values):
            raise given.error(name, "needs either matrix, for fixed weights, or series. Give one.")
        if "series" in own.values:
            weights[name] = _by_period(own.allow(_KEYS), dataset, world)
        else:
            source = own.allow(("matrix", "sheet", "flows", "subset")).values["matrix"]
            if not isinstance(source, pd.DataFrame):
                source = own.path(str(source))
            sheet = own.get("sheet", str, default=None)
            matrix = read_matrix(source, f"weights.{name}", dataset, sheet)
            shares = checked_matrix(matrix, world.countries, own, dataset.inputs[-1]["source"])
            weights[name] = Weights(shares, None, False)
        if own.get("subset", bool, default=False):
            dataset.log.step(f"The {name} weights are rescaled over the model's countries.")
    return weights
