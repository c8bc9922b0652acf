"""Effective posterior draws a second for the Smets-Wouters model: NUTS against Dynare's sampler.

python benchmarks/dsge_draws.py

Dynare's random-walk Metropolis needs hours for a usable effective sample size. So its seconds a
draw are timed in Dynare, on a short run, and its effective share of draws comes from a long run of
the same algorithm on our likelihood. Both samplers are timed after their tuning.
"""

import time
from functools import partial

import numpy as np
import pandas as pd
from dsge import SMETS_WOUTERS, in_dynare, smets_wouters_data
from measure import note_ratio, own_peak_gb, print_machine, print_table

from jaxmacro.dsge import estimate, read_mod
from jaxmacro.dsge.posterior import Density
from jaxmacro.dsge.priors import JointPrior
from jaxmacro.results.diagnostics import convergence_table
from jaxmacro.sampling.clock import Clock
from jaxmacro.sampling.compiler import dense
from jaxmacro.sampling.runner import run
from jaxmacro.sampling.threads import map_in_threads

CHAINS, WARMUP, DRAWS = 2, 150, 250
DYNARE_STEPS, METROPOLIS_STEPS = 100, 15_000
SCALE = 0.28  # of the proposal, for an acceptance rate near a quarter
# Dynare's loop for one draw, without its bookkeeping and files.
DYNARE_LOOP = f"""
x = get_all_parameters(estim_params_, M_); b = bayestopt_; o = select_qz_criterium_value(options_);
bounds = prior_bounds(b, o.prior_trunc);
s = struct('posterior_sampling_method', 'random_walk_metropolis_hastings', 'n', numel(x), ...
    'bounds', bounds, ...
    'proposal_distribution', 'rand_multivariate_normal', ...
    'proposal_covariance_Cholesky_decomposition', 0.003 * eye(numel(x)));
density = -Inf; tic;
for i = 1:{DYNARE_STEPS}
    [x, density] = posterior_sampler_iteration(@dsge_likelihood, x(:)', density, s, ...
        dataset_, dataset_info, o, M_, estim_params_, b, bounds, oo_);
end
out.seconds = toc / {DYNARE_STEPS}; out.density = density; assert(isfinite(density));
"""


def effective(draws: np.ndarray) -> pd.DataFrame:
    return convergence_table(draws, pd.DataFrame(index=range(draws.shape[2])))


def metropolis(density: Density, posterior: np.ndarray) -> tuple[np.ndarray, float]:
    """Chains with the ideal proposal, the scaled posterior covariance, started in the posterior."""
    prior, size = density.prior, posterior.shape[1]
    evaluate = partial(run, dense(lambda free: sum(density.parts(free)[:2])))
    evaluate(prior.unconstrain(posterior[0]))
    root = SCALE * np.linalg.cholesky(np.cov(posterior.T))

    def chain(number: int) -> np.ndarray:
        random, draws = np.random.default_rng(number), np.empty((METROPOLIS_STEPS, size))
        point, height = posterior[-number], evaluate(prior.unconstrain(posterior[-number]))
        for step in range(METROPOLIS_STEPS):
            trial = point + root @ random.normal(size=size)
            if ((prior.lower < trial) & (trial < prior.upper)).all():
                new = evaluate(prior.unconstrain(trial))
                if np.log(random.random()) < new - height:
                    point, height = trial, new
            draws[step] = point
        return draws

    draws = np.stack(map_in_threads(chain, range(CHAINS)))
    return draws, float(np.diff(draws[..., 0]).astype(bool).mean())


def main() -> None:
    print_machine()
    file = read_mod(SMETS_WOUTERS, estimate=True)
    first = file.options.first_observation
    dynare = in_dynare(DYNARE_LOOP, first)
    assert file.measurement is not None
    data = pd.read_csv(smets_wouters_data())[file.measurement.observed].to_numpy()[first - 1 :]
    clock, stamps = Clock(), []
    with clock.computing():
        found = estimate(
            file.model,
            file.priors(),
            data,
            observed=file.measurement,
            start=file.start,
            draws=DRAWS,
            chains=CHAINS,
            warmup=WARMUP,
            advance=lambda steps: stamps.extend([time.perf_counter()] * steps),
        )
    seconds = stamps[-1] - stamps[CHAINS * WARMUP - 1]
    draws = np.stack(list(found.draws.values()), axis=-1)
    nuts = effective(draws)
    print(
        f"NUTS: {clock.seconds['compile']:.0f} s compiling, {clock.seconds['compute']:.0f} s for "
        f"mode, warm-up and draws; {found.gradients.mean():.0f} gradients a draw, "
        f"{found.diverging.sum()} divergences, R-hat up to {nuts['rhat'].max():.2f}.",
        flush=True,
    )
    summary = [found.mode.values(), draws.mean(axis=(0, 1)), draws.std(axis=(0, 1))]
    print_table(["Parameter", "Mode", "Mean", "S.d."], zip(found.mode, *summary, strict=True))

    density = Density(file.model, JointPrior(file.priors()), data, file.measurement)
    steps, accepted = metropolis(density, draws.reshape(-1, draws.shape[2]))
    walk = effective(steps[:, ::5])["ess"]
    print(
        f"Metropolis: {accepted:.0%} accepted; {1e3 * dynare['seconds']:.0f} ms a draw in Dynare."
    )
    # Dynare is credited with running its chains side by side, one on each core.
    rows = [
        (
            "Dynare, Metropolis",
            CHAINS * METROPOLIS_STEPS,
            METROPOLIS_STEPS * dynare["seconds"],
            walk,
        ),
        ("jaxmacro, NUTS", CHAINS * DRAWS, seconds, nuts["ess"]),
    ]
    header = ["Sampler", "Draws", "Seconds", "Effective, least", "Effective, median"]
    print_table(
        [*header, "Least a second", "Median a second"],
        [(*row, e.min(), e.median(), e.min() / row[2], e.median() / row[2]) for *row, e in rows],
    )
    theirs, ours = (100 * time_taken / ess.min() for *_, time_taken, ess in rows)
    work = "Smets-Wouters, 100 effective draws (worst)"
    note_ratio(work, "Dynare's Metropolis, estimated", theirs, ours, 10)
    print(f"Peak memory: {own_peak_gb():.2f} GB")


if __name__ == "__main__":
    main()
