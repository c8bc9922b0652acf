import numpy as np
import pandas as pd
import pytest

from jaxmacro.data import DataLog, growth
from jaxmacro.data.checks import warn_if_break, warn_if_pandemic, warn_if_rates, warn_if_seasonal


def warned(check, table):
    check(table, name="gdp", log=(log := DataLog()))
    return " ".join(log.warnings)


@pytest.mark.parametrize("check", [warn_if_seasonal, warn_if_rates, warn_if_break])
@pytest.mark.parametrize(
    ("start", "periods"), [("1990", 30), ("2000Q1", 100), ("2000-01", 200), ("2000Q1", 2)]
)
def test_ordinary_levels_raise_no_alarm(levels, check, start, periods):
    assert warned(check, levels(start, periods, columns=range(100))) == ""


def test_seasonality(levels):
    table = levels()
    table["FR"] *= np.tile([0.98, 1.0, 1.0, 1.02], 20)
    assert "strong seasonality in FR," in warned(warn_if_seasonal, table)


def test_rates_in_their_usual_disguises(levels):
    rates = growth(levels())
    table = pd.DataFrame(
        {"signed": rates["DE"], "high": rates["FR"] + 3, "base": rates["GR"] + 100}
    )
    assert "signed, high, base look like rates" in warned(warn_if_rates, table)


def test_a_lasting_jump_is_a_break_but_a_spike_or_a_shared_recession_is_not(levels):
    table = levels(periods=100)
    table.loc["2009Q1":] *= 0.87
    table.loc["2020Q2":] *= 0.8
    table.loc["2012Q3", "DE"] *= 1.2
    assert warned(warn_if_break, table) == ""
    table.loc["2015Q1":, "FR"] *= 1.2
    table.loc["2020Q3":, "GR"] *= 1000
    assert "for FR in 2015Q1 (+2" in warned(warn_if_break, table)
    assert "GR in 2020Q3" in warned(warn_if_break, table)


def test_the_pandemic():
    log = DataLog()
    warn_if_pandemic(pd.period_range("2000Q1", "2019Q4", freq="Q"), log=log, remedy="Stop earlier.")
    assert not log.warnings
    warn_if_pandemic(pd.period_range("2000Q1", "2023Q4", freq="Q"), log=log, remedy="Stop earlier.")
    assert "(2020Q1 to 2021Q2)" in log.warnings[0]
    assert log.warnings[0].endswith("Stop earlier.")
