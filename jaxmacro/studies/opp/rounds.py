"""Which rounds are tested, with which members, and over which horizons."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from jaxtyping import Bool, Float

from jaxmacro.data.periods import parse_period, span
from jaxmacro.errors import InputError, listing
from jaxmacro.studies.common.validate import PeriodLike, comma_separated
from jaxmacro.studies.opp.inputs import Forecasts, Inputs
from jaxmacro.studies.opp.outturns import series_of
from jaxmacro.studies.opp.paths import quarterly_paths


class Rounds(NamedTuple):
    dates: list[pd.Period]
    forecasts: Float[np.ndarray, "round c m h"]
    """NaN beyond a round's last horizon, and for a member that takes no part in it."""

    @property
    def labels(self) -> list[str]:
        return [str(date) for date in self.dates]

    @property
    def present(self) -> Bool[np.ndarray, "round c"]:
        return ~np.isnan(self.forecasts[:, :, 0, 0])

    @property
    def reached(self) -> Bool[np.ndarray, "round h"]:
        return ~np.isnan(self.forecasts[:, :, 0]).all(1)


def choose(
    wanted: PeriodLike | Iterable[PeriodLike], dates: Sequence[pd.Period], option: str
) -> list[pd.Period]:
    """The dates within any of the periods, or of the ranges such as 2016Q2:2020Q2."""
    chosen = set()
    for item in comma_separated(wanted if isinstance(wanted, Iterable) else [wanted]) or [""]:
        first, colon, last = item.partition(":")
        start = parse_period(first or (dates[0] if colon else item), what=option)
        end = parse_period(last or dates[-1], what=option) if colon else start
        inside = {
            d for d in dates if start.start_time <= d.end_time and d.start_time <= end.end_time
        }
        if not inside:
            raise InputError(
                f"{option}: there is no round in {item}. The rounds run from {span(dates)}."
            )
        chosen |= inside
    return [date for date in dates if date in chosen]


def find_rounds(inputs: Inputs) -> Rounds:
    dataset, members, forecasts = inputs.dataset, inputs.mandate.members, inputs.forecasts
    wanted, horizon = inputs.options.rounds, inputs.options.horizon
    origin, tables = forecasts[0].origin, [pair for x in forecasts for pair in x.tables.items()]
    dates = [date for date, table in tables if table.columns.isin(members).any()]
    if not dates:
        raise InputError(f"{origin} has no forecasts for {listing(members)}. Change --countries.")
    dates = sorted(set(dates), key=lambda date: date.end_time)
    dates = dates if wanted is None else choose(wanted, dates, "--rounds")
    paths = [quarterly_paths(inputs, own, dates, members) for own in forecasts]
    longest = max(path.values.shape[2] for path in paths)
    values = np.full((len(dates), len(members), len(paths), max(longest, 1)), np.nan)
    for number, path in enumerate(paths):
        values[:, :, number, : path.values.shape[2]] = path.values
    values = values[..., : None if horizon is None else horizon + 1]
    adrift = np.stack([path.adrift for path in paths], axis=2)
    absent = (np.isnan(values[..., 0]) & ~adrift).any(2)
    values[absent] = np.nan

    keep, names = _with_members(inputs, dates, absent), np.array(members)
    for number, own in enumerate(forecasts):
        if (lacking := keep & adrift[:, :, number].any(1)).any():
            problem = (
                f"{dataset.origin(series_of(own.variable))} lacks the two years before "
                f"{listing(np.array(dates)[lacking])} for "
                f"{listing(names[adrift[lacking, :, number].any(0)])}, which annual forecasts need."
            )
            keep &= ~lacking
            if wanted is not None or not keep.any():
                raise InputError(f"{problem} Add those years, or choose other --rounds.")
            dataset.log.warn(f"{problem} Those rounds are not tested.")
    rounds = Rounds([date for date, kept in zip(dates, keep, strict=True) if kept], values[keep])
    _require_equal_horizons(rounds, names, forecasts)
    return rounds._replace(forecasts=rounds.forecasts[..., rounds.reached.any(0)])


def _with_members(
    inputs: Inputs, dates: Sequence[pd.Period], absent: Bool[np.ndarray, "round c"]
) -> Bool[np.ndarray, " round"]:
    """The rounds to keep. Unless asked for, those before the first complete one are passed over."""
    log, members, origin = inputs.dataset.log, inputs.mandate.members, inputs.forecasts[0].origin
    strict, partial = inputs.options.rounds is not None, inputs.options.partial

    def who(rows: np.ndarray) -> str:
        missing = absent & rows[:, None]
        when: dict[str, list[str]] = {}
        for member, own in zip(members, missing.T, strict=True):
            if len(lost := np.array(dates)[own]):
                text = listing(lost) if len(lost) < 4 else f"{len(lost)} rounds from {span(lost)}"
                when.setdefault(text, []).append(member)
        gaps = (f"{listing(names, most=25)} in {text}" for text, names in when.items())
        return f"{origin} has no forecasts from the round's own period on for {'; '.join(gaps)}."

    incomplete = np.asarray(absent.any(1))
    if not incomplete.any():
        return ~incomplete
    if partial and not absent.all(1).any():
        log.warn(f"{who(incomplete)} In those rounds the union is the other members.")
        return np.ones(len(dates), bool)
    early = np.logical_and.accumulate(incomplete) & (not strict and not incomplete.all())
    if (incomplete & ~early).any():
        raise InputError(
            f"{who(incomplete & ~early)} Add them, choose other --rounds or --countries, or test "
            "the members that have forecasts with --partial."
        )
    log.step(
        f"{who(early)} So the rounds before {dates[early.sum()]} are not tested; --partial tests "
        "them on the members that have forecasts."
    )
    return ~early


def _require_equal_horizons(
    rounds: Rounds, members: np.ndarray, forecasts: Sequence[Forecasts]
) -> None:
    for date, values, present in zip(rounds.dates, rounds.forecasts, rounds.present, strict=True):
        lengths = (~np.isnan(values[present])).sum(-1)
        if np.ptp(lengths):
            short, long = (
                f"{forecasts[np.nonzero(lengths == length)[1][0]].variable} of "
                f"{listing(members[present][(lengths == length).any(1)], most=4)} reaches "
                f"{date.asfreq('Q') + int(length) - 1}"
                for length in (lengths.min(), lengths.max())
            )
            raise InputError(
                f"{forecasts[0].origin}: the horizons of the round {date} do not match: {short}, "
                f"and {long}. Complete the forecasts, or use --horizon {lengths.min() - 1}."
            )
