"""Tests of weak exogeneity and of unit roots (the paper's Tables 5 to 7)."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import fdtrc, fdtri

from jaxmacro.gvar.exogeneity import weak_exogeneity
from jaxmacro.gvar.model import build_model
from jaxmacro.gvar.unit_roots import WEIGHTED_SYMMETRIC_CRITICAL, unit_roots
from jaxmacro.sampling.runner import run
from jaxmacro.studies.common.spec import Spec
from jaxmacro.studies.gvar.fit import Fit
from jaxmacro.studies.gvar.links import Link, country_links
from jaxmacro.studies.gvar.weights import Weights
from jaxmacro.studies.gvar.world import World, names_in

_LEAST_PERIODS = 20


class Controls(NamedTuple):
    """The regressors of the weak exogeneity test."""

    lags: list[list[int]]
    """By unit, the lags of its own changes and of the foreign ones."""
    links: list[Link]
    """Foreign variables beyond those of the model."""


def read_controls(
    spec: Spec, world: World, links: list[Link], weights: dict[str, Weights]
) -> Controls:
    table = spec.table("exogeneity").allow(("lags", "controls", "country"))

    def orders(spec: Spec, key: str, default: list[int]) -> list[int]:
        lags = spec.list_of(key, int, default=default)
        if len(lags) != 2 or not 0 <= min(lags) <= max(lags) <= 12:
            raise spec.error(
                key, f"is {lags}. Give the own and the foreign lags, 0 to 12, as in [1, 1]."
            )
        return lags

    usual, own = orders(table, "lags", [1, 1]), table.table("country").allow(world.names)
    controls = names_in(table, "controls", world.variables, ())
    more: list[Link] = []
    present = {(link.unit, link.variable) for link in links}
    for part in world.parts[: len(world.countries)]:
        variables = [variable for variable in controls if (part.name, variable) not in present]
        more += country_links(world, part, variables, spec, weights)
    return Controls([orders(own, name, usual) for name in world.names], more)


def _exogeneity_table(fit: Fit, controls: Controls) -> pd.DataFrame:
    """One row for each foreign variable of each unit that has error-correction terms."""
    links, names = fit.links + controls.links, fit.world.names
    auxiliary = [
        unit._replace(
            foreign=tuple(row for row, link in enumerate(links) if link.unit == name),
            lags=lags[0] + 1,
            foreign_lags=lags[1] + 1,
            dominant=True,
        )
        for name, unit, lags in zip(names, fit.units, controls.lags, strict=True)
    ]
    series, foreign = fit.world.series.to_numpy(), np.column_stack([k.series for k in links])
    controlled = build_model(auxiliary, period_weights=fit.world.period_weights)
    test = run(weak_exogeneity, series, foreign, fit.model, fit.point.estimates, controlled)
    rows = [
        (name, links[row].variable, test.statistic[number, place], unit.rank, int(test.dof[number]))
        for number, (name, unit) in enumerate(zip(names, fit.units, strict=True))
        for place, row in enumerate(unit.foreign, len(unit.variables))
        if unit.rank and not unit.dominant and test.dof[number] > 0
    ]
    table = pd.DataFrame(rows, columns=["country", "variable", "statistic", "df1", "df2"])
    degrees = table["df1"].to_numpy(float), table["df2"].to_numpy(float)
    p_value = fdtrc(*degrees, table["statistic"].to_numpy(float))
    return table.assign(critical=fdtri(*degrees, 0.95), p_value=p_value, reject=p_value < 0.05)


def _unit_root_table(fit: Fit, periods: int) -> pd.DataFrame:
    from statsmodels.tsa.adfvalues import mackinnoncrit

    labels = [(*label, "domestic") for label in fit.world.positions]
    labels += [(link.unit, link.variable, "foreign") for link in fit.links]
    levels, tables = np.hstack([fit.world.series.to_numpy(), fit.foreign])[:periods], []
    forms = {
        "level_trend": (levels, True),
        "level": (levels, False),
        "change": (np.diff(levels, axis=0), False),
    }
    for form, (series, trend) in forms.items():
        found = run(unit_roots, series, np.int64(trend))
        adf_critical = mackinnoncrit(regression="ct" if trend else "c", nobs=len(series) - 1)[1]
        for test, statistic, critical in [
            ("ADF", found.adf, adf_critical),
            ("WS", found.weighted_symmetric, WEIGHTED_SYMMETRIC_CRITICAL[trend]),
        ]:
            table = pd.DataFrame(labels, columns=["country", "variable", "kind"]).assign(
                form=form, test=test, lags=found.lags, statistic=statistic, critical=critical
            )
            tables.append(table.assign(reject=statistic < critical))
    return pd.concat(tables, ignore_index=True)


def diagnostic_tables(fit: Fit, controls: Controls) -> dict[str, pd.DataFrame]:
    """Unit roots are tested up to the first period that is left out or scaled."""
    tables = {"weak_exogeneity": _exogeneity_table(fit, controls)}
    if (periods := int((fit.world.period_weights == 1).cumprod().sum())) >= _LEAST_PERIODS:
        tables["unit_roots"] = _unit_root_table(fit, periods)
    return tables
