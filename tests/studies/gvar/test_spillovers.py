"""The paper's model: its inputs, its weights (Table 4) and whole runs."""

import numpy as np
import pandas as pd
import pytest

import jaxmacro as jm
from jaxmacro.data.dataset import open_dataset
from jaxmacro.data.simulated.gvar import gvar_tables
from jaxmacro.studies.spillovers import paper
from jaxmacro.studies.spillovers.options import SpilloversOptions
from jaxmacro.studies.spillovers.run import read_problem

TABLES = gvar_tables()


def prepared(variant="baseline", **tables):
    dataset = open_dataset({name: t for name, t in (TABLES | tables).items() if t is not None})
    problem, stand_ins = read_problem(dataset, SpilloversOptions(variant=variant))
    labels = problem.world.series.columns
    links = {
        (k.unit, k.variable): pd.Series(k.row, labels).loc[lambda w: w > 0] for k in problem.links
    }
    return problem, links, stand_ins.set_index(["paper", "used"])["countries"]


def mean_weights(table, country):
    return table[table["country"] == country].drop(columns=["period", "country"]).mean()


def test_weights_follow_table_4():
    problem, links, _ = prepared()
    trade, members = mean_weights(TABLES["trade_weights"], "PL"), list(paper.MEMBERS)
    assert all(weights.sum() == pytest.approx(1) for weights in links.values())
    assert links["PL", "gdp"]["DE", "gdp"] == pytest.approx(trade["DE"])
    assert links["PL", "short_rate"]["EA", "short_rate"] == pytest.approx(trade[members].sum())
    assert links["AT", "exchange_rate"].to_dict() == {("EA", "exchange_rate"): 1}
    assert {("EA", "short_rate"), ("US", "short_rate")} < set(links["AT", "short_rate"].index)
    sizes = TABLES["gdp_ppp"][members].mean()
    np.testing.assert_allclose(links["EA", "gdp"], sizes / sizes.sum())
    assert len(links["WORLD", "gdp"]) == 35
    assert [part.kind for part in problem.world.parts[-2:]] == ["common", "dominant"]


def test_in_the_dominant_variant_only_members_see_the_euro_and_oil_is_american():
    problem, links, _ = prepared("dominant")
    assert problem.world.parts[-1].kind == "dominant"
    assert links["AT", "short_rate"].to_dict() == {("EA", "short_rate"): 1}
    assert ("EA", "short_rate") not in links["PL", "short_rate"]
    assert links["PL", "oil"].to_dict() == {("US", "oil"): 1}
    assert {unit for unit, _ in links["EA", "short_rate"].index} == {"US", "GB", "JP"}


def test_only_the_orthonormal_expansion_keeps_the_shocks_orthogonal():
    def products(expansion):
        options = SpilloversOptions(expansion=expansion)
        origin = read_problem(open_dataset(TABLES), options)[0].shocks.source
        return origin.expansion.T @ origin.expansion

    sizes = TABLES["gdp_ppp"][list(paper.MEMBERS)].mean()
    concentration = ((sizes / sizes.sum()) ** 2).sum()
    np.testing.assert_allclose(np.diag(products("inverse")), [1, 1, *[1 / concentration] * 3])
    np.testing.assert_allclose(products("orthonormal"), np.eye(5), atol=1e-12)


def test_the_papers_own_series_are_taken_when_they_are_there():
    names = [*TABLES["gdp_world"], "IN", "ID"]
    widened = {
        n: TABLES[n].assign(IN=TABLES[n]["BR"], ID=TABLES[n]["MX"])
        for n in ("gdp_world", "cpi_world", "gdp_ppp", "short_rate_world")
    }
    years = [str(year) for year in range(1995, 2020)]
    flows = np.random.default_rng(0).uniform(size=(2, 37, 37)) * (1 - np.eye(37))
    trade, banking = (
        pd.concat(
            dict.fromkeys(years, pd.DataFrame(f / f.sum(axis=1, keepdims=True), names, names)),
            names=["period", "country"],
        ).reset_index()
        for f in flows
    )
    dollars = widened["gdp_world"].assign(EA=TABLES["reer"]["EA"])
    problem, links, stand_ins = prepared(
        **widened, trade_weights=trade, financial_weights=banking, usd_rate=dollars, reer=None
    )
    assert stand_ins.empty
    assert len(problem.world.countries) == 37
    assert links["PL", "gdp"]["US", "gdp"] == pytest.approx(mean_weights(trade, "PL")["US"])
    assert links["PL", "short_rate"]["US", "short_rate"] == pytest.approx(
        mean_weights(banking, "PL")["US"]
    )
    series = problem.world.series
    np.testing.assert_allclose(
        series["PL", "exchange_rate"], 100 * np.log(dollars["PL"]) - series["PL", "prices"]
    )
    np.testing.assert_allclose(series["BG", "short_rate"], TABLES["shadow_rate"]["BG"])


def test_an_effective_rate_serves_where_a_dollar_rate_falls_short():
    dollars = TABLES["gdp_world"].assign(EA=TABLES["reer"]["EA"]).drop(columns=["KR", "MX"])
    dollars.loc[:"2004Q4", "RU"] = np.nan
    tables = TABLES | {"usd_rate": dollars, "reer": TABLES["reer"].drop(columns="MX")}
    problem, stand_ins = read_problem(open_dataset(tables), SpilloversOptions(start="2001Q1"))
    rates = problem.world.series.xs("exchange_rate", axis=1, level=1)
    np.testing.assert_allclose(rates["RU"], -100 * np.log(TABLES["reer"]["RU"]["2001Q1":]))
    assert stand_ins[stand_ins["paper"].str.contains("usd_rate")]["countries"].tolist() == [
        "RU KR",
        "MX",
    ]
    assert (
        str(read_problem(open_dataset(tables), SpilloversOptions())[0].world.series.index[0])
        == "2005Q1"
    )


def test_a_weight_on_the_euro_area_is_shared_by_size_times_the_mirror_weight():
    trade, euro = TABLES["trade_weights"].copy(), [*paper.MEMBERS, *paper.EURO_ADOPTION]
    is_poland = trade["country"] == "PL"
    trade["EA"] = total = trade[euro].sum(axis=1).where(is_poland)
    trade.loc[is_poland, euro] = np.nan
    mirror = trade.pivot(index="period", columns="country", values="PL")[euro]
    flows = mirror * TABLES["gdp_ppp"][euro].mean()
    expected = (flows["DE"] / flows.sum(axis=1) * total.dropna().to_numpy()).mean()
    assert prepared(trade_weights=trade)[1]["PL", "gdp"]["DE", "gdp"] == pytest.approx(expected)


def test_by_default_the_sample_ends_before_the_pandemic():
    later = {
        name: table.set_axis(table.index + 8) if name not in ("gdp_ppp", "trade_weights") else table
        for name, table in TABLES.items()
    }

    def world(**options):
        return read_problem(open_dataset(later), SpilloversOptions(**options))[0].world

    assert str(world().series.index[-1]) == "2019Q4"
    assert world(end="2021Q4").period_weights[-9:].tolist() == [1] + [0] * 8
    assert world(pandemic="drop").period_weights[-9:].tolist() == [1] + [0] * 6 + [1] * 2
    later["gdp_world"].loc["2020Q3", "DE"] = np.nan
    assert str(world().series.index[-1]) == "2019Q4"
    with pytest.raises(jm.InputError, match="--pandemic drop"):
        world(start="2020Q2")


def with_india_and_indonesia(reference):
    """The real data, with the BIS's weights, in which outsiders see only the whole euro area."""
    tables = {file.stem: file for file in (reference / "data/euro").glob("*.csv")}
    for file in (reference / "data/more").glob("*_in_id.csv"):
        name = file.stem.removesuffix("_in_id")
        own, more = (jm.data.read(source, countries=True) for source in (tables[name], file))
        tables[name] = own.join(more[more.columns.difference(own.columns)])
    return tables | {"trade_weights": reference / "data/more/trade_weights_bis.csv"}


def test_india_and_indonesia_join_only_where_they_cover_the_sample(reference):
    tables, options = with_india_and_indonesia(reference), SpilloversOptions(start=2001, end=2016)
    assert len(read_problem(open_dataset(tables), options)[0].world.countries) == 37
    tables["gdp_world"].loc[:"2003Q4", "ID"] = np.nan
    problem, stand_ins = read_problem(open_dataset(tables), options)
    assert len(problem.world.countries) == 36
    assert stand_ins.set_index("used")["countries"]["Nothing: left out, for want of GDP"] == "ID"


def test_a_new_members_rate_moves_with_the_euros_from_its_entry():
    series = prepared()[0].world.series
    gap = (series["SI", "short_rate"] - series["EA", "short_rate"]).diff()
    np.testing.assert_allclose(gap["2007Q1":], 0, atol=1e-12)
    np.testing.assert_allclose(
        series["SI", "short_rate"][:"2006Q4"], TABLES["short_rate_world"]["SI"][:"2006Q4"]
    )


def test_stand_ins_are_listed():
    rates, wu_xia = TABLES["short_rate_world"], TABLES["shadow_rate_wu_xia"]
    problem, _, stand_ins = prepared(
        "wu-xia",
        short_rate_world=rates.drop(columns=["RO", "HU"]),
        policy_rate=rates[["HU"]],
        shadow_rate_wu_xia=wu_xia["2000Q1":],
    )
    assert stand_ins["Three-month rate", "Policy rate"] == "HU"
    assert set(stand_ins["Three-month rate"]) == {"HU", "RO"}
    assert (
        "EA"
        in stand_ins["Wu and Xia's shadow rate", "Krippner's, in 20 quarters from 1995Q1 to 1999Q4"]
    )
    assert ("RO", "short_rate") not in problem.world.positions
    np.testing.assert_allclose(
        problem.world.series["EA", "short_rate"]["2000Q1":], wu_xia["EA"]["2000Q1":]
    )


def assert_meets_table_9(result):
    euro = result.draws["irf"].sel(country="EA", chain=0)
    growth = euro - euro.shift(horizon=1, fill_value=0)
    for shock, signs in paper.RESTRICTIONS.items():
        for variable, rule in signs.items():
            ((span, sign),) = rule.items()
            paths = euro if variable == "short_rate" else growth
            values = paths.sel(
                shock=shock, variable=variable, horizon=[int(h) for h in span.split("-")]
            )
            assert (values * int(f"{sign}1") >= 0).all()
    np.testing.assert_allclose(euro.sel(shock="policy", variable="short_rate", horizon=0), 0.25)


def test_the_command_runs_offline_on_simulated_data(command, tmp_path):
    status, out, _ = command("spillovers", "--draws", 20, "--out", tmp_path / "run")
    assert status == 0
    assert "SIMULATED" in out
    result = jm.load(tmp_path / "run")
    assert_meets_table_9(result)
    assert {"regions", "gdp_members", "prices_cesee", "indirect", "links"} < set(result.figures)
    page = (tmp_path / "run/report.html").read_text(encoding="utf-8")
    assert all(f"Table {number}" in page for number in (5, 6, 7))
    assert all(f"Figure {number}" in page for number in (3, 8))


@pytest.mark.slow
def test_the_papers_sample_gives_a_stable_model_in_each_variant(reference):
    result = jm.studies.spillovers(
        reference / "data/euro", start="2001Q1", end="2016Q4", robustness=True, draws=50
    )
    assert len(result.settings["countries"]) == 35
    assert result.tables["roots"].query("not common_trend")["modulus"].max() < 1
    assert_meets_table_9(result)
    output = result.tables["robustness"].query("variable == 'gdp' and horizon == 2")
    assert (output[output["region"].isin(list(paper.REGIONS)[:2])]["median"] < 0).sum() == 6
    assert "GR" in result.tables["stand_ins"]["countries"].tolist()
    assert result.plot("robustness").legends
    assert result.tables["paper"]["this_run"][0].split("%")[0] in result.findings[0]
    checks = result.tables["robustness_checks"].set_index(["topic", "choice"])
    assert len(checks.loc["Euro area output after 4 quarters"]) == 6
    assert checks.loc["Euro area prices after 4 quarters", "Wu and Xia's shadow rates"]["holds"]
    assert "the euro has depreciated" in result.warnings[0]
    assert "does not hold with" in result.findings[0]
