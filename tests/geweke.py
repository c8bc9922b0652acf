"""Geweke's (2004) joint test, on many independent chains.

Each chain starts from the prior, and then takes turns to draw data and to make a sweep. If the
sampler is right, the states still follow the prior.
"""

import numpy as np
from scipy.stats import ks_2samp

from jaxmacro.numerics.random import Stream

LEVEL = 0.005


def joint_p_value(draw_prior, draw_data, sweep, statistics, *, chains=4000, rounds=25):
    """Bonferroni's p-value over the statistics of data and state, which have the chains last."""
    rng = np.random.default_rng(0)
    state = draw_prior(rng, chains)
    for number in range(rounds):
        data = draw_data(rng, state)
        state = sweep(Stream(np.arange(chains, dtype=np.uint64), np.uint64(number)), data, state)
    fresh = draw_prior(rng, 5 * chains)
    pairs = zip(statistics(data, state), statistics(draw_data(rng, fresh), fresh), strict=True)
    values = [ks_2samp(*pair, method="asymp").pvalue for pair in pairs]
    return min(values) * len(values)


def random_walks(rng, variances, periods):
    """Walks from N(0, 1), with time on a new first axis."""
    steps = rng.standard_normal((periods, *variances.shape))
    steps[1:] *= np.sqrt(variances)
    return steps.cumsum(axis=0)
