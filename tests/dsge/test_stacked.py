import jax
import jax.numpy as jnp
import numpy as np
import pytest
from numpy.testing import assert_allclose

from jaxmacro import InputError
from jaxmacro.dsge import Model, perfect_foresight, solve_stacked

ASSET = Model(
    variables=["price", "dividend"],
    shocks=["e"],
    parameters={"beta": 0.9, "rho": 0.8},
    equations=lambda lag, now, lead, shock, p: [
        now.price - p.beta * lead.price - now.dividend,
        now.dividend - p.rho * lag.dividend - shock.e,
    ],
    linear=True,
)
GROWTH = Model(
    variables=["c", "k"],
    shocks=["e"],
    parameters={"alpha": 0.3},
    equations=lambda lag, now, lead, shock, p: [
        lead.c / now.c - 0.95 * p.alpha * now.k ** (p.alpha - 1),
        now.c + now.k - jnp.exp(shock.e) * lag.k**p.alpha,
    ],
    steady_state=lambda p: {
        "k": (k := (0.95 * p.alpha) ** (1 / (1 - p.alpha))),
        "c": k**p.alpha - k,
    },
)


@pytest.mark.parametrize(
    ("terminal", "last_price"),
    [("steady", 1), ("flat", 10), (lambda lag, now, lead: [now.price - 3 * now.dividend], 3)],
)
def test_the_terminal_condition_prices_the_last_dividend(terminal, last_price):
    stacked = jax.jit(lambda periods: solve_stacked(ASSET, periods=periods, terminal=terminal))
    for periods in (2, 7, 200):
        terms = 0.72 ** np.arange(periods)
        expected = terms[:-1].sum() + last_price * terms[-1]
        assert stacked(periods).impact[0, 0] == pytest.approx(expected, rel=1e-12)


def test_the_nonlinear_path_and_its_derivative_match_the_closed_form():
    shocks, start = np.eye(60, 1) * -0.5, np.array([0, 0.02])

    def capital(alpha):
        path = perfect_foresight(GROWTH, {"alpha": alpha}, shocks=shocks, start=start)
        return path.values[:5, 1].sum(), path.converged

    def by_hand(alpha):
        path = [0.02]
        for shock in shocks[:5, 0]:
            path.append(0.95 * alpha * np.exp(shock) * path[-1] ** alpha)
        return sum(path[1:])

    (value, converged), slope = jax.jit(jax.value_and_grad(capital, has_aux=True))(0.3)
    assert converged
    assert_allclose(value, by_hand(0.3), rtol=1e-10)
    assert_allclose(slope, (by_hand(0.3 + 1e-6) - by_hand(0.3 - 1e-6)) / 2e-6, rtol=1e-6)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"periods": 1}, "at least 2"),
        ({"periods": 5, "terminal": "flatt"}, "Did you mean 'flat'"),
        ({"periods": 5, "terminal": lambda *dates: []}, "0 terminal conditions"),
    ],
)
def test_bad_settings_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        jax.eval_shape(lambda: solve_stacked(ASSET, **options))
