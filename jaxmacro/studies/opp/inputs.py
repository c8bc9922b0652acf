"""Where the forecasts come from, and whom they cover."""

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from jaxmacro.data.countries import EURO_AREA_19, EURO_AREA_21
from jaxmacro.data.dataset import Dataset, open_dataset
from jaxmacro.data.periods import frequency_of, parse_period
from jaxmacro.data.reader import source_name
from jaxmacro.data.simulated import simulated_dataset
from jaxmacro.errors import InputError, listing
from jaxmacro.sampling.clock import Clock
from jaxmacro.studies.opp.mandate import Mandate, mandate_weights, read_mandate
from jaxmacro.studies.opp.names import UNION
from jaxmacro.studies.opp.options import OppOptions
from jaxmacro.studies.opp.outturns import INDICES


class Forecasts(NamedTuple):
    """One variable's forecasts: for each round, a table of periods by country."""

    variable: str
    origin: str
    tables: dict[pd.Period, pd.DataFrame]


class Inputs(NamedTuple):
    options: OppOptions
    clock: Clock
    dataset: Dataset
    mandate: Mandate
    forecasts: list[Forecasts]


def read_forecasts(source: Dataset, series: str, variables: Sequence[str]) -> list[Forecasts]:
    """From a long table with the columns period, country, variable, value and vintage."""
    keys, origin = ("vintage", "variable"), source.origin(series)
    wanted = {x: {x, INDICES[x].projected_as} if x in INDICES else {x} for x in variables}
    groups, forecasts = source.tables(series, keys, sorted(set().union(*wanted.values()))), []
    for variable, names in wanted.items():
        tables = {_round(key[0], origin): x for key, x in groups.items() if key[1] in names}
        if not tables:
            present = sorted({name for _, name in source.tables(series, keys)})
            raise InputError(
                f"{origin} has no forecasts of {' or '.join(sorted(names))}, only of "
                f"{listing(present)}. Add them, or change --mandates."
            )
        forecasts.append(Forecasts(variable, origin, tables))
    return forecasts


def _round(vintage: str, origin: str) -> pd.Period:
    period = parse_period(vintage, what=f"{origin}, vintage")
    if frequency_of(period) == "Y":
        raise InputError(f"{origin}: the vintage {vintage} is a year. Give its month or quarter.")
    return period


def open_inputs(options: OppOptions, clock: Clock) -> Inputs:
    data, forecasts, weights = options.data, options.forecasts, mandate_weights(options.mandates)
    if data is not None:
        dataset = open_dataset(data)
    elif forecasts is None:
        from jaxmacro.data.simulated.opp import opp_tables  # it loads scipy.signal

        dataset = simulated_dataset(opp_tables())
    elif options.responses is not None:
        dataset = open_dataset({}, label="the forecasts and responses given")
    else:
        raise InputError(
            "--forecasts needs responses. Give --data to estimate them, or --responses."
        )

    if forecasts is None:
        found = read_forecasts(dataset, "projections", list(weights))
    else:
        own = open_dataset({"projections": forecasts})
        own.log = dataset.log
        origin = source_name(forecasts, "forecasts")
        found = [x._replace(origin=origin) for x in read_forecasts(own, "projections", [*weights])]
        dataset.inputs.append(own.inputs[0] | {"series": "forecasts", "source": origin})
    covered = [*dict.fromkeys(c for one in found for x in one.tables.values() for c in x.columns)]
    if options.countries is not None:
        members = list(options.countries)
    elif forecasts is not None:
        members = [code for code in covered if not code.startswith(UNION)] or covered[:1]
    else:
        members = list(EURO_AREA_19)
        if others := [code for code in covered if code in EURO_AREA_21 and code not in members]:
            dataset.log.step(
                f"{found[0].origin} also has forecasts for {listing(others)}, beyond the paper's "
                "19 members. Name all the members in --countries to test them too."
            )
    mandate = read_mandate(members, weights, options.targets, options.discount)
    return Inputs(options, clock, dataset, mandate, found)
