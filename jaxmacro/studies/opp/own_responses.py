"""Turn users' responses into effects of one percentage point on the mandate's variables."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from jaxmacro.data.countries import country_code, find_country
from jaxmacro.data.periods import parse_label
from jaxmacro.errors import InputError, listing, suggest
from jaxmacro.studies.common.spec import Spec, read_spec
from jaxmacro.studies.common.summaries import band_table, bands
from jaxmacro.studies.opp.effects import FREQUENCIES, Effects, quarterly_means, year_on_year
from jaxmacro.studies.opp.inputs import Inputs
from jaxmacro.studies.opp.mandate import Mandate
from jaxmacro.studies.opp.response_sources import (
    EVERY_COUNTRY,
    Opened,
    ResponseSource,
    open_responses,
)
from jaxmacro.studies.opp.strength import strength_table

Responses: TypeAlias = ResponseSource | Mapping[str, Any]

_FORMS = ("as_forecast", "level", "growth", "annualised_growth")


def _specification(responses: Responses) -> tuple[Spec, ResponseSource]:
    if isinstance(responses, str | PathLike) and Path(responses).suffix.lower() == ".toml":
        spec = read_spec(Path(responses))
    else:
        given = responses if isinstance(responses, Mapping) else {"source": responses}
        spec = Spec(given, prefix="responses: ")
    spec.allow(("source", "variables", "forms", "rates", "scale", "frequency"))
    if "source" not in spec.values:
        raise spec.error("source", "is missing. Add the run, table or file with the responses.")
    source = spec.values["source"]
    return spec, spec.path(source) if isinstance(source, str) else source


def _spillovers_defaults(mandate: Mandate) -> dict[str, Any]:
    """That study always has the same variables, so it needs no specification."""
    known = {"inflation": "prices", "growth": "gdp"}
    variables = {name: known[name] for name in mandate.weights if name in known}
    forms = dict.fromkeys(variables, "level")
    return {"variables": variables, "forms": forms, "rates": {"policy": "EA.short_rate"}}


def _path(opened: Opened, country: str, variable: str, shock: str, remedy: str) -> np.ndarray:
    """One response, by draw and horizon."""
    array = opened.draws
    labels = {"country": country, "variable": variable, "shock": shock}
    if EVERY_COUNTRY in array.indexes["country"]:
        labels["country"] = EVERY_COUNTRY
    for axis, label in labels.items():
        if label not in (known := array.indexes[axis]):
            remedies = {"country": "Add it, or change --countries.", "variable": remedy}
            raise InputError(
                f"{opened.name}: there is no {axis} {label}. {suggest(label, known)} "
                + remedies.get(axis, "Name the shocks in --instruments.")
            )
    return array.sel(labels).to_numpy()


def _variable_of(variables: Spec, mandate: str, member: str) -> str:
    """A mandate's name in the responses: one for all members, or one for each."""
    name = variables.get(mandate, str, dict, default=mandate)
    if isinstance(name, str):
        return name
    by_member = {country_code(key): str(value) for key, value in name.items()}
    if member not in by_member:
        raise variables.error(mandate, f"has no entry for {member}. Add it, or change --countries.")
    return by_member[member]


def _impact(opened: Opened, rates: Spec, member: str, shock: str) -> np.ndarray:
    """By draw, how far the shock moves its instrument: "rate", or "EA.rate" for one country's."""
    text = rates.get(shock, str, default=None)
    if text is None:
        if not opened.is_from_a_model:
            return np.ones(1)
        raise InputError(
            f"{opened.name} has shocks of one standard deviation, and the test needs percentage "
            f"points of an instrument. Give a specification whose rates name the variable that "
            f'{shock} sets, as in rates = {{ {shock} = "rate" }}, and name only policy shocks in '
            "--instruments."
        )
    owner, dot, variable = text.partition(".")
    if not dot or text in opened.draws.indexes["variable"]:
        owner, variable = member, text
    owner = find_country(owner) or owner
    impact = _path(opened, owner, variable, shock, "Correct rates.")[:, :1]
    if not (np.abs(impact) > 1e-12).all():
        raise rates.error(shock, f"is {text}, which {shock} does not move on impact. Name another.")
    return impact


def _as_forecast(path: np.ndarray, form: str, per_year: int) -> np.ndarray:
    """The response of the year-on-year rate, from that of a log level or of its growth."""
    if form == "as_forecast":
        return path
    level = {"level": path, "growth": path.cumsum(1)}.get(form, path.cumsum(1) / per_year)
    return year_on_year(level, per_year)


def own_effects(inputs: Inputs, quarters: int) -> Effects:
    options, mandate, draws = inputs.options, inputs.mandate, inputs.options.draws
    assert options.responses is not None
    spec, source = _specification(options.responses)
    opened = open_responses(source, inputs)
    if opened.result is not None and opened.result.study == "spillovers":
        spec = replace(spec, values=_spillovers_defaults(mandate) | dict(spec.values))
    variables, forms = (spec.table(key).allow(mandate.weights) for key in ("variables", "forms"))
    shocks = list(opened.draws.indexes["shock"])
    rates = spec.table("rates").allow(shocks)
    names = list(options.instruments or list(rates) or shocks)
    steps, scale = _steps(spec, opened), spec.get("scale", float, default=1.0)
    if (reach := opened.draws.sizes["horizon"] // steps) < quarters:
        raise InputError(
            f"{opened.name}: the horizons do not match. The responses cover {reach} quarters and "
            f"the forecasts {quarters}. Give longer ones, or use --horizon {max(reach - 1, 0)}."
        )

    def effect(member: str, variable: str, shock: str) -> np.ndarray:
        name = _variable_of(variables, variable, member)
        remedy = (
            f'Say which is {variable} in a specification: variables = {{ {variable} = "..." }}.'
        )
        path = _path(opened, member, name, shock, remedy)[:, : quarters * steps]
        path = scale * path / _impact(opened, rates, member, shock)
        if not np.isfinite(path).all():
            raise InputError(
                f"{opened.name}: the response of {name} to {shock} in {member} is missing or not a "
                f"number at horizon {np.isfinite(path).all(0).argmin()}. Give every horizon."
            )
        if opened.is_from_a_model and variable not in forms.values:
            raise forms.error(variable, f"is missing. Say what {name} is: {listing(_FORMS)}.")
        form = forms.choice(variable, _FORMS, default="as_forecast")
        return quarterly_means(_as_forecast(path, form, 4 * steps), steps).T

    labels = {"country": mandate.members, "variable": [*mandate.weights], "instrument": names}
    paths = np.array(
        [[[effect(c, m, k) for k in names] for m in mandate.weights] for c in mandate.members]
    )
    band, available = bands(paths), paths.shape[-1]
    tables = {"responses": band_table(labels | {"horizon": range(quarters)}, band)}
    _note_use(inputs, opened, variables, forms)
    return Effects(
        source="given",
        instruments=names,
        estimate=band[0].swapaxes(2, 3),
        draws=np.take(paths.swapaxes(2, 3), np.arange(draws) * available // draws, axis=-1),
        tables=tables | _first_stage(opened, variables, mandate, names),
        settings={"responses": opened.name},
        simulated=opened.result is not None and opened.result.data.simulated,
    )


def _steps(spec: Spec, opened: Opened) -> int:
    """The responses' periods a quarter."""
    settings = opened.result.settings if opened.result else {}
    samples = [*settings.get("samples", {}).values(), settings.get("start")]
    first = parse_label(str(samples[0]).split()[0])  # a run's first period shows its frequency
    given = spec.choice("frequency", FREQUENCIES, default=None)
    frequency = FREQUENCIES[given] if given else first.frequency if first else "Q"
    if frequency not in ("Q", "M"):
        raise InputError(f"{opened.name} is neither quarterly nor monthly. Use one that is.")
    return 3 if frequency == "M" else 1


def _first_stage(
    opened: Opened, variables: Spec, mandate: Mandate, shocks: list[str]
) -> dict[str, pd.DataFrame]:
    """The strength of the instruments, if the responses are instrumented local projections."""
    if opened.result is None or "first_stage" not in opened.result.tables:
        return {}
    table = opened.result.tables["first_stage"].rename(columns={"shock": "instrument"})
    shared, parts = EVERY_COUNTRY in opened.draws.indexes["country"], []
    for member in mandate.members:
        names = [_variable_of(variables, variable, member) for variable in mandate.weights]
        used = table["variable"].isin(names) & table["instrument"].isin(shocks)
        own = shared or table["country"].map(find_country) == member
        parts.append(table[used & own].assign(country=member))
    first_stage = pd.concat(parts, ignore_index=True)
    return {"first_stage": first_stage, "strength": strength_table(first_stage)}


def _note_use(inputs: Inputs, opened: Opened, variables: Spec, forms: Spec) -> None:
    log, name, available = inputs.dataset.log, opened.name, opened.draws.sizes["draw"]
    if available == 1:
        log.warn(f"{name}: with no draws or standard errors, the responses count as certain.")
    elif available != (draws := inputs.options.draws):
        log.step(f"{name}: its {available:,} draws are spread evenly over {draws:,}.")
    for variable in inputs.mandate.weights:
        source = variables.values.get(variable, variable)
        form = forms.values.get(variable, "as_forecast")
        log.step(f"{name}: {variable} is the variable {source}, in the form {form}.")
        if EVERY_COUNTRY in opened.draws.indexes["country"] and isinstance(source, str):
            log.step(f"{name}: every member has the same responses of {variable}.")
