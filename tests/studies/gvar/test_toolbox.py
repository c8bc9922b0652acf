"""The GVAR Toolbox 2.0's brief demo (Smith and Galesi), against its published results."""

import numpy as np
import pandas as pd
import pytest

import jaxmacro as jm

OWN = ["y", "Dp", "eq", "ep", "r", "lr"]
COMMODITIES = {"poil": 3, "pmat": 2, "pmetal": 2}  # with the lags of each equation in levels
ASIA = ["KR", "ID", "TH", "PH", "MY", "SG"]
SHOCKS = {
    "poil.poil": ("DOMINANT UNIT MODEL 1se pos shock to OIL PRICE", 1),
    "world.Dp": ("Global 1se neg shock to INFLATION", -1),
    "asia.y": ("REST OF ASIA 1se pos shock to REAL GDP", 1),
    "US.r": ("USA 1se pos shock to NOMINAL S RATE", 1),
}


@pytest.fixture(scope="module")
def published(reference):
    return lambda name: pd.read_csv(reference / "data/gvar_toolbox" / f"{name}.csv")


@pytest.fixture(scope="module")
def tables(reference, published):
    panel, orders = published("panel"), published("specification").set_index("country")
    wide = panel.pivot(index="period", columns=["variable", "country"], values="value")
    countries = {c: {"lags": p, "foreign_lags": q, "rank": r} for c, p, q, r in orders.itertuples()}
    countries["US"]["foreign"] = ["y", "Dp", "ep", *COMMODITIES]
    tested = published("brief_weak_exogeneity").set_index("country")[["p_star", "q_star"]]
    spec = {
        "countries": list(countries),
        "horizon": 40,
        "sizes": published("ppp_country_weights").set_index("country")["y"].to_dict(),
        "variables": {variable: {} for variable in [*OWN, *COMMODITIES]},
        "weights": {"trade": {"matrix": reference / "data/gvar_toolbox" / "weights.csv"}},
        "model": {"foreign": ["y", "Dp", "eq", "r", "lr", *COMMODITIES]},
        "country": countries,
        # The Toolbox gives each equation of its dominant unit its own lags, so each is a unit.
        "dominant": {
            name: {
                "variables": [name],
                "feedback": ["y", "Dp", *(other for other in COMMODITIES if other != name)],
                **{"lags": lags, "foreign_lags": lags, "rank": 0, "deterministic": "constant"},
            }
            for name, lags in COMMODITIES.items()
        },
        "regions": {"world": list(countries), "asia": ASIA},
        "shocks": {"equations": list(SHOCKS)},
        "exogeneity": {"controls": ["ep"], "country": tested.T.to_dict("list")},
    }
    return jm.studies.gvar(spec, data={v: wide[v] for v in spec["variables"]}, draws=2).tables


def assert_matches(ours, theirs):
    """Every published number has its counterpart, to 1e-6."""
    assert len(theirs)
    np.testing.assert_allclose(ours.loc[theirs.index], theirs, rtol=0, atol=1e-6)


def in_world(table):
    return table.assign(country=table["country"].mask(table["country"].isin(COMMODITIES), "WORLD"))


def by_horizon(table, label):
    paths = table.set_index([label, "country", "variable"]).rename(columns=lambda h: int(h[1:]))
    return paths.stack()


@pytest.mark.parametrize("statistic", ["trace", "max_eigenvalue"])
def test_cointegration_statistics(tables, published, statistic):
    theirs = published("cointegration_tests").query("statistic == @statistic")
    ours = tables["rank_tests"].set_index(["country", "rank"])[statistic]
    assert_matches(ours, theirs.set_index(["country", "r"])["value"])


def test_simulated_critical_values_are_within_one_percent(tables, published):
    theirs = published("cointegration_tests").query("statistic == 'trace_critical_5pct'")
    theirs = theirs.set_index(["country", "r"])["value"]
    ours = tables["rank_tests"].set_index(["country", "rank"])["trace_critical"]
    np.testing.assert_allclose(ours.loc[theirs.index], theirs, rtol=0.01)


def test_coefficients(tables, published):
    def regressor(row):
        if row.term == "deterministic":
            return {"constant": "Intercept", "trend": "Trend"}[row.variable]
        name = row.variable.replace("*", "s" if row.country != "WORLD" else "tilde")
        name = row.variable[:-1] if row.variable[:-1] in COMMODITIES else name
        return f"{'d' * (row.term == 'change')}{name}_{row.lag}"

    ours = in_world(tables["coefficients"])
    ours = ours.assign(equation="d" + ours["equation"], regressor=ours.apply(regressor, axis=1))
    dominant = published("dominant_unit_coefficients").query("model == 'augmented'")
    theirs = pd.concat([published("brief_vecmx_coefficients"), dominant.assign(country="WORLD")])
    keys = ["country", "equation", "regressor"]
    assert_matches(ours.set_index(keys)["value"], theirs.set_index(keys)["value"])


def test_alpha_and_beta(tables, published):
    names = {f"{v}*": f"{v}s" for v in OWN} | {f"{v}*": v for v in COMMODITIES} | {"trend": "Trend"}
    ours, keys = tables["relations"].replace(names), ["country", "matrix", "variable", "relation"]
    theirs = published("brief_alpha_beta")
    assert_matches(ours.set_index(keys)["value"], theirs.set_index(keys)["value"])


def test_weak_exogeneity(tables, published):
    names = {f"{v}s": v for v in OWN} | {v: v for v in COMMODITIES}
    theirs = published("brief_weak_exogeneity").set_index("country")
    ours = tables["weak_exogeneity"].set_index(["country", "variable"])
    assert_matches(ours["statistic"], theirs[list(names)].rename(columns=names).stack().dropna())
    assert_matches(ours["critical"].groupby("country").first(), theirs["Fcrit_0.05"])


def test_eigenvalues(tables, published):
    theirs, ours = published("brief_eigenvalue_moduli")["modulus"], tables["roots"]
    assert ours["common_trend"].sum() == 70
    # The companion matrix has further roots, all of zero.
    assert_matches(ours["modulus"].reindex(theirs.index, fill_value=0), theirs)


def test_generalised_responses(tables, published):
    ours = in_world(tables["irf_point"])
    labels, signs = ({shock: own[n] for shock, own in SHOCKS.items()} for n in range(2))
    ours = ours.assign(
        value=ours["value"] * ours["shock"].map(signs), shock=ours["shock"].map(labels)
    )
    ours = ours.set_index(["shock", "country", "variable", "horizon"])["value"]
    assert_matches(ours, by_horizon(published("brief_girf"), "shock"))


@pytest.mark.parametrize("target", SHOCKS)
@pytest.mark.parametrize(
    ("shock", "equation"), [("US.r", ("US", "r")), ("poil.poil", ("WORLD", "poil"))]
)
def test_generalised_variance_decomposition(tables, published, target, shock, equation):
    ours = tables["fevd"].set_index(["shock", "country", "variable", "horizon"]).sort_index()
    theirs = by_horizon(published("brief_gfevd"), "decomposed").sort_index()
    assert_matches(ours["share"][shock, *target.split(".")], theirs[SHOCKS[target][0], *equation])


def test_unit_roots(tables, published):
    def series(row):
        name = row.variable + "s" * (row.kind == "foreign")
        forms = {"level_trend": f"{name} (with trend)", "level": f"{name} (no trend)"}
        return forms.get(row.form, f"D{name}")

    ours, keys = in_world(tables["unit_roots"]), ["country", "series", "test"]
    both = ours.assign(series=ours.apply(series, axis=1)).merge(
        published("unit_root_tests"), on=keys
    )
    agree = ((both["statistic"] - both["value"]).abs() < 1e-6)[both["lags"] < 4]
    # The Toolbox's ADF with four lags is not statsmodels', and its choice of order follows that.
    assert (agree.sum(), len(agree)) == (1016, 1070)  # as docs/gvar.md reports


def test_trace_test_and_aic_give_the_published_specification_bar_one_country(tables, published):
    theirs = published("specification").set_index("country")
    ranks = tables["rank_tests"].groupby("country")["reject"].agg(lambda r: r.cummin().sum())
    criteria = tables["lag_selection"].query("lags <= 2 and foreign_lags == 1")
    lags = criteria.set_index("lags").groupby("country")["aic"].idxmin()
    assert (ranks[theirs.index] != theirs["rank"]).sum() <= 1
    assert (lags[theirs.index] != theirs["p"]).sum() <= 1
