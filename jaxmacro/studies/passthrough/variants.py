"""The paper's appendix A.2: other lags, signs held for longer, the other scheme, and no oil."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from jaxmacro.errors import EstimationError
from jaxmacro.sampling.progress import progress_bar
from jaxmacro.sampling.threads import map_in_threads
from jaxmacro.studies.common.var_summary import response_draws
from jaxmacro.studies.passthrough import exchange_rate
from jaxmacro.studies.passthrough.exchange_rate import OWN_SHOCK, UNION, Specification
from jaxmacro.studies.passthrough.inputs import without_oil
from jaxmacro.studies.passthrough.schemes import IN_LEVELS, SCHEMES
from jaxmacro.var.restrictions import Scheme
from jaxmacro.var.search import Admissible

Rows = dict[str, Any]
"""Rows to add, by table."""

HELD_FOR = (2, 4)
POOL = 25  # draws that fit on impact, for each draw wanted; under 1% hold for four quarters
_FEWEST = 10


def lag_name(lags: int) -> str:
    return f"{lags} lag{'s' * (lags > 1)}"


def quarters_held(search: Admissible, scheme: Scheme, lags: int) -> np.ndarray:
    """For each draw, for how many quarters all levels keep their signs on impact.

    Growth rates are cumulated: they die out at once, and almost never keep all their signs.
    """
    rates = tuple(name not in IN_LEVELS for name in scheme.variables)
    levels = response_draws(search, lags=lags, horizon=max(HELD_FOR) - 1, cumulative=rates)[0]
    holds = [item.sign * levels[:, item.variable, item.shock] > 0 for item in scheme.signs]
    return np.all(holds, axis=0).cumprod(axis=0).sum(axis=0)


def _held_longer(main: Specification, warnings: list[str]) -> Rows:
    fit = main._replace(sampling=replace(main.sampling, draws=POOL * main.sampling.draws)).fit()
    pool, rows = fit.searches[UNION], []
    held = quarters_held(pool, fit.scheme, main.lags)
    for quarters in HELD_FOR:
        name, kept = f"signs for {quarters} quarters", held >= quarters
        if kept.sum() < _FEWEST:
            warnings.append(
                f"The variant '{name}' is left out: only {kept.sum()} of {len(kept):,} draws keep "
                "their signs that long. Raise --draws."
            )
            continue
        search = exchange_rate.subset(pool, kept)
        rows.append(exchange_rate.variance_shares(name, search, main.lags))
    return {"variance_shares": rows}


def _other_lags(variant: Specification) -> Rows:
    search, lags = variant.fit().searches[UNION], variant.lags
    return {"variance_shares": exchange_rate.variance_shares(lag_name(lags), search, lags)}


def _other_scheme(variant: Specification) -> Rows:
    search, name = variant.fit().searches[UNION], f"{variant.scheme} signs"
    return {
        "variance_shares": exchange_rate.variance_shares(name, search, variant.lags),
        "decomposition": exchange_rate.decomposition_table(variant, search),
    }


def _without_oil(main: Specification) -> Rows:
    variant = main._replace(data=without_oil(main.data))
    shocks = variant.history(variant.fit().searches[UNION]).shocks[:, OWN_SHOCK]
    return {"shocks": exchange_rate.shock_table("SVAR", variant.periods, shocks)}


def variant_tables(main: Specification, progress: bool) -> tuple[list[Rows], list[str]]:
    """Rows for the main tables, and a warning for each variant that the data cannot support."""
    warnings: list[str] = []
    other = next(name for name in SCHEMES if name != main.scheme)
    jobs = {
        **{
            lag_name(lags): partial(_other_lags, main._replace(lags=lags))
            for lags in range(1, 5)
            if lags != main.lags
        },
        "signs for longer": partial(_held_longer, main, warnings),
        f"{other} signs": partial(_other_scheme, main._replace(scheme=other)),
        "without oil": partial(_without_oil, main),
    }
    with progress_bar("SVAR variants", len(jobs), show=progress) as advance:

        def run(name: str) -> Rows:
            try:
                return jobs[name]()
            except EstimationError as error:
                warnings.append(f"The variant '{name}' is left out. {error}")
                return {}
            finally:
                advance(1)

        return map_in_threads(run, jobs), sorted(warnings)
