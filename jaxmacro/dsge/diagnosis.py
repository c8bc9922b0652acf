"""Solve a model outside compiled code, and say in words why it has no unique solution."""

from collections.abc import Sequence

import numpy as np
import scipy.linalg

from jaxmacro.dsge.doubling import Status
from jaxmacro.dsge.first_order import Solution
from jaxmacro.dsge.linear import LinearSystem
from jaxmacro.dsge.model import Model, Params
from jaxmacro.dsge.one_off import Solved, solve_once
from jaxmacro.dsge.steady import SteadyState
from jaxmacro.errors import InputError, listing


def checked_solution(model: Model, params: Params | None = None) -> Solution:
    """`solve`, but raising an InputError that names the cause unless the model is determinate.

    Args:
        model, params: As in `solve`. They cannot be traced.
    """
    return checked(model, params).solution


def checked(model: Model, params: Params | None) -> Solved:
    solved = solve_once(model, params)
    if failure := _failure(model, solved):
        raise InputError(failure)
    return solved


def is_solvable(model: Model, params: Params) -> bool:
    return not _failure(model, solve_once(model, params))


def _failure(model: Model, solved: Solved) -> str:
    _, (steady, system, _), solution = solved
    if solution.status == Status.NO_STEADY_STATE:
        return _no_steady_state(model, steady)
    if solution.status != Status.DETERMINATE:
        return _degenerate(model, system) or _wrong_roots(model, system)
    if not np.isfinite(solution.shock_factor).all():
        return (
            "The shocks' covariance matrix is not positive semidefinite. Check their variances "
            "and correlations."
        )
    return ""


def roots(model: Model, solved: Solved) -> np.ndarray:
    """The moduli of the model's roots in rising order, one for each state and forward variable.

    A determinate model has as many above one as it has forward-looking variables.
    """
    return np.abs(_eigenvalues(model, solved.expansion.system))


def _square(model: Model, block: np.ndarray, columns: np.ndarray) -> np.ndarray:
    return block @ np.eye(len(model.variables))[columns]


def _eigenvalues(model: Model, system: LinearSystem) -> np.ndarray:
    """Of the pencil in (s_(t-1), y_t), by the QZ decomposition."""
    states, forward = model.timing
    lag, now, lead, _ = map(np.asarray, system)
    picks = np.eye(len(now))[states]
    present = np.block([[np.zeros((len(states),) * 2), picks], [-lag, -now]])
    future = scipy.linalg.block_diag(np.eye(len(states)), _square(model, lead, forward))
    values = scipy.linalg.eigvals(present, future)
    return values[np.argsort(np.abs(values))][: len(states) + len(forward)]


def _polynomial(model: Model, system: LinearSystem, root: complex) -> np.ndarray:
    """The matrix that a path y_t = root^t y must annul, with rows of like size."""
    lag, now, lead, _ = map(np.asarray, system)
    matrix = _square(model, lag, model.timing.states) / root + now
    matrix = matrix + _square(model, lead, model.timing.forward) * root
    size = np.abs(np.hstack([lag, now, lead])).max(axis=1, keepdims=True)
    return matrix / np.where(size > 0, size, 1)


def _main(weights: np.ndarray, names: Sequence[str], share: float) -> str:
    size = np.abs(weights)
    order = np.argsort(-size, kind="stable")
    return listing((names[place] for place in order if size[place] > share * size.max()), most=5)


def _no_steady_state(model: Model, steady: SteadyState) -> str:
    size = np.nan_to_num(np.abs(steady.residuals), nan=1e300, posinf=1e300)
    worst = [place for place in np.argsort(-size, kind="stable") if size[place] > 1e-8]
    misses = listing((f"{model.label(i)} by {steady.residuals[i]:.3g}" for i in worst), most=4)
    undefined = [v for v, x in zip(model.variables, steady.values, strict=True) if np.isnan(x)]
    if undefined:
        return (
            f"There is no steady state: the value of {listing(undefined)} is not a number. "
            "Check its formula and the parameters."
        )
    if model.steady_state is not None:
        return f"The steady state given is wrong: it misses {misses}. Correct either of them."
    misses = f"misses {misses}" if misses else "does not settle"
    remedy = "Give a better guess (initval), or the formulas (steady_state_model)."
    if model.linear and model.guess is None:
        remedy = "Check the parameters; if the model has constants, give it a guess, such as {}."
    return f"No steady state was found: the best attempt {misses}. {remedy}"


def _degenerate(model: Model, system: LinearSystem) -> str:
    labels = [model.label(place) for place in range(len(model.variables))]
    if (broken := ~np.isfinite(np.hstack(system)).all(axis=1)).any():
        return (
            f"A derivative of {_main(broken * 1.0, labels, 0)} is not finite at the steady state. "
            "Look for a division by zero, or a root or logarithm of zero."
        )
    left, sizes, right = np.linalg.svd(_polynomial(model, system, 0.6 + 0.9j))
    if sizes[-1] > 1e-12 * sizes[0]:
        return ""
    return (
        f"The model is singular: {_main(left[:, -1], labels, 1e-6)} together say too little, "
        f"which leaves {_main(right[-1], model.variables, 1e-6)} undetermined. Replace the "
        "redundant equation."
    )


def _wrong_roots(model: Model, system: LinearSystem) -> str:
    forward = model.timing.forward
    values = _eigenvalues(model, system)
    unstable = int((np.abs(values) > 1 + model.unit_root_tolerance).sum())
    names = listing((model.variables[place] for place in forward), most=12)
    counts = (
        f"it has {unstable} unstable root{'s' * (unstable != 1)} for {len(forward)} "
        f"forward-looking variable{'s' * (len(forward) != 1)}" + (f" ({names})" if names else "")
    )
    if unstable == len(forward):
        return (
            f"The model has no stable solution: {counts}, but those variables cannot offset "
            "them (the rank condition fails). Check the timing of each variable."
        )
    root = values[len(values) - unstable - (unstable < len(forward))]
    where = ""
    if 1e-9 < abs(root) < 1e9:
        _, sizes, right = np.linalg.svd(_polynomial(model, system, root))
        weights = np.linalg.norm(right[sizes <= max(sizes[-1], 1e-7)], axis=0)
        where = f", which mainly moves {_main(weights, model.variables, 0.2)}"
    if unstable < len(forward):
        return (
            f"The model is indeterminate, with many stable solutions: {counts}. The largest "
            f"stable root is {abs(root):.4g}{where}. Check that policy responds strongly enough, "
            "that an equation anchors every level, and that stocks are dated when they are chosen."
        )
    return (
        f"The model has no stable solution: {counts}. The smallest unstable root is "
        f"{abs(root):.4g}{where}. Check for an explosive process, a debt that nothing stabilises, "
        "or a lag that should be a lead."
    )
