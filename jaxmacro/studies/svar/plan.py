"""Check a whole specification and read its data, before anything is estimated."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

from jaxmacro.data.periods import ADJECTIVES, PER_YEAR, frequency_of, span
from jaxmacro.errors import InputError, listing
from jaxmacro.sampling.memory import refuse_if_too_large
from jaxmacro.studies.common.options import described
from jaxmacro.studies.common.spec import Spec, read_spec
from jaxmacro.studies.common.validate import whole_number
from jaxmacro.studies.common.var_fit import Sampling
from jaxmacro.studies.common.var_prior import read_prior
from jaxmacro.studies.svar.forecasts import Future, read_future
from jaxmacro.studies.svar.identification import names_among, read_scheme, scheme_warnings
from jaxmacro.studies.svar.inputs import CountryData, Design, country_data
from jaxmacro.studies.svar.options import SvarOptions
from jaxmacro.studies.svar.sources import Sources, open_sources
from jaxmacro.studies.svar.variables import Variable, read_variables
from jaxmacro.studies.svar.weighting import uses_weights
from jaxmacro.var.restrictions import MAX_HORIZON, Scheme
from jaxmacro.var.search import BUDGETS

OTHER_SHOCKS, INITIAL = "unidentified shocks", "initial conditions"
KEYS = [own.name for own in fields(SvarOptions) if own.name not in ("spec", "progress")]


@dataclass(frozen=True, kw_only=True)
class Plan:
    title: str
    sources: Sources
    design: Design
    data: dict[str, CountryData]
    scheme: Scheme
    foreign: int
    pandemic: str
    sampling: Sampling
    weighted: bool
    horizon: int
    cumulative: list[str]
    futures: dict[str, Future]
    warnings: list[str]

    def settings(self) -> dict[str, Any]:
        design, names = self.design, list(self.scheme.variables)
        return {
            "countries": list(self.data),
            "samples": {country: span(own.var.series.index) for country, own in self.data.items()},
            "variables": {name: variable.transform for name, variable in design.variables.items()},
            "exogenous": {name: list(variable.lags) for name, variable in design.exogenous.items()},
            "exogenous_block": names[len(names) - self.foreign :],
            "lags": design.lags,
            "pandemic": self.pandemic,
            "constant": design.constant,
            "restrictions": self.scheme.summary(),
            "importance_weights": self.weighted,
            "horizon": self.horizon,
            "cumulative": self.cumulative,
            "forecast": max((len(future.periods) for future in self.futures.values()), default=0),
        } | self.sampling.settings()


def _data_in(file: Spec) -> dict[str, Any]:
    """A file's `data`, with its paths made relative to the file."""
    data = file.get("data", str, dict, default=None)
    if isinstance(data, Mapping):
        return {"data": {name: file.path(file.table("data").get(name, str)) for name in data}}
    return {} if data is None else {"data": file.path(data)}


def _count(spec: Spec, key: str, *, least: int, **default: int) -> int:
    value = spec.get(key, int, **default)
    return whole_number(value, spec.name(key), least=least, most=MAX_HORIZON)


def _variables(
    spec: Spec, sources: Sources, exogenous: Mapping[str, Variable]
) -> dict[str, Variable]:
    variables = read_variables(spec, "variables")
    if "variables" not in spec.values:
        taken = {variable.series for variable in exogenous.values()}
        variables = {name: Variable(name) for name in sources.column_names() if name not in taken}
    if not variables:
        raise spec.error("variables", "is empty. Name at least one.")
    if both := [name for name in exogenous if name in variables or name == "constant"]:
        raise spec.error("exogenous", f"has {listing(both)}, a name that is taken. Use another.")
    for name, variable in variables.items():  # a misspelt series comes before what refers to it
        sources.levels(sources.countries[0], name, variable)
    return variables


def _sampling(spec: Spec, scheme: Scheme) -> Sampling:
    sampler = spec.choice("sampler", BUDGETS, default="exact")
    return Sampling.checked(
        sampler=sampler,
        prior=read_prior(spec, scheme.variables, sampler),
        draws=spec.get("draws", int, default=1000),
        chains=spec.get("chains", int, default=None),
        budget=spec.get("budget", int, default=None),
        seed=spec.get("seed", int, default=0),
    )


def _read_data(sources: Sources, design: Design) -> dict[str, CountryData]:
    data = {country: country_data(sources, country, design) for country in sources.countries}
    found = {ADJECTIVES[frequency_of(own.var.series.index)]: c for c, own in data.items()}
    if len(found) > 1:
        differences = listing(f"{country} is {adjective}" for adjective, country in found.items())
        raise InputError(f"One batch needs one frequency, but {differences}. Set frequency.")
    return data


def _specification(options: SvarOptions) -> Spec:
    """The file's keys, checked as options are, under the options that were given."""
    file = Spec({}) if options.spec is None else read_spec(str(options.spec)).allow(KEYS)
    given = {key: value for key in KEYS if (value := getattr(options, key)) is not None}
    other_data = {"simulated": False} if "data" in given else {}  # the mark is of the file's data
    spec = replace(file, values={**file.values, **_data_in(file), **other_data, **given})
    for own, about in described(options):
        if own.name in spec.values:
            about.kind.check(spec.values[own.name], spec.name(own.name))
    return spec


def read_plan(options: SvarOptions) -> Plan:
    spec = _specification(options)
    given = spec.values
    if "data" not in given:
        raise spec.error("data", "is missing. Name a file or a folder there, or with --data.")
    sources = open_sources(spec)
    exogenous = read_variables(spec, "exogenous")
    variables = _variables(spec, sources, exogenous)
    foreign = set(names_among(spec, "exogenous_block", list(variables)))
    if len(foreign) == len(variables):
        raise spec.error("exogenous_block", "has every variable. Leave the domestic ones out.")
    scheme = read_scheme(spec, list(variables), foreign)
    if taken := {*exogenous, "constant", OTHER_SHOCKS, INITIAL} & set(scheme.shocks):
        raise InputError(f"The shock {listing(taken)} has the name of a regressor. Rename it.")
    design = Design(
        variables={name: variables[name] for name in scheme.variables},
        exogenous=exogenous,
        lags=_count(spec, "lags", least=1),
        constant=spec.get("constant", bool, default=True),
        frequency=spec.choice("frequency", (*PER_YEAR, "W"), default=None),
        start=given.get("start"),
        end=given.get("end"),
    )
    sampling = _sampling(spec, scheme)
    weighted, warnings = uses_weights(
        spec.get("importance_weights", bool, default=None),
        scheme,
        valid=sampling.sampler == "exact" and not foreign,
    )
    horizon = _count(spec, "horizon", least=1, default=20)
    cumulative = names_among(spec, "cumulative", list(variables))
    steps, paths = _count(spec, "forecast", least=0, default=0), spec.table("paths")
    if paths.values and not steps:
        raise spec.error("paths", "needs forecast, the number of periods to forecast. Add it.")
    data = _read_data(sources, design)
    n, periods = len(variables), max(len(own.var.series) for own in data.values())
    each_draw = n * (n * (horizon + 1) * (4 + 2 * len(data)) + 3 * (periods + 2 * steps))
    refuse_if_too_large(sampling.draws * each_draw, "--draws or horizon")
    return Plan(
        title=spec.get("title", str, default="Structural VAR"),
        sources=sources,
        design=design,
        data=data,
        scheme=scheme,
        foreign=len(foreign),
        pandemic=spec.get("pandemic", str, default="keep"),
        sampling=sampling,
        weighted=weighted,
        horizon=horizon,
        cumulative=cumulative,
        futures={c: read_future(paths, steps, design, data, c) for c in data} if steps else {},
        warnings=scheme_warnings(scheme, len(foreign)) + warnings,
    )
