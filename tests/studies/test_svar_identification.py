"""What a specification leaves unidentified is mended or said."""

import numpy as np
import pandas as pd
import pytest

import jaxmacro as jm
from jaxmacro.studies.svar.identification import scheme_warnings
from jaxmacro.var.restrictions import indistinct_shocks

SURPRISES = {"policy": {"rate": "+", "stocks": "-"}, "news": {"rate": "+", "stocks": "+"}}
NAMES = ["output", "prices", "rate", "stocks"]


def economy():
    """Two shocks move the block of surprises, each by one on impact."""
    impact = [[1, 0, -0.5, 0.5], [0.3, 1, -0.3, 0.3], [0, 0, 1, 1], [0, 0, -1, 1]]
    values = np.random.default_rng(0).standard_normal((600, 4)) @ np.transpose(impact)
    return pd.DataFrame(values, pd.period_range("1960-01", periods=600, freq="M"), NAMES)


def test_unnamed_shocks_leave_an_exogenous_block_alone():
    result = jm.studies.svar(
        economy(), lags=1, exogenous_block=NAMES[2:], restrictions=SURPRISES, draws=250
    )
    shares = result.tables["variance_shares"].groupby(["variable", "horizon"])["mean"].sum()
    np.testing.assert_allclose(shares[NAMES[2:]], 1)
    assert shares["output", 0] == pytest.approx(0.5 / 1.5, abs=0.06)
    on_impact = result.tables["irf"].query("horizon == 0 and variable == 'rate'")
    np.testing.assert_allclose(on_impact["median"], 1, atol=0.15)
    assert not result.warnings


@pytest.mark.parametrize(
    "restrictions",
    [
        SURPRISES | {"demand": {"output": "+", "prices": "+"}},  # may be at home or abroad
        SURPRISES | {"third": {"rate": "+", "output": 0}},
        {"policy": {"rate": "+", "output": 0, "prices": 0}},  # more zeros than the block can meet
    ],
)
def test_a_block_that_other_shocks_may_move_gets_a_warning(restrictions):
    scheme = jm.var.parse_restrictions(restrictions, NAMES, foreign=2)
    assert "exogenous in its lags only" in scheme_warnings(scheme, 2)[-1]


@pytest.mark.parametrize(
    ("other", "distinct"),
    [
        ({"output": "-", "prices": "-"}, False),
        ({"output": "+", "rate": "-"}, False),
        ({"output": "+", "prices": {"1": "-"}}, False),
        ({"output": "+", "prices": "-"}, True),
        ({"output": "+", "prices": "+", "rate": 0}, True),
    ],
)
def test_shocks_are_told_apart_by_signs_or_zeros(other, distinct):
    restrictions = {"demand": {"output": "+", "prices": "+"}, "other": other}
    pairs = indistinct_shocks(jm.var.parse_restrictions(restrictions, NAMES))
    assert pairs == ([] if distinct else [("demand", "other")])


def test_shocks_of_one_pattern_get_a_warning_and_no_finding():
    same = {"demand": {"output": "+", "prices": "+"}, "money": {"output": "-", "prices": "-"}}
    result = jm.studies.svar(economy()[NAMES[:2]], lags=1, restrictions=same, draws=250)
    assert "cannot tell the shocks 'demand' and 'money' apart" in result.warnings[0]
    (finding,) = result.findings
    assert "are not identified" in finding
