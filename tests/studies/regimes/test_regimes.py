from dataclasses import replace

import jax
import numpy as np
import pytest

import jaxmacro as jm
from jaxmacro.dsge import eurozone
from jaxmacro.dsge.diagnosis import checked_solution
from jaxmacro.dsge.eurozone.outcomes import expected_variances
from jaxmacro.dsge.first_order import Solution
from jaxmacro.dsge.indirect.bootstrap import resampled_dates
from jaxmacro.sampling.keys import item_key
from jaxmacro.studies.regimes.comparison import Outcome, comparison_tables
from jaxmacro.studies.regimes.economy import Economy
from jaxmacro.studies.regimes.fits import distinct
from jaxmacro.studies.regimes.options import RegimesOptions
from jaxmacro.studies.regimes.ranking import STRONG_RULE_CHANGE
from jaxmacro.studies.regimes.robustness import choices, claims
from jaxmacro.studies.regimes.simulated import simulated_series

DRAWS = 200


@pytest.fixture(scope="module")
def result():
    return jm.studies.regimes(draws=DRAWS, optimise=False)


@pytest.fixture(scope="module")
def economy():
    return Economy.of(simulated_series(None, None, False))


def test_the_result_keeps_its_contract(result):
    variances = result.tables["variances"]
    assert list(variances) == ["regime", "region", "variable", "value"]
    assert list(variances["regime"].unique()) == list(range(8))
    assert result.data.simulated
    assert result.draws["variance"].shape == (1, DRAWS, 8, 3, 3)
    assert result.tables["wald"].set_index("params").loc["published", "p_value"] > 0.05


def test_the_variances_match_a_plain_simulation(result):
    shocks = result.tables["innovations"].set_index("period").to_numpy()
    model, paths = eurozone.model(), []
    solution = checked_solution(model, eurozone.regime(7))
    state = np.zeros((DRAWS, len(model.variables)))
    for dates in np.asarray(resampled_dates(item_key(0, "bootstrap"), len(shocks), DRAWS)):
        state = state @ solution.transition.T + (shocks - shocks.mean(0))[dates] @ solution.impact.T
        paths.append(state)
    x = dict(zip(model.variables, np.moveaxis(paths, 2, 0), strict=True))
    found = result.tables["variances"].set_index(["regime", "region", "variable"])["value"]
    expected = {
        ("EU", "output_gap"): x["gap_E"],
        ("North", "inflation"): x["pi_N"],
        ("South", "real_rate"): x["R_S"] - x["pi_S"],
    }
    for label, path in expected.items():
        assert found[7, *label] == pytest.approx(path.var(axis=0, ddof=1).mean(), rel=1e-6)
    debt = result.tables["fiscal_ratios"].query("regime == 7 and region == 'South'").iloc[0]
    ratio = 90 * np.exp((x["b_S"] - x["y_S"]) / 100)
    assert list(debt[["mean", "min", "max"]]) == pytest.approx(
        [ratio.mean(), ratio.min(), ratio.max()]
    )


def test_the_ranking_has_the_bootstraps_variances_without_their_noise(result):
    ranking = result.tables["ranking"].query("fit == 'published'").set_index(["rule", "regime"])
    for regime in range(8):  # the bootstrap gives two euros the paper's rule for them
        own = ranking.loc["footnote 6" if regime >= 6 else "own", regime]
        draws = result.draws["variance"].sel(regime=regime, chain=0)
        gap, inflation = (draws.sel(measure=x).to_numpy() for x in ("output_gap", "inflation"))
        sampled = {"output_gap": gap[:, 2], "inflation": inflation[:, 2]}
        sampled["loss"] = (inflation + 0.5 * gap)[:, :2] @ [0.47, 0.53] / 2
        for name, values in sampled.items():
            assert own[name] == pytest.approx(values.mean(), abs=3 * values.std() / DRAWS**0.5)
    assert ranking.loc[("own", 6), "loss"] != ranking.loc[("footnote 6", 6), "loss"]


def test_expected_variances_have_their_closed_form():
    """Of an AR(1) from zero, whose covariances are known."""
    size, periods, rho = len(eurozone.model().variables), 7, 0.8
    solution = Solution(None, rho * np.eye(size), np.ones((size, 1)), None, None, None)
    shocks = np.random.default_rng(0).normal(2, 3, (periods, 1))
    dates = np.arange(1, periods + 1)
    covariance = rho ** np.abs(dates - dates[:, None]) * (
        1 - rho ** (2 * np.minimum.outer(dates, dates))
    )
    expected = np.trace(covariance) - covariance.sum() / periods
    expected *= shocks.var() / (1 - rho**2) / (periods - 1)
    np.testing.assert_allclose(expected_variances(solution, shocks), expected)


def test_wins_and_gains_follow_from_the_ranking(result):
    ranking, wins = result.tables["ranking"], result.tables["wins"].set_index(["rule", "regime"])
    best = ranking.loc[ranking.groupby(["fit", "rule"])["loss"].idxmin()]
    assert dict(wins.query("wins > 0")["wins"]) == dict(best.value_counts(["rule", "regime"]))
    assert (wins["fits"] == 2).all()
    gaps = ranking.set_index(["fit", "rule", "regime"])["output_gap"]
    gains = result.tables["fiscal_gain"].set_index(["fit", "change"])["value"]
    for fit in ("published", "calibrated"):
        changes = {
            "none": "own",
            f"price rigidity as {fit}": "own",
            STRONG_RULE_CHANGE: "footnote 6",
        }
        for change, rule in changes.items():
            expected = 100 * (gaps[fit, rule, 5] / gaps[fit, rule, 0] - 1)
            assert gains[fit, change] == pytest.approx(expected)


def test_searches_that_end_alike_are_one_fit():
    middle, width = (
        np.mean(bounds := list(eurozone.BOUNDS.values()), axis=1),
        np.ptp(bounds, axis=1),
    )
    far = middle + 0.2 * width * (np.arange(len(width)) == 3)
    assert distinct([middle, far, middle + 0.01 * width, far]) == [0, 1, 0, 1]


def test_each_claim_belongs_to_the_finding_that_makes_it(result):
    test, loss, _, gain, stronger = claims(result)
    assert test.verdict == "not rejected"
    assert "do not reject the published estimates" in result.findings[test.finding]
    assert loss.verdict.removesuffix(" is best") in result.findings[loss.finding]
    assert f"output gap by {gain.figure}" in result.findings[gain.finding]
    assert f"{stronger.figure} with the monetary rule" in result.findings[stronger.finding]
    for given in (
        {"draws": 40},
        {"params": "fit"},
        {"params": "estimate", "weighting": "simulated"},
    ):
        others = choices(options := RegimesOptions(**given), result).values()
        assert len({replace(options, optimise=False), *(replace(options, **x) for x in others)}) > 3


def test_table_5_follows_from_table_4_and_table_6_from_utility():
    """The variances are the paper's for the North in the base case."""
    variances, p = np.tile([1.95, 0.32, 1.05], (1, 3, 1)), eurozone.PUBLISHED
    curvature = 1 - np.array([p["sigma_N"], p["sigma_S"]])
    one_percent_more = (1.01**curvature - 1) / curvature
    utilities = {0: np.zeros(2), 1: one_percent_more}
    outcomes = {n: Outcome(variances, u, np.zeros((3, 2, 3))) for n, u in utilities.items()}
    tables = comparison_tables(outcomes, p)
    assert list(tables["welfare_loss"]["value"][:4].round(2)) == [0.16, 0.26, 0.45, 0.65]
    assert list(tables["consumption"]["value"]) == pytest.approx([0, 0, 0, 1, 1, 1])


def test_the_decompositions_add_up(result, economy):
    parts = result.tables["historical_decomposition"].groupby(["variable", "period"])["value"].sum()
    for name in ("y_N", "pi_S"):
        np.testing.assert_allclose(parts[name], economy.deviations[name][2:], atol=1e-7)
    shares = result.tables["variance_decomposition"].groupby(["quarters", "variable"])["share"]
    np.testing.assert_allclose(shares.sum(), 100)


def test_only_the_slope_of_the_phillips_curve_is_identified(result):
    """Labour supply and price rigidity enter through it alone, so one can undo the other."""
    table = result.tables["parameters"].set_index("parameter")
    assert table["determined"].sum() == pytest.approx(12)
    assert table.loc["rhotau_N", "strength"] == pytest.approx(0, abs=1e-6)
    assert 0 < table.loc["phi_N", "determined"] + table.loc["theta_N", "determined"] <= 1


@pytest.mark.slow
def test_the_gradient_matches_finite_differences(economy):
    @jax.jit
    @jax.value_and_grad
    def wald(point):
        params = dict(zip(eurozone.BOUNDS, point, strict=True))
        problem = item_key(0), economy.matching, economy.data
        return jm.dsge.indirect.wald_loss(params, *problem, samples=DRAWS)

    start = np.array([eurozone.PUBLISHED[name] for name in eurozone.BOUNDS])
    for step in np.random.default_rng(0).normal(0, 1e-5, (3, len(start))):
        difference = (wald(start + step)[0] - wald(start - step)[0]) / 2
        assert float(wald(start)[1] @ step) == pytest.approx(float(difference), rel=1e-4)


def test_a_run_beyond_the_machines_memory_is_refused(monkeypatch):
    monkeypatch.setattr("jaxmacro.sampling.memory.machine_bytes", lambda: 8e9)
    with pytest.raises(jm.InputError, match=r"GB of memory.*Lower --draws"):
        jm.studies.regimes(draws=1_000_000)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--params", "estimated"], "Did you mean 'estimate'"),
        (["--auxiliary", "ful"], "Did you mean 'full'"),
        (["--penalty", "-1"], "--penalty is negative"),
        (["--output-weight", "nan"], "--output-weight is nan"),
        (["--draws", "10"], "at least 26"),
        (["--params", "fit", "--draws", "100"], "at least 182"),
        (["--params", "fit", "--weighting", "simulated"], "give --params estimate"),
        (["--pandemic", "scale"], "stop"),
        (["--draws", "10000000000"], "limit of 1,000,000"),
        (["--starts", "1001"], "limit of 1,000"),
        (["--steps", "100001"], "limit of 100,000"),
        (["--parameter-draws", "10001"], "limit of 10,000"),
        (["--start", "2015"], "the model needs 32"),
    ],
)
def test_bad_options_are_explained(command, tmp_path, options, message):
    status, _, error = command("regimes", "--out", tmp_path / "out", *options)
    assert status == 2
    assert message in error
    assert not (tmp_path / "out").exists()


@pytest.mark.slow
def test_the_command_estimates_and_optimises_on_the_euro_data(command, reference, tmp_path):
    data, out = reference / "data" / "euro", tmp_path / "out"
    options = ("--starts", 2, "--steps", 20, "--draws", DRAWS, "--parameter-draws", 3)
    status, printed, _ = command(
        "regimes", "--data", data, "--params", "estimate", "--out", out, *options
    )
    assert status == 0
    assert "is no test of the model" in " ".join(printed.split())
    result = jm.load(out)
    assert len(list((out / "figures").iterdir())) == len(result.figures) == 16
    wald = result.tables["wald"].set_index("params")["wald"]
    assert result.tables["searches"]["objective"].min() < wald["calibrated"] / 2
    assert result.tables["optimal_losses"].eval("optimised_loss < loss").all()
    expected = result.tables["expected_loss"].query("determinate == 1")
    best = expected.loc[expected.groupby("regime")["expected_loss"].idxmin()]
    robust = expected.query("rule == 'robust'")
    np.testing.assert_allclose(robust["expected_loss"], best["expected_loss"], rtol=1e-4)


@pytest.mark.slow
def test_tax_shocks_are_recovered_from_debt():
    series = simulated_series(None, None, True)
    economy = Economy(Economy.of(series).matching, series)
    sizes = dict(
        zip(eurozone.model().shocks, economy.at(eurozone.PUBLISHED).values.std(0), strict=True)
    )
    assert [sizes[f"e_tau_{r}"] for r in "NSW"] == pytest.approx([0.3] * 3, rel=0.25)
    assert sizes["e_ecb"] == pytest.approx(0.1, rel=0.25)
