"""What the study needs to know of a model, whether it is a .mod file or written in Python."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from jaxmacro.data.digests import note_input
from jaxmacro.dsge.likelihood import Measurement, as_measurement
from jaxmacro.dsge.model import Model
from jaxmacro.dsge.modfile import read_mod
from jaxmacro.dsge.modfile.options import Options
from jaxmacro.errors import InputError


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


def checked_numbers(values: Mapping[str, Any]) -> dict[str, float]:
    numbers = {}
    for name, value in values.items():
        try:
            numbers[name] = float(value)
        except (TypeError, ValueError):
            numbers[name] = math.nan
        if not math.isfinite(numbers[name]):
            raise InputError(f"--set {name}={value}: the value must be a number, such as 0.5.")
    return numbers


def specify(
    source: str | Path | Model,
    defines: Mapping[str, Any],
    parameters: Mapping[str, float],
    priors: Mapping[str, Any] | None,
    observed: Sequence[str] | Measurement | None,
    *,
    estimate: bool,
) -> Specification:
    """`priors` and `observed` take the place of a file's estimated_params and varobs."""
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
    return found
