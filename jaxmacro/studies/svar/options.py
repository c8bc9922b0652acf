"""The options of `jaxmacro svar` and `jm.studies.svar`, which are also the keys of its file."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from inspect import Parameter
from typing import TYPE_CHECKING, Any

from jaxmacro.studies.common import options
from jaxmacro.studies.common.options import PYTHON_ONLY, Options, option, path, text

if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence
    from pathlib import Path

    import pandas as pd

    from jaxmacro.studies.common.validate import PeriodLike

    Series = Sequence[str] | Mapping[str, Mapping[str, Any]]


def _key(help: str) -> Any:
    return option(None, PYTHON_ONLY, help, saved=False)


@dataclass(frozen=True)
class SvarOptions(Options):
    """Your own Bayesian structural VAR, for one country or many.

    Options override the keys of the file. Only data, lags and identification have no default.
    """

    data: str | Path | pd.DataFrame | Mapping[str, str | Path | pd.DataFrame] | None = option(
        None, path("PATH"), "A file of variables, or a data folder.", saved=False
    )
    _: KW_ONLY
    spec: str | Path | None = option(
        None,
        path("SPEC.toml"),
        "The variables and restrictions.",
        saved=False,
        argument=True,
        command_default=Parameter.empty,
    )
    title: str | None = _key("That of the report.")
    countries: str | Sequence[str] | None = option(
        None, text("DE,FR"), "Those to take from a data folder or a long file."
    )
    variables: Series | None = _key(
        "Names, or for each name its series, column, transform and seasonally_adjust. By default "
        "every column that is not exogenous."
    )
    exogenous: Series | None = _key("The same for exogenous series, which may also have lags.")
    exogenous_block: Sequence[str] | None = _key(
        "Variables whose equations leave out the lags of all others."
    )
    lags: int | None = _key("Those of the VAR.")
    constant: bool | None = _key("Whether it has one; by default it does.")
    frequency: str | None = _key("W, M, Q or Y; by default the coarsest of the series.")
    start: PeriodLike | None = options.start()
    end: PeriodLike | None = options.end()
    pandemic: str | None = options.pandemic("keep")
    identification: str | None = _key("restrictions (the default), recursive or long_run.")
    restrictions: Mapping[str, Mapping[str, Any]] | None = _key(
        "Signs and zeros, by shock and variable."
    )
    shocks: Sequence[str] | None = _key("Names for those of a recursive or long-run scheme.")
    importance_weights: bool | None = _key("By default used where zeros leave a rotation to draw.")
    prior: str | Mapping[str, Any] | None = _key(
        "diffuse (the default), or Minnesota hyperparameters with own_lag_mean."
    )
    horizon: int | None = _key("The last horizon of the responses; by default 20.")
    cumulative: Sequence[str] | None = _key("Growth rates whose responses are summed to levels.")
    forecast: int | None = _key("Periods to forecast.")
    paths: Mapping[str, Any] | None = _key(
        "Future values: assumptions for exogenous series, conditions for variables."
    )
    read: Mapping[str, Any] | None = _key("Options of jaxmacro.data.read.")
    simulated: bool | None = _key("Marks every output as coming from simulated data.")
    sampler: str | None = _key("exact (the default) or gibbs.")
    draws: int | None = options.draws(None)
    chains: int | None = options.chains()
    budget: int | None = options.budget()
    seed: int | None = options.seed(None)
    progress: bool = options.progress()
