"""Gradient search against SciPy's simulated annealing, on one objective.

Both minimise the Wald statistic of the eurozone model over 56 parameters, with 1,000 bootstrap
samples, from the paper's calibration. The annealer evaluates it without a gradient.
"""

import time

import jax.numpy as jnp
import numpy as np
from jaxtyping import Array
from measure import median_seconds, note_ratio, print_machine, print_table, reference_folder
from scipy.optimize import dual_annealing

from jaxmacro.data.dataset import open_dataset
from jaxmacro.dsge import eurozone
from jaxmacro.dsge.indirect.bootstrap import centred, compare, resampled_dates
from jaxmacro.dsge.indirect.gradient import Objective
from jaxmacro.dsge.indirect.innovations import extract
from jaxmacro.dsge.indirect.wald import wald_statistic
from jaxmacro.dsge.search_space import SearchSpace
from jaxmacro.sampling.kernels import kernel
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.minimise import minimise
from jaxmacro.studies.regimes.economy import Economy
from jaxmacro.studies.regimes.observables import build_observables

ANNEALING_EVALUATIONS = 3000
UNDEFINED = 30.0  # above any log(1 + Wald), and finite, as the annealer's local search needs


def main() -> None:
    print_machine()
    dataset = open_dataset(reference_folder() / "data" / "euro")
    economy = Economy.of(build_observables(dataset, None, None, with_debt=False).series)
    matching, data = economy.matching, economy.data
    space = SearchSpace.of(eurozone.model(), eurozone.CALIBRATED, eurozone.BOUNDS)
    dates = resampled_dates(item_key(0, "bootstrap"), len(economy.periods), 1000)
    with_gradient = Objective(matching, space, data, dates)

    @kernel()
    def wald(values: Array, data: Array, dates: Array) -> Array:
        found = extract(matching, dict(zip(space.names, jnp.unstack(values), strict=True)), data)
        return wald_statistic(compare(matching, centred(found), data, dates))

    def value(point: np.ndarray) -> float:
        return min(float(np.log1p(wald(space.filled(point), data, dates))), UNDEFINED)

    calls = {
        "value": lambda: value(space.start),
        "with gradient": lambda: with_gradient(space.start),
    }
    print_table(
        ["Objective", "Compile, s", "One call, ms"],
        [(n, median_seconds(f, 1), 1e3 * median_seconds(f, 21)) for n, f in calls.items()],
    )

    trace: list[tuple[float, float]] = []

    def traced(point: np.ndarray) -> tuple[float, np.ndarray]:
        found = with_gradient(point)
        trace.append((time.perf_counter() - started, found[0]))
        return found

    minimise(with_gradient, [space.start], space.box, steps=1)  # compiles the L-BFGS step
    started = time.perf_counter()
    (found,) = minimise(traced, [space.start], space.box, steps=200)
    rows = [("gradient search, 200 steps", len(trace), trace[-1][0], np.expm1(found.value), "", "")]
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
        seconds = time.perf_counter() - started
        ours = next((at for at, reached in trace if reached <= annealed.fun), np.inf)
        note_ratio(
            "Indirect inference, to the same Wald value", f"SciPy's {name}", seconds, ours, 10
        )
        rows.append((name, annealed.nfev, seconds, np.expm1(annealed.fun), ours, seconds / ours))
    print(f"Wald statistic at the start: {np.expm1(value(space.start)):.1f}\n")
    header = ["Search", "Calls", "Seconds", "Wald", "Gradient search gets there, s", "Ratio"]
    print_table(header, rows)


if __name__ == "__main__":
    main()
