"""What the study needs to know of a model, whether it is a .mod file or written in Python."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from jaxmacro.data.digests import note_input
from jaxmacro.dsge.measurement import Measurement, as_measurement
from jaxmacro.dsge.model import Model
from jaxmacro.dsge.modfile import read_mod
from jaxmacro.dsge.modfile.options import Options
from jaxmacro.errors import InputError
from jaxmacro.sampling.memory import refuse_if_too_large
from jaxmacro.studies.dsge.options import DsgeOptions


class Specification(NamedTuple):
    name: str
    model: Model
    variables: list[str]  # without auxiliary ones
    options: Options
    measurement: Measurement | None
    priors: Mapping[str, Any]
    start: Mapping[str, float]
    descriptions: Mapping[str, str]
    known_shocks: np.ndarray | None
    inputs: list[dict[str, str]]
    warnings: list[str]


def _refuse_if_too_large(spec: Specification) -> None:
    size, shocks, asked = len(spec.model.variables), len(spec.model.shocks), spec.options
    rows = size * ((asked.horizon + 1) * shocks + asked.autocorrelations)
    matrices = size**2 * (10 + asked.foresight_periods)
    sizes = "--horizon, the file's irf, ar or periods, or the model's size"
    refuse_if_too_large(16 * rows + 4 * matrices, sizes)


def specify(options: DsgeOptions) -> Specification:
    """`priors` and `observed` take the place of a file's estimated_params and varobs."""
    source, defines, parameters = options.model, options.defines, options.parameters or {}
    priors, observed, estimate = options.priors, options.observed, options.estimating
    if isinstance(source, Model):
        if defines:
            raise InputError("defines are for the macros of a .mod file. Leave them out.")
        source.calibration(dict.fromkeys(parameters, np.nan))  # the names must exist
        changed = {**source.parameters, **parameters}
        model = replace(source, parameters=changed) if parameters else source
        variables = list(model.variables)
        found = Specification(
            "the model", model, variables, Options(), None, {}, {}, {}, None, [], []
        )
    elif isinstance(source, str | Path):
        file = read_mod(source, defines, parameters=parameters, estimate=estimate)
        found = Specification(
            name=file.files[0].name,
            model=file.model,
            variables=file.variables,
            options=file.options,
            measurement=file.measurement,
            priors=file.priors() if estimate and priors is None else {},
            start=file.start if priors is None else {},
            descriptions=file.descriptions,
            known_shocks=file.known_shocks,
            inputs=[
                {"series": "model", "source": path.name, "sha256": note_input(path)}
                for path in file.files
            ],
            warnings=file.warnings,
        )
    else:
        raise InputError(f"The model cannot be a {type(source).__name__}. Give a path or a Model.")
    measurement = found.measurement if observed is None else as_measurement(observed)
    found = found._replace(priors=priors or found.priors, measurement=measurement)
    if estimate and (measurement is None or not measurement.observed):
        raise InputError(
            f"There are data, but {found.name} does not say which variables they measure. Add "
            "varobs to the file; in Python, pass observed=."
        )
    if estimate and not found.priors:
        raise InputError(
            f"There are data, but {found.name} has nothing to estimate. Add an estimated_params "
            "block to the file; in Python, pass priors=."
        )
    if options.horizon is not None:
        found = found._replace(options=found.options._replace(horizon=options.horizon))
    _refuse_if_too_large(found)
    return found
