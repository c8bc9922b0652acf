"""The study of a user's DSGE model, from file and data to result."""

from typing import Any

import xarray as xr

from jaxmacro.results import Provenance, Result
from jaxmacro.sampling.clock import Clock
from jaxmacro.studies.common import validate
from jaxmacro.studies.dsge.findings import solution_findings
from jaxmacro.studies.dsge.options import DsgeOptions
from jaxmacro.studies.dsge.solution_tables import solution_tables
from jaxmacro.studies.dsge.specification import specify

MOST_SHOWN = 9  # variables in figures, unless the user names them


def run(options: DsgeOptions) -> Result:
    clock, chains = Clock(), validate.chain_count(options.draws, options.chains)
    spec = specify(options)
    named = validate.comma_separated(options.variables or spec.options.variables)
    chosen = [validate.choice(name, "--variables", spec.variables) for name in named]
    shown = list(dict.fromkeys(chosen)) or spec.variables[:MOST_SHOWN]
    settings: dict[str, Any] = {
        "model": spec.name,
        "defines": {name: str(value) for name, value in (options.defines or {}).items()},
        "set": options.parameters or {},
        "variables": shown,
        "shocks": list(spec.options.shocks),
        "names": {name: spec.descriptions[name] for name in shown if name in spec.descriptions},
        "horizon": spec.options.horizon,
        "hp_filter": spec.options.hp_filter,
        "loglinear": spec.options.loglinear,
        "evaluated_at": "calibration",
    }
    if options.estimating:
        from jaxmacro.studies.dsge.estimation import estimated  # only this needs JAX

        return estimated(spec, options, settings | {"chains": chains}, clock)
    with clock.computing():
        tables, warnings = solution_tables(spec, {})
    return Result(
        study="dsge",
        title=f"Solution of {spec.name}",
        findings=solution_findings(spec, tables, shown),
        tables=tables,
        draws=xr.Dataset(),
        settings=settings,
        data=Provenance(label=f"the calibration of {spec.name}", inputs=spec.inputs),
        warnings=[*spec.warnings, *warnings],
        seconds=clock.seconds,
    )
