import numpy as np
import pandas as pd
import pytest
import scipy.io
from numpy.testing import assert_allclose
from numpyro import distributions
from scipy import stats

import jaxmacro as jm
from jaxmacro import InputError
from jaxmacro.dsge import Model, Prior
from jaxmacro.sampling import memory
from jaxmacro.studies.dsge.observations import observed_sample
from jaxmacro.studies.dsge.options import DsgeOptions
from jaxmacro.studies.dsge.specification import specify
from tests.dsge.files import EXAMPLES, stored

KEYNESIAN = EXAMPLES / "new_keynesian.mod"
AUTOREGRESSION = Model(
    variables=["y"],
    shocks=["e"],
    parameters={"rho": 0.5, "sd": 1.0},
    equations=lambda lag, now, lead, shock, p: [now.y - p.rho * lag.y - shock.e],
    linear=True,
    shock_scale=lambda p: {"e": p.sd},
)
SERIES = np.array([0.3, 1.1, 0.9, 1.7, 0.4, -0.2, 0.5, 1.3, 0.8, -0.6, -0.9, 0.1])


@pytest.fixture(scope="module")
def small():
    priors = {
        "rho": distributions.Beta(2.0, 3),
        "sd": Prior(distributions.Gamma(2.0, 2), upper=1.2),
    }
    data = pd.DataFrame({"y": SERIES}, pd.period_range("2001Q1", periods=12, freq="Q"))
    return jm.studies.dsge(AUTOREGRESSION, data=data, priors=priors, observed=["y"], draws=4000)


def test_the_posterior_matches_quadrature(small):
    rho, sd = np.meshgrid(np.linspace(0, 1, 1001)[1:-1], np.linspace(0, 1.2, 1201)[1:])
    errors = SERIES[1:, None, None] - rho * SERIES[:-1, None, None]
    density = stats.norm.pdf(errors, scale=sd).prod(0) * stats.gamma.pdf(sd, 2, scale=0.5)
    density *= stats.norm.pdf(SERIES[0], scale=sd / np.sqrt(1 - rho**2)) * stats.beta.pdf(rho, 2, 3)
    table = small.tables["posterior"].set_index("parameter")
    for name, values in {"rho": rho, "sd": sd}.items():
        mean = np.average(values, weights=density)
        spread = np.sqrt(np.average((values - mean) ** 2, weights=density))
        assert table.at[name, "mean"] == pytest.approx(mean, abs=0.08 * spread)
        assert table.at[name, "sd"] == pytest.approx(spread, rel=0.06)
        assert table.at[name, "mode"] == pytest.approx(values.flat[density.argmax()], abs=1e-3)
    assert f"log posterior {np.log(density.max()):.2f}" in small.findings[0]


def test_each_draw_has_its_responses(small):
    second = small.draws["irf"].sel(variable="y", shock="e", horizon=2)
    assert_allclose(second, small.draws["sd"] * small.draws["rho"] ** 2)


def test_the_history_adds_up_to_the_data(small):
    parts = small.tables["historical_decomposition"].groupby("period")["value"].sum()
    assert_allclose(parts, SERIES, atol=1e-12)
    rho = small.tables["posterior"].at[0, "mean"]
    assert_allclose(small.tables["shocks"]["value"][1:], SERIES[1:] - rho * SERIES[:-1])


def test_an_estimate_is_saved_drawn_and_opened(small, tmp_path):
    small.save(tmp_path / "run")
    again = jm.load(tmp_path / "run")
    assert again.to_arviz().posterior["rho"].shape == (4, 1000)
    assert again.figures == ["posterior", "irf_e", "historical_decomposition", "shocks"]
    pd.testing.assert_frame_equal(again.tables["shocks"], small.tables["shocks"])


@pytest.mark.slow
def test_estimation_recovers_the_parameters_of_simulated_data():
    result = jm.studies.dsge(KEYNESIAN, simulate=400, draws=600)
    truth = jm.dsge.read_mod(KEYNESIAN).model.parameters
    table = result.tables["posterior"]
    assert (np.abs(table["mean"] - table["parameter"].map(truth)) < 3 * table["sd"]).all()
    assert result.tables["diagnostics"]["rhat"].max() < 1.05
    assert result.data.simulated


@pytest.mark.slow
def test_the_perfect_foresight_path_matches_dynare():
    result = jm.studies.dsge(EXAMPLES / "growth.mod", defines={"foresight": True})
    path = result.tables["path"]["value"].to_numpy().reshape(6, 200)
    assert_allclose(path.T[:20], stored("foresight")["path"], atol=1e-7)
    assert len(result.plot("path").axes) == 6


def test_more_observables_than_shocks():
    with pytest.raises(InputError, match=r"more observables \(4: gap, .*\) than shocks \(3: e_"):
        jm.studies.dsge(KEYNESIAN, simulate=20, observed=["gap", "inflation", "rate", "cost"])


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("stoch_simul(order=1, irf=10000000000);", "irf must be .* at most 10,000"),
        ("stoch_simul(order=1, ar=10001);", "ar must be .* at most 10,000"),
        ("simul(periods=10000000000);", "periods must be .* at most 10,000"),
        ("simul(periods=10000);", "GB of memory.*the file's irf, ar or periods"),
    ],
)
def test_a_file_s_sizes_have_limits(tmp_path, monkeypatch, command, message):
    monkeypatch.setattr(memory, "machine_bytes", lambda: 1e9)
    (tmp_path / "m.mod").write_text(f"var y; varexo e; model; y = y(-100)/2 + e; end; {command}")
    with pytest.raises(InputError, match=message):
        jm.studies.dsge(tmp_path / "m.mod")


def test_draws_of_responses_must_fit_the_memory(monkeypatch):
    monkeypatch.setattr(memory, "machine_bytes", lambda: 16e9)
    with pytest.raises(InputError, match=r"GB of memory.*Lower --draws, --horizon"):
        jm.studies.dsge(KEYNESIAN, data=TestObservations.TABLE, draws=10**6, horizon=10_000)


@pytest.fixture(scope="module")
def spec():
    return specify(DsgeOptions(KEYNESIAN, simulate=10))


class TestObservations:
    TABLE = pd.DataFrame(
        {"gap": [0.1, np.nan, 0.3, 0.4], "inflation": [1.0, 2, 3, 4], "rate": [5.0, 6, 7, 8]},
        pd.period_range("2001Q1", periods=4, freq="Q", name="period"),
    )

    @pytest.mark.parametrize(
        "form", ["dated", "undated", "semicolons", "xlsx", "mat", "folder", "files"]
    )
    def test_every_form_gives_the_same_numbers(self, spec, form, tmp_path):
        path = tmp_path / f"data.{form if form in ('mat', 'xlsx') else 'csv'}"
        if form == "mat":
            scipy.io.savemat(path, self.TABLE.to_dict("list"))
        elif form == "xlsx":
            self.TABLE.to_excel(path, index=False)
        elif form == "semicolons":
            self.TABLE.to_csv(path, index=False, sep=";", decimal=",", encoding="utf-16")
        elif form == "files":
            for name in self.TABLE:
                self.TABLE[name].to_csv(tmp_path / f"{name}.csv")
        else:
            self.TABLE.iloc[:, ::-1].to_csv(path, index=form != "undated")
        sample = observed_sample(spec, tmp_path if form[0] == "f" else path, None, None)
        assert_allclose(sample.table, self.TABLE)
        assert "1 missing value" in " ".join(sample.provenance.steps)

    def test_the_command_s_window_replaces_the_file_s(self, spec):
        spec = spec._replace(options=spec.options._replace(first_observation=2, observations=2))
        assert list(observed_sample(spec, self.TABLE, None, None).table["rate"]) == [6, 7]
        assert list(observed_sample(spec, self.TABLE, "2001", None).table["rate"]) == [5, 6, 7]

    def test_a_skipped_week_stays_a_gap(self, spec):
        fridays = pd.date_range("2020-01-03", periods=5, freq="W-FRI").delete(3)
        table = observed_sample(spec, self.TABLE.set_axis(fridays), "2020-01-10", None).table
        assert_allclose(table["rate"], [6, 7, np.nan, 8])

    def test_a_skipped_quarter_stays_a_gap(self, spec):
        table = observed_sample(spec, self.TABLE.iloc[[0, 2, 3]], None, None).table
        assert_allclose(table["rate"], [5, np.nan, 7, 8])

    @pytest.mark.parametrize(
        ("text", "message"),
        [
            ("period,gaps,inflation,rate\n2001Q1,1,2,3\n2001Q2,1,2,3", "no column 'gap'.*'gaps'"),
            ("gap,inflation,rate\n1,2,3\n1,x,3", "row 3: in column 'inflation', 'x'"),
            ("gap,inflation,rate\n1,2,3\n\n1,2,3", "row 3: the row is empty"),
            ("gap,inflation,rate\n1,2,\n1,2,", "no value of rate"),
            ("gap,inflation,rate\n1,2,3", "has 1 periods and needs 2"),
        ],
    )
    def test_bad_data(self, spec, tmp_path, text, message):
        (tmp_path / "data.csv").write_text(text)
        with pytest.raises(InputError, match=message):
            observed_sample(spec, tmp_path / "data.csv", None, None)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "responses"),
    [
        ("varexo e; model; y = 0.5*y(+1) + e; end; shocks; var e = 4; end;", [2, 0, 0]),
        ("model; y = 1 + 0.5*y(-1); end;", []),
    ],
    ids=["no state", "no shock"],
)
def test_degenerate_models_are_reported(tmp_path, text, responses):
    (tmp_path / "m.mod").write_text(f"var y; {text}")
    result = jm.studies.dsge(tmp_path / "m.mod", horizon=2)
    assert list(result.tables["irf"]["value"]) == pytest.approx(responses)
    assert result.tables["steady_state"].at[0, "value"] == pytest.approx(0 if responses else 2)
    assert (result.save(tmp_path / "run") / "report.html").exists()
