import jax
import jax.numpy as jnp
import numpy as np

from jaxmacro import opp
from tests.public.transforms.case import Case

_random = np.random.default_rng(0)
GAPS, DRAWS = _random.normal(size=(2, 1, 4)), _random.normal(size=(3, 2, 1, 4, 2))
RESPONSES, BOUNDS = DRAWS[0], ([-0.05, -np.inf], [0.05, 5])
WEIGHTS = opp.Weights(np.array([0.7, 0.3]), np.ones(1), 0.9 ** np.arange(4))
MEMBERS, UNION = _random.normal(size=(2, 30, 2)), _random.normal(size=(30, 3))
HISTORY = 100 * 1.005 ** np.arange(8).reshape(2, 4)


def paths(growth):
    published = jnp.full((3, 4), jnp.nan).at[0, 0].set(102 + growth[0])
    return opp.disaggregate(HISTORY, published, jnp.append(growth, jnp.nan))


def perturbations(responses):
    return [opp.perturbation(responses, GAPS, WEIGHTS, bounds=x) for x in (None, BOUNDS)]


def simulation(gaps):
    options = {"free": [1], "correlation": opp.Correlation(0.7, 0.5)}
    return opp.simulate(jax.random.key(0), DRAWS * gaps[0, 0, 0], gaps, gaps**2, WEIGHTS, **options)


def svars(union):
    return opp.policy_responses(jax.random.key(0), MEMBERS, union, lags=1, horizon=1, draws=2)


CASES = {
    "jm.opp.counterfactual": lambda: Case(lambda x: opp.counterfactual(RESPONSES, GAPS, x), [1, 2]),
    "jm.opp.disaggregate": lambda: Case(paths, [2, 1.5]),
    "jm.opp.error_curve": lambda: Case(lambda x: opp.error_curve([0, 2, 5], x, 4), [0.4, 0.9, 1]),
    "jm.opp.loss": lambda: Case(lambda x: opp.loss(x, WEIGHTS), GAPS),
    "jm.opp.member_losses": lambda: Case(lambda x: opp.member_losses(x, WEIGHTS), GAPS),
    "jm.opp.perturbation": lambda: Case(perturbations, RESPONSES),
    "jm.opp.policy_responses": lambda: Case(svars, UNION, no_gradient="it accepts and rejects"),
    "jm.opp.simulate": lambda: Case(simulation, GAPS),
    "jm.opp.tradeoff": lambda: Case(lambda x: opp.tradeoff(RESPONSES, x, WEIGHTS), GAPS),
}
EXCEPTIONS = {}
