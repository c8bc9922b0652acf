"""From a file's statements to a `Model`."""

import math
from functools import partial
from typing import Any

import numpy as np

from jaxmacro.dsge.model import Model, Values, takes_numpy
from jaxmacro.dsge.modfile.equations import Equations
from jaxmacro.dsge.modfile.expressions import Name, apply, nodes
from jaxmacro.dsge.modfile.options import Options
from jaxmacro.dsge.modfile.program import Program
from jaxmacro.dsge.modfile.shocks import moment_name, shock_factor


def build_model(program: Program, options: Options, parameters: dict[str, float]) -> Model:
    symbols = program.symbols
    equations = Equations(program, in_logs=options.loglinear)
    declared = symbols.names("variable")
    set_by_formulas = steady_parameters(program)
    calibration = program.run_steady_formulas(parameters)
    _check_values(program, equations, calibration)

    def levels(values: dict[str, Any], p: Any) -> dict[str, Any]:
        own = {name: values.get(name, 0.0) for name in declared}
        own = {name: apply("log", x) for name, x in own.items()} if options.loglinear else own
        return equations.with_auxiliaries(own, p)

    def derived(p: Values) -> dict[str, Any]:
        """Runs the formulas once, so their steady state travels with the parameters."""
        values = program.run_steady_formulas({name: p[name] for name in parameters})
        steady = {f"steady_state({name})": x for name, x in levels(values, values).items()}
        return {name: values[name] for name in set_by_formulas} | steady

    def steady_state(p: Values) -> dict[str, Any]:
        return {name: p[f"steady_state({name})"] for name in equations.variables}

    linear = "linear" in program.commands["model"].options and not options.loglinear
    if linear:
        _check_linear(equations, calibration)
    has_formulas = program.steady_formulas is not None
    guess = {name: float(x) for name, x in levels(symbols.values, calibration).items()}
    at_zero = linear and not any(guess.values()) and _has_no_constants(equations)
    moments = set(parameters).difference(symbols.declared)
    static = takes_numpy(partial(equations.residuals, static=True))
    return Model(
        variables=equations.variables,
        shocks=symbols.names("shock"),
        parameters=parameters,
        equations=equations.residuals,
        static_equations=static if equations.has_static else None,
        linear=linear,
        steady_state=steady_state if has_formulas else None,
        derived=derived if has_formulas else None,
        guess=None if at_zero else guess,
        shock_scale=partial(shock_factor, symbols, moments),
        unit_root_tolerance=options.unit_root_tolerance,
        labels=equations.labels,
    )


def steady_parameters(program: Program) -> list[str]:
    """The parameters that steady_state_model sets."""
    targets = {formula.target.name for formula in program.steady_formulas or []}
    return [name for name in program.symbols.names("parameter") if name in targets]


def calibrated(program: Program) -> dict[str, float]:
    """The parameters that have a value, and the moments of the shocks."""
    symbols = program.symbols
    own = {name: symbols.values.get(name, math.nan) for name in symbols.names("parameter")}
    valued = {name: x for name, x in own.items() if not math.isnan(x)}
    shocks = (Name(name, symbols.declared[name].place) for name in symbols.names("shock"))
    sizes = {moment_name(symbols, "stderr", shock): 0.0 for shock in shocks}
    return valued | sizes | program.shocks.moments


def parameters_in_use(program: Program) -> set[str]:
    formulas = [equation.residual for equation, _ in program.equations]
    formulas += [*program.locals.values(), *(a.formula for a in program.steady_formulas or [])]
    return {node.name for formula in formulas for node in nodes(formula)}


def _check_values(program: Program, equations: Equations, values: dict[str, Any]) -> None:
    for name, place in equations.parameters.items():
        if name not in values:
            raise place.error(
                f"the parameter {name} has no value. Assign it before the model is solved, as in "
                f"'{name} = 0.5;'."
            )
        if math.isnan(values[name]):
            raise place.error(f"the parameter {name} is not a number. Check its formula.")


def _check_linear(equations: Equations, values: dict[str, Any]) -> None:
    low, middle, high = (equations.along_a_line(values, distance) for distance in (-0.5, 0.5, 1.5))
    size = 1 + np.abs(low) + np.abs(high)
    with np.errstate(all="ignore"):
        curved = (np.abs(low + high - 2 * middle) > 1e-9 * size) | (np.isnan(low) > np.isnan(high))
    if curved.any():
        label = equations.labels[int(curved.argmax())]
        raise equations.place.error(
            f"the model is declared linear, but {label} is not. Correct it, or write 'model;'."
        )


def _has_no_constants(equations: Equations) -> bool:
    """Whether zero solves the equations whatever the parameters, judged at arbitrary values."""
    random = np.random.default_rng(0)
    values = {name: random.uniform(0.2, 0.8) for name in equations.parameters}
    return not equations.has_static and not equations.along_a_line(values, 0).any()
