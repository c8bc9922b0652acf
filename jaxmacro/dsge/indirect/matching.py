"""What is matched: a model, the series observed, and the statistics that describe them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import jax
import numpy as np
from jax.typing import ArrayLike
from jaxtyping import Array, Float

from jaxmacro.dsge.indirect.auxiliary import Auxiliary
from jaxmacro.dsge.model import Model, Params, Values
from jaxmacro.dsge.search_space import as_floats
from jaxmacro.errors import InputError, listing, suggest
from jaxmacro.sampling.tracing import are_known


@dataclass(frozen=True, eq=False, kw_only=True)
class Matching:
    """A model set against data, and the statistics that it should match. Static under `jit`.

    Args:
        model: Any DSGE model.
        observed: The variables in the data's columns.
        auxiliary: Gives one sample's statistics from `series`, where `series["y"]` is a column.
        shocks: Those in use; by default all. With as many as observed series, the model is
            inverted for them.
        kalman: Take as innovations the forecast errors of the steady-state Kalman filter, which
            uses the model's own shock variances. With more shocks than series this is automatic.
        presample: The first periods, which only set the state: their innovations are not
            resampled, and every simulated sample starts with them.
        initial: Gives the levels of variables in the first period by name, from the observed
            `series`; the others are at their steady state. By default the economy is in its
            steady state just before, which reads a trending series' first level as one shock.
    """

    model: Model
    observed: Sequence[str]
    auxiliary: Auxiliary
    shocks: Sequence[str] | None = None
    kalman: bool = False
    presample: int = 1
    initial: Callable[[Values], Params] | None = None

    def __post_init__(self) -> None:
        self.model.positions(self.observed)
        if not self.observed or len(set(self.observed)) < len(self.observed):
            raise InputError("Name at least one observed variable, and each only once.")
        if self.presample < 0:
            raise InputError(f"presample is {self.presample}. Give a number of periods from 0.")
        if self.initial and not self.presample:
            raise InputError(
                "With `initial` the first period has no innovations. Give a presample."
            )
        for name in self.shocks or ():
            if name not in self.model.shocks:
                raise InputError(f"Unknown shock '{name}'. {suggest(name, self.model.shocks)}")
        if len(self.observed) > len(self.active):
            raise InputError(
                f"There are {len(self.observed)} observed variables ({listing(self.observed)}) and "
                f"{len(self.active)} shocks, so the model cannot account for the data. Observe "
                "fewer variables, or add shocks."
            )

    @property
    def active(self) -> np.ndarray:
        """The positions of the shocks in use."""
        return np.flatnonzero([s in (self.shocks or self.model.shocks) for s in self.model.shocks])

    @property
    def inverts(self) -> bool:
        return not self.kalman and len(self.active) == len(self.observed)

    def _series(self, sample: Float[Array, "period column"], columns: Sequence[str]) -> Values:
        return Values("observed variable", {name: sample[:, n] for n, name in enumerate(columns)})

    def first_state(self, data: Float[Array, "period observed"], steady: Array) -> Array:
        """What `initial` gives, less the steady state."""
        levels = self.initial(self._series(data, self.observed)) if self.initial else {}
        places = self.model.positions(list(levels))
        given = jax.numpy.asarray(list(levels.values()), dtype=float)
        return jax.numpy.zeros_like(steady).at[places].set(given - steady[places])

    def statistics(
        self, sample: Float[Array, "period column"], columns: Sequence[str]
    ) -> Float[Array, " statistic"]:
        return jax.numpy.ravel(self.auxiliary(self._series(sample, columns)))

    def matched(self, periods: int) -> tuple[list[str], int]:
        """The series that the auxiliary model reads, and the number of its statistics."""
        read: set[str] = set()

        def trace(column: Array) -> Array:
            series = Values("observed variable", dict.fromkeys(self.observed, column))
            statistics = self.auxiliary(series)
            read.update(series._read)
            return statistics

        count = jax.eval_shape(trace, np.zeros(periods)).size
        return [name for name in self.observed if name in read], count

    def checked(self, data: ArrayLike, samples: int) -> np.ndarray:
        """The data as an array, if they and the number of bootstrap samples will do."""
        data = as_floats(data)
        if data.ndim != 2 or data.shape[1] != len(self.observed) or len(data) < self.presample + 2:
            raise InputError(
                f"The data have the shape {data.shape}. Give one column for each of "
                f"{listing(self.observed)}, and at least {self.presample + 2} periods in rows."
            )
        if are_known(data) and not np.isfinite(data).all():
            row, column = np.argwhere(~np.isfinite(data))[0]
            raise InputError(
                f"{self.observed[column]} has no value in row {row} of the data, and indirect "
                "inference needs every value. Shorten the sample, or fill the gap."
            )
        if samples < 2 * (count := self.matched(len(data))[1]) + 2:
            raise InputError(
                f"{samples} bootstrap samples are too few for the covariance of {count} "
                f"statistics. Take at least {2 * count + 2}, and better {max(10 * count, 1000)}."
            )
        return data


def samples_for_mean(wanted: int | None, samples: int) -> int:
    if wanted is not None and not 2 <= wanted <= samples:
        raise InputError(f"mean_samples is {wanted}. Give from 2 to the {samples} samples.")
    return wanted or samples
