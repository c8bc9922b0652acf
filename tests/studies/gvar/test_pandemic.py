"""Three countries whose output follows known equations, with and without a planted pandemic."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

import jaxmacro as jm

pytestmark = pytest.mark.slow

NAMES, QUARTERS = ["DE", "FR", "US"], pd.period_range("1985Q1", "2024Q4", freq="Q")
WEIGHTS = pd.DataFrame(0.5 * (1 - np.eye(3)), NAMES, NAMES)


def output(planted):
    """Growth has a persistence of 0.5. Planted shocks are 6 to 45 times the usual size."""
    growth = np.random.default_rng(0).standard_normal((len(QUARTERS), 3))
    first = QUARTERS.get_loc("2020Q1")
    growth[first : first + 3] += planted * np.array([[-9, -12, -6], [-30, -36, -25], [45, 40, 30]])
    for t in range(1, len(growth)):
        growth[t] += 0.5 * growth[t - 1]
    return pd.DataFrame(growth.cumsum(axis=0), QUARTERS, NAMES)


@cache
def run(planted, pandemic, estimator="least_squares", end=None):
    spec = {
        "variables": {"gdp": {}},
        "weights": {"trade": {"matrix": WEIGHTS}},
        "model": {"lags": 2, "rank": 0, "estimator": estimator},
        "horizon": 8,
    }
    return jm.studies.gvar(spec, data={"gdp": output(planted)}, end=end, pandemic=pandemic)


def response(result):
    """The median and band of Germany's last response to its own shock."""
    return result.tables["irf"].query("country == 'DE'").iloc[-1][["median", "lower", "upper"]]


@pytest.mark.parametrize("estimator", ["least_squares", "bayesian"])
@pytest.mark.parametrize("pandemic", ["stop", "drop", "scale"])
def test_a_treated_pandemic_leaves_the_responses_and_their_band(pandemic, estimator):
    clean, kept = (response(run(planted, None, estimator)) for planted in (False, True))
    treated, width = run(True, pandemic, estimator), clean["upper"] - clean["lower"]
    assert abs(kept - clean)["median"] > 2 * width
    if pandemic == "scale":  # the recovery is informative, so it comes nearer to the true 2
        median, lower, upper = response(treated)
        assert abs(median - 2) < abs(clean["median"] - 2)
        assert upper - lower == pytest.approx(width, rel=0.3)
    else:
        assert abs(response(treated) - clean).max() < 0.4 * width
    assert treated.settings["pandemic"] == pandemic
    assert any(step.startswith("Pandemic: 2020Q1") for step in treated.data.steps)
    assert not any("pandemic" in text for text in treated.warnings)


def test_stopping_estimates_and_tests_as_a_sample_that_ends_in_2019():
    stopped, short = run(True, "stop"), run(True, None, end="2019Q4")
    for name in ("coefficients", "irf", "lag_selection", "rank_tests", "unit_roots"):
        pd.testing.assert_frame_equal(stopped.tables[name], short.tables[name], rtol=1e-8)
    assert str(stopped.tables["forecast"]["period"].min()) == "2025Q1"


def test_by_default_the_pandemic_is_kept_with_a_warning():
    result = run(True, None)
    assert result.settings["pandemic"] == "keep"
    assert any("--pandemic stop, drop or scale" in text for text in result.warnings)
