"""The findings as claims, and the same claims under the checks that the study runs itself."""

from collections import defaultdict

import pandas as pd

from jaxmacro.results import Result
from jaxmacro.studies.common.robustness import Claim, marked
from jaxmacro.studies.passthrough import findings
from jaxmacro.studies.passthrough.comovement import ALL_DATA
from jaxmacro.studies.passthrough.movement import MEASURES, over_half
from jaxmacro.studies.passthrough.schemes import EXCHANGE_RATE

_CLOSE = 0.8  # a factor's correlation with the union's inflation


def _on_component(name: str, change: pd.DataFrame, finding: int) -> list[Claim]:
    def on_growth(topic: str, row: pd.Series, subject: str) -> Claim:
        verdict = f"{subject} {findings.growth_verdict(row)}"
        return Claim(f"{name.capitalize()}: {topic}", verdict, findings.growth_figure(row), finding)

    rows = change.set_index("quantity")
    total = rows.loc["sensitivity"]
    effect = f"{name.capitalize()}: the effect since the split"
    found = [
        Claim(effect, findings.effect_verdict(total), f"{total['after']:z.2f}", finding),
        on_growth("change in the effect", total, "the effect"),
    ]
    if "country_part" in rows.index:
        found.append(on_growth("change in comovement", rows.loc["country_part"], "comovement"))
    return found


def _on_factor(name: str, correlation: float, finding: int) -> Claim:
    verdict = f"the {name} factor {'tracks' if correlation >= _CLOSE else 'strays from'} the union"
    return Claim(f"{name.capitalize()}: the factor", verdict, f"{correlation:.2f}", finding)


def _on_variance(row: pd.Series, finding: int) -> Claim:
    topic, band = "The exchange rate shock's share of the variance", (row["lower"], row["upper"])
    return Claim(topic, "", f"{row['mean']:.0%}", finding, row["mean"], band)


def _on_movement(table: pd.DataFrame, scheme: str, finding: int) -> list[Claim]:
    counts, quarters = over_half(table, scheme)
    return [
        Claim(
            f"Quarters in which it made over half of {words}",
            f"{'over' if counts[measure] > quarters / 3 else 'at most'} a third of the quarters",
            f"{counts[measure]} of {quarters}",
            finding,
        )
        for measure, words in MEASURES.items()
    ]


def with_marks(result: Result, topics: list[str]) -> Result:
    """`topics` are the keys of `findings`, in order."""
    tables, scheme, place = result.tables, result.settings["scheme"], topics.index
    own: list[Claim] = []
    others: dict[str, list[Claim]] = defaultdict(list)
    for name, rows in findings.overall(tables).items():
        own += _on_component(name, rows, place(name))
    if "change_checks" in tables:
        checks = tables["change_checks"].groupby(["choice", "component"], sort=False)
        for (choice, name), rows in checks:
            others[choice] += _on_component(name, rows, place(name))
    for _, row in tables.get("union_correlation", pd.DataFrame()).iterrows():
        claims = own if row["choice"] == ALL_DATA else others[row["choice"]]
        claims.append(_on_factor(row["component"], row["correlation"], place("factors")))

    shares = tables["variance_shares"]
    main, *variants = (row for _, row in shares[shares["shock"] == EXCHANGE_RATE].iterrows())
    own.append(_on_variance(main, place("variance")))
    for row in variants:
        others[row["specification"]].append(_on_variance(row, place("variance")))
    movement = tables["movement_shares"]
    for each in movement["scheme"].unique():
        claims = own if each == scheme else others[f"{each} signs"]
        claims += _on_movement(movement, each, place("movement"))
    return marked(result, own, others)
