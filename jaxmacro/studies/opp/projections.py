"""The effects of the ECB's instruments on each member, by instrumented local projections."""

import numpy as np
import pandas as pd

from jaxmacro.data.periods import PER_YEAR
from jaxmacro.errors import InputError
from jaxmacro.lp.regressions import Method, responses_by_lags
from jaxmacro.sampling.runner import run
from jaxmacro.studies.common import validate
from jaxmacro.studies.lp.design import Design, Roles, build_design
from jaxmacro.studies.lp.estimation import Fit, draw_responses, estimate
from jaxmacro.studies.lp.sample import cut_sample
from jaxmacro.studies.lp.tables import instrument_tables, response_table
from jaxmacro.studies.opp.effects import FREQUENCIES, Effects, quarterly_means
from jaxmacro.studies.opp.inputs import Inputs
from jaxmacro.studies.opp.names import INSTRUMENTS, UNION
from jaxmacro.studies.opp.outturns import as_rates, read_levels, series_of
from jaxmacro.studies.opp.rates import instrument_rates
from jaxmacro.studies.opp.sample import in_sample, left_out
from jaxmacro.studies.opp.strength import strength_table
from jaxmacro.studies.opp.surprises import surprise_factors


def _design(
    inputs: Inputs, rates: pd.DataFrame, lags: int
) -> tuple[Design, pd.DataFrame, pd.PeriodIndex]:
    """The regressions, the surprises by day, and the periods from the first surprise's lags on."""
    options, clock, dataset, mandate, _ = inputs
    frequency, instruments, outcomes = FREQUENCIES[options.frequency], list(rates), {}
    for variable in mandate.weights:
        levels = read_levels(dataset, variable, mandate.members)
        levels = in_sample(levels, inputs, dataset.origin(series_of(variable)))
        outcomes[variable] = as_rates(dataset, variable, levels, frequency)
    rates = in_sample(rates, inputs, "The interest rates")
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
    design = build_design(by_member, roles)
    dropped = left_out(policy.index, inputs, "the projections, except as lags")
    design.series.outcome[..., dropped, :] = design.series.shock[..., dropped, :] = np.nan
    return design, events, policy.index


def _rivals(
    inputs: Inputs, fit: Fit, value: np.ndarray, strength: pd.DataFrame, steps: int
) -> np.ndarray | None:
    """The responses with other controls, and with the weak instruments held still."""
    if strength["weak"].all():  # then no verdict has a direction to lose
        return None
    lags = tuple(sorted({0, 2 * steps, 4 * steps} - {fit.method.lags}))
    method = fit.method._replace(smoothing=None, hac_lags=None)
    found = run(responses_by_lags, fit.design.series, method, lags)
    others = quarterly_means(np.asarray(found), steps)
    possible = np.isfinite(others).all((1, 2, 3, 4))
    for count, done in zip(lags, possible, strict=True):
        outcome = "must hold" if done else "cannot be checked, for lack of periods,"
        inputs.dataset.log.step(f"A direction {outcome} with {count} lags as controls too.")
    strong = ~strength.loc[strength["country"] == UNION, "weak"].to_numpy()
    return np.stack([*others[possible], value * strong[:, None]]).swapaxes(3, 4)


def projected_effects(inputs: Inputs, quarters: int) -> Effects:
    options = inputs.options
    chosen, frequency = options.instruments or INSTRUMENTS, FREQUENCIES[options.frequency]
    names = [validate.choice(name, "--instruments", INSTRUMENTS) for name in chosen]
    if both := [name for name in names if name in inputs.mandate.weights]:
        raise InputError(f"{both[0]} is both a mandate and an instrument. Rename the mandate.")
    steps = PER_YEAR[frequency] // 4
    lags = 2 * steps if options.lags is None else options.lags
    method = Method(quarters * steps - 1, lags, "level", options.smoothing, options.hac_lags)
    rates, yields = instrument_rates(inputs, names, frequency)
    design, events, periods = _design(inputs, rates, lags)
    with inputs.clock.computing():
        fit = estimate(design, method)
        found = fit.estimates
        value, root, reduced, reduced_root = (
            quarterly_means(values, steps)
            for values in (found.value, found.root, found.reduced_form, found.reduced_root)
        )
        sample = draw_responses(design.labels, value, root, options)
    surprises = events.rename(index=str).rename_axis(index="date", columns="factor").stack()
    reduced_se = np.linalg.norm(reduced_root, axis=3)
    tables = {
        "responses": response_table(design.labels, value, np.linalg.norm(root, axis=3)),
        "reduced_form": response_table(design.labels, reduced, reduced_se),
        **instrument_tables(fit),
        "surprises": surprises.dropna().reset_index(name="value"),
    }
    tables = {name: x.rename(columns={"shock": "instrument"}) for name, x in tables.items()}
    tables["strength"] = strength_table(tables["first_stage"])
    with inputs.clock.computing():
        rivals = _rivals(inputs, fit, value, tables["strength"], steps)
    settings = {"start": str(periods[0]), "end": str(periods[-1]), "frequency": frequency}
    used = {"lags": lags, "smoothing": options.smoothing, "hac_lags": fit.method.hac_lags}
    return Effects(
        source="surprises",
        instruments=names,
        estimate=value.swapaxes(2, 3),
        draws=sample,
        tables=tables,
        settings=settings | used | {"joint": options.joint, "yields": yields},
        reduced_form=(reduced.swapaxes(2, 3), np.moveaxis(reduced_root, 4, 2)),
        rivals=rivals,
    )
