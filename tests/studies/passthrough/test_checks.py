"""What qualifies the findings: measures of the movement, loadings, subsamples and the burn-in."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import jaxmacro as jm
from jaxmacro.data.dataset import open_dataset
from jaxmacro.data.simulated.passthrough import passthrough_tables
from jaxmacro.studies.passthrough.chains import MODELS, Chains
from jaxmacro.studies.passthrough.comovement import loading_warnings
from jaxmacro.studies.passthrough.components import Inflation
from jaxmacro.studies.passthrough.inputs import svar_data
from jaxmacro.studies.passthrough.movement import movement_table, over_half
from jaxmacro.studies.passthrough.pandemic import for_drifting_svar, inflation_periods
from jaxmacro.studies.passthrough.subsamples import LATER, WITHOUT, subsamples

PERIODS, SPLIT = pd.period_range("1996Q1", "2019Q4", freq="Q"), pd.Period("2010Q1")


def as_decomposition(parts):
    return parts.melt("period", var_name="source").assign(scheme="baseline")


def test_a_shock_that_makes_three_of_a_move_of_four_has_two_shares():
    parts = pd.read_csv(Path(__file__).with_name("share_of_movement.csv"))
    table = movement_table(as_decomposition(parts))
    assert dict(table[["measure", "share"]].values) == {
        "of_change": 3 / 4,
        "of_contributions": 3 / 8,
    }
    counts, quarters = over_half(table, "baseline")
    assert (dict(counts), quarters) == ({"of_change": 1, "of_contributions": 0}, 1)


def test_oil_counts_in_the_change_and_a_rate_that_stays_put_has_no_share_of_it():
    one = pd.read_csv(Path(__file__).with_name("share_of_movement.csv"))
    parts = pd.concat([one] * 3).assign(period=PERIODS[:3], oil=[2, -4, -6])
    shares = movement_table(as_decomposition(parts)).groupby("measure")["share"].agg(list)
    assert dict(shares) == {"of_change": [0.5, -1.5], "of_contributions": [3 / 8] * 3}


@pytest.mark.parametrize(
    ("country", "negative", "warns"),
    [("DE", 8, True), ("DE", 3, False), ("MT", 8, False), ("DE", len(PERIODS), False)],
)
def test_only_a_large_members_lasting_change_of_sign_is_a_warning(country, negative, warns):
    median = np.where(np.arange(len(PERIODS)) < negative, -0.2, 0.5)
    rows = {"component": "core", "country": country, "period": PERIODS, "median": median}
    found = loading_warnings(pd.DataFrame(rows))
    assert len(found) == warns
    assert all("core inflation in Germany" in x and "1996Q1 to 1997Q4" in x for x in found)


@pytest.mark.parametrize(
    ("countries", "start", "split", "expected"),
    [
        ("DE FR LV", "1996Q1", SPLIT, [WITHOUT, LATER]),
        ("DE FR IT", "1996Q1", SPLIT, [LATER]),
        ("DE EE LV", "1996Q1", SPLIT, [LATER]),  # one country has no common factor
        ("DE FR LV", "2002Q1", SPLIT, []),
        ("DE FR LV", "1996Q1", pd.Period("2003Q1"), [WITHOUT]),
    ],
)
def test_a_subsample_leaves_something_out_and_enough_in(countries, start, split, expected):
    values = np.random.default_rng(0).standard_normal((len(PERIODS), 3))
    rates = pd.DataFrame(values, PERIODS, countries.split())[start:].reindex(PERIODS)
    found = subsamples(Inflation("core", rates, pd.Series(), ""), split)
    assert list(found) == expected
    if LATER in found:
        later = rates["2002Q1":]
        assert_allclose(found[LATER].standardised[24:], (later - later.mean()) / later.std())
        assert np.isnan(found[LATER].standardised[:24]).all()


@given(st.sampled_from(list(MODELS)), st.integers(1, 5000), st.integers(1, 500))
def test_the_burn_in_is_between_a_tenth_and_all_of_what_is_kept(model, kept, thin):
    schedule = Chains(4, kept, thin, 0, False).schedule(model)
    assert schedule.kept / 10 <= schedule.discarded <= schedule.kept
    settled = schedule.discarded * schedule.thin >= MODELS[model].settling
    assert settled or schedule.discarded == schedule.kept


@pytest.mark.slow
def test_a_disinflation_that_takes_over_the_factor_is_flagged_and_set_aside():
    tables, late = passthrough_tables(), ["EE", "LT", "LV", "SI"]
    extra = 8 * 0.85 ** np.arange(len(tables["hicp"]))  # percent a quarter, dying away
    tables["hicp"][late] *= np.exp(extra.cumsum() / 100)[:, None]
    countries = ["DE", "FR", "IT", *late]
    run = jm.studies.passthrough(
        tables, components="headline", countries=countries, draws=200, thin=12
    )
    fit = run.tables["union_correlation"].set_index("choice")["correlation"]
    assert fit["all data"] < 0.8 < min(fit[WITHOUT], fit[LATER])
    checks = run.tables["robustness_checks"].set_index(["topic", "choice"])["holds"]
    assert list(checks["Headline: the factor"]) == [True, False, False]
    assert any(f"does not hold with {WITHOUT}" in finding for finding in run.findings)


@pytest.mark.parametrize(
    ("treatment", "left_out", "last"),
    [("stop", 12, "2019Q4"), ("drop", 6, "2019Q4"), ("scale", 6, "2022Q4"), ("keep", 0, "2022Q4")],
)
def test_the_drifting_models_follow_the_pandemics_treatment(treatment, left_out, last):
    dataset = open_dataset({k: x.shift(12, freq="Q") for k, x in passthrough_tables().items()})
    data = svar_data(dataset)
    unseen = data.series.index.difference(
        inflation_periods(data.series.index, treatment, dataset.log)
    )
    assert list(unseen) == list(pd.period_range("2020Q1", periods=left_out, freq="Q"))
    assert str(for_drifting_svar(data, treatment, dataset.log).series.index[-1]) == last
