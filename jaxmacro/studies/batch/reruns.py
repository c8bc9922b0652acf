"""`--robustness`: a batch that changes one choice at a time, and keeps each run's claims."""

from collections.abc import Mapping
from dataclasses import replace
from types import ModuleType
from typing import Any

from jaxmacro.results import Result
from jaxmacro.studies.batch.axes import Axis
from jaxmacro.studies.batch.grid import Grid
from jaxmacro.studies.batch.run import run_all
from jaxmacro.studies.common.registry import STUDIES
from jaxmacro.studies.common.robustness import Claim, marked


def with_reruns(result: Result, given: Mapping[str, Any], checks: ModuleType) -> Result:
    """`checks` is the study's module `robustness`, and `given` the arguments of its run."""
    study, own = STUDIES[result.study], checks.claims(result)
    choices = checks.choices(study.options(**given), result)
    if not (choices and own):
        note = "--robustness has nothing to check in this run."
        return replace(result, warnings=[*result.warnings, note])
    assert study.compared
    grid = Grid(
        study=result.study,
        compared=study.compared,
        title=result.title,
        settings={**given, "robustness": False, "progress": False},
        axes=[Axis("choice", dict(choices))],
        tables=[],
        runs=None,
        claims=checks.claims,
    )
    others = checks.already_run(result) if hasattr(checks, "already_run") else {}
    warnings, seconds = list(result.warnings), dict(result.seconds)
    for variant, outcome in run_all(grid, given["progress"]):
        choice = str(variant.labels["choice"])
        seconds = {name: x + outcome.seconds.get(name, 0.0) for name, x in seconds.items()}
        if outcome.failure:
            warnings.append(f"The findings could not be checked with {choice}: {outcome.failure}")
            continue
        found = {claim[0]: Claim(*claim) for claim in outcome.claims}
        others[choice] = [found.get(x.topic, Claim(x.topic, "no answer", "", 0)) for x in own]
    return marked(replace(result, warnings=warnings, seconds=seconds), own, others)
