from dataclasses import replace

import jax
import numpy as np
import pandas as pd
import pytest

from jaxmacro import InputError
from jaxmacro.dsge import Model, eurozone
from jaxmacro.dsge.diagnosis import checked_solution, roots
from jaxmacro.dsge.eurozone.equations import consumption
from jaxmacro.dsge.eurozone.terminal import AS_PRINTED
from jaxmacro.dsge.one_off import solve_once
from jaxmacro.dsge.stacked import solve_stacked

TABLE_1_AS_PRINTED = {"bfy_N": 35.6, "bfy_S": -16.0}
TABLE_1_AS_PRINTED |= {"x_NS": 0.06, "x_NW": 0.22, "x_SN": 0.09, "x_SW": 0.34}


def responses(params):
    """By variable, as (horizon, shock)."""
    solution = checked_solution(eurozone.model(), params)
    paths = [solution.impact]
    while len(paths) < 20:
        paths.append(solution.transition @ paths[-1])
    return dict(zip(eurozone.model().variables, np.stack(paths, axis=1), strict=True))


@pytest.mark.parametrize("number", [0, 1, 3, 5, 7])
def test_responses_match_dynare(reference, number):
    dynare = pd.read_csv(reference / "reference" / "eurozone" / f"regime{number}_irf.csv")
    ours, shocks = responses(eurozone.regime(number) | TABLE_1_AS_PRINTED), eurozone.model().shocks
    found = [ours[r.variable][r.horizon, shocks.index(r.shock)] for r in dynare.itertuples()]
    assert dynare["shock"].nunique() == len(shocks) == 20
    np.testing.assert_allclose(found, dynare["value"], rtol=0, atol=1e-6)


@pytest.mark.parametrize("column", [eurozone.CALIBRATED, eurozone.PUBLISHED])
@pytest.mark.parametrize("number", range(8))
def test_every_regime_follows_its_rules(column, number):
    p = eurozone.regime(number, column)
    x = {name: paths[:, -2] for name, paths in responses(p).items()}  # the ECB's shock
    north = {1: x["gap_E"], 2: x["gap_S"], **dict.fromkeys((3, 5, 7), x["gap_N"])}.get(number, 0)
    south = x["gap_S"] if number in (4, 5, 7) else 0
    for r, gap in {"N": north, "S": south}.items():
        change = x[f"g_{r}"] - p[f"rhog_{r}"] * np.append(0, x[f"g_{r}"][:-1])
        np.testing.assert_allclose(change, -gap, atol=1e-8)
    assert np.allclose(x["rcb_N"], x["rcb_S"], atol=1e-8) == (number < 6)
    real_rate = x["R_S"][:-1] - x["pi_S"][1:]
    np.testing.assert_allclose(np.diff(consumption(x, p, "S")), real_rate / p["sigma_S"], atol=1e-7)
    world_rate = x["R_W"][:-1] - x["pi_W"][1:]
    np.testing.assert_allclose(np.diff(x["rxr_S"]), real_rate - world_rate, atol=1e-6)


def test_a_regions_exports_sum_to_its_export_ratio():
    for r, others in {"N": "SW", "S": "NW"}.items():
        exports = sum(eurozone.PUBLISHED[f"x_{r}{other}"] for other in others)
        assert exports == pytest.approx(eurozone.PUBLISHED[f"xy_{r}"], abs=0.011)


def test_the_table_of_coefficients_equals_the_equations_as_written():
    model, rng = eurozone.model(), np.random.default_rng(0)
    for _ in range(5):
        p = model.calibration({name: rng.uniform(0.1, 2) for name in model.parameters})
        lag, lead = (rng.normal(size=len(part)) for part in model.timing)
        now, shocks = rng.normal(size=len(model.variables)), rng.normal(size=len(model.shocks))
        written = Model.residuals(model, lag, now, lead, shocks, steady=now, p=p)
        found = model.residuals(lag, now, lead, shocks, steady=now, p=p)
        np.testing.assert_allclose(found, written, rtol=1e-10, atol=1e-12)
        np.testing.assert_allclose(
            model.static_residuals(now, p), Model.static_residuals(model, now, p), atol=1e-10
        )


def test_a_users_own_equations_need_not_be_polynomials():
    def scaled(lag, now, lead, shock, p):
        return [x * jax.numpy.exp(p.beta) for x in model.equations(lag, now, lead, shock, p)]

    model = eurozone.model()
    values, p = np.arange(float(len(model.variables))), model.calibration()
    found = replace(model, equations=scaled).static_residuals(values, p)
    np.testing.assert_allclose(found, np.exp(0.99) * model.static_residuals(values, p), atol=1e-9)


def test_a_nearly_singular_stretch_does_not_make_the_model_unstable():
    """Near here the doubling's stretch of eight periods is singular. QZ counts the roots."""
    for sigma in np.linspace(1.96, 2.0, 81):
        solved = solve_once(eurozone.model(), eurozone.regime(4) | {"sigma_N": sigma})
        assert (roots(eurozone.model(), solved) > 1 + 1e-6).sum() == 12
        assert solved.solution.determinate


def test_the_printed_model_is_indeterminate():
    with pytest.raises(InputError, match=r"indeterminate.*11 unstable roots for 12"):
        checked_solution(eurozone.model(), AS_PRINTED)


def test_an_unknown_regime_is_refused():
    with pytest.raises(InputError, match="no regime 8"):
        eurozone.regime(8)


@pytest.mark.slow
def test_terminal_conditions_settle_only_if_the_model_is_determinate():
    @jax.jit
    def impact(params, periods):
        terminal = eurozone.terminal_conditions
        return solve_stacked(eurozone.model(), params, periods=periods, terminal=terminal).impact

    for params in (eurozone.regime(0), eurozone.regime(7)):
        exact = checked_solution(eurozone.model(), params).impact
        np.testing.assert_allclose(impact(params, 2000), exact, atol=1e-5)
    printed = {**eurozone.PUBLISHED, **AS_PRINTED}
    assert np.abs(impact(printed, 2000) - impact(printed, 1000)).max() > 1
