"""A .mod file as a model, with what it says about data and priors."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from jaxmacro.dsge.measurement import Measurement
from jaxmacro.dsge.model import Model
from jaxmacro.dsge.modfile.expressions import Name
from jaxmacro.dsge.modfile.macros import Expansion
from jaxmacro.dsge.modfile.options import Options, read_options, unused_options
from jaxmacro.dsge.modfile.program import Program
from jaxmacro.dsge.modfile.shocks import moment_name
from jaxmacro.dsge.modfile.source import Place
from jaxmacro.dsge.modfile.translate import (
    build_model,
    calibrated,
    parameters_in_use,
    steady_parameters,
)
from jaxmacro.errors import InputError, listing, suggest

if TYPE_CHECKING:
    from jaxmacro.dsge.priors import Prior


@dataclass(frozen=True, kw_only=True)
class ModFile:
    """`model` has the declared `variables` first, and then auxiliary ones.

    The moments of the shocks are parameters too, with names like stderr_e and corr_e_u.
    """

    model: Model
    variables: list[str]
    descriptions: dict[str, str]  # from long_name
    measurement: Measurement | None  # from varobs
    start: dict[str, float]  # of the estimated parameters
    known_shocks: np.ndarray | None  # by period and shock, for perfect foresight
    options: Options
    files: list[Path]
    warnings: list[str]
    _program: Program = field(repr=False)

    def priors(self) -> dict[str, "Prior"]:
        from jaxmacro.dsge.modfile.priors import prior_of  # numpyro is slow to load

        def limits(name: str) -> tuple[float, float]:
            if name in self._program.symbols.declared:
                return -math.inf, math.inf
            return (0.0, math.inf) if name.startswith("stderr") else (-1.0, 1.0)

        return {n: prior_of(n, entry, limits(n)) for n, entry in self._program.estimated.items()}


def read_mod(
    path: str | Path,
    defines: Mapping[str, Any] | None = None,
    *,
    parameters: Mapping[str, float] | None = None,
    estimate: bool = False,
) -> ModFile:
    """Read a Dynare model file.

    Args:
        path, defines: The file, and its macro variables as with Dynare's -D.
        parameters: Values in place of the file's assignments. Those that use them follow.
        estimate: Take the calibration and options at the first `estimation` command, and not
            at the first solver command.
    """
    path = Path(path).expanduser()
    try:
        return _read(path, defines or {}, parameters or {}, estimate)
    except RecursionError:
        raise InputError(
            f"{path.name}: an expression nests too deeply, or is defined by itself. Simplify it."
        ) from None


def _read(
    path: Path, defines: Mapping[str, Any], fixed: Mapping[str, float], estimate: bool
) -> ModFile:
    expansion = Expansion(path, defines)
    program = Program(expansion.lines, fixed, estimate=estimate)
    symbols = program.symbols
    if not program.equations:
        raise InputError(f"{path.name} has no equations. Put them between 'model;' and 'end;'.")
    script = path.with_name(f"{path.stem}_steadystate.m")
    if script.exists():
        raise InputError(
            f"{script.name} computes the steady state and may set parameters, but MATLAB code is "
            "not run. Move its formulas to a steady_state_model block, and remove it."
        )
    skipped = program.skipped() + unused_options(program, estimate=estimate)
    options, warnings = read_options(program, estimate=estimate)

    values = calibrated(program)
    start = _starting_values(program, values)
    if borrowed := [name for name in start if name not in values]:
        values |= {name: start[name] for name in borrowed if not math.isnan(start[name])}
        if not estimate:
            warnings.append(
                f"The file gives no value to {listing(borrowed)}, so each takes its starting "
                "value in estimated_params."
            )
    _check_fixed(program, fixed, values, estimate)
    values |= fixed
    model = build_model(program, options, values)
    warnings += _stale_parameters(program) if estimate else []
    periods = options.foresight_periods
    if program.shocks.paths and not periods:
        skipped.append(("the shocks' periods and values", program.shocks.paths[0][-1]))
    return ModFile(
        model=model,
        variables=symbols.names("variable"),
        descriptions={n: s.description for n, s in symbols.declared.items() if s.description},
        measurement=_measurement(program, options, values),
        start=start,
        known_shocks=program.shocks.path(symbols, periods) if periods else None,
        options=options,
        files=list(dict.fromkeys(expansion.files)),
        warnings=list(dict.fromkeys([*expansion.warnings, *warnings, *_not_run(skipped, path)])),
        _program=program,
    )


def _starting_values(program: Program, values: Mapping[str, float]) -> dict[str, float]:
    """The value given, or else the calibration if the file asks for it, or the prior's mean."""
    initial = program.commands.get("estimated_params_init")
    calibration = values if initial and "use_calibration" in initial.options else {}
    start = {}
    for name, entry in program.estimated.items():
        mean, _, low, high = entry.numbers
        choices = entry.start, calibration.get(name, math.nan), mean, (low + high) / 2
        start[name] = next((x for x in choices if not math.isnan(x)), values.get(name, math.nan))
    return start


def _check_fixed(
    program: Program, fixed: Mapping[str, float], values: Mapping[str, float], estimate: bool
) -> None:
    known, overwritten = [*program.symbols.names("parameter"), *values], steady_parameters(program)
    for name in fixed:
        if name not in known:
            raise InputError(f"--set {name}: there is no such parameter. {suggest(name, known)}")
        if name in overwritten or (estimate and name in program.estimated):
            block = "steady_state_model" if name in overwritten else "estimated_params"
            raise InputError(f"--set {name}: {block} sets that parameter. Remove one of the two.")
    for name in overwritten if estimate else ():
        if name in program.estimated:
            raise program.estimated[name].place.error(
                f"{name} cannot be estimated, as steady_state_model sets it. Remove one of the two."
            )


def _stale_parameters(program: Program) -> list[str]:
    used = parameters_in_use(program).difference(program.estimated, steady_parameters(program))
    stale = [
        name
        for name in program.symbols.names("parameter")
        if name in used and program.sources.get(name, set()).intersection(program.estimated)
    ]
    text = (
        f"The file computes {listing(stale)} from estimated parameters once only, so, as in "
        "Dynare, the value stays fixed during estimation. Define each with # in the model block."
    )
    return [text] if stale else []


def _measurement(
    program: Program, options: Options, values: Mapping[str, float]
) -> Measurement | None:
    if not (command := program.commands.get("varobs")):
        return None
    if len(set(command.names)) < len(command.names):
        raise command.place.error("varobs names a variable twice. Name each once.")
    errors = {
        name: moment_name(program.symbols, "stderr", Name(name, command.place))
        for name in command.names
    }
    return Measurement(
        observed=command.names,
        errors={name: parameter for name, parameter in errors.items() if parameter in values},
        start="wide" if options.wide_start else "diffuse",
        presample=options.presample,
        demeaned=options.demean,
    )


def _not_run(skipped: list[tuple[str, Place]], path: Path) -> list[str]:
    def described(text: str, place: Place) -> str:
        return f"{text} ({f'line {place.line}' if place.file == path.name else place})"

    items = dict.fromkeys(described(*item) for item in sorted(skipped, key=lambda item: item[1]))
    return [f"Not run in {path.name}: {listing(items, most=30)}."] if items else []
