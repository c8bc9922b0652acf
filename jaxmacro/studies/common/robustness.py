"""Mark each finding as holding, or not, under other choices.

A study takes part with the option `robustness`, and a module `robustness` in its folder:

    choices(options, result) -> {"four lags": {"lags": 4}, ...}   # labels read after "with"
    claims(result) -> [Claim(...), ...]

Each choice is then rerun as a batch's variant. A study that runs its own variants has no
`choices`, and calls `marked` itself; or beside them it has `already_run(result)`, with the claims
under each.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

import pandas as pd

from jaxmacro.report.parts import Section, Table, headed
from jaxmacro.results.record import Record

TABLE = "robustness_checks"
_THIS_RUN = "this run"
AnyRecord = TypeVar("AnyRecord", bound=Record)


class Claim(NamedTuple):
    """What a finding says, in a form that can be compared between runs."""

    topic: str
    """The same in every run, such as "Change in the index"."""
    verdict: str
    """Such as "no clear change". The claim holds where this is the same."""
    figure: str
    """The number behind it."""
    finding: int
    """Which of the result's findings makes it."""
    estimate: float | None = None
    band: tuple[float, float] | None = None
    """For a size, with an empty verdict: it holds where the other estimate lies in this band."""

    def verdict_on(self, other: "Claim") -> tuple[str, bool]:
        if self.band is None or other.estimate is None:
            return other.verdict, other.verdict == self.verdict
        if self.band[0] <= other.estimate <= self.band[1]:
            return "within the band", True
        return f"{'above' if other.estimate > self.band[1] else 'below'} the band", False


def _mark(checks: pd.DataFrame) -> str:
    """For one finding, from its rows of the table without this run's."""
    count, failed = checks["choice"].nunique(), checks[~checks["holds"]]
    if failed.empty:
        few = {1: "the other choice", 2: "both other choices"}
        others = few.get(count, f"all {count} other choices")
        return f"This holds under {others} tried."
    verdicts = failed.groupby("choice", sort=False)["verdict"].agg("; ".join)
    listed = [f"with {choice} ({verdict})" for choice, verdict in verdicts.items()]
    return f"This does not hold {', nor '.join(listed)}."


def marked(
    result: AnyRecord, own: Sequence[Claim], others: Mapping[str, Sequence[Claim]]
) -> AnyRecord:
    """The result with the table of checks, and a sentence after each finding that was checked.

    Args:
        result: The run.
        own: Its claims.
        others: Those under each other choice. A choice checks only the topics that it has.
    """
    runs = {_THIS_RUN: own, **others}
    rows = [
        (claim.topic, choice, other.figure, *claim.verdict_on(other))
        for claim in own
        for choice, claims in runs.items()
        for other in claims
        if other.topic == claim.topic
    ]
    table = pd.DataFrame(rows, columns=["topic", "choice", "figure", "verdict", "holds"])
    checks, findings = table[table["choice"] != _THIS_RUN], list(result.findings)
    if checks.empty:
        return result
    numbers = checks["topic"].map({claim.topic: claim.finding for claim in own})
    for number, part in checks.groupby(numbers):
        findings[number] += f" {_mark(part)}"
    return replace(result, findings=findings, tables=result.tables | {TABLE: table})


def robustness_section(result: Record) -> Section:
    text = (
        "Each row changes one choice. A finding holds if its verdict stays the same, and a size if "
        "it stays within this run's band."
    )
    table = Table("The findings under other choices.", headed(result.tables[TABLE]))
    return Section("Robustness", text, [table])
