from functools import cache

import jax.numpy as jnp
import numpy as np

from jaxmacro import dsge
from tests.public.transforms.case import Case

SHOCKS = np.random.default_rng(0).normal(0, 0.1, (6, 1))
GAPPED = np.where(np.arange(6)[:, None] == 2, np.nan, 2 + SHOCKS)


@cache
def model(given):
    return dsge.Model(
        variables=["price", "z"],
        shocks=["e"],
        parameters={"beta": 0.5, "rho": 0.7},
        equations=lambda lag, now, lead, shock, p: [
            now.price - p.beta * lead.price - jnp.exp(now.z),
            now.z - p.rho * lag.z - shock.e,
        ],
        guess={"price": 1.0},
        steady_state=(lambda p: {"price": 1 / (1 - p.beta)}) if given else None,
    )


def at(function, given=True):
    """A case of a function of the model and its parameters. A `given` steady state is quicker."""
    return lambda: Case(lambda x: function(model(given), {"beta": x[0], "rho": x[1]}), [0.5, 0.7])


def solved(function):
    """A case of a function of a solution, which is given and so compiles at once."""

    def of(x):
        return function(dsge.Solution(x[0], x[:2], x[2:].T, x[2:, :1], x[:2], jnp.int_(0)))

    return lambda: Case(of, [[0.5, 0.2], [-0.1, 0.7], [1, 0.4]])


def moments(solution):
    return [dsge.moments(solution, hp_filter=x) for x in (0, 1600 * solution.impact[0, 0])]


def shares(solution):
    two = solution._replace(impact=solution.transition, shock_factor=jnp.eye(2))
    return dsge.variance_decomposition(two, horizon=3)


CASES = {
    "jm.dsge.forecast_covariance": solved(lambda x: dsge.forecast_covariance(x, periods=3)),
    "jm.dsge.historical_decomposition": solved(
        lambda x: dsge.historical_decomposition(x, SHOCKS, x.steady_state)
    ),
    "jm.dsge.impulse_responses": solved(lambda x: dsge.impulse_responses(x, horizon=3)),
    "jm.dsge.log_likelihood": at(lambda *x: dsge.log_likelihood(*x, GAPPED, observed=["price"])),
    "jm.dsge.moments": solved(moments),
    "jm.dsge.perfect_foresight": at(lambda *x: dsge.perfect_foresight(*x, shocks=SHOCKS)),
    "jm.dsge.simulate": solved(lambda x: dsge.simulate(x, SHOCKS, start=x.steady_state)),
    "jm.dsge.smooth": at(lambda *x: dsge.smooth(*x, GAPPED, observed=["price"])),
    "jm.dsge.solve": at(dsge.solve, given=False),
    "jm.dsge.solve_stacked": at(lambda *x: dsge.solve_stacked(*x, periods=5)),
    "jm.dsge.steady_state": at(dsge.steady_state, given=False),
    "jm.dsge.variance_decomposition": solved(shares),
}
EXCEPTIONS = {
    "jm.dsge.checked_solution": "it raises an error in words; solve gives a status instead",
    "jm.dsge.estimate": "it checks its inputs and drives the chains; log_likelihood traces",
    "jm.dsge.read_mod": "it reads a file",
}
