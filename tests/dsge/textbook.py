"""The three-equation New Keynesian model, with its solution by hand."""

from functools import cache

import numpy as np

from jaxmacro.dsge import Model

TRUTH = {
    **{"beta": 0.99, "sigma": 1.5, "kappa": 0.2, "phi_pi": 1.8},
    **{"rho_u": 0.5, "rho_d": 0.8, "rho_v": 0.3, "sd_u": 0.3, "sd_d": 0.4, "sd_v": 0.3},
    **{"target": 0.5, "unused": 1.0},
}
OBSERVED = ("x", "pi", "i")


def equations(lag, now, lead, shock, p):
    inflation, expected = now.pi - p.target, lead.pi - p.target
    return [
        inflation - p.beta * expected - p.kappa * now.x - now.u,
        now.x - lead.x + (now.i - expected) / p.sigma - now.d,
        now.i - p.phi_pi * inflation - now.v,
        now.price - lag.price - inflation,
        *(now[s] - p[f"rho_{s}"] * lag[s] - shock[f"e_{s}"] for s in "udv"),
    ]


@cache
def new_keynesian():
    return Model(
        variables=(*OBSERVED, "price", "u", "d", "v"),
        shocks=("e_u", "e_d", "e_v"),
        parameters=TRUTH,
        equations=equations,
        linear=True,
        steady_state=lambda p: {"pi": p.target},
        shock_scale=lambda p: {f"e_{s}": p[f"sd_{s}"] for s in "udv"},
    )


def loadings(p):
    """Rows x, pi and i on the columns u, d and v, by undetermined coefficients."""
    columns = []
    for place, rho in enumerate(p[f"rho_{s}"] for s in "udv"):
        system = [
            [-p["kappa"], 1 - p["beta"] * rho, 0],
            [1 - rho, -rho / p["sigma"], 1 / p["sigma"]],
            [0, -p["phi_pi"], 1],
        ]
        columns.append(np.linalg.solve(system, np.eye(3)[place]))
    return np.column_stack(columns)


def observe(innovations, p=TRUTH):
    states = np.array(innovations)
    for period in range(1, len(states)):
        states[period] += [p[f"rho_{s}"] for s in "udv"] * states[period - 1]
    return states @ loadings(p).T + [0, p["target"], 0]


def innovations(seed, periods):
    return np.random.default_rng(seed).normal(0, [TRUTH[f"sd_{s}"] for s in "udv"], (periods, 3))
