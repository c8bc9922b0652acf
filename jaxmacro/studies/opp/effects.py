"""The effects of the ECB's instruments on each member, by instrumented local projections."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from jaxtyping import Float

from jaxmacro.data.checks import warn_if_pandemic
from jaxmacro.data.dataset import Dataset
from jaxmacro.data.periods import PER_YEAR
from jaxmacro.data.transforms import to_frequency
from jaxmacro.errors import InputError
from jaxmacro.lp.regressions import Method
from jaxmacro.studies.common import validate
from jaxmacro.studies.lp.design import Design, Roles, build_design
from jaxmacro.studies.lp.estimation import draw_responses, estimate
from jaxmacro.studies.lp.sample import cut_sample, within
from jaxmacro.studies.lp.tables import instrument_tables, response_table
from jaxmacro.studies.opp.inputs import Inputs
from jaxmacro.studies.opp.names import INSTRUMENTS
from jaxmacro.studies.opp.outturns import as_rates, read_levels, series_of
from jaxmacro.studies.opp.surprises import surprise_factors

FREQUENCIES = {"quarterly": "Q", "monthly": "M"}
_EONIA_OVER_ESTR = 0.085  # the spread that defined EONIA from October 2019 to its end


class Effects(NamedTuple):
    """Quarterly responses to one percentage point of each instrument."""

    instruments: list[str]
    estimate: Float[np.ndarray, "c m h k"]
    draws: Float[np.ndarray, "c m h k draws"]
    tables: dict[str, pd.DataFrame]
    settings: dict[str, Any]
    reduced_form: tuple[np.ndarray, np.ndarray] | None = None
    """The effects of the surprises, and a root of their joint covariance."""
    simulated: bool = False


def quarterly_means(values: np.ndarray, steps: int) -> np.ndarray:
    """Responses by quarter from those in `steps` periods a quarter, on the last axis."""
    whole = values[..., : values.shape[-1] // steps * steps]
    return whole.reshape(*values.shape[:-1], -1, steps).mean(-1) if steps > 1 else values


def _overnight_rate(dataset: Dataset) -> pd.Series:
    rates = dataset.table("money_market")
    if "estr" not in rates:
        return dataset.table("money_market", ["eonia"])["eonia"]
    dataset.log.step(f"The overnight rate is EONIA, or else ESTR plus {_EONIA_OVER_ESTR}.")
    return rates.reindex(columns=["eonia"])["eonia"].fillna(rates["estr"] + _EONIA_OVER_ESTR)


def _policy_rates(dataset: Dataset, instruments: Sequence[str], frequency: str) -> pd.DataFrame:
    def average(series: str, values: pd.Series) -> pd.Series:
        name = dataset.origin(series)
        return to_frequency(values.to_frame(), frequency, name=name, log=dataset.log).iloc[:, 0]

    def spot(column: str) -> pd.Series:
        return average("yield_curve", dataset.table("yield_curve", [column])[column])

    rates = {"qe": spot("aaa_10y")} if "qe" in instruments else {}
    if set(instruments) != {"qe"}:
        rates["target"] = average("money_market", _overnight_rate(dataset))
    if "forward_guidance" in instruments:
        rates["forward_guidance"] = spot("aaa_2y") - rates["target"]
    return pd.DataFrame({name: rates[name] for name in instruments})


def _design(
    inputs: Inputs, instruments: list[str], lags: int
) -> tuple[Design, pd.DataFrame, pd.PeriodIndex]:
    """The regressions, the surprises by day, and the periods from the first surprise's lags on."""
    options, clock, dataset, mandate, _ = inputs
    frequency, start, end = FREQUENCIES[options.frequency], options.start, options.end
    outcomes = {}
    for variable in mandate.weights:
        levels = read_levels(dataset, variable, mandate.members)
        levels = within(levels, start, end, dataset.origin(series_of(variable)))
        outcomes[variable] = as_rates(dataset, variable, levels, frequency)
    rates = within(_policy_rates(dataset, instruments, frequency), start, end, "The interest rates")
    last = max(table.index[-1] for table in outcomes.values())
    events = surprise_factors(dataset, instruments, last.asfreq("D", "end"), clock)
    sums = events[instruments].groupby(events.index.asfreq(frequency)).sum()
    surprises = sums.reindex(pd.period_range(*sums.index[[0, -1]]), fill_value=0.0)
    dataset.log.step("Surprises are summed over each period, and are zero in one without an event.")
    tables = outcomes | {"The interest rates": rates.diff(), "The surprises": surprises / 100}
    first = max(surprises.index[0] - lags, rates.index[0])
    *own, changes, shocks = cut_sample(tables, first, last, dataset.log).values()
    policy = changes.join(shocks.add_suffix(" surprise"))
    by_member = {
        member: policy.assign(**{name: x[member] for name, x in zip(outcomes, own, strict=True)})
        for member in mandate.members
    }
    roles = Roles(list(outcomes), instruments, [f"{name} surprise" for name in instruments])
    return build_design(by_member, roles), events, policy.index


def estimate_effects(inputs: Inputs, quarters: int) -> Effects:
    options = inputs.options
    chosen, frequency = options.instruments or INSTRUMENTS, FREQUENCIES[options.frequency]
    names = [validate.choice(name, "--instruments", INSTRUMENTS) for name in chosen]
    if both := [name for name in names if name in inputs.mandate.weights]:
        raise InputError(f"{both[0]} is both a mandate and an instrument. Rename the mandate.")
    steps = PER_YEAR[frequency] // 4
    lags = 2 * steps if options.lags is None else options.lags
    method = Method(quarters * steps - 1, lags, "level", options.smoothing, options.hac_lags)
    design, events, periods = _design(inputs, names, lags)
    remedy = "Use --end 2019Q4, as the paper does; later rounds are still tested."
    warn_if_pandemic(periods, log=inputs.dataset.log, remedy=remedy)
    with inputs.clock.computing():
        fit = estimate(design, method)
        found = fit.estimates
        value, root, reduced, reduced_root = (
            quarterly_means(values, steps)
            for values in (found.value, found.root, found.reduced_form, found.reduced_root)
        )
        sample = draw_responses(design.labels, value, root, options)
    surprises = events.rename(index=str).rename_axis(index="date", columns="factor").stack()
    tables = {
        "responses": response_table(design.labels, value, np.linalg.norm(root, axis=3)),
        **instrument_tables(fit),
        "surprises": surprises.dropna().reset_index(name="value"),
    }
    settings = {"start": str(periods[0]), "end": str(periods[-1]), "frequency": frequency}
    used = {"lags": lags, "smoothing": options.smoothing, "hac_lags": fit.method.hac_lags}
    return Effects(
        instruments=names,
        estimate=value.swapaxes(2, 3),
        draws=sample,
        tables={name: x.rename(columns={"shock": "instrument"}) for name, x in tables.items()},
        settings=settings | used | {"joint": options.joint},
        reduced_form=(reduced.swapaxes(2, 3), np.moveaxis(reduced_root, 4, 2)),
    )
