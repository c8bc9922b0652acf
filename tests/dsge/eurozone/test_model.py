import jax
import numpy as np
import pandas as pd
import pytest

from jaxmacro import InputError
from jaxmacro.dsge import eurozone
from jaxmacro.dsge.diagnosis import checked_solution
from jaxmacro.dsge.eurozone.equations import consumption
from jaxmacro.dsge.eurozone.terminal import AS_PRINTED
from jaxmacro.dsge.stacked import solve_stacked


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
    ours, shocks = responses(eurozone.regime(number)), eurozone.model().shocks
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
