"""Local projections, from tables to result."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr

from jaxmacro.data.dataset import Dataset, open_dataset, spelled_as
from jaxmacro.data.frequency import in_weeks, is_weekly
from jaxmacro.data.periods import PER_YEAR, frequency_of
from jaxmacro.errors import InputError, listing, suggest
from jaxmacro.lp.inference import WEAK_BELOW
from jaxmacro.lp.regressions import Method
from jaxmacro.results import Provenance, Result
from jaxmacro.sampling.clock import Clock
from jaxmacro.studies.lp.design import Roles, build_design
from jaxmacro.studies.lp.estimation import draw_responses, estimate
from jaxmacro.studies.lp.options import ProjectionOptions
from jaxmacro.studies.lp.sample import cut_sample
from jaxmacro.studies.lp.tables import instrument_tables, response_table, sample_table

_MOST_FINDINGS = 8


def run(options: ProjectionOptions) -> Result:
    clock, roles, data = Clock(), _roles(options), options.data
    sources = data if isinstance(data, Mapping) else {"data": data}
    dataset = open_dataset(sources, simulated=options.simulated, needs_dates=False)
    names = list(sources)
    series = cut_sample(_read(dataset, names, roles), options.start, options.end, dataset.log)
    periods = series[names[0]].index
    per_year = PER_YEAR.get(frequency_of(periods), 4)  # weeks and undated rows: as for quarters
    horizon = 4 * per_year if options.horizon is None else options.horizon
    lags = per_year if options.lags is None else options.lags
    method = Method(horizon, lags, options.form, options.smoothing, options.hac_lags)
    design = build_design(series, roles)
    with clock.computing():
        fit = estimate(design, method)
        responses = draw_responses(design.labels, fit.estimates.value, fit.estimates.root, options)

    tables = {
        "irf": response_table(design.labels, fit.estimates.value, fit.estimates.se),
        "regressions": sample_table(fit),
    } | (instrument_tables(fit) if roles.instruments else {})
    coords = {"chain": [0], "draw": np.arange(options.draws), **design.labels}
    coords["horizon"] = np.arange(horizon + 1)
    sample = {"start": str(periods[0]), "end": str(periods[-1]), "frequency": frequency_of(periods)}
    return Result(
        study="local_projections",
        title="Local projections",
        findings=_findings(tables["irf"], named=isinstance(data, Mapping)),
        tables=tables,
        draws=xr.Dataset(
            {"irf": (tuple(coords), responses.transpose(4, 0, 1, 3, 2)[None])}, coords
        ),
        settings=options.settings(countries=names, **sample, **fit.method._asdict()),
        data=Provenance.of(dataset),
        warnings=[*_weakness(tables), *dataset.log.warnings],
        seconds=clock.seconds,
    )


def _roles(options: ProjectionOptions) -> Roles:
    roles = Roles(*(getattr(options, role) for role in Roles._fields))
    if roles.instruments and len(roles.instruments) != len(roles.shocks):
        raise InputError(
            f"The shocks are {listing(roles.shocks)} and the instruments "
            f"{listing(roles.instruments)}. Give one instrument for each shock, in the same order."
        )
    return roles


def _read(dataset: Dataset, names: list[str], roles: Roles) -> dict[str, pd.DataFrame]:
    if not names:
        raise InputError("The data are empty. Give a table, or one for each country.")
    for name in names:
        known = dataset.table(name).columns
        if missing := [x for x in roles.columns() if spelled_as(x, known) not in known]:
            raise InputError(
                f"{dataset.origin(name)} has no values for {listing(missing)}. "
                + suggest(missing[0], known)
            )
    tables = {name: dataset.table(name, roles.columns()) for name in names}
    return {n: in_weeks(x, n, dataset.log) if is_weekly(x) else x for n, x in tables.items()}


def _findings(responses: pd.DataFrame, *, named: bool) -> list[str]:
    groups = responses["median"].abs().groupby([responses[key] for key in responses.columns[:3]])
    peaks = responses.loc[groups.idxmax().sort_values()]
    sentences = [
        f"{f'{peak.country}: t' if named else 'T'}he response of {peak.variable} to {peak.shock} "
        f"is largest at horizon {peak.horizon}: {peak.median:.3g}, with a 68% band from "
        f"{peak.lower:.3g} to {peak.upper:.3g}."
        for peak in peaks.head(_MOST_FINDINGS).itertuples()
    ]
    rest = len(peaks) - _MOST_FINDINGS
    return sentences + [f"The table irf holds {rest} more responses."] * (rest > 0)


def _weakness(tables: Mapping[str, pd.DataFrame]) -> list[str]:
    if "first_stage" not in tables:
        return []
    return [
        f"The instrument for {shock} is weak: its first-stage F is below {WEAK_BELOW} in "
        f"{rows['weak'].sum()} of {len(rows)} regressions, and as low as "
        f"{rows['f_statistic'].min():.1f}. Rely on the Anderson-Rubin sets, not on the bands."
        for shock, rows in tables["first_stage"].groupby("shock", sort=False)
        if rows["weak"].any()
    ]
