"""Gradient search against SciPy's simulated annealing and optax's line search.

All minimise the Wald statistic of the eurozone model over 56 parameters, with 1,000 bootstrap
samples, from the paper's calibration. The annealer evaluates it without a gradient.
"""

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import jax
import numpy as np
import optax
from jaxtyping import Array
from measure import median_seconds, note_ratio, print_machine, print_table, reference_folder
from scipy.optimize import dual_annealing

import jaxmacro as jm
from jaxmacro.data.dataset import open_dataset
from jaxmacro.dsge import eurozone
from jaxmacro.dsge.indirect.estimation import Objective
from jaxmacro.dsge.search_space import SearchSpace
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.minimise import minimise, outputs_at
from jaxmacro.studies.regimes.economy import Economy
from jaxmacro.studies.regimes.observables import build_observables

ANNEALING_EVALUATIONS = 3000
UNDEFINED = 30.0  # above any log(1 + Wald), and finite, as the annealer's local search needs


def by_optax(with_gradient: Callable, space: SearchSpace, steps: int) -> tuple[int, float]:
    """The calls and the last value of optax's L-BFGS and zoom line search, on the same angles."""
    calls, box, solver = [], space.box, optax.lbfgs(memory_size=30)

    def on_host(point: Array) -> tuple:
        calls.append(found := with_gradient(np.asarray(point)))
        return found

    @jax.custom_jvp
    def value(point: Array) -> Array:
        return jax.pure_callback(on_host, (point[0], point), point)[0]

    @value.defjvp
    def _(primals: tuple, tangents: tuple) -> tuple[Array, Array]:
        found, gradient = jax.pure_callback(on_host, (primals[0][0], primals[0]), primals[0])
        return found, gradient @ tangents[0]

    def loss(angle: Array) -> Array:
        return value(box.point(angle))

    @jax.jit
    def step(angle: Array, state: tuple) -> tuple:
        here, slope = optax.value_and_grad_from_state(loss)(angle, state=state)
        change, state = solver.update(slope, state, angle, value=here, grad=slope, value_fn=loss)
        return angle + change, state

    angle = box.angle(space.start)
    state = solver.init(angle)
    for _ in range(steps):
        angle, state = jax.block_until_ready(step(angle, state))
    return len(calls), float(optax.tree.get(state, "value"))


def at_the_edge() -> tuple[partial, SearchSpace]:
    """A Taylor rule whose loss falls all the way to the edge of determinacy."""
    model = jm.dsge.read_mod(Path(__file__).parents[1] / "data/dsge/new_keynesian.mod").model
    space = SearchSpace.of(model, None, {"phi_pi": (0.0, 4.0), "rho_rate": (0.0, 0.95)})

    def loss(point: Array) -> Array:
        return jm.dsge.welfare_loss(model, space.params(point), {"rate": 1.0}, horizon=8)

    return partial(jax.value_and_grad(loss)), space


def compare_line_searches(problems: dict[str, tuple[partial, SearchSpace]]) -> None:
    """Each for as many steps as our search takes."""
    rows = []
    for name, (both, space) in problems.items():
        found, *_ = minimise(both, space.start[None], space.box, tolerance=1e-5)
        steps = len(found.history) - 1
        theirs = by_optax(partial(outputs_at, both), space, steps)
        rows.append((name, steps, found.evaluations, found.value, *theirs))
    print_table(["Objective", "Steps", "Our calls", "Value", "optax's calls", "Value"], rows)


def main() -> None:
    print_machine()
    dataset = open_dataset(reference_folder() / "data" / "euro")
    economy = Economy.of(build_observables(dataset, None, None, with_debt=False).series)
    problem = item_key(0, "bootstrap"), economy.matching, economy.data
    space = SearchSpace.of(eurozone.model(), eurozone.CALIBRATED, eurozone.BOUNDS)
    both = Objective(*problem, 1000, None, space).call
    with_gradient = partial(outputs_at, both)
    wald = jm.jit(lambda point: jm.dsge.indirect.wald_loss(space.params(point), *problem))

    def value(point: np.ndarray) -> float:
        return min(float(np.log1p(wald(point))), UNDEFINED)

    calls = {"value": value, "with gradient": with_gradient}
    calls = {name: partial(function, space.start) for name, function in calls.items()}
    print_table(
        ["Objective", "Compile, s", "One call, ms"],
        [(n, median_seconds(f, 1), 1e3 * median_seconds(f, 21)) for n, f in calls.items()],
    )

    def search(steps: int) -> tuple:
        started = time.perf_counter()
        found, *_ = minimise(both, space.start[None], space.box, steps=steps)
        return found, time.perf_counter() - started

    found, seconds = search(200)
    rows = [
        ("gradient search, 200 steps", found.evaluations, seconds, np.expm1(found.value), "", "")
    ]
    for name, plain in {"annealing": True, "annealing with local search": False}.items():
        started = time.perf_counter()
        annealed = dual_annealing(
            value,
            list(zip(*space.box, strict=True)),
            x0=space.start,
            maxfun=ANNEALING_EVALUATIONS,
            no_local_search=plain,
            minimizer_kwargs={
                "method": "L-BFGS-B",
                "bounds": list(zip(*space.box, strict=True)),
                "options": {"maxfun": ANNEALING_EVALUATIONS},
            },
            seed=0,
        )
        seconds, ours = time.perf_counter() - started, np.inf
        if len(as_good := np.flatnonzero(found.history <= annealed.fun)):
            ours = min(search(int(as_good[0]))[1] for _ in range(2))  # the first one compiles
        note_ratio(
            "Indirect inference, to the same Wald value", f"SciPy's {name}", seconds, ours, 10
        )
        rows.append((name, annealed.nfev, seconds, np.expm1(annealed.fun), ours, seconds / ours))
    print(f"Wald statistic at the start: {np.expm1(value(space.start)):.1f}\n")
    header = ["Search", "Calls", "Seconds", "Wald", "Gradient search gets there, s", "Ratio"]
    print_table(header, rows)
    covariance = jm.dsge.indirect.wald_test(*problem, eurozone.CALIBRATED).covariance
    smooth = Objective(*problem, 1000, covariance, space, 1.0).call
    compare_line_searches({"the study's estimation": (smooth, space), "a rule": at_the_edge()})


if __name__ == "__main__":
    main()
