"""The options of a file's commands: followed, noted as not used, or refused."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from jaxmacro.dsge.modfile import keywords
from jaxmacro.dsge.modfile.matlab import QZ_CRITERIUM
from jaxmacro.dsge.modfile.program import Command, Program, unsupported
from jaxmacro.dsge.modfile.source import Place, did_you_mean
from jaxmacro.errors import suggest
from jaxmacro.numerics.matrix_equations import UNIT_ROOT_TOLERANCE

MAX_PERIODS = 10_000


class Options(NamedTuple):
    """What the file asks for, with Dynare's defaults."""

    horizon: int = 39  # the last one; impact is 0
    variables: Sequence[str] = ()  # those to show, if it names any
    shocks: Sequence[str] = ()
    autocorrelations: int = 5
    hp_filter: float = 0.0
    loglinear: bool = False
    unit_root_tolerance: float = UNIT_ROOT_TOLERANCE
    foresight_periods: int = 0  # zero unless the file simulates under perfect foresight
    data_file: str = ""
    data_in_logs: bool = False
    sheet: str = ""
    first_observation: int = 1
    observations: int = 0  # zero for all
    presample: int = 0
    demean: bool = False
    wide_start: bool = False


def _number(command: Command, option: str, default: float, least: float = 0) -> float:
    if option not in command.options:
        return default
    try:
        value = float(command.options[option] or 1)
    except ValueError:
        value = math.nan
    if not least <= value < math.inf:
        raise command.place.error(f"{option} must be one number, of at least {least:g}.")
    return value


def _count(command: Command, option: str, default: int, least: int = 0) -> int:
    value = float(_number(command, option, default, least))
    if not value.is_integer() or value > MAX_PERIODS:
        raise command.place.error(f"{option} must be a whole number, of at most {MAX_PERIODS:,}.")
    return int(value)


def unused_options(program: Program, *, estimate: bool) -> list[tuple[str, Place]]:
    """Refuses the options that would change our results, and lists those worth a note."""
    noted = []
    for word, command in program.commands.items():
        if word == "estimation" and not estimate:
            noted.append((word, command.place))
            continue
        known = keywords.FOLLOWED.get(word, frozenset()) | keywords.IDLE
        unused = [option for option in command.options if option not in known]
        for option in unused:
            if option not in keywords.NOTED and not option.startswith(keywords.NOTED_PREFIXES):
                raise command.place.error(
                    f"the option {option} of {word} is not supported, and could change the "
                    f"results. Remove it.{did_you_mean(option, known)}"
                )
        if unused:
            noted.append((f"{word}'s {', '.join(unused)}", command.place))
    return noted


def read_options(program: Program, *, estimate: bool) -> tuple[Options, list[str]]:
    """The options, and warnings about them."""
    commands = program.commands
    absent = Command({}, [], commands["model"].place)
    simulation, estimation = commands.get("stoch_simul", absent), commands.get("estimation", absent)
    main = estimation if estimate or simulation is absent else simulation
    display = estimation if simulation is absent else simulation
    warnings = []
    if "linear" not in commands["model"].options:
        if _count(main, "order", 1, 1) > 1:
            raise main.place.error(
                f"order={main.options['order']} is not supported, as the solver is of first "
                "order. Write order=1."
            )
        if main is not absent and main is simulation and "order" not in main.options:
            warnings.append(
                f"{main.place}: without an order, Dynare would solve to second order. These "
                "results are of first order; write order=1 to say so."
            )
    foresight = 0 if estimate else _foresight_periods(program)
    refused = keywords.UNSUPPORTED_IN_ESTIMATION if estimate else frozenset()
    refused |= keywords.UNSUPPORTED_IN_FORESIGHT if foresight else {"endval"}
    for statement in program.limits:
        if statement.word in refused:
            raise unsupported(statement)

    sample = estimation if estimate else absent
    if (start := _count(sample, "lik_init", 1, 1)) > 3:
        raise sample.place.error(f"lik_init={start} is not supported. Use 1, 2 or 3.")
    criterion = program.symbols.values.get(QZ_CRITERIUM, 1 + UNIT_ROOT_TOLERANCE)
    criterion = _number(commands.get("check", absent), "qz_criterium", criterion)
    shocks = re.findall(r"\w+", display.options.get("irf_shocks", ""))
    for name in shocks:
        if name not in (known := program.symbols.names("shock")):
            raise display.place.error(f"unknown shock '{name}'. {suggest(name, known)}")
    options = Options(
        horizon=(_count(display, "irf", 40) or 40) - 1,
        variables=list(dict.fromkeys(display.names)),
        shocks=shocks,
        autocorrelations=_count(display, "ar", 5),
        hp_filter=_number(simulation, "hp_filter", 0),
        loglinear="loglinear" in main.options,
        unit_root_tolerance=_number(main, "qz_criterium", criterion, 0.5) - 1,
        foresight_periods=foresight,
        data_file=estimation.options.get("datafile", ""),
        data_in_logs="logdata" in sample.options,
        sheet=sample.options.get("xls_sheet", ""),
        first_observation=_count(sample, "first_obs", 1, 1),
        observations=_count(sample, "nobs", 0, 1),
        presample=_count(sample, "presample", 0),
        demean=bool(_count(sample, "prefilter", 0)),
        wide_start=start == 2 and "diffuse_filter" not in sample.options,
    )
    return options, warnings


def _foresight_periods(program: Program) -> int:
    commands = program.commands
    if not (solver := commands.get("perfect_foresight_solver") or commands.get("simul")):
        return 0
    setup = commands.get("perfect_foresight_setup", solver)
    if "periods" not in setup.options:
        raise solver.place.error("the periods are unknown. Add perfect_foresight_setup(periods=N).")
    if "initval" in commands and "steady" not in commands:
        raise solver.place.error(
            "a path must start and end in the steady state here. Add 'steady;' after initval."
        )
    return _count(setup, "periods", 0, 2)
