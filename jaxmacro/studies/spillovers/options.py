"""The options of `jaxmacro spillovers` and `jm.studies.spillovers`."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass, fields
from typing import TYPE_CHECKING, Any, ClassVar

from jaxmacro.errors import InputError
from jaxmacro.studies.common import options
from jaxmacro.studies.common.options import (
    SWITCH,
    Kind,
    Option,
    Options,
    one_of,
    option,
    path,
    whole,
)
from jaxmacro.studies.gvar.options import (
    EXPANSIONS,
    HORIZON,
    MOST_HORIZON,
    MOST_LAGS,
    MOST_RANK,
    MOST_ROTATIONS,
    ROTATIONS,
    SCALINGS,
    GvarOptions,
)

if TYPE_CHECKING:
    from jaxmacro.studies.common.validate import Data, PeriodLike

VARIANTS = {
    "baseline": "Baseline",
    "wu-xia": "Wu and Xia's shadow rates",
    "dominant": "Euro variables in the dominant unit",
}


def _count_or(words: tuple[str, ...], count: Kind) -> Kind:
    def check(value: int | str, flag: str) -> int | str:
        if isinstance(value, str) and not value.strip().removeprefix("-").isdecimal():
            if value not in words:
                raise InputError(
                    f"{flag} cannot be '{value}'. Give {' or '.join(words)}, or a whole number."
                )
            return value
        return count.check(int(value) if isinstance(value, str) else value, flag)

    return count._replace(typed=str, check=check)


def _paper(default: Any, kind: Kind, help: str, *, saved: bool = True) -> Any:
    """A choice that the paper leaves open. The command must tell whether it was given."""
    unset = False if kind is SWITCH else None
    return option(
        default, kind, help, saved=saved, panel="The paper's model", command_default=unset
    )


@dataclass(frozen=True)
class SpilloversOptions(Options):
    """Spillovers of euro area monetary policy (Benecká, Fadejeva and Feldkircher 2018)."""

    command_only: ClassVar[dict[str, Option]] = {
        "spec": Option(path("FILE.toml"), "Your own global VAR, in place of the paper's.")
    }

    data: Data | None = options.data("By default simulated data.")
    _: KW_ONLY
    start: PeriodLike | None = options.start()
    end: PeriodLike | None = options.end()
    pandemic: str | None = options.pandemic("stop")
    variant: str = _paper(
        "baseline",
        one_of(*VARIANTS),
        "baseline (the default), wu-xia (other shadow rates), or dominant (the euro's variables in "
        "the dominant unit).",
    )
    robustness: bool = _paper(
        False,
        SWITCH,
        "Rerun the three variants and the choices that matter most, and mark each finding as "
        "holding or not.",
    )
    lags: int | str = _paper(
        "aic",
        _count_or(("aic", "bic"), whole(MOST_LAGS)),
        "Up to two by aic (the default) or bic, or a number.",
        saved=False,
    )
    rank: int | str = _paper(
        "test",
        _count_or(("test", "full"), whole(MOST_RANK, least=0)),
        "test (the default; lowered until the model is stable), full, or a number.",
        saved=False,
    )
    max_rank: int = _paper(
        1, whole(MOST_RANK, least=0), "The most that a test may give; usually 1.", saved=False
    )
    estimator: str = _paper(
        "least_squares",
        one_of("least_squares", "bayesian"),
        "least_squares with a bootstrap (the default), or bayesian.",
    )
    signs: str = _paper(
        "growth", one_of("growth", "levels"), "Restrict growth (the default) or levels."
    )
    expansion: str = _paper(
        "inverse",
        one_of(*EXPANSIONS),
        "Spread a rotation over the members by the inverse of their weights, as the paper does "
        "(the default), or keep it orthonormal.",
    )
    scaling: str = _paper(
        "each",
        one_of(*SCALINGS),
        "Scale each replication to 25 basis points (the default), or all by their median.",
    )
    rotations: int = _paper(
        ROTATIONS, whole(MOST_ROTATIONS), f"Tried in each replication; usually {ROTATIONS:,}."
    )
    horizon: int = _paper(
        HORIZON, whole(MOST_HORIZON), f"The last quarter of responses; usually {HORIZON}."
    )
    draws: int = options.draws(400, "Bootstrap replications, or posterior draws, to keep.")
    seed: int = options.seed()
    progress: bool = options.progress()

    @classmethod
    def route(cls, study: str, given: dict[str, Any]) -> tuple[str, dict[str, Any]]:
        if "spec" not in given:
            return study, given
        chosen = {name: value for name, value in given.items() if value is not False}
        for name in sorted(chosen.keys() - {own.name for own in fields(GvarOptions)}):
            raise InputError(
                f"--{name.replace('_', '-')} belongs to the paper's model. With --spec, settings "
                f"go in {given['spec']}."
            )
        return "gvar", chosen
