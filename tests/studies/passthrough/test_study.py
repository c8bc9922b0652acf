from functools import partial

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import jaxmacro as jm
from jaxmacro.data.simulated.passthrough import passthrough_tables
from jaxmacro.studies.passthrough.schemes import ALTERNATIVE_SIGNS, BASELINE_SIGNS, VARIABLES
from jaxmacro.studies.passthrough.subsamples import WITHOUT
from jaxmacro.studies.passthrough.variants import quarters_held
from jaxmacro.var import parse_restrictions
from jaxmacro.var.search import Admissible
from jaxmacro.var.stability import explosive

SMALL = {"components": "headline,core", "robustness": False}


@pytest.fixture(scope="module")
def result():
    return jm.studies.passthrough(**SMALL, draws=800, thin=8)


def overall(result, quantity):
    rows = result.tables["change"].query("country == 'all' and quantity == @quantity")
    return rows.set_index("component")


@pytest.mark.parametrize(
    ("signs", "printed"),
    [
        (BASELINE_SIGNS, ["++-?+", "-+--+", "-++--", "-+?+?", "++-?-"]),
        (ALTERNATIVE_SIGNS, ["++-++", "-+--+", "-++??", "-??+?", "++-+-"]),
    ],
)
def test_the_signs_are_the_papers_matrices(signs, printed):
    assert ["".join(row[variable] for row in signs.values()) for variable in VARIABLES] == printed


def test_the_simulated_sensitivity_is_found_and_none_for_core(result):
    total, comovement = overall(result, "sensitivity"), overall(result, "country_part")
    assert total.loc["headline", "probability_negative_after"] > 0.95
    assert abs(total.loc["core", "after"]) < 0.3 * abs(total.loc["headline", "after"])
    assert (comovement["probability_grew"] > 0.8).all()
    assert result.data.simulated
    assert result.warnings == []
    assert result.findings[0].startswith("Headline")
    assert result.tables["union_correlation"]["correlation"].min() > 0.9
    assert not {"paper", "robustness_checks"} & set(result.tables)


def test_the_sensitivity_is_the_product_of_its_parts_where_a_country_has_data(result):
    table, draws = result.tables["sensitivity"], result.draws.sel(component="core", country="EE")
    assert list(table) == ["component", "country", "period", "median", "lower", "upper"]
    rows = table.query("component == 'core' and country == 'EE'")
    assert rows["period"].iloc[0] == pd.Period("2001Q2")
    product = draws["inflation_sd"] * draws["country_part"] * draws["common_part"]
    expected = product.quantile([0.5, 0.16, 0.84], ("chain", "draw")).to_numpy().T
    assert_allclose(rows[["median", "lower", "upper"]], expected[-len(rows) :], atol=1e-6)


def test_contributions_add_up_to_the_exchange_rate_and_variance_shares_to_one(result):
    change = 100 * np.log(passthrough_tables()["usd_per_eur"]).diff().iloc[3:, 0]
    assert_allclose(result.tables["decomposition"].groupby("period")["value"].sum(), change)
    assert result.tables["variance_shares"]["mean"].sum() == pytest.approx(1)


def test_the_shocks_uncertainty_weakens_the_link_that_its_median_shows(result):
    # The median varies less than any draw, so a unit of it stands for more than one of a draw.
    carried = jm.studies.passthrough(**SMALL, draws=800, thin=8, shock_uncertainty=True)
    fixed, uncertain = (
        run.draws["common_part"].sel(component="headline").mean("period")
        for run in (result, carried)
    )
    assert uncertain.std() / abs(uncertain.mean()) > 1.2 * fixed.std() / abs(fixed.mean())
    assert uncertain.mean() < 0


def test_chains_too_short_to_judge_are_flagged():
    assert "too short" in jm.studies.passthrough(**SMALL, draws=8, thin=1).warnings[0]


def through_the_pandemic(size=1.0):
    tables = {name: table.shift(12, freq="Q") for name, table in passthrough_tables().items()}
    for name in ("gdp", "hicp_core"):
        tables[name].loc["2020Q2"] *= 0.8**size
    return tables


def test_no_model_sees_the_pandemic_unless_it_is_asked_to():
    study = partial(jm.studies.passthrough, **SMALL, draws=40, thin=1)
    tables = through_the_pandemic()
    kept, stopped = study(tables, pandemic="keep"), study(tables)
    on_gdp = [np.linalg.norm(x.draws["impact"][:, :, 0], axis=-1).mean() for x in (kept, stopped)]
    assert on_gdp[0] > 2 * on_gdp[1]
    assert (kept.settings["pandemic"], stopped.settings["pandemic"]) == ("keep", "stop")
    assert [any("pandemic" in x for x in run.warnings) for run in (kept, stopped)] == [True, False]
    ends = [str(run.tables["sensitivity"]["period"].max()) for run in (kept, stopped)]
    assert ends == ["2022Q4", "2019Q4"]
    assert "2010Q1 to 2019Q4" in stopped.findings[0]
    worse = study(through_the_pandemic(size=2))
    pd.testing.assert_frame_equal(worse.tables["sensitivity"], stopped.tables["sensitivity"])

    for treatment in ("drop", "scale"):
        run = study(tables, pandemic=treatment)
        assert np.linalg.norm(run.draws["impact"][:, :, 0], axis=-1).mean() < on_gdp[0] / 2
        assert str(run.tables["sensitivity"]["period"].max()) == "2022Q4"
        deviations = [x.draws["inflation_sd"].sel(component="core") for x in (run, kept)]
        assert np.median(deviations[0] / deviations[1]) < 0.25  # the seasonal factors still see it
    with pytest.raises(jm.InputError, match=r"--pandemic stop leaves 19 quarters"):
        study(tables, start="2014Q3")


def test_signs_are_held_on_levels_until_the_first_fails():
    scheme = parse_restrictions({"shock": {"gdp": "+", "relative_rate": "+"}}, VARIABLES)
    coefs = np.zeros((4, 13, 5))
    coefs[:, 0, 0] = [-0.5, -1.5, 0, 0]  # GDP growth reverses in part, or more than wholly
    coefs[:, 2, 2], coefs[:, 7, 2] = [0.5, 0.5, -0.1, 0.5], [0, 0, 0, -0.5]
    search = Admissible(coefs, np.ones((4, 5, 5)), 4, 4)
    assert list(quarters_held(search, scheme, lags=2)) == [4, 1, 1, 2]
    assert list(explosive(coefs, lags=2)) == [False, True, False, False]


@pytest.mark.slow
def test_the_papers_results_on_real_data(reference, tmp_path):
    run = jm.studies.passthrough(reference / "data/euro", end="2019Q2", draws=400, thin=10)
    shares = run.tables["variance_shares"].pivot(index="shock", columns="specification")["mean"]
    assert {"1 lag", "4 lags", "signs for 2 quarters", "signs for 4 quarters"} < set(shares)
    assert_allclose(shares.loc["exchange_rate"], 0.25, atol=0.1)
    assert run.tables["shock_correlation"].set_index("model").min(axis=None) > 0.9
    total = overall(run, "sensitivity")
    assert list(total.index) == ["headline", "core", "food", "energy"]
    assert total.loc["headline", "after"] < total.loc["headline", "before"] < 0
    assert abs(total.loc["core", "after"]) < 0.5 * abs(total.loc["headline", "after"])
    both = run.tables["sensitivity"].merge(
        run.tables["univariate_sensitivity"], on=["component", "country", "period"]
    )
    assert both["median_x"].corr(both["median_y"]) > 0.7
    fit = run.tables["union_correlation"].query("component == 'headline'")["correlation"]
    assert_allclose(fit, [0.75, 0.94, 0.92], atol=0.05)  # all, without the four, and from 2002
    assert any("headline inflation in Germany" in warning for warning in run.warnings)
    checks = run.tables["change_checks"].query("component == 'headline'").set_index("choice")
    assert_allclose(
        checks.loc[WITHOUT].iloc[0][["before", "after"]].astype(float), [-0.15, -0.16], atol=0.03
    )
    counts = run.tables["paper"].query("paper == 'over 8 of 24'")["this_run"]
    assert [int(count.split()[0]) > 8 for count in counts] == [True, False]
    assert sum("hold" in finding for finding in run.findings) == 7
    assert (run.save(tmp_path / "run") / "figures/drifting_irf.png").exists()
