"""How a shock travels: directly or through third countries, and along which links."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from jaxmacro.gvar import link_gradients
from jaxmacro.sampling.runner import run
from jaxmacro.studies.common.spec import Spec
from jaxmacro.studies.common.summaries import band_table, bands, long_table
from jaxmacro.studies.gvar.fit import Fit
from jaxmacro.studies.gvar.identification import Shocks
from jaxmacro.studies.gvar.links import Link
from jaxmacro.studies.gvar.replications import Replications
from jaxmacro.studies.gvar.response_tables import Targets, scale_factors
from jaxmacro.studies.gvar.weights import Weights
from jaxmacro.studies.gvar.world import World, countries_in, names_in


class Transmission(NamedTuple):
    shock: str
    senders: list[str]
    receivers: list[str]
    targets: Targets
    weights: dict[str, Weights]
    cut_links: np.ndarray
    """Without the receivers' weights on the senders; the other weights stay as they are."""


def read_transmission(
    spec: Spec, world: World, links: list[Link], weights: dict[str, Weights], shocks: Shocks
) -> Transmission | None:
    if "transmission" not in spec.values:
        return None
    spec = spec.table("transmission").allow(("shock", "senders", "receivers", "variables"))
    senders = countries_in(spec, "senders", world.countries)
    others = [country for country in world.countries if country not in senders]
    receivers = countries_in(spec, "receivers", others, others)
    variables = names_in(spec, "variables", world.variables, world.variables[:1])
    targets = Targets.of(world, receivers, variables)
    if not len(targets.matrix):
        raise spec.error("variables", "has none that a receiver has. Name another.")
    is_kept, rows = ~np.isin(world.countries, senders), []
    for link in links:
        if link.weights and link.unit in receivers:
            own = weights[link.weights].fixed[world.countries.index(link.unit)]
            rows.append((own * is_kept) @ link.per_weight)
        else:
            rows.append(link.row)
    shock = spec.choice("shock", shocks.names, shocks.names[0])
    return Transmission(shock, senders, receivers, targets, weights, np.stack(rows))


def indirect_table(transmission: Transmission, shocks: Shocks, found: Replications) -> pd.DataFrame:
    """At the last horizon: the response, its part through third countries, and their ratio."""
    assert found.indirect is not None
    number, targets = shocks.names.index(transmission.shock), transmission.targets
    factor = scale_factors(found.responses[:, 0], shocks)[:, number]
    total, indirect = (
        targets.matrix @ p[..., number].T * factor for p in (found.responses[:, -1], found.indirect)
    )
    ratio = np.divide(indirect, total, out=np.zeros_like(total), where=total != 0)
    labels = targets.axis | {"effect": ["total", "indirect", "ratio"]}
    return targets.labelled(band_table(labels, bands(np.stack([total, indirect, ratio], axis=1))))


def link_table(
    transmission: Transmission, fit: Fit, shocks: Shocks, errors: np.ndarray, horizon: int
) -> pd.DataFrame:
    """The derivative of each last response in each weight, with coefficients and shock held fixed.

    `contribution`, the weight times the derivative, is to first order what a cut would remove.
    """
    targets, weights, countries = transmission.targets, transmission.weights, fit.world.countries
    errors = errors * scale_factors((fit.point.solution.multiplier @ errors)[None], shocks)
    shock = errors[:, shocks.names.index(transmission.shock)]
    arrays = fit.point.estimates, fit.link_matrix, fit.model, shock, targets.matrix
    by_link = run(link_gradients, *arrays, horizon=horizon)
    fixed = np.stack([own.fixed for own in weights.values()])
    gradient = np.zeros((len(by_link), *fixed.shape))
    for row, link in enumerate(fit.links):
        if link.weights and link.per_weight is not None:
            place = list(weights).index(link.weights), countries.index(link.unit)
            gradient[:, *place] += by_link[:, row] @ link.per_weight.T
    labels = targets.axis | {"weights": list(weights), "reporter": countries, "partner": countries}
    table = long_table(
        labels, weight=fixed + 0 * gradient, gradient=gradient, contribution=gradient * fixed
    )
    table = table[table["reporter"] != table["partner"]]
    order = np.lexsort([-table["contribution"].abs(), table["target"]])
    return targets.labelled(table.iloc[order].reset_index(drop=True))
