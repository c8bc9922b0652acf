import numpy as np
import pandas as pd
import pytest
from scipy import stats

import jaxmacro as jm
from jaxmacro.studies.common.pandemic import with_pandemic_treated
from jaxmacro.studies.common.var_data import VarData, checked_sample
from jaxmacro.var import volatility_spike


def economy(variables=4, first="2000Q1", last="2024Q4", freq="Q"):
    """Autoregressions whose shocks are 8, 30 and 15 times as large from March 2020."""
    periods = pd.period_range(first, last, freq=freq)
    since = periods.asi8 - pd.Period("2020-03", freq).ordinal
    scale = np.select(
        [since < 0, since == 0, since == 1], [1, 8, 30], 1 + 14 * 0.6 ** (since - 2.0)
    )
    series = np.random.default_rng(0).normal(size=(len(periods), variables)) * scale[:, None]
    for t in range(1, len(series)):
        series[t] += 0.5 * series[t - 1]
    return VarData.with_constant(pd.DataFrame(series, periods).add_prefix("y")), scale


def treated(data, treatment):
    log = jm.data.DataLog()
    return with_pandemic_treated(data, treatment, lags=1, log=log), log


@pytest.mark.parametrize(
    ("freq", "treatment", "first", "last"),
    [
        ("Q", "stop", "2020Q1", "2024Q4"),
        ("Q", "drop", "2020Q1", "2021Q2"),
        ("M", "stop", "2020-01", "2024-10"),
        ("M", "drop", "2020-03", "2021-06"),
        ("Y", "drop", "2020", "2021"),
    ],
)
def test_the_periods_that_are_left_out(freq, treatment, first, last):
    data, log = treated(economy(last="2024-10", freq=freq)[0], treatment)
    left_out = data.series.index[data.row_weights() == 0]
    assert list(left_out) == list(pd.period_range(first, last, freq=freq))
    assert (first in log.steps[0], log.warnings) == (True, [])


def test_stopping_is_estimating_on_the_shorter_sample():
    stopped = checked_sample("X", treated(economy()[0], "stop")[0], 1)
    shorter = checked_sample("X", economy(last="2019Q4")[0], 1)
    np.testing.assert_allclose(stopped.factor, shorter.factor, atol=1e-10)
    assert stopped.periods == shorter.periods == 79


def test_keeping_warns_and_earlier_data_need_no_treatment():
    assert "--pandemic stop, drop or scale" in treated(economy()[0], "keep")[1].warnings[0]
    for treatment in ("stop", "drop", "scale", "keep"):
        data, log = treated(economy(last="2019Q4")[0], treatment)
        assert (data.weights, log.steps, log.warnings) == (None, [], [])


@pytest.mark.parametrize("variables", [12, 60], ids=["whole VAR", "autoregressions"])
def test_scaling_finds_the_planted_scales(variables):
    data, truth = economy(variables)
    ratio = treated(data, "scale")[0].row_weights() * truth
    assert (ratio[:80] == 1).all()
    assert np.abs(np.log(ratio)).max() < 2.5 / np.sqrt(2 * variables) + 0.1


def test_the_evidence_is_a_product_of_predictive_densities():
    rng = np.random.default_rng(1)
    x, y = np.c_[np.ones(30), rng.normal(size=30)], rng.normal(size=(30, 1))
    fit, squares, *_ = np.linalg.lstsq(x[:-1], y[:-1])
    leverage = x[-1] @ np.linalg.solve(x[:-1].T @ x[:-1], x[-1])

    def gap(scale):
        spread = np.sqrt(squares[0] / 27 * (scale**2 + leverage))
        expected = stats.t.logpdf(y[-1, 0], 27, x[-1] @ fit[:, 0], spread)
        return volatility_spike._log_evidence(x, y, np.r_[np.ones(29), 1 / scale]) - expected

    assert gap(7.0) == pytest.approx(gap(1.0))


def test_the_prior_on_the_decay_has_the_papers_mode_and_deviation():
    a, b = volatility_spike._DECAY_PRIOR
    assert ((a - 1) / (a + b - 2), stats.beta.std(a, b)) == pytest.approx((0.8, 0.2), abs=1e-4)


def test_too_little_before_the_pandemic_is_refused():
    data, _ = economy(first="2019Q3")
    with pytest.raises(jm.InputError, match="needs 5 periods before March 2020"):
        treated(data, "scale")
    with pytest.raises(jm.InputError, match=r"too few periods.*--pandemic"):
        checked_sample("X", treated(data, "stop")[0], 1)
