from functools import partial

import jax
import numpy as np
import pandas as pd
import pytest

import jaxmacro as jm
from benchmarks import oca_numpy
from jaxmacro.data.dataset import open_dataset
from jaxmacro.oca.blocks import union_block
from jaxmacro.oca.models import MODELS
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.runner import run
from jaxmacro.studies.oca.inputs import build_inputs, find_regions
from jaxmacro.studies.oca.options import OcaOptions
from tests.oca import unions


def growth_rates(reference, model):
    """By country, to 2019Q4."""
    data = open_dataset(reference / "data/euro")
    regions = find_regions(data, OcaOptions())
    inputs = build_inputs(data, MODELS[model], regions, "2000Q1", "2019Q4", "stable")
    return np.array(list(inputs.series.values()))


@pytest.mark.parametrize("model", ["baseline", pytest.param("extended", marks=pytest.mark.slow)])
def test_all_countries_in_one_program_match_numpy(reference, model):
    series, keys = growth_rates(reference, model), jax.random.split(jax.random.key(0), 15)
    jit = jm.jit if model == "baseline" else jax.jit  # the baseline is slow without our options
    shares = jit(jax.vmap(jm.oca.shares))(keys, series)
    assert shares.symmetric.shape == (15, 1000, 77)
    assert (shares.found == 1000).all()
    np.testing.assert_allclose(sum(shares[:4]), 1)
    expected = pd.read_csv(reference / f"reference/oca_{model}_shares.csv", index_col="period")
    gaps = np.median(shares.symmetric, axis=1) - expected.to_numpy().T[:, :77]
    assert np.abs(gaps).mean(axis=1).max() < 0.02


@pytest.mark.parametrize(
    ("function", "shape", "options", "message"),
    [
        (jm.oca.shares, (40, 4), {}, "columns gdp_home, gdp_rest, gdp_world"),
        (jm.oca.shares, (40, 3), {"model": "extended"}, "For the extended model"),
        (jm.oca.shares, (40, 3), {"model": "basline"}, "Did you mean 'baseline'"),
        (jm.oca.shares, (40, 3), {"sampler": "nuts"}, "sampler cannot be 'nuts'"),
        (jm.oca.shares, (40, 3), {"lags": 0}, "at least 1"),
        (jm.oca.shares, (8, 3), {}, "needs 13 periods"),
        (jm.oca.joint_shares, (1, 40, 3), {}, "two or more countries"),
    ],
)
def test_bad_shapes_and_settings_are_named(function, shape, options, message):
    with pytest.raises(jm.InputError, match=message):
        jax.eval_shape(partial(function, **options), item_key(0), np.zeros(shape))


@pytest.mark.slow
@pytest.mark.parametrize(("model", "span", "samples"), [("baseline", 4, 200), ("extended", 1, 80)])
def test_the_band_covers_level_and_change(reference, model, span, samples):
    posteriors = [oca_numpy.posterior(own) for own in growth_rates(reference, model)]
    coverage = {}
    for seed, truth in enumerate(unions.TRUTHS):
        rng, covered = np.random.default_rng(seed), []
        for sample in range(samples):
            series, shares = unions.simulate(rng, posteriors, truth, periods=79, span=span)
            joint = run(union_block, item_key(sample), series=series, span=span, draws=250)
            index = jm.oca.index(joint.symmetric.mT, np.ones(15), window=16)
            errors = index - unions.true_index(shares)
            errors = np.column_stack([errors, errors[:, -1] - errors[:, 0]])
            lower, upper = np.quantile(errors, [0.16, 0.84], axis=0)
            inside = (lower < 0) & (upper > 0)
            covered.append([inside[:-1].mean(), inside[-1]])
        coverage[truth] = np.mean(covered, axis=0), np.std(covered, axis=0) / samples**0.5
    print(model, coverage)
    for rate, error in coverage.values():
        assert (np.abs(rate - 0.68) < 0.08 + 2 * error).all(), coverage
