"""Mistakes are refused before anything is compiled, with their cause and a remedy."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import jaxmacro as jm
from jaxmacro.data.dataset import open_dataset
from jaxmacro.studies.common.spec import Spec
from jaxmacro.studies.gvar.weight_file import read_matrix
from jaxmacro.studies.gvar.weights import checked_matrix

NAMES = ["DE", "FR", "US"]
WEIGHTS = pd.DataFrame([[0, 0.6, 0.4], [0.7, 0, 0.3], [0.5, 0.5, 0]], NAMES, NAMES)
QUARTERS = pd.period_range("2000Q1", periods=60, freq="Q")
WALKS = np.random.default_rng(0).standard_normal((2, 60, 3)).cumsum(axis=1)
DATA = {
    name: pd.DataFrame(walk, QUARTERS, NAMES)
    for name, walk in zip(("gdp", "rate"), WALKS, strict=True)
}
SPEC = {"variables": {"gdp": {}, "rate": {}}, "weights": {"trade": {"matrix": WEIGHTS}}}
SIGNS = {"method": "signs", "origin": "US"}


def refuses(message, data=DATA, **changes):
    with pytest.raises(jm.InputError, match=message):
        jm.studies.gvar(SPEC | changes, data=data)


def changed(row, values):
    matrix = WEIGHTS.copy()
    matrix.loc[row] = values
    return matrix


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        (changed("FR", [1.2, 0, -0.2]), "weight of FR on US is negative"),
        (WEIGHTS.T, "looks transposed.* Transpose it"),
        (changed("US", [0.5, 0.3, 0]), r"row of US sums to 0\.8.*flows = true"),
        (100 * WEIGHTS, "sums to 100"),
        (WEIGHTS.rename(index={"US": "JP"}, columns={"US": "JP"}), "no row for US, and has JP"),
        (WEIGHTS.assign(JP=0.0), "has JP, which the model lacks.*subset = true"),
        (changed("DE", [0.1, 0.5, 0.4]), "DE on DE is not zero"),
        (changed("DE", [0, np.nan, 0.4]), "DE on FR is missing"),
        (WEIGHTS.set_axis(["DE", "Germany", "US"]), "two rows for DE"),
        (WEIGHTS.reset_index(), "numbers only"),
        ("absent.csv", "absent.csv does not exist"),
    ],
)
def test_bad_weights(matrix, message):
    refuses(message, weights={"trade": {"matrix": matrix}})


def test_bad_weights_in_one_year_name_the_year():
    years = {str(year): WEIGHTS.T if year == 2003 else WEIGHTS for year in range(2000, 2015)}
    table = pd.concat(years, names=["period", "country"]).reset_index()
    refuses("2003 looks transposed", DATA | {"w": table}, weights={"trade": {"series": "w"}})


@given(st.permutations(NAMES), st.permutations(NAMES), st.floats(1e-3, 1e9))
def test_weights_follow_their_labels_not_their_order_or_unit(rows, columns, unit):
    shares = checked_matrix(unit * WEIGHTS.loc[rows, columns], NAMES, Spec({"flows": True}), "w")
    np.testing.assert_allclose(shares, WEIGHTS)


@pytest.mark.parametrize(
    "text",
    [
        "\ufeffcountry;Germany;France;USA\nGermany;;0,6;0,4\nFrance;0,7;-;0,3\nUSA;0,5;0,5;0\n",
        "Trade "
        "shares\n\n\tDE\tFR\tUS\tTotal\nDE\t0\t.6\t.4\t1\n"
        "FR\t.7\t0\t.3\t1\nUS\t.5\t.5\t0\t1\nSource: "
        "ours",
        '"DE","FR","US"\n"DE",0,0.6,0.4\n"FR",0.7,0,0.3\n"US",0.5,0.5,0\n',
    ],
)
def test_weight_files_as_spreadsheets_and_r_save_them(tmp_path, text):
    (tmp_path / "w.csv").write_text(text, encoding="utf-8")
    matrix = read_matrix(tmp_path / "w.csv", "w", open_dataset({}))
    np.testing.assert_allclose(checked_matrix(matrix, NAMES, Spec({}), "w"), WEIGHTS)


def test_a_variable_that_no_partner_has():
    only_germany = DATA | {"rate": DATA["rate"][["DE"]]}
    refuses(
        "DE takes the foreign average of rate, but no partner",
        only_germany,
        country={"DE": {"foreign": ["rate"]}},
    )
    isolated = {"trade": {"matrix": changed("US", [0, 1, 0])}}
    refuses("US takes the foreign average of rate", only_germany, weights=isolated)


def test_collinear_and_constant_series():
    refuses(
        "DE: gdp, rate.* move exactly together",
        DATA | {"rate": DATA["rate"].assign(DE=2 * DATA["gdp"]["DE"])},
    )
    refuses("DE: rate is constant", DATA | {"rate": DATA["rate"].assign(DE=1.0)})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"end": "2002Q2"}, "DE has 8 regressors .* needs 11 periods .* there are 9"),
        ({"model": {"lags": 20}}, "regressors .* Use a longer sample"),
        ({"model": {"lags": 25}}, "model.lags is 25, above its limit of 24"),
        ({"model": {"max_lags": 10**9}}, "model.max_lags .* limit of 24"),
        ({"horizon": 401}, "horizon .* limit of 400"),
        ({"forecast": 10**9}, "forecast .* limit of 400"),
        (
            {"shocks": SIGNS | {"restrictions": {"a": {"gdp": "+"}}, "rotations": 10**10}},
            "shocks.rotations .* limit of 10,000,000",
        ),
        ({"model": {"rank": 3}}, "DE has 2 variables"),
        ({"model": {"lag": 2}}, "Did you mean 'lags'"),
        ({"model": {"lags": "hq"}}, "model.lags cannot be 'hq'"),
        ({"model": {"prior": {"overall": 1}}}, "has no effect"),
        ({"countries": ["DE", "IT"]}, "countries names 'IT'"),
        ({"country": {"IT": {}}}, "country names 'IT'"),
        ({"regions": {"EU": ["DE", "FR"]}}, "sizes is missing"),
        ({"common": {"EA": {"members": ["DE"], "variables": ["rate"]}}}, "no column EA"),
        ({"shocks": {"equations": ["US.rates"]}}, "Did you mean 'US.rate'"),
        ({"shocks": SIGNS | {"restrictions": {"a": {"gdp": 0}}}}, "takes only signs"),
        (
            {"shocks": SIGNS | {"restrictions": {"a": {"gpd": "+"}}}},
            r"^shocks\.restrictions\.a\.gpd: no such",
        ),
        ({"transmission": {"senders": ["US"], "receivers": ["US"]}}, "receivers"),
        ({"horizon": 0}, "at least 1"),
    ],
)
def test_bad_specifications(changes, message):
    refuses(message, **changes)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--variant", "wuxia"], "Did you mean 'wu-xia'"),
        (["--lags", "two"], "--lags cannot be 'two'"),
        (["--lags", "1000"], "--lags is 1,000, above its limit of 24"),
        (["--draws", "10000000000"], "above its limit of 1,000,000"),
        (["--rotations", "10000000000"], "above its limit of 10,000,000"),
        (["--draws", "1000000", "--horizon", "400"], "GB of memory"),
        (["--spec", "model.toml", "--robustness"], "--robustness belongs to the paper's model"),
        (["--draws", "0"], "--draws is 0"),
        (["--spec", "model.toml", "--lags", "2"], "--lags belongs to the paper's model"),
        (["--spec", "model.toml"], "model.toml cannot be read"),
        (["--end", "1998Q4"], "Use a longer sample"),
    ],
)
def test_the_command_exits_with_one_message(command, tmp_path, arguments, message):
    status, _, error = command("spillovers", "--out", tmp_path / "run", *arguments)
    assert status == 2
    assert message in error
    assert not (tmp_path / "run").exists()
