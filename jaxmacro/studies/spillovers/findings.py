"""The findings on the policy shock, in plain sentences."""

import pandas as pd

from jaxmacro.data.countries import country_name
from jaxmacro.errors import listing
from jaxmacro.report.charts import rows_of
from jaxmacro.studies.gvar.findings import Tables
from jaxmacro.studies.spillovers.paper import BALTICS, EAST, EURO

A_YEAR = 4


def response(tables: Tables, place: str, variable: str, horizon: int, table: str = "") -> pd.Series:
    """One row on the policy shock; by default a region's, from the replications."""
    rows = tables[table or "region_irf"].rename(columns={"region": "country"})
    return rows_of(rows, country=place, variable=variable, horizon=horizon, shock="policy").iloc[0]


def indirect_shares(tables: Tables) -> tuple[float, float]:
    """Of the last effect on output: the means of the Baltic states' medians, and of the others'."""
    ratios = tables["indirect"].query("variable == 'gdp' and effect == 'ratio'")
    is_baltic = ratios["country"].isin(BALTICS)
    return ratios["median"][is_baltic].mean(), ratios["median"][~is_baltic].mean()


def with_band(row: pd.Series) -> str:
    return f"{row['median']:+.2f}% [{row['lower']:+.2f}, {row['upper']:+.2f}]"


def _moved(row: pd.Series) -> str:
    band = f"68% band {row['lower']:+.2f} to {row['upper']:+.2f}"
    doubt = ", so the direction is open" if row["lower"] < 0 < row["upper"] else ""
    return f"{row['median']:+z.2f}% ({band}{doubt})"


def _on_size(tables: Tables, soon: int, scaling: str) -> str:
    rate = response(tables, "EA", "short_rate", 0, "irf_unscaled")
    rise, least, most = (f"{100 * rate[name]:.0f}" for name in ("median", "lower", "upper"))
    output = _moved(response(tables, EURO, "gdp", soon, "irf_unscaled"))
    consequence = {
        "each": "Each replication is divided by its own rise, which widens and skews the bands.",
        "median": "All replications are divided by the median rise, so the bands leave out the "
        "uncertainty about it.",
    }
    return (
        f"A policy shock of one standard deviation raises the shadow rate by {rise} basis points "
        f"(68% band {least} to {most}), and after {soon} quarters has moved the euro area's output "
        f"by {output}. {consequence[scaling]}"
    )


def _on_third_countries(tables: Tables) -> str:
    (baltic, others), rows = indirect_shares(tables), rows_of(tables["indirect"], variable="gdp")
    ratios, totals = (rows_of(rows, effect=effect) for effect in ("ratio", "total"))
    is_baltic, is_open = ratios["country"].isin(BALTICS), totals["lower"] * totals["upper"] < 0
    (low, high), rest = (ratios.loc[x, ["lower", "upper"]].mean() for x in (is_baltic, ~is_baltic))
    sentence = (
        f"Third countries then carry {baltic:z.0%} ({low:z.0%} to {high:z.0%}) of the effect on "
        f"output in the Baltic states, and {others:z.0%} ({rest['lower']:z.0%} to "
        f"{rest['upper']:z.0%}) in the rest of the region: means of the countries' medians and "
        "68% bands."
    )
    if low <= others <= high:
        sentence += " The difference is not established."
    if is_open.any():
        sentence += f" In {is_open.sum()} of {len(totals)} countries that effect has no clear sign."
    return sentence


def _on_effects(tables: Tables, horizon: int) -> list[str]:
    soon = min(horizon, A_YEAR)
    (output, prices), (east_output, east_prices) = (
        [_moved(response(tables, region, variable, soon)) for variable in ("gdp", "prices")]
        for region in (EURO, EAST)
    )
    later = (_moved(response(tables, EURO, variable, horizon)) for variable in ("gdp", "prices"))
    return [
        f"{soon} quarters after a rise of 25 basis points in the euro area's shadow rate, its "
        f"output has moved by {output} and its prices by {prices}.",
        f"In central, eastern and southeastern Europe output has moved by {east_output} and prices "
        f"by {east_prices}.",
        f"After {horizon} quarters, the euro area's output has moved by {next(later)} and its "
        f"prices by {next(later)}.",
        _on_third_countries(tables),
    ]


def on_spillovers(tables: Tables, horizon: int, scaling: str) -> list[str]:
    soon, on_output = min(horizon, A_YEAR), tables["links"].query("variable == 'gdp'")
    links = on_output.groupby(["reporter", "partner"])["contribution"].sum()
    leading = [f"{country_name(a)} on {country_name(b)}" for a, b in links.abs().nlargest(3).index]
    return [
        *_on_effects(tables, horizon),
        f"The weights that matter most for that effect are those of {listing(leading)}.",
        _on_size(tables, soon, scaling),
    ]


def doubts(tables: Tables, horizon: int) -> list[str]:
    soon, found = min(horizon, A_YEAR), []
    if (euro := response(tables, "EA", "exchange_rate", soon, "irf"))["lower"] > 0:
        found.append(
            f"{soon} quarters after the tightening the euro has depreciated by {_moved(euro)}. The "
            "signs leave it free, so the shock may hold more than monetary policy."
        )
    point = response(tables, EURO, "gdp", soon, "irf_point")
    return [
        *found,
        "As in the paper, each replication keeps one central rotation, so the bands leave out most "
        "of what the signs leave open. At the point estimate alone, 68% of the rotations move the "
        f"euro area's output by {point['lower']:+z.2f} to {point['upper']:+z.2f}% after {soon} "
        "quarters.",
    ]
