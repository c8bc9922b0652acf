from functools import partial

import jax
import numpy as np
import pandas as pd
import pytest

import jaxmacro as jm
from jaxmacro.data.simulated.oca import oca_tables
from jaxmacro.studies.oca.findings import findings
from jaxmacro.studies.oca.posteriors import Posteriors
from tests.small_runs import assert_same

FEW = ["DE", "FR", "GR"]
PAPER_SAMPLE = {"start": "2000Q1", "end": "2020Q2", "estimate_until": "2019Q4"}


def shares_of(result):
    return result.tables["symmetric_share"].set_index("period")


@pytest.fixture
def data():
    return oca_tables()


@pytest.fixture(scope="module")
def baseline():
    return jm.studies.oca(oca_tables(), countries=FEW)


@pytest.fixture(scope="module")
def extended():
    return jm.studies.oca(oca_tables(), countries=FEW, model="extended")


@pytest.mark.parametrize(("model", "tolerance"), [("baseline", 0.02), ("extended", 0.05)])
def test_shares_match_the_numpy_implementation_on_real_data(reference, model, tolerance):
    result = jm.studies.oca(reference / "data/euro", model=model, **PAPER_SAMPLE)
    expected = pd.read_csv(reference / f"reference/oca_{model}_shares.csv", index_col="period")
    ours = shares_of(result).rename(index=str)
    assert list(ours.index) == list(expected.index)
    assert (ours - expected).abs().mean(skipna=False).max() < tolerance
    assert result.warnings == []


@pytest.mark.parametrize("model", ["baseline", pytest.param("extended", marks=pytest.mark.slow)])
def test_gibbs_and_exact_shares_differ_no_more_than_two_seeds(request, data, model):
    exact = shares_of(request.getfixturevalue(model))
    gibbs = jm.studies.oca(data, countries=FEW, model=model, sampler="gibbs")
    other_seed = shares_of(jm.studies.oca(data, countries=FEW, model=model, seed=1))
    noise = (exact - other_seed).abs().mean(axis=None)
    assert 0 < (exact - shares_of(gibbs)).abs().mean(axis=None) < 1.5 * noise
    assert gibbs.tables["diagnostics"]["rhat"].max() < 1.05


def test_every_draw_of_the_extended_model_meets_table_2(extended):
    impact = extended.draws["impact"].to_numpy().reshape(-1, 6, 6)
    coefs = extended.draws["coefs"].to_numpy().reshape(-1, 13, 6)
    table = np.array(
        [
            [1, 1, 0, 0, 0, 0],
            [1, -1, 0, 0, 0, 0],
            [1, 1, 1, 1, 0, np.nan],
            [1, -1, 1, -1, 0, 0],
            [1, 1, 1, 1, 1, 1],
            [1, -1, 1, -1, 1, -1],
        ]
    ).T
    assert ((np.sign(impact) == table) | np.isnan(table)).all()
    long_run = np.linalg.solve(np.eye(6) - (coefs[:, :6] + coefs[:, 6:12]).mT, impact)
    np.testing.assert_allclose(long_run[:, [0, 0, 2, 4], [0, 2, 2, 4]], 0, atol=1e-8)
    irf = extended.tables["irf"]
    foreign = irf[irf["shock"].str.startswith("local") & ~irf["variable"].str.endswith("home")]
    assert len(foreign) == 3 * 2 * 4 * 13
    assert not foreign[["lower", "upper"]].any(axis=None)


@pytest.mark.parametrize("sampler", ["exact", "gibbs"])
def test_a_country_does_not_depend_on_its_batch(data, sampler):
    together = jm.studies.oca(data, countries=FEW, sampler=sampler, draws=200)
    alone = jm.studies.oca(data, countries="Greece", sampler=sampler, draws=200)
    np.testing.assert_allclose(shares_of(alone)["GR"], shares_of(together)["GR"], atol=1e-10)
    assert "index" not in alone.tables
    assert "dispersion needs two countries" in alone.warnings[0]


def test_the_index_is_the_ratio_of_smoothed_moments_of_the_medians(baseline):
    shares, index = shares_of(baseline), baseline.tables["index"].set_index("period")
    mean, sd = (m.rolling(16).mean().dropna() for m in (shares.mean(axis=1), shares.std(axis=1)))
    pd.testing.assert_series_equal(index["snr"], mean / sd, check_names=False)
    draws = baseline.draws["symmetric_share"]
    np.testing.assert_allclose(draws.median(["chain", "draw"]).T, shares)
    assert (index["sd"] < index["sd_bound"]).all()
    assert (index["snr_draws_lower"] < index["snr_draws_upper"]).all()


def test_estimate_band_change_and_probability_come_from_the_joint_draws(data):
    result = jm.studies.oca(data, countries=FEW, between=("2005Q1", 2010))
    shares = result.draws["joint_symmetric_share"]
    mean, sd = shares.mean("country"), shares.std("country", ddof=1)
    index = (mean.rolling(period=16).mean() / sd.rolling(period=16).mean()).dropna("period")
    table = result.tables["joint_index"]
    assert list(table) == ["period", "weighting", "median", "lower", "upper"]
    band = table.query("weighting == 'equal'").iloc[:, 2:]
    np.testing.assert_allclose(band.T, index.quantile([0.5, 0.16, 0.84], ["chain", "draw"]))
    assert "is {:.2f} (68% band {:.2f} to {:.2f})".format(*band.iloc[-1]) in result.findings[0]
    rise = index.sel(period="2010Q4") - index.sel(period="2005Q1")
    change = result.tables["index_change"].iloc[0]
    assert change["probability_rose"] == pytest.approx((rise > 0).mean())
    assert change["change"] == change["median"] == pytest.approx(rise.median())
    lowest = shares.mean("period").idxmin("country")
    for row in result.tables["joint_shares"].itertuples():
        assert row.probability_lowest == pytest.approx((lowest == row.country).mean())


@pytest.mark.parametrize(
    ("lower", "upper", "verdict"),
    [(0.1, 0.5, "index rose"), (-0.5, -0.1, "index fell"), (-0.1, 0.9, "shows no clear change")],
)
def test_a_direction_needs_a_band_that_leaves_out_zero(baseline, lower, upper, verdict):
    change = baseline.tables["index_change"].assign(lower=lower, upper=upper)
    assert verdict in findings(baseline.tables | {"index_change": change}, "2019Q4")[1]


def test_the_pandemic_revises_no_earlier_share_unless_it_is_kept(reference):
    def run(**options):
        return jm.studies.oca(
            reference / "data/euro", growth="annual", start="2000Q1", end="2023Q4", **options
        )

    usual = run()
    assert (usual.settings["pandemic"], usual.settings["estimate_until"]) == ("stop", "2019Q4")
    assert "The estimation stops in 2019Q4" in usual.findings[-1]
    runs = {name: run(pandemic=name) for name in ("drop", "scale")}
    runs["keep"] = run(estimate_until="2023Q4")
    assert "includes the pandemic" in runs["keep"].warnings[0]
    revisions = {
        name: (shares_of(own) - shares_of(usual))[:"2019Q4"].abs().mean(axis=None)
        for name, own in runs.items()
    }
    # As an independent NumPy implementation has them.
    assert revisions == pytest.approx({"drop": 0.052, "scale": 0.031, "keep": 0.152}, abs=0.01)


@pytest.mark.parametrize(
    ("growth", "expected"), [("quarterly", [2.8, 2.6, 3.2]), ("annual", [3.1, 2.7, 3.9])]
)
def test_the_joint_index_matches_the_numpy_prototype_on_real_data(reference, growth, expected):
    result = jm.studies.oca(reference / "data/euro", growth=growth, **PAPER_SAMPLE)
    last = result.tables["joint_index"].query("weighting == 'equal'").iloc[-1]
    assert list(last[["median", "lower", "upper"]]) == pytest.approx(expected, rel=0.05)


def test_a_joint_search_that_gives_up_leaves_the_papers_formula(data, monkeypatch):
    monkeypatch.setattr(
        Posteriors,
        "_union_call",
        lambda self, call=Posteriors._union_call: partial(call(self), budget=np.int64(1)),
    )
    result = jm.studies.oca(data, countries=FEW, model="extended")
    assert "The index has no band" in result.warnings[0]
    assert ("joint_index" in result.tables, "index" in result.figures) == (False, True)


@pytest.mark.slow
def test_an_accelerator_makes_few_round_trips_and_downloads_little(data, monkeypatch):
    trips, download = [], jax.device_get
    monkeypatch.setattr(jax, "device_get", lambda x: trips.append(x) or download(x))
    with jm.running(vmap=True):
        result = jm.studies.oca(data, model="extended")
    assert len(result.settings["countries"]) == 15
    assert 0 < len(trips) <= 20
    assert sum(leaf.nbytes for leaf in jax.tree.leaves(trips)) <= 2 * result.draws.nbytes
    monkeypatch.undo()
    assert_same(result, jm.studies.oca(data, model="extended"))


def test_later_periods_are_decomposed_but_not_estimated_on(data):
    short = jm.studies.oca(data, countries=FEW, estimate_until="2010Q4")
    data["gdp"].loc["2011Q1":, "DE"] *= 1.05
    changed = jm.studies.oca(data, countries=FEW, estimate_until="2010Q4")
    np.testing.assert_array_equal(short.draws["coefs"], changed.draws["coefs"])
    pd.testing.assert_frame_equal(shares_of(short)[:"2010Q4"], shares_of(changed)[:"2010Q4"])
    assert shares_of(changed).loc["2011Q1", "DE"] < 0.2  # the jump is a local shock


def test_annual_growth_sums_four_quarters_of_contributions(data):
    result = jm.studies.oca(data, countries=FEW, growth="annual")
    gdp, draw = data["gdp"], result.draws.sel(chain=0, draw=0, country="DE")
    levels = [gdp["DE"], gdp.drop(columns="DE").sum(axis=1), data["gdp_world"].sum(axis=1)]
    series = 100 * np.diff(np.log(levels)).T
    coefs, impact = draw["coefs"].to_numpy(), draw["impact"].to_numpy()
    history = jax.jit(jm.var.historical_decomposition, static_argnames="lags")(
        coefs, impact, series, np.ones((len(series), 1)), lags=2
    )
    home, rest, _ = np.asarray(history.contributions)[-4:].sum(0)
    expected = abs(home)[home * rest > 0].sum() / abs(home).sum()
    assert float(draw["symmetric_share"][-1]) == pytest.approx(expected)
    assert len(shares_of(result)) == len(history.shocks) - 3  # the first three sums are incomplete


def test_a_country_outside_the_union_and_groups_of_ones_own(data):
    data["gdp"]["SE"] = data["gdp"].pop("MT")
    members, groups = list(data["gdp"].columns[:-1]), {"North": ["Sweden", "FI"]}
    result = jm.studies.oca(data, countries=["SE", "FI", "DE"], members=members, groups=groups)
    rows = result.tables["groups"].query("share == 'symmetric'")
    np.testing.assert_allclose(rows["value"], shares_of(result)[["SE", "FI"]].mean(axis=1))


def test_a_second_run_compiles_nothing(data):
    jm.studies.oca(data, countries=FEW)
    again = jm.studies.oca(data, countries=["IT", "ES", "NL"], seed=5, draws=600)
    assert again.seconds["compile"] == 0


def test_figure_7_needs_the_other_model(baseline, extended, data):
    both = jm.studies.oca(data, countries=FEW, compare=extended)
    table = both.tables["comparison"].set_index("period")
    theirs = extended.tables["index"].set_index("period")["snr_weighted"]
    np.testing.assert_allclose(table["extended_growth"], 100 * (theirs / theirs.shift(4) - 1)[4:])
    assert len(both.plot("comparison").axes) == 2
    with pytest.raises(jm.InputError, match="--model extended"):
        jm.studies.oca(data, compare=baseline)


def setting(name, period, country, value):
    def change(data):
        data[name].loc[period, country] = value(data) if callable(value) else value

    return change


ALWAYS = slice(None)


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda d: d["gdp"].pop("FR"), {}, "gdp has no column for FR.*--countries"),
        (lambda d: d["gdp"].pop("MT"), {}, "gdp has no column for MT.*--members"),
        (lambda d: d["gdp_world"].pop("US"), {}, "gdp_world has no column for US.*--world"),
        (lambda d: d.pop("hicp"), {"model": "extended"}, "no series hicp"),
        (setting("gdp", "2005Q2", "GR", np.nan), {}, "GR has no value in 2005Q2"),
        (setting("gdp", "2005Q2", "GR", -1.0), {}, "GR is -1 in 2005Q2.*must be positive"),
        (setting("gdp", ALWAYS, "GR", 100.0), {}, "GR: 'gdp_home' is constant"),
        (
            setting("gdp", ALWAYS, "GR", lambda d: d["gdp_world"].sum(axis=1) / 1000),
            {},
            "GR: 'gdp_world' is collinear with 'gdp_home'",
        ),
        (setting("gdp", ALWAYS, "EA19", 100.0), {}, "not smaller than EA19.*one currency"),
        (None, {"start": "2017Q1"}, "DE: too few periods.*has 11.*needs 13"),
        (None, {"start": "2019Q3"}, "too few periods"),
        (None, {"start": "1990Q1"}, "no value before 1995Q1"),
        (None, {"estimate_until": "2030Q1"}, "--estimate-until is 2030Q1"),
        (None, {"between": "2010Q1,2005Q1"}, "--between takes an earlier and a later"),
        (None, {"model": "extnded"}, "Did you mean 'extended'"),
        (None, {"countries": "DE,DEU"}, "names DE twice"),
        (None, {"countries": "Atlantis"}, "--countries: .*Atlantis"),
        (None, {"draws": 0}, "--draws is 0"),
        (None, {"draws": 10**10}, "--draws is 10,000,000,000, above its limit of 1,000,000"),
        (None, {"draws": 10**6, "lags": 100, "model": "extended"}, "GB of memory.*Lower --draws"),
        (None, {"pandemic": "ignore"}, "--pandemic cannot be 'ignore'"),
        (None, {"draws": 10, "chains": 4}, "multiple of --chains"),
    ],
)
def test_bad_input_is_named(data, change, options, message):
    if change:
        change(data)
    with pytest.raises(jm.InputError, match=message):
        jm.studies.oca(data, **{"countries": FEW} | options)


@pytest.mark.parametrize("sampler", ["exact", "gibbs"])
def test_a_hopeless_search_stops_and_names_the_restriction(data, sampler):
    data["gdp"]["GR"] = data["gdp"]["GR"] * 1e28 / data["gdp"].sum(axis=1) ** 5
    message = (
        r"GR: [\d,]+ proposals gave 0 of 1000.*budget of 50 .*raises 'gdp_\w+' on impact \(100%"
    )
    with pytest.raises(jm.InputError, match=message):
        jm.studies.oca(data, countries=FEW, sampler=sampler, budget=50)
