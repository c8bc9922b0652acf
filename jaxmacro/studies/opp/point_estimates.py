"""What follows from the estimated responses and the forecasts themselves, without draws."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jaxtyping import Array, Float

from jaxmacro.errors import InputError, listing
from jaxmacro.opp import Weights, tradeoff
from jaxmacro.opp.objective import curvatures, member_losses, slopes
from jaxmacro.opp.statistic import loss_ratios, minimise, robust_p_values
from jaxmacro.opp.tradeoffs import Tradeoff
from jaxmacro.sampling.kernels import kernel
from jaxmacro.studies.opp.effects import Effects
from jaxmacro.studies.opp.simulation import Decisions, viewpoints

_COLLINEAR = 1e-6  # the least singular value of responses that are scaled to length one


class PointEstimates(NamedTuple):
    perturbation: Float[Array, "v k"]
    contributions: Float[Array, "c k"]
    loss_ratios: Float[Array, "c 2"]
    by_weight: Float[Array, "k c"]
    """The derivatives of the union's perturbation."""
    by_forecast: Float[Array, "k c m h"]
    tradeoff: Tradeoff | None
    robust_p: Float[Array, "v k"] | None


@kernel("pair")
def point_estimates(
    responses: Array,
    reduced_form: tuple[Array, Array] | None,
    decisions: Decisions,
    bounds: Array | None,
    pair: tuple[int, ...],
) -> PointEstimates:
    """For every round, on a leading axis. `pair` is two members, or none."""

    gaps, errors, shares, mandates, discounts, length = jax.tree.map(jnp.asarray, decisions)

    def one_round(gaps: Array, shares: Array, discounts: Array) -> PointEstimates:
        weights = Weights(shares, mandates, discounts)
        curvature = curvatures(responses, weights)

        def union(shares: Array, gaps: Array) -> tuple[Array, tuple[Array, ...]]:
            slope = slopes(responses, gaps, weights)
            found = minimise(slope, curvature, shares, bounds)
            ratios = loss_ratios(member_losses(gaps, weights), slope, curvature, found)
            return found.union, (viewpoints(found), found.contributions, ratios)

        differentiate = jax.jacrev(union, (0, 1), has_aux=True)
        (by_weight, by_forecast), (steps, parts, ratios) = differentiate(shares, gaps)
        two = np.array(pair, int)
        between = weights._replace(countries=shares[two])
        return PointEstimates(
            steps,
            parts,
            ratios,
            by_weight,
            by_forecast,
            tradeoff(responses[two], gaps[two], between) if pair else None,
            robust_p_values(*reduced_form, gaps, errors, weights) if reduced_form else None,
        )

    return jax.vmap(one_round)(gaps, shares, discounts[length])


def refuse_collinear(effects: Effects, members: list[str], decisions: Decisions) -> None:
    """Each member's responses must tell the instruments apart, even in the shortest round."""
    weights = np.sqrt(np.outer(decisions.mandates, decisions.discounts.min(0)))
    paths = (effects.estimate * weights[..., None])[:, weights > 0]
    names = np.array(effects.instruments)
    if paths.shape[1] < len(names):
        raise InputError(
            f"{len(names)} instruments cannot be told apart by {paths.shape[1]} forecast values a "
            "member: their responses are collinear. Use more --horizons or fewer --instruments."
        )
    lengths = np.linalg.norm(paths, axis=1)
    for member, own, length in zip(members, paths, lengths, strict=True):
        if (idle := length <= 1e-12 * lengths.max()).any():
            raise InputError(
                f"The responses of {member} to {listing(names[idle])} are zero, so no setting is "
                "better than another. Leave that instrument or member out."
            )
        _, singular, directions = np.linalg.svd(own / length, full_matrices=False)
        if singular[-1] < _COLLINEAR:
            involved = names[np.abs(directions[-1]) > 1e-3]
            raise InputError(
                f"The responses of {member} to {listing(involved)} are collinear, so these cannot "
                "be told apart. Leave one out of --instruments, or smooth the responses less."
            )
