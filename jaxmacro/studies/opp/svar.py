"""The effects of the policy rate on each member, from partly pooled SVARs."""

import math
from functools import partial

import numpy as np
import pandas as pd

from jaxmacro.data import checks, transforms
from jaxmacro.errors import InputError, listing
from jaxmacro.opp import policy_responses
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.progress import progress_bar
from jaxmacro.sampling.runner import run_each
from jaxmacro.studies.common.pandemic import with_pandemic_treated
from jaxmacro.studies.common.summaries import band_table, bands
from jaxmacro.studies.common.var_data import VarData, checked_sample
from jaxmacro.studies.opp.effects import Effects, year_on_year
from jaxmacro.studies.opp.inputs import Inputs
from jaxmacro.studies.opp.names import POLICY, UNION
from jaxmacro.studies.opp.outturns import INDICES, read_levels, series_of
from jaxmacro.studies.opp.rates import policy_rate
from jaxmacro.studies.opp.sample import in_sample

_BLOCK = 500  # draws, so that one program serves any number
_FIRST_YEAR = 1999  # of the common policy


def _series(inputs: Inputs, countries: list[str]) -> tuple[dict[str, pd.DataFrame], str]:
    """Quarterly inflation and growth by country, and the rate, on the same periods."""
    dataset, log = inputs.dataset, inputs.dataset.log
    rate, kind = policy_rate(inputs)
    levels = {"The policy rate": rate.to_frame("rate")}
    for variable in INDICES:
        name, table = dataset.origin(series_of(variable)), read_levels(dataset, variable, countries)
        levels[name] = transforms.to_frequency(table, "Q", name=name, log=log)
    levels = {name: in_sample(table, inputs, name) for name, table in levels.items()}
    if inputs.options.start is None:
        levels = {name: table[table.index.year >= _FIRST_YEAR] for name, table in levels.items()}
    cut = transforms.common_sample(levels, name="The SVARs' sample", log=log)
    (_, rate), (of_prices, prices), (of_output, output) = cut.items()
    checks.warn_if_seasonal(output, name=of_output, log=log)
    prices = transforms.seasonally_adjust(prices, name=of_prices, log=log)
    inflation = transforms.growth(prices, name=of_prices, log=log)
    growth = transforms.growth(output, name=of_output, log=log)
    return {"inflation": inflation, "growth": growth, "rate": rate.iloc[1:]}, kind


def _checked(
    inputs: Inputs, series: dict[str, pd.DataFrame], members: list[str], lags: int
) -> tuple[VarData, np.ndarray]:
    """The union's data with the pandemic's weights, and the members' series."""

    def of(country: str) -> pd.DataFrame:
        return pd.DataFrame({name: series[name][country] for name in INDICES})

    treatment, log = str(inputs.options.pandemic), inputs.dataset.log
    union = VarData.with_constant(of(UNION).add_prefix("the union's ").join(series["rate"]))
    union = with_pandemic_treated(union, treatment, lags=lags, log=log)
    checked_sample(UNION, union, lags)
    for member in members:
        checked_sample(member, union._replace(series=of(member).join(union.series)), lags)
    return union, np.array([*map(of, members)]).reshape(-1, len(union.series), len(INDICES))


def svar_effects(inputs: Inputs, quarters: int) -> Effects:
    options, clock, _, mandate, _ = inputs
    if others := [name for name in mandate.weights if name not in INDICES]:
        raise InputError(
            f"--effects svar has no responses of {listing(others)}, only of {listing(INDICES)}. "
            "Change --mandates, or give your own with --responses."
        )
    members = [code for code in mandate.members if code != UNION]
    lags, restricted = options.var_lags, options.restricted
    series, kind = _series(inputs, [UNION, *members])
    union, own = _checked(inputs, series, members, lags)
    sizes = {"lags": lags, "horizon": quarters - 1, "restricted": restricted, "draws": _BLOCK}
    data = {"members": own, "union": union.arrays()[0], "period_weights": union.row_weights()}
    keys = [(item_key(options.seed, "svar", n),) for n in range(math.ceil(options.draws / _BLOCK))]
    with clock.computing(), progress_bar("SVARs", len(keys), show=options.progress) as advance:
        call = partial(policy_responses, **data, **sizes)  # type: ignore[arg-type]
        blocks = run_each(call, keys, done=lambda *_: advance(1), long=True)
    if any(block.found < _BLOCK for block in blocks):
        raise InputError(
            f"Hardly any shock in these data raises the rate and lowers inflation for {restricted} "
            "quarters. Lower --restricted, or choose another --rate."
        )
    drawn = np.concatenate([x.members if members else x.union[:, None] for x in blocks])
    drawn = drawn[: options.draws, :, [list(INDICES).index(name) for name in mandate.weights]]
    paths = np.ascontiguousarray(np.moveaxis(year_on_year(drawn.cumsum(-1), 4), 0, -1))
    band, periods = bands(paths), union.series.index
    labels = {"country": mandate.members, "variable": [*mandate.weights], "instrument": [POLICY]}
    used = {"rate": kind, "var_lags": lags, "restricted": restricted}
    return Effects(
        source="svar",
        instruments=[POLICY],
        estimate=band[0][..., None],
        draws=paths[:, :, :, None],
        tables={"responses": band_table(labels | {"horizon": range(quarters)}, band)},
        settings={"start": str(periods[0] - 1), "end": str(periods[-1])} | used,
    )
