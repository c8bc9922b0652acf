"""Build each country's VAR series from a dataset (the paper's Table A.1)."""

from typing import Any, NamedTuple

import pandas as pd

from jaxmacro.data import checks, transforms
from jaxmacro.data.countries import EURO_AREA_19, OCA_COUNTRIES, REST_OF_WORLD
from jaxmacro.data.dataset import Dataset
from jaxmacro.data.periods import periods_per_year
from jaxmacro.errors import InputError, listing
from jaxmacro.oca.models import Model
from jaxmacro.studies.common.validate import PeriodLike
from jaxmacro.studies.oca.options import OcaOptions

_AGGREGATES = {
    "EA19": EURO_AREA_19,
    "EA20": (*EURO_AREA_19, "HR"),
    "EA21": (*EURO_AREA_19, "HR", "BG"),
}


class Regions(NamedTuple):
    countries: list[str]
    members: list[str]
    world: list[str]
    aggregate: str | None
    """The column of `gdp` that holds the union, if the members are not to be summed."""


class Inputs(NamedTuple):
    series: dict[str, pd.DataFrame]
    """Growth rates by country, in the model's order of variables."""
    weights: pd.Series
    """Each country's share of the countries' GDP over the sample."""

    @property
    def periods(self) -> pd.PeriodIndex:
        return next(iter(self.series.values())).index


def find_regions(dataset: Dataset, options: OcaOptions) -> Regions:
    countries = list(options.countries or OCA_COUNTRIES)
    members, world = (list(codes) if codes else None for codes in (options.members, options.world))
    aggregate = None
    if members is None:
        aggregate = next((name for name in _AGGREGATES if name in dataset.table("gdp")), None)
        members = list(_AGGREGATES[aggregate or "EA19"])
    if world is None:
        has_hong_kong = "HK" in dataset.table("gdp_world")
        world = [code for code in REST_OF_WORLD if code not in members] + ["HK"] * has_hong_kong
        if not has_hong_kong:
            dataset.log.step("The paper's world includes Hong Kong; gdp_world has no column HK.")
    if len(members) < 2:
        raise InputError("--members needs at least two countries, so that each has a rest.")
    if both := [code for code in world if code in members]:
        raise InputError(f"{listing(both)} cannot be in both --world and the union. Choose one.")
    return Regions(countries, members, world, aggregate)


def _columns(dataset: Dataset, name: str, codes: list[str], option: str) -> pd.DataFrame:
    table = dataset.table(name)
    if missing := [code for code in codes if code not in table]:
        raise InputError(
            f"{dataset.origin(name)} has no column for {listing(missing)}. "
            f"Add the data, or choose other countries with {option}."
        )
    return table[codes]


def _joined(*tables: pd.DataFrame) -> pd.DataFrame:
    table = pd.concat(tables, axis=1)
    return table.loc[:, ~table.columns.duplicated()]


def _read_levels(dataset: Dataset, model: Model, regions: Regions) -> dict[str, pd.DataFrame]:
    def with_members(name: str, union: list[str]) -> pd.DataFrame:
        own = _columns(dataset, name, regions.countries, "--countries")
        return _joined(own, _columns(dataset, name, union, "--members"))

    levels = {
        "gdp": with_members("gdp", [regions.aggregate] if regions.aggregate else regions.members),
        "gdp_world": _columns(dataset, "gdp_world", regions.world, "--world"),
    }
    if "oil" in model.variables:
        levels |= {"hicp": with_members("hicp", regions.members), "oil": dataset.table("oil")}
        if levels["oil"].shape[1] != 1:
            raise InputError(
                f"{dataset.origin('oil')} has the columns {listing(levels['oil'])}, and the model "
                "takes one oil price. Keep one, or choose it with a filter in data.toml."
            )
    return levels


def _aligned(
    dataset: Dataset,
    levels: dict[str, pd.DataFrame],
    start: PeriodLike | None,
    end: PeriodLike | None,
) -> dict[str, pd.DataFrame]:
    """The levels at GDP's frequency, over their common sample."""
    frequency = "Y" if periods_per_year(levels["gdp"].index) == 1 else "Q"
    origins, log = {name: dataset.origin(name) for name in levels}, dataset.log
    converted = {
        origins[name]: transforms.to_frequency(table, frequency, name=origins[name], log=log)
        for name, table in levels.items()
    }
    cut = transforms.common_sample(converted, start=start, end=end, log=log)
    return {name: cut[origin] for name, origin in origins.items()}


def _rest_of(total: pd.Series, own: pd.DataFrame, countries: list[str]) -> pd.DataFrame:
    """For each country the total, less its own part if it has one."""
    return pd.DataFrame({c: total - own[c] if c in own else total for c in countries})


def _rest_of_union(dataset: Dataset, gdp: pd.DataFrame, regions: Regions) -> pd.DataFrame:
    inside = gdp[[code for code in gdp if code in regions.members]]
    union = gdp[regions.aggregate] if regions.aggregate else inside.sum(axis=1)
    if too_large := [code for code in inside if (inside[code] >= union).any()]:
        raise InputError(
            f"{dataset.origin('gdp')}: {listing(too_large)} is not smaller than "
            f"{regions.aggregate}. Give all columns in one currency unit, not as indices."
        )
    source = regions.aggregate or f"the sum of {len(regions.members)} members"
    dataset.log.step(f"Rest of the euro area: {source}, less the country if it is a member.")
    return _rest_of(union, inside, regions.countries)


def _rest_of_world(dataset: Dataset, world: pd.DataFrame, regions: Regions) -> pd.DataFrame:
    dataset.log.step(
        f"Rest of the world: the sum of {', '.join(world)}, less the country if it is among them."
    )
    return _rest_of(world.sum(axis=1), world, regions.countries)


def _inflation(
    dataset: Dataset, hicp: pd.DataFrame, regions: Regions, seasonal: Any
) -> dict[str, pd.DataFrame]:
    name, log = dataset.origin("hicp"), dataset.log
    adjusted = transforms.seasonally_adjust(hicp, method=seasonal, name=name, log=log)
    rates = transforms.growth(adjusted, name=name, log=log)
    weights = _columns(dataset, "hicp_weights", regions.members, "--members")
    members, label = rates[regions.members], "Inflation in the rest of the euro area"
    rest = transforms.leave_one_out_mean(members, weights, name=label, log=log)
    for outsider in (code for code in regions.countries if code not in regions.members):
        rest[outsider] = transforms.weighted_mean(members, weights, name=label, log=log)
    return {"hicp_home": rates, "hicp_rest": rest}


def build_inputs(
    dataset: Dataset,
    model: Model,
    regions: Regions,
    start: PeriodLike | None,
    end: PeriodLike | None,
    seasonal: str,
) -> Inputs:
    levels, log = _aligned(dataset, _read_levels(dataset, model, regions), start, end), dataset.log
    rates = {}
    for name, table in levels.items():
        origin = dataset.origin(name)
        rates[name] = transforms.growth(table, name=origin, log=None if name == "hicp" else log)
        if name != "oil":
            checks.warn_if_rates(table, name=origin, log=log)
    for name, table in {"gdp": levels["gdp"], "gdp_world": levels["gdp_world"]}.items():
        checks.warn_if_seasonal(table, name=dataset.origin(name), log=log)
    checks.warn_if_break(levels["gdp"], name=dataset.origin("gdp"), log=log)

    world = _rest_of_world(dataset, levels["gdp_world"], regions)
    variables = {
        "gdp_home": rates["gdp"],
        "gdp_rest": transforms.growth(_rest_of_union(dataset, levels["gdp"], regions)),
        "gdp_world": transforms.growth(world, name="The rest of the world"),
    }
    if "oil" in model.variables:
        variables |= _inflation(dataset, levels["hicp"], regions, seasonal)
        variables["oil"] = pd.DataFrame(dict.fromkeys(regions.countries, rates["oil"].iloc[:, 0]))
    series = {
        country: pd.DataFrame({name: variables[name][country] for name in model.variables})
        for country in regions.countries
    }
    size = levels["gdp"][regions.countries].mean()
    return Inputs(series, size / size.sum())
