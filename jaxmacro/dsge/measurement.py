"""Which of a model's variables the data measure, and how."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from jaxtyping import Float

from jaxmacro.dsge.model import Model, Params
from jaxmacro.errors import InputError, listing, suggest
from jaxmacro.numerics.backend import Array, xp

STARTS = ("diffuse", "stationary", "wide")


@dataclass(frozen=True, eq=False, kw_only=True)
class Measurement:
    """How data relate to a model. It is static under `jit`.

    Args:
        observed: The variable in each column of the data.
        errors: Standard deviations of measurement errors, as numbers or names of parameters.
        start: "diffuse" is flat along unit roots and unconditional otherwise. "stationary" is
            the same but faster where there is no unit root, and rejects any. "wide" gives each
            state and observed variable a variance of 10, as Dynare's lik_init=2 does.
        presample: First periods that inform the filter but do not count in the likelihood.
        demeaned: Whether the data are deviations from the steady state, and not levels.
    """

    observed: Sequence[str]
    errors: Mapping[str, float | str] = field(default_factory=dict)
    start: str = "diffuse"
    presample: int = 0
    demeaned: bool = False

    def __post_init__(self) -> None:
        if self.start not in STARTS:
            raise InputError(f"start cannot be '{self.start}'. {suggest(self.start, STARTS)}")
        if unobserved := [name for name in self.errors if name not in self.observed]:
            raise InputError(f"{listing(unobserved)} has an error but is not observed. Remove it.")

    def error_sd(self, model: Model, params: Params | None) -> Float[Array, " observed"]:
        p = model.calibration(params)
        given = (self.errors.get(name, 0.0) for name in self.observed)
        return xp.asarray([p[sd] if isinstance(sd, str) else sd for sd in given], dtype=float)

    def check_count(self, shocks: Sequence[str]) -> None:
        if len(self.observed) > len(shocks) + len(self.errors):
            raise InputError(
                f"There are more observables ({len(self.observed)}: {listing(self.observed)}) than "
                f"shocks ({len(shocks)}: {listing(shocks)}) and measurement errors "
                f"({len(self.errors)}), so the likelihood is singular. Observe fewer variables, or "
                "add shocks or measurement errors."
            )


def as_measurement(observed: Sequence[str] | Measurement) -> Measurement:
    return observed if isinstance(observed, Measurement) else Measurement(observed=observed)
