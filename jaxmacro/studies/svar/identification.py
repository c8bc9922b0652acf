"""From a specification's identification to a scheme of signs and zeros."""

from collections.abc import Mapping, Sequence
from typing import Any

from jaxmacro.errors import suggest
from jaxmacro.studies.common.spec import Spec
from jaxmacro.var.restrictions import Scheme, indistinct_shocks, parse_restrictions

_TRIANGULAR = {"recursive": "impact", "long_run": "long_run"}


def names_among(spec: Spec, key: str, valid: Sequence[str]) -> list[str]:
    names = list(spec.list_of(key, str, default=()))
    for name in names:
        if name not in valid:
            raise spec.error(key, f"has '{name}', which is no variable. {suggest(name, valid)}")
    return names


def _triangular(spec: Spec, variables: Sequence[str], horizon: str) -> dict[str, dict[str, Any]]:
    """Each shock raises its own variable, and does not move the variables listed before it."""
    if "restrictions" in spec.values:
        raise spec.error("restrictions", "cannot be combined with this identification. Drop one.")
    shocks = spec.list_of("shocks", str, default=variables)
    if len(set(shocks)) != len(variables) or len(shocks) != len(variables):
        raise spec.error("shocks", f"must give {len(variables)} different names, one a variable.")
    return {
        shock: {name: {horizon: 0} for name in variables[:own]} | {variables[own]: {horizon: "+"}}
        for own, shock in enumerate(shocks)
    }


def read_scheme(spec: Spec, as_listed: Sequence[str], foreign: set[str]) -> Scheme:
    """The scheme, whose variables have the exogenous block last."""
    method = spec.choice("identification", ("restrictions", *_TRIANGULAR), default="restrictions")
    restrictions: Mapping[str, Any]
    if method in _TRIANGULAR:
        restrictions = _triangular(spec, as_listed, _TRIANGULAR[method])
    elif "shocks" in spec.values:
        raise spec.error("shocks", "is for recursive and long_run. Name shocks in restrictions.")
    elif not (restrictions := spec.get("restrictions", dict, default={})):
        raise spec.error(
            "restrictions", "is missing. Add some, or set identification to recursive."
        )
    ordered = sorted(as_listed, key=lambda name: name in foreign)
    scheme = parse_restrictions(restrictions, ordered, foreign=len(foreign))
    for number, shock in enumerate(scheme.shocks):
        if all(item.shock != number for item in scheme.signs):
            raise spec.error(
                f"restrictions.{shock}",
                "has no sign, so the shock could as well be its negative. Add a '+' or '-'.",
            )
    return scheme


def scheme_warnings(scheme: Scheme, foreign: int) -> list[str]:
    found = [
        f"The restrictions cannot tell the shocks '{one}' and '{other}' apart, so their responses "
        "and shares are mixtures of both. Give them the same sign on one response and opposite "
        "signs on another, or give one a zero."
        for one, other in indistinct_shocks(scheme)
    ]
    if foreign and len(scheme.groups) == 1:
        found.append(
            "The block is exogenous in its lags only: on impact, more shocks move it than it has "
            "variables. Give each domestic shock a zero on every variable of the block, and each "
            "other shock a sign on one."
        )
    return found


def leaves_freedom(scheme: Scheme) -> bool:
    """Whether a named shock can still rotate once the zeros hold."""
    return any(
        shock < len(scheme.shocks)
        and position + sum(item.shock == shock for item in scheme.zeros) < len(group) - 1
        for group in scheme.groups
        for position, shock in enumerate(group)
    )
