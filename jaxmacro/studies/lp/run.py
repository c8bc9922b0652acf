"""Local projections, from tables to result."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd
import xarray as xr

from jaxmacro.data.dataset import Dataset, open_dataset
from jaxmacro.data.periods import frequency_of, periods_per_year
from jaxmacro.data.reader import Source
from jaxmacro.errors import InputError, listing, suggest
from jaxmacro.lp.inference import WEAK_BELOW
from jaxmacro.results import Provenance, Result
from jaxmacro.sampling.clock import Clock
from jaxmacro.studies.common import validate
from jaxmacro.studies.common.execution import study
from jaxmacro.studies.common.validate import PeriodLike
from jaxmacro.studies.lp.design import Roles, build_design
from jaxmacro.studies.lp.draws import draw_responses
from jaxmacro.studies.lp.estimation import Method, estimate
from jaxmacro.studies.lp.sample import cut_sample
from jaxmacro.studies.lp.tables import instrument_tables, response_table, sample_table

Names = str | Iterable[str]
_MOST_FINDINGS = 8


@study
def local_projections(
    data: Source | Mapping[str, Source],
    *,
    outcomes: Names,
    shocks: Names,
    instruments: Names = (),
    controls: Names = (),
    lagged: Names | None = None,
    lags: int | None = None,
    horizon: int | None = None,
    form: str = "level",
    smoothing: float | str = 0.0,
    hac_lags: int | None = None,
    joint: bool = False,
    start: PeriodLike | None = None,
    end: PeriodLike | None = None,
    simulated: bool = False,
    draws: int = 1000,
    seed: int = 0,
) -> Result:
    """The response of each outcome to one unit of each shock, by local projections.

    Args:
        data: A table or file with one column a series, or one of them for each country.
        outcomes, shocks: Columns. Each pair has a regression of its own at each horizon.
        instruments: One column for each shock. Without them the shocks are taken as exogenous.
        controls: Columns that enter as they are in the period of the shock.
        lagged: Columns whose lags are controls; by default the pair's outcome and shock.
        lags, horizon: By default one year of lags, and horizons from 0 to four years.
        form: The outcome's "level", its "change" since the period before the shock, its
            "cumulative" sum, or a "multiplier", which cumulates the shock as well.
        smoothing: The penalty of Barnichon and Brownlees (2019), or "auto".
        hac_lags: Of the Newey-West covariance; by default chosen from the data.
        joint: Whether the draws are correlated across countries and shocks too.
        start, end: The first and last period of the inputs; by default all.
        simulated: Marks every output as coming from simulated data.
        draws: From the estimates' normal distribution, in `result.draws["irf"]`.
    """
    clock = Clock()
    roles = _roles(outcomes, shocks, instruments, controls, lagged)
    draws, seed = (
        validate.whole_number(draws, "draws"),
        validate.whole_number(seed, "seed", least=0),
    )
    dataset = open_dataset(
        data if isinstance(data, Mapping) else {"data": data}, simulated=simulated
    )
    names = [*data] if isinstance(data, Mapping) else ["data"]
    series = cut_sample(_read(dataset, names, roles), start, end, dataset.log)
    periods = series[names[0]].index
    per_year = periods_per_year(periods)
    method = Method(
        horizon=4 * per_year if horizon is None else horizon,
        lags=per_year if lags is None else lags,
        form=form,
        smoothing=smoothing,
        hac_lags=hac_lags,
    )
    design = build_design(series, roles)
    with clock.computing():
        fit = estimate(design, method)
        value, root = fit.estimates.value, fit.estimates.root
        responses = draw_responses(design.labels, value, root, joint=joint, draws=draws, seed=seed)

    tables = {
        "irf": response_table(design.labels, value, fit.estimates.se),
        "regressions": sample_table(fit),
    } | (instrument_tables(fit) if roles.instruments else {})
    coords = {"chain": [0], "draw": np.arange(draws), **design.labels}
    coords["horizon"] = np.arange(method.horizon + 1)
    settings = {
        "countries": names,
        **roles._asdict(),
        "start": str(periods[0]),
        "end": str(periods[-1]),
        "frequency": frequency_of(periods),
        **fit.settings(),
    }
    return Result(
        study="local_projections",
        title="Local projections",
        findings=_findings(tables["irf"], named=isinstance(data, Mapping)),
        tables=tables,
        draws=xr.Dataset(
            {"irf": (tuple(coords), responses.transpose(4, 0, 1, 3, 2)[None])}, coords
        ),
        settings=settings | {"joint": bool(joint), "draws": draws, "seed": seed},
        data=Provenance.of(dataset),
        warnings=[*_weakness(tables), *dataset.log.warnings],
        seconds=clock.seconds,
    )


def _roles(*given: Names | None) -> Roles:
    roles = Roles(*(None if x is None else validate.comma_separated(x) for x in given))  # type: ignore[arg-type]
    for role, names in {"outcomes": roles.outcomes, "shocks": roles.shocks}.items():
        if not names or len(set(names)) < len(names):
            raise InputError(f"{role} is {names}. Name at least one column, and each only once.")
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
        if missing := [column for column in roles.columns() if column not in known]:
            raise InputError(
                f"{dataset.origin(name)} has no values for {listing(missing)}. "
                + suggest(missing[0], known)
            )
    return {name: dataset.table(name, roles.columns()) for name in names}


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
