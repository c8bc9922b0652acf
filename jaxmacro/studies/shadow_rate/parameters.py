"""The model's parameters, as the option `params` asks for them."""

from jaxmacro.data.log import DataLog
from jaxmacro.errors import listing
from jaxmacro.shadow import Parameters
from jaxmacro.shadow.estimation import HIGHEST, LOWEST, estimate
from jaxmacro.studies.common import validate
from jaxmacro.studies.common.assignments import Assignments, assignments
from jaxmacro.studies.shadow_rate.inputs import Curve

_LONG_ENOUGH = 20  # years


def _estimated(curve: Curve, bound: float, log: DataLog) -> Parameters:
    arrays = curve.yields.to_numpy(float), curve.maturities
    found = estimate(*arrays, bound=bound, interval=curve.interval)
    remedy = "Compare with --params krippner."
    if curve.maturities.max() < _LONG_ENOUGH:
        log.warn(
            f"The longest maturity is {curve.maturities.max():g} years, so the estimates hardly "
            f"tell the level from the slope. Add a 30-year yield. {remedy}"
        )
    if held := [name.replace("_", " ") for name, x in found.at_limit._asdict().items() if x]:
        log.warn(f"The search ended at its limit for the {listing(held)}. {remedy}")
    if not found.converged:
        log.warn(f"The search for the parameters did not converge. {remedy}")
    return Parameters(*map(float, found.parameters))


def chosen_parameters(given: Assignments, curve: Curve, bound: float, log: DataLog) -> Parameters:
    if isinstance(given, str) and "=" not in given:
        validate.choice(given, "--params", ("krippner", "estimate"))
        return _estimated(curve, bound, log) if given == "estimate" else Parameters()
    changes = {}
    for name, value in assignments(given, "--params", "decay=0.3").items():
        validate.choice(name, "--params", Parameters._fields)
        limits = {"least": getattr(LOWEST, name), "most": getattr(HIGHEST, name)}
        changes[name] = validate.number(value, f"--params {name}", **limits)
    return Parameters(**changes)
