"""TVP-DFX against vectorised NumPy: 4 components, 18 countries, 4 chains of 20,000 sweeps each."""

import time
from functools import partial

import numpy as np
import pandas as pd
import passthrough_numpy
from measure import note_ratio, own_peak_gb, print_machine, print_table, reference_folder

from jaxmacro.data.dataset import open_dataset
from jaxmacro.factor.gibbs import FACTOR_SAMPLER
from jaxmacro.factor.model import FactorState
from jaxmacro.sampling.gibbs import Schedule, sample_chains
from jaxmacro.sampling.keys import item_key
from jaxmacro.studies.common.var_fit import Sampling
from jaxmacro.studies.passthrough import sensitivity
from jaxmacro.studies.passthrough.chains import diagnostics
from jaxmacro.studies.passthrough.components import Inflation, read_inflation
from jaxmacro.studies.passthrough.exchange_rate import OWN_SHOCK, UNION, Specification
from jaxmacro.studies.passthrough.inputs import svar_data
from jaxmacro.studies.passthrough.options import COMPONENTS
from jaxmacro.studies.passthrough.paper import COUNTRIES

CHAINS, SWEEPS, THIN = 4, 20_000, 10
LOOP_SHARE = 0.05  # of the sweeps, for the baseline that loops over time


def prepare() -> tuple[list[Inflation], dict]:
    dataset = open_dataset(reference_folder() / "data/euro")
    how = Sampling.checked(sampler="exact", prior=None, draws=1000, chains=1, budget=None, seed=0)
    main = Specification(svar_data(dataset, end="2019Q2"), "baseline", 2, how)
    shocks = main.history(main.fit().searches[UNION]).shocks[:, OWN_SHOCK]
    levels = pd.period_range(main.data.series.index[0] - 1, main.periods[-1])
    components = [
        read_inflation(dataset, name, list(COUNTRIES), levels, main.periods, "quarterly")
        for name in COMPONENTS
    ]
    return components, {
        own.name: sensitivity.chain_models(own, shocks, CHAINS, False) for own in components
    }


def timed(function: partial) -> tuple[object, float]:
    started = time.perf_counter()
    return function(), time.perf_counter() - started


def summary(components: list, draws: FactorState) -> tuple[np.ndarray, np.ndarray]:
    """The median and the least effective sample size, averaged over components; posterior means."""
    sizes, means = [], []
    split = (np.split(part, len(components)) for part in draws)
    for component, own in zip(components, map(FactorState, *split), strict=True):
        ess = diagnostics(component.name, sensitivity.monitored_factors(component, own))[0]["ess"]
        sizes.append((ess.median(), ess.min()))
        total = sensitivity.total_sensitivity(component, own)[:, :, component.covered]
        means.append((total.mean(axis=(0, 1)), total.std(axis=(0, 1))))
    return np.mean(sizes, axis=0), np.concatenate(means, axis=1)


def main() -> None:
    print_machine()
    components, models = prepare()
    flat, half = [model for own in models.values() for model in own], SWEEPS // 2 // THIN
    keys = [item_key(0, number) for number in range(len(flat))]
    sample = partial(sample_chains, FACTOR_SAMPLER, keys, flat)
    _, compiling = timed(partial(sample, Schedule(1, 1, 0)))
    draws, ours = timed(partial(sample, Schedule(half, THIN, half)))
    peak = own_peak_gb()
    our_sizes, (our_means, deviations) = summary(components, draws)

    baseline = partial(passthrough_numpy.sample, flat, thin=THIN)
    draws, lapack = timed(partial(baseline, sweeps=SWEEPS))
    sizes, (means, _) = summary(components, draws)
    sweeps = round(LOOP_SHARE * SWEEPS)
    _, loop = timed(partial(baseline, sweeps=sweeps, draw=passthrough_numpy.draw_by_loop))

    rows = {
        "jaxmacro": (ours, our_sizes),
        "NumPy with LAPACK's banded solvers": (lapack, sizes),
        f"NumPy alone (timed on {LOOP_SHARE:.0%})": (loop / LOOP_SHARE, sizes),
    }
    for name, (seconds, ess) in list(rows.items())[1:]:
        equal_work = seconds * our_sizes[0] / ess[0]
        note_ratio("TVP-DFX, equal effective draws (median)", name, equal_work, ours, 10)
    print_table(
        ["Sampler", "Seconds", "Median ESS/s", "Least ESS/s", "Ratio, median", "Ratio, least"],
        [
            [name, seconds, *(ess / seconds), *(our_sizes / ours / (ess / seconds))]
            for name, (seconds, ess) in rows.items()
        ],
    )
    print(f"jaxmacro also compiled for {compiling:.1f} s, and its peak memory was {peak:.2f} GB.")
    gap = np.abs(our_means - means) / deviations
    print(f"The mean sensitivities differ by at most {gap.max():.2f} posterior deviations.")


if __name__ == "__main__":
    main()
