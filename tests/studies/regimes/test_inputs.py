from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from jaxmacro import InputError
from jaxmacro.studies.regimes.inputs import sample_of
from jaxmacro.studies.regimes.levels import MEMBERS
from jaxmacro.studies.regimes.options import RegimesOptions
from jaxmacro.studies.regimes.robustness import choices


def economy_until(last):
    quarters = pd.period_range("2008Q1", last, freq="Q")
    path = pd.Series(100 * np.exp(np.arange(len(quarters)) / 100), quarters)
    table = pd.DataFrame({code: path for codes in MEMBERS.values() for code in codes})
    levels = ("gdp_world", "population", "government_consumption", "hicp", "cpi_world", "reer")
    return dict.fromkeys(levels, table) | dict.fromkeys(("lending_rate", "policy_rate"), table / 50)


@pytest.mark.parametrize(
    ("last", "options", "end"),
    [
        ("2022Q4", {}, "2019Q4"),
        ("2022Q4", {"pandemic": "keep"}, "2022Q4"),
        ("2022Q4", {"end": "2021Q4"}, "2021Q4"),
        ("2022Q4", {"end": "2021Q4", "pandemic": "stop"}, "2019Q4"),
        ("2022Q4", {"end": 2018, "pandemic": "stop"}, "2018Q4"),
        ("2018Q2", {}, "2018Q2"),
    ],
)
def test_no_sample_has_the_pandemic_unawares(last, options, end):
    dataset, series, _ = sample_of(RegimesOptions(economy_until(last), **options))
    assert str(series.index[-1]) == end
    assert any("includes the pandemic" in x for x in dataset.log.warnings) == (end > "2019Q4")
    assert any("stops in 2019Q4" in x for x in dataset.log.steps) == (end == "2019Q4")


def test_a_sample_that_is_too_short_without_the_pandemic_says_so():
    with pytest.raises(InputError, match=r"the model needs 32.*--pandemic keep"):
        sample_of(RegimesOptions(economy_until("2022Q4"), start="2014Q1"))


@pytest.mark.parametrize(
    ("last", "offered"), [("2022Q4", ["the sample to 2022Q4"]), ("2019Q4", [])]
)
def test_robustness_tries_the_pandemic_only_if_the_data_have_it(last, offered):
    result = SimpleNamespace(settings={"start": "2008Q1", "end": "2019Q4"})
    found = choices(RegimesOptions(economy_until(last)), result)
    assert [label for label, own in found.items() if "pandemic" in own] == offered
