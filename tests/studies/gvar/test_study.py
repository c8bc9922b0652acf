"""The user's own model, on the example specification and the simulated economy."""

import tomllib
from pathlib import Path

import jax
import numpy as np
import pytest

import jaxmacro as jm
from jaxmacro.data.simulated.gvar import gvar_tables
from jaxmacro.studies.common.spec import Spec
from jaxmacro.studies.gvar.analysis import Problem
from jaxmacro.studies.gvar.fit import fit_world
from jaxmacro.studies.gvar.inputs import dataset_or_simulated, read_world
from jaxmacro.studies.gvar.point_tables import PointShocks
from jaxmacro.studies.gvar.replications import Replicator
from tests.small_runs import assert_same

EXAMPLE = Path(__file__).parents[3] / "data/gvar/example.toml"
VALUES = tomllib.loads(EXAMPLE.read_text())


def fitted(**changes):
    spec, dataset = Spec(VALUES | changes), dataset_or_simulated(None)
    problem = Problem.read(spec, dataset, read_world(spec, dataset, spec.values["start"]))
    return problem, fit_world(spec.table("model"), problem.world, problem.links)


@pytest.fixture(scope="module")
def result():
    return jm.studies.gvar(EXAMPLE, draws=30)


@pytest.fixture(scope="module")
def baseline():
    return fitted()


def rows(table, **labels):
    return table[np.logical_and.reduce([table[name] == label for name, label in labels.items()])]


def test_every_draw_meets_the_signs_and_the_scale(result):
    assert result.draws["irf"].dims == ("chain", "draw", "country", "variable", "shock", "horizon")
    early = result.draws["irf"].sel(country="US", shock="policy", horizon=[0, 1])
    np.testing.assert_allclose(early.sel(variable="rate", horizon=0), 0.25)
    assert (early.sel(variable="rate") > 0).all()
    assert (early.sel(variable=["gdp", "prices"]) < 0).all()
    assert result.draws["irf"].sel(country="DE", variable="rate").isnull().all()


def test_groups_are_averages_by_size(result, baseline):
    members, draws = VALUES["common"]["EA"]["members"], result.draws["irf"].sel(variable="gdp")
    sizes = baseline[0].world.sizes[members].rename_axis("country").to_xarray()
    np.testing.assert_allclose(
        draws.sel(country=members).weighted(sizes).mean("country"),
        draws.sel(country="EA"),
        atol=1e-12,
    )
    band = rows(result.tables["irf"], country="EA", variable="gdp")
    np.testing.assert_allclose(
        band["lower"], np.quantile(draws.sel(country="EA")[0, :, 0], 0.16, axis=0)
    )


def test_variance_shares_are_shares(result):
    assert result.tables["fevd"]["share"].between(0, 1).all()
    np.testing.assert_allclose(
        result.tables["fevd_sources"].groupby(["country", "variable"])["share"].sum(), 1
    )


def test_replications_are_counted_and_do_not_depend_on_their_number(result, baseline):
    problem, fit = baseline
    counts = result.tables["replications"].iloc[0]
    assert counts["tried"] == counts[["unstable", "no_rotation", "kept"]].sum()
    settings = {"horizon": 20, "cut_links": problem.transmission.cut_links}
    few, many, other = (
        Replicator(fit, problem.shocks, seed=s, **settings).usable(n)
        for n, s in [(3, 0), (30, 0), (3, 1)]
    )
    np.testing.assert_array_equal(few.responses, many.responses[:3])
    assert (many.tried, many.unstable) == (counts["tried"], counts["unstable"])
    assert not np.allclose(few.responses, other.responses)


def response_under(links, problem, fit, errors):
    """Of Canada's GDP at horizon 20, by the model in levels."""
    solution = jm.gvar.solve(jm.gvar.stack(fit.point.estimates, links, fit.model))
    return jm.gvar.responses(solution, errors, horizon=20)[
        -1, problem.world.positions["CA", "gdp"], 0
    ]


def test_link_gradients_match_finite_differences(result, baseline):
    problem, fit = baseline
    errors, positions = PointShocks.of(fit, problem.shocks).mean, problem.world.positions
    errors = errors * 0.25 / (fit.point.solution.multiplier @ errors)[positions["US", "rate"]]
    step = np.zeros_like(fit.link_matrix)  # all of Japan's weight on the US
    for row, link in enumerate(fit.links):
        if link.unit == "JP" and ("US", link.variable) in positions:
            step[row, positions["US", link.variable]] = link.row[positions["US", link.variable]]
    up, down = (
        response_under(fit.link_matrix + h * step, problem, fit, errors) for h in (1e-5, -1e-5)
    )
    link = rows(result.tables["links"], country="CA", reporter="JP", partner="US").iloc[0]
    assert link["contribution"] == pytest.approx(float(up - down) / 2e-5, rel=1e-5)
    assert rows(result.tables["links"], country="CA")["contribution"].abs().is_monotonic_decreasing


def test_cutting_all_links_to_the_origin_leaves_no_indirect_effect(baseline):
    problem, fit = baseline
    cut = problem.transmission.cut_links.copy()
    american = [position for (unit, _), position in problem.world.positions.items() if unit == "US"]
    for row, link in enumerate(fit.links):
        if link.weights and link.unit in problem.transmission.receivers:
            expected = link.row * ~np.isin(np.arange(len(link.row)), american)
            np.testing.assert_allclose(cut[row], expected, atol=1e-15)  # and is not rescaled
    cut[:, american] = 0  # now also the routes through third countries and oil
    found = Replicator(fit, problem.shocks, horizon=20, seed=0, cut_links=cut).usable(3)
    canada = problem.world.positions["CA", "gdp"]
    assert abs(found.responses[:, :, canada]).max() > 1e-3
    np.testing.assert_allclose(found.indirect[:, canada], 0, atol=1e-12)


def test_an_explosive_model_is_refused_or_stabilised():
    data = gvar_tables()
    data["gdp_world"]["SE"] *= np.exp(0.002 * 1.08 ** np.arange(100))
    spec = {
        "countries": ["US", "JP", "SE"],
        "variables": {"gdp": {"series": "gdp_world", "transform": "log"}},
        "weights": {"trade": {"series": "trade_weights", "subset": True}},
    }
    for model in ({"rank": "full"}, {"stabilise": False}):
        with pytest.raises(
            jm.InputError, match=r"explosive.* root is 1\.0[78].* loads on SE.* Try"
        ):
            jm.studies.gvar(spec | {"model": model}, data=data)
    dataset = dataset_or_simulated(data)
    problem = Problem.read(Spec(spec), dataset, read_world(Spec(spec), dataset))
    fit = fit_world(Spec({}), problem.world, problem.links)
    assert fit.tables["stabilisation"]["country"].tolist() == ["SE"]
    assert abs(fit.roots).max(initial=0) < 1


def test_the_command_writes_a_run_that_loads(result, command, tmp_path):
    status, out, _ = command(
        "spillovers", "--spec", EXAMPLE, "--draws", 30, "--out", tmp_path / "run"
    )
    assert status == 0
    assert "SIMULATED" in out
    loaded = jm.load(tmp_path / "run")
    columns = ["country", "variable", "shock", "horizon", "median", "lower", "upper"]
    assert list(loaded.tables["irf"]) == columns
    np.testing.assert_allclose(loaded.tables["irf"]["median"], result.tables["irf"]["median"])
    assert loaded.plot("forecast").axes
    assert {"links", "indirect", "roots"} < set(loaded.figures)


@pytest.mark.slow
def test_an_accelerator_gets_the_same_numbers_in_few_round_trips(result, monkeypatch):
    trips, download = [], jax.device_get
    monkeypatch.setattr(jax, "device_get", lambda x: trips.append(1) or download(x))
    with jm.running(vmap=True):
        assert_same(jm.studies.gvar(EXAMPLE, draws=30), result)
    # Lags, two fits, rotations, the point's shocks, 160 replications, four tests and two tables.
    assert len(trips) == 12


@pytest.mark.slow
def test_bayesian_orthogonal_shocks_in_differences():
    shocks = {"method": "orthogonal", "origin": "EA", "order": ["gdp", "rate"]}
    model = {"estimator": "bayesian", "rank": 0, "prior": {"overall": 0.5}}
    dominant = {"WORLD": {"variables": ["oil"]}}  # no lagged changes anywhere, so no states
    result = jm.studies.gvar(
        VALUES | {"shocks": shocks, "model": model, "dominant": dominant}, draws=200
    )
    band, point = (
        rows(result.tables[t], country="EA", variable="gdp", shock="gdp")
        for t in ("irf", "irf_point")
    )
    np.testing.assert_allclose(band["median"], point["value"], rtol=0.05)
    assert (band["lower"] > 0).all()
    assert result.tables["roots"]["common_trend"].all()
    assert all(result.plot(name).axes for name in result.figures)
