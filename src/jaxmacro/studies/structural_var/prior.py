"""From a specification's prior to Minnesota hyperparameters."""

import math
from collections.abc import Mapping, Sequence

from jaxmacro.studies.common.spec import Spec
from jaxmacro.var.priors import Minnesota

_ALL_BUT_FLAT = Minnesota(overall=1e4, cross=1.0, decay=0.0)


def _number(table: Spec, key: str, *, positive: bool = False) -> float:
    value = float(table.get(key, float))
    if not math.isfinite(value) or (positive and value <= 0):
        raise table.error(key, f"is {value}. Give a {'positive' if positive else 'finite'} number.")
    return value


def read_prior(spec: Spec, variables: Sequence[str], sampler: str) -> Minnesota | None:
    """None stands for the diffuse prior, which Gibbs sampling needs in Minnesota form."""
    given = spec.get("prior", str, dict, default="diffuse")
    if given == "diffuse":
        return _ALL_BUT_FLAT if sampler == "gibbs" else None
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
