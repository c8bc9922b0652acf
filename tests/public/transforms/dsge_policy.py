import jax.numpy as jnp
import numpy as np

import jaxmacro as jm
from jaxmacro.dsge import eurozone, indirect
from jaxmacro.dsge.model import named
from jaxmacro.sampling.keys import item_key
from tests.dsge.textbook import OBSERVED, innovations, new_keynesian, observe
from tests.public.transforms.case import Case

KEY, RULE = item_key(0), {"phi_pi": (1.1, 20.0)}


def of_policy(call, **options):
    """`call(model, params, weights)`, as a function of a parameter and a weight."""

    def function(x):
        return call(new_keynesian(), {"kappa": x[0]}, {"pi": 1.0, "x": x[1], "i": 0.2})

    return lambda: Case(function, [0.2, 0.1], **options)


def of_matching(call, **options):
    """`call(matching, data, params)`, as a function of a parameter and of one series' scale."""

    def case():
        auxiliary, data = indirect.varx(OBSERVED[:2]), observe(innovations(0, 40))
        matching = indirect.Matching(model=new_keynesian(), observed=OBSERVED, auxiliary=auxiliary)

        def function(x):
            return call(matching, data * jnp.array([x[1], 1, 1]), {"kappa": x[0]})

        return Case(function, [0.2, 1.0], **options)

    return case


def estimate(matching, data, params):
    found = indirect.estimate(
        KEY, matching, data, {"rho_u": (0, 0.9)}, params, samples=20, starts=1
    )
    return found.params, found.fit.statistic, found.dispersion


def identification(matching, data, params):
    found = indirect.identification(KEY, matching, data, RULE, params, samples=20)
    return found.jacobian, found.singular_values, found.determined


def varx():
    auxiliary = indirect.varx(["y"], exogenous=["x"], trend=True)
    return Case(lambda x: auxiliary({"y": x[0], "x": x[1]}), innovations(0, 12).T)


def outcome():
    solution = jm.dsge.checked_solution(eurozone.model(), params := eurozone.regime(0))

    def function(shocks):
        return eurozone.outcome(KEY, solution, params, shocks, samples=3)

    return Case(function, np.random.default_rng(0).normal(0, 0.1, (6, 20)))


def terminal_conditions():
    variables = eurozone.model().variables

    def function(dates):
        return eurozone.terminal_conditions(*(named(date, variables) for date in dates))

    return Case(function, np.random.default_rng(0).normal(size=(3, len(variables))))


SEARCH = {"horizon": 4, "starts": 1, "tolerance": 1e-14}
CASES = {
    "jm.dsge.welfare_loss": of_policy(lambda *given: jm.dsge.welfare_loss(*given, horizon=4)),
    "jm.dsge.loss_sensitivity": of_policy(lambda *x: jm.dsge.loss_sensitivity(*x, horizon=4)),
    "jm.dsge.optimise_rule": of_policy(
        lambda *given: jm.dsge.optimise_rule(KEY, *given, RULE, **SEARCH), tolerance=1e-6, step=1e-3
    ),
    "jm.dsge.policy_frontier": of_policy(
        lambda model, params, weights: jm.dsge.policy_frontier(
            KEY, model, params, [weights, weights | {"i": 0.3}], RULE, **SEARCH
        ),
        tolerance=1e-6,
        step=1e-3,
    ),
    "jm.dsge.indirect.wald_loss": of_matching(
        lambda matching, data, params: indirect.wald_loss(params, KEY, matching, data, samples=20)
    ),
    "jm.dsge.indirect.wald_test": of_matching(lambda *x: indirect.wald_test(KEY, *x, samples=20)),
    "jm.dsge.indirect.estimate": of_matching(estimate, tolerance=1e-6, step=1e-3),
    "jm.dsge.indirect.identification": of_matching(identification),
    "jm.dsge.indirect.varx": varx,
    "jm.dsge.eurozone.outcome": outcome,
    "jm.dsge.eurozone.regime": lambda: Case(lambda x: eurozone.regime(5, {"beta": x}), 0.99),
    "jm.dsge.eurozone.terminal_conditions": terminal_conditions,
}
EXCEPTIONS = {"jm.dsge.eurozone.model": "It takes no numbers, and gives a static `Model`."}
