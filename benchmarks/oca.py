"""The OCA study beside NumPy with the same shortcuts and cores: 15 countries, 1,000 draws each.

JAXMACRO_REFERENCE=... python benchmarks/oca.py
"""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import oca_numpy
from commands import OCA_SAMPLE
from measure import (
    median_seconds,
    note_ratio,
    print_machine,
    print_table,
    reference_folder,
    run_command,
)

SAMPLE = {"start": "2000Q1", "end": "2020Q2", "estimate_until": "2019Q4"}


def paper_run(model: str) -> tuple:
    """What the study draws on the paper's sample, and the countries' weights."""
    # Not at the top, as NumPy's worker processes import this file.
    from jaxmacro.data.dataset import open_dataset
    from jaxmacro.oca.models import MODELS
    from jaxmacro.studies.oca.inputs import build_inputs, find_regions
    from jaxmacro.studies.oca.options import OcaOptions
    from jaxmacro.studies.oca.run import posteriors_of

    options, data = (
        OcaOptions(model=model, **SAMPLE),
        open_dataset(reference_folder() / "data/euro"),
    )
    regions = find_regions(data, options)
    inputs = build_inputs(data, MODELS[model], regions, options.start, options.end, "stable")
    return posteriors_of(options, inputs, data.log)[0], inputs.weights.to_numpy()


def against_numpy(model: str) -> dict[str, float]:
    from jaxmacro.sampling.clock import Clock

    (posteriors, weights), clock = paper_run(model), Clock()
    series = np.array([own.series for own in posteriors.data.values()])
    joint = partial(posteriors.joint, [np.ones(len(weights)), weights], 16)
    with clock.computing():
        posteriors.compile_both()
    ours = np.array([own.shares[-1][0] for own in posteriors.separate()[1].values()])
    with oca_numpy.workers() as pool:
        numpy = partial(oca_numpy.median_shares, pool, series, len(series[0]) - 2, 1000)
        gap = np.abs(numpy() - ours).mean()
        works = numpy, posteriors.separate, joint
        # In turns, as a shared machine's speed drifts.
        rounds = [[median_seconds(work, 1) for work in works] for _ in range(5)]
    theirs, separate, together = np.median(rounds, axis=0)
    target = 20 if model == "extended" else 5
    note_ratio(
        f"OCA {model}, the paper's run", "NumPy with our shortcuts", theirs, separate, target
    )
    return {
        "NumPy, s": theirs,
        "The paper's run, s": separate,
        "The joint posterior, s": together,
        "Both, over the paper's run alone": 1 + together / separate,
        "Compiling both, s": clock.seconds["compile"],
        "Mean gap to NumPy's shares": gap,
    }


def with_more_draws(model: str) -> dict[str, float]:
    command = "oca", "--data", reference_folder() / "data/euro", "--model", model, *OCA_SAMPLE
    with tempfile.TemporaryDirectory() as cache:
        _, usual = run_command(*command, cache=Path(cache))
        tenfold, longer = run_command(*command, "--draws", 10_000, cache=Path(cache))
    return {
        "10,000 draws: compute over that of 1,000": longer["compute"] / usual["compute"],
        "10,000 draws: peak memory, GB": tenfold.peak_gb,
    }


def main() -> None:
    models = "baseline", "extended"
    scaling = [
        with_more_draws(model) for model in models
    ]  # first: a child inherits its parent's peak
    print_machine()
    baseline, extended = (
        against_numpy(model) | own for model, own in zip(models, scaling, strict=True)
    )
    print_table(["", "Baseline", "Extended"], ([k, baseline[k], extended[k]] for k in baseline))


if __name__ == "__main__":
    main()
