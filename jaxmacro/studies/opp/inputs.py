"""Where the forecasts come from, whom they cover, and how uncertain they are."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from jaxmacro.data.countries import EURO_AREA_19, EURO_AREA_21
from jaxmacro.data.dataset import Dataset, open_dataset
from jaxmacro.data.reader import Source, source_name
from jaxmacro.data.simulated import simulated_dataset
from jaxmacro.data.simulated.opp import opp_tables
from jaxmacro.errors import InputError, listing
from jaxmacro.results import Provenance
from jaxmacro.results.record import SIMULATED_NOTICE
from jaxmacro.sampling.clock import Clock
from jaxmacro.studies.common import validate
from jaxmacro.studies.common.assignments import Assignments
from jaxmacro.studies.common.validate import Data, PeriodLike
from jaxmacro.studies.opp.mandate import mandate_weights
from jaxmacro.studies.opp.names import UNION
from jaxmacro.studies.opp.paths import Forecasts, read_forecasts
from jaxmacro.studies.opp.uncertainty import fitted_errors, given_errors, past_errors


class Inputs(NamedTuple):
    dataset: Dataset
    members: list[str]
    weights: dict[str, float]
    """Of the variables in the loss."""
    forecasts: list[Forecasts]
    are_own: bool

    def forecast_errors(
        self,
        rmse: float | Assignments | None,
        sample: tuple[PeriodLike | None, PeriodLike | None],
        quarters: int,
        clock: Clock,
    ) -> tuple[np.ndarray, pd.DataFrame]:
        """As given, or from past errors. Own forecasts are taken to be as good as the staff's."""
        points = given_errors(rmse, list(self.weights))
        for record in self.forecasts:
            if (variable := record.variable) in points:
                continue
            if self.are_own and self.dataset.has("projections"):
                (record,) = read_forecasts(self.dataset, "projections", [variable])
            points[variable] = past_errors(self.dataset, record, self.members, sample, clock)
        return fitted_errors({variable: points[variable] for variable in self.weights}, quarters)

    def provenance(self, simulated_responses: bool) -> Provenance:
        own = Provenance.of(self.dataset)
        return replace(own, simulated=True, notice=SIMULATED_NOTICE) if simulated_responses else own


def open_inputs(
    data: Data | None,
    forecasts: Source | None,
    mandates: Assignments | None,
    countries: str | Iterable[str] | None,
    *,
    own_responses: bool,
) -> Inputs:
    weights = mandate_weights(mandates)
    if data is not None:
        dataset = open_dataset(data)
    elif forecasts is None:
        dataset = simulated_dataset(opp_tables())
    elif own_responses:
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
    if countries is not None:
        members = validate.country_list(countries, "--countries")
    elif forecasts is not None:
        members = [code for code in covered if not code.startswith(UNION)] or covered[:1]
    else:
        members = list(EURO_AREA_19)
        if others := [code for code in covered if code in EURO_AREA_21 and code not in members]:
            dataset.log.warn(
                f"{found[0].origin} also has forecasts for {listing(others)}, beyond the paper's "
                "19 members. Name all the members in --countries to test them too."
            )
    return Inputs(dataset, members, weights, found, are_own=forecasts is not None)
