"""The search from a sample, by the name of a sampler and with Minnesota hyperparameters or none."""

from jax.typing import ArrayLike
from jaxtyping import Array

from jaxmacro.errors import InputError, suggest
from jaxmacro.sampling.compiler import dense
from jaxmacro.var.exact import Posterior, exact_posterior
from jaxmacro.var.gibbs import GibbsPosterior
from jaxmacro.var.layout import Layout, Sample
from jaxmacro.var.priors import Minnesota, conjugate_minnesota, independent_minnesota
from jaxmacro.var.restrictions import Scheme
from jaxmacro.var.search import Admissible, draw_admissible, failure_rates

ALL_BUT_FLAT = Minnesota(overall=1e4, cross=1.0, decay=0.0)
"""The diffuse prior in the form that Gibbs sampling needs."""


def posterior_for(
    sample: Sample, layout: Layout, sampler: str, prior: Minnesota | None
) -> Posterior | GibbsPosterior:
    """The exact sampler takes the prior as conjugate, and the Gibbs sampler as independent."""
    if sampler == "gibbs":
        return GibbsPosterior(sample, independent_minnesota(prior or ALL_BUT_FLAT, sample, layout))
    if sampler != "exact":
        raise InputError(f"sampler cannot be '{sampler}'. {suggest(sampler, ['exact', 'gibbs'])}")
    return exact_posterior(sample, layout, prior and conjugate_minnesota(prior, sample, layout))


@dense
def sample_admissible(
    key: Array,
    sample: Sample,
    layout: Layout,
    scheme: Scheme,
    *,
    sampler: str,
    prior: Minnesota | None,
    draws: int,
    budget: ArrayLike | None,
) -> Admissible:
    posterior = posterior_for(sample, layout, sampler, prior)
    return draw_admissible(key, posterior, layout, scheme, draws=draws, budget=budget)


@dense
def sample_failure_rates(
    key: Array,
    sample: Sample,
    layout: Layout,
    scheme: Scheme,
    *,
    sampler: str,
    prior: Minnesota | None,
) -> Array:
    return failure_rates(key, posterior_for(sample, layout, sampler, prior), layout, scheme)
