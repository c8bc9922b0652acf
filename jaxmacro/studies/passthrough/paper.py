"""The figures of Leiva-Leon, Martínez-Martín and Ortega (2020), beside a run's."""

from collections.abc import Iterator

from jaxmacro.data.countries import EURO_AREA_19, country_name
from jaxmacro.results import Result
from jaxmacro.studies.common.paper import Headline
from jaxmacro.studies.passthrough.findings import (
    Tables,
    correlations,
    growth_figure,
    growth_verdict,
    least_shock_correlation,
    odds,
    overall,
    subsample_changes,
)
from jaxmacro.studies.passthrough.movement import MEASURES, over_half

COUNTRIES = tuple(code for code in EURO_AREA_19 if code != "SK")
SPLIT, END = "2010Q1", "2019Q2"
_STARTS = "1995Q1", "1996Q1"  # the paper's, and that of Eurostat's HICP
_SHARES = {
    "exchange_rate": 25,
    "domestic_supply": 31,
    "domestic_demand": 14,
    "monetary_policy": 16,
    "global_demand": 15,
}
_GROWTH = {"headline": "grew", "core": "negligible", "food": "grew", "energy": "grew"}
_SIZES = dict.fromkeys(["DE", "FR", "IT"], "-0.1 to -0.2") | {"ES": "-0.2 to -0.4"}


def has_papers_sample(result: Result) -> bool:
    settings = result.settings
    return (
        not result.data.simulated
        and _STARTS[0] <= settings["start"] <= _STARTS[1]
        and (settings["split"], settings["end"]) == (SPLIT, END)
        and set(settings["countries"]) == set(COUNTRIES)
    )


def _on_inflation(tables: Tables) -> Iterator[Headline]:
    for name, rows in overall(tables).items():
        change = rows.set_index("quantity")
        others = subsample_changes(tables, name).iterrows()
        remark = "; ".join(f"{odds(x['probability_grew'])} with {choice}" for choice, x in others)
        figure = f"Effect on {name} inflation, before 2010 and since"
        yield Headline(figure, _GROWTH[name], growth_figure(change.loc["sensitivity"]), remark)
        if name != "headline":
            continue
        own = tables["change"].query("component == 'headline' and quantity == 'sensitivity'")
        for _, row in own[own["country"].isin(list(_SIZES))].iterrows():
            figure = f"The same in {country_name(row['country'])}"
            yield Headline(figure, _SIZES[row["country"]], growth_figure(row))
        yield Headline("Its comovement", "grew", growth_verdict(change.loc["country_part"]))
        yield Headline("Its common part", "steady", growth_verdict(change.loc["common_part"]))
    if (value := correlations(tables).get("headline")) is not None:
        figure = "The headline factor and the euro area's inflation"
        yield Headline(figure, "strikingly similar", f"correlation {value:.2f}")


def _on_exchange_rate(tables: Tables, scheme: str) -> Iterator[Headline]:
    shares = tables["variance_shares"].drop_duplicates("shock").set_index("shock")
    for shock, printed in _SHARES.items():
        row, figure = shares.loc[shock], f"Variance from {shock.replace('_', ' ')} shocks"
        inside = row["lower"] <= printed / 100 <= row["upper"]
        yield Headline(
            figure,
            f"{printed}%",
            f"{row['mean']:.0%} [{row['lower']:.0%}, {row['upper']:.0%}]",
            f"{'Within' if inside else 'Outside'} this run's 68% band",
        )
    counts, quarters = over_half(tables["movement_shares"], scheme)
    for measure, words in MEASURES.items():
        figure = f"Recent quarters in which the shock made over half of {words}"
        ours = f"{counts[measure]} of {quarters}"
        yield Headline(figure, "over 8 of 24", ours, "The paper does not name its measure")
    if "shock_correlation" in tables:
        least = least_shock_correlation(tables)
        yield Headline("Least correlation of the models' shocks", "over 0.9", f"{least:.2f}")


def headlines(result: Result) -> list[Headline]:
    tables = result.tables
    return [*_on_inflation(tables), *_on_exchange_rate(tables, result.settings["scheme"])]
