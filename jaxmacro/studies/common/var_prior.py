"""From a specification's prior to Minnesota hyperparameters."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from jaxmacro.studies.common.assignments import Assignments, assignments
from jaxmacro.studies.common.spec import Spec
from jaxmacro.studies.common.validate import number
from jaxmacro.var.posterior import ALL_BUT_FLAT
from jaxmacro.var.priors import Minnesota


def _number(table: Spec, key: str, *, positive: bool = False) -> float:
    return number(
        float(table.get(key, float)),
        table.name(key),
        least=0 if positive else -math.inf,
        strict=True,
    )


def read_prior(spec: Spec, variables: Sequence[str], sampler: str) -> Minnesota | None:
    """None stands for the diffuse prior, which Gibbs sampling needs in Minnesota form."""
    given = spec.get("prior", str, dict, default="diffuse")
    if given == "diffuse":
        return ALL_BUT_FLAT if sampler == "gibbs" else None
    table = Spec({}) if isinstance(given, str) else spec.table("prior").allow(Minnesota._fields)
    if "own_lag_mean" not in table.values:
        raise spec.error(
            "prior",
            "must be 'diffuse', or for a Minnesota prior a table with own_lag_mean: "
            "0 for growth rates, 1 for levels, or one value for each variable.",
        )
    if "cross" in given and sampler == "exact":
        raise table.error("cross", "is 1 in a conjugate prior. Remove it, or set sampler to gibbs.")
    if isinstance(given["own_lag_mean"], Mapping):
        by_variable = table.table("own_lag_mean").allow(variables)
        means = tuple(_number(by_variable, name) for name in variables)
    else:
        means = (_number(table, "own_lag_mean"),) * len(variables)
    numbers = {k: _number(table, k, positive=k != "decay") for k in table if k != "own_lag_mean"}
    conjugate = {"cross": 1.0} if sampler == "exact" else {}
    return Minnesota(own_lag_mean=means, **numbers, **conjugate)


def study_prior(
    given: Assignments | None, usual: Minnesota, variables: Sequence[str], sampler: str
) -> Minnesota | None:
    """For a paper's VAR, whose `usual` prior is that of its Gibbs sampler and has its means."""
    if given is None:
        return usual if sampler == "gibbs" else None
    if isinstance(given, str) and given == "diffuse":
        return read_prior(Spec({}), variables, sampler)
    values = {
        name: value
        if isinstance(value, Mapping)
        else number(value, f"--prior {name}", least=-math.inf)
        for name, value in assignments(given, "--prior", "overall=0.2,decay=1; or diffuse").items()
    }
    means = np.broadcast_to(usual.own_lag_mean, len(variables)).tolist()
    defaults = {"own_lag_mean": dict(zip(variables, means, strict=True))}
    return read_prior(Spec({"prior": defaults | values}), variables, sampler)
