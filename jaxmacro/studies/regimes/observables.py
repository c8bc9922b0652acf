"""Build the three economies' series from a dataset (the paper's Appendix B)."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from statsmodels.tsa.filters.hp_filter import hpfilter

from jaxmacro.data import checks
from jaxmacro.data.dataset import Dataset
from jaxmacro.dsge.eurozone import PUBLISHED
from jaxmacro.dsge.eurozone.equations import euro_area
from jaxmacro.studies.common.validate import PeriodLike
from jaxmacro.studies.regimes.economy import REGION_NAMES
from jaxmacro.studies.regimes.levels import MEMBERS, SOURCES, Tables, read_levels
from jaxmacro.studies.regimes.membership import chain_linked

_HP_SMOOTHING = 1600


class Observables(NamedTuple):
    series: pd.DataFrame
    """Named as the model's variables: 100 times logs, and rates in percent a quarter."""
    coverage: pd.DataFrame
    """The countries behind each quantity, and their share of the region's output."""


def _region(levels: Tables, region: str) -> dict[str, pd.Series]:
    own = {name: table.filter(MEMBERS[region]) for name, table in levels.items()}
    size = own["output"].mean()

    def per_head(table: pd.DataFrame) -> pd.Series:
        people = own["population"].reindex(columns=table.columns)
        return chain_linked(
            lambda used: 100 * np.log(table[used].sum(axis=1) / people[used].sum(axis=1)),
            table.notna() & people.notna(),
        )

    def mean(table: pd.DataFrame) -> pd.Series:
        weights = size.reindex(table.columns, fill_value=0)
        return chain_linked(
            lambda used: (table[used] * weights).sum(axis=1) / (used * weights).sum(axis=1),
            table.notna(),
        )

    output = per_head(own["output"])
    series = {
        "y": output,
        "yf": pd.Series(hpfilter(output.to_numpy(), _HP_SMOOTHING)[1], output.index),
        "pi": mean(100 * np.log(own["prices"])).diff(),
        "R": mean(own["rate"]) / 4,
        "g": per_head(own["spending"]),
    }
    if "debt" in own:
        series["b"] = output + 100 * np.log(mean(own["debt"]) / 100)
    if region != "W":
        series["rxr"] = -mean(100 * np.log(own["exchange rate"]))
    return {f"{name}_{region}": values for name, values in series.items()}


def _coverage(levels: Tables) -> pd.DataFrame:
    size, rows = levels["output"].mean(), []
    for quantity, table in levels.items():
        for region in SOURCES[quantity]:
            used = [code for code in MEMBERS[region] if code in table]
            share = size.filter(used).sum() / size.filter(MEMBERS[region]).sum()
            rows.append((quantity, REGION_NAMES[region], " ".join(used), share))
    return pd.DataFrame(rows, columns=["quantity", "region", "countries", "output_share"])


def build_observables(
    dataset: Dataset, start: PeriodLike | None, end: PeriodLike | None, with_debt: bool
) -> Observables:
    levels, log = read_levels(dataset, start, end, with_debt), dataset.log
    series = pd.DataFrame({k: v for r in MEMBERS for k, v in _region(levels, r).items()}).iloc[1:]
    series["rcb_N"] = euro_area(series["R_N"], series["R_S"], PUBLISHED)
    series["rcb_W"] = series["R_W"]
    log.step(
        "Output and government spending are sums over each region, per person of working age; "
        f"productivity is the HP trend of output (smoothing {_HP_SMOOTHING}). Inflation, interest "
        "rates and other ratios are means weighted by average output."
    )
    log.step(
        "The ECB's rate is the mean of the North's and the South's lending rates. The World's "
        "policy rate is its market rate, which is a short-term rate, not a lending rate."
    )
    if not with_debt:
        log.step("The paper lists no series of taxes or debt, so the tax shocks are zero.")
    coverage = _coverage(levels)
    for row in coverage[coverage["output_share"] < 1 - 1e-9].itertuples():
        log.step(
            f"{row.region}, {row.quantity}: the whole region is represented by {row.countries} "
            f"({row.output_share:.0%} of its output)."
        )
    checks.warn_if_pandemic(series.index, log=log, remedy="Use --end 2019Q4, as the paper does.")
    return Observables(series, coverage)
