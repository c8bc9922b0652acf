"""The options of `jaxmacro regimes` and `jm.studies.regimes`."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING

from jaxmacro.studies.common import options, validate
from jaxmacro.studies.common.options import SWITCH, Options, one_of, option, real, whole

if TYPE_CHECKING:
    from jaxmacro.studies.common.validate import Data, PeriodLike

AUXILIARIES = {"output": ("y",), "full": ("y", "pi", "R")}
PARAMS = {
    "published": "the published estimates",
    "calibrated": "the paper's calibration",
    "estimate": "new estimates",
}


@dataclass(frozen=True)
class RegimesOptions(Options):
    """Policy regimes for the eurozone, after Minford, Ou, Wickens and Zhu (2022).

    Test or estimate their DSGE model, then compare and optimise its policy rules.
    """

    data: Data | None = options.data("By default a sample simulated from the model.")
    _: KW_ONLY
    params: str = option(
        "published", one_of(*PARAMS), "published or calibrated (their Table 1), or estimate afresh."
    )
    start: PeriodLike | None = options.start()
    end: PeriodLike | None = options.end()
    tax_shocks: bool = option(False, SWITCH, "Measure tax shocks from government debt.")
    auxiliary: str = option(
        "output", one_of(*AUXILIARIES), "A VARX in output, or a full one with inflation and rates."
    )
    weighting: str = option(
        "fixed",
        one_of("fixed", "simulated"),
        "Estimate with a fixed covariance, or the paper's simulated one, which rewards vagueness.",
        saved=False,
    )
    penalty: float = option(
        1.0, real(), "Pull of the estimates towards the calibration.", saved=False
    )
    starts: int = option(4, whole(1000), "Searches of the estimation.", saved=False)
    steps: int = option(200, whole(100_000), "The most steps of each search.", saved=False)
    optimise: bool = option(True, SWITCH, "Find the best rule in each regime.")
    output_weight: float = option(
        0.5, real(), "Weight of the output gap in the rules' loss; that of inflation is 1."
    )
    parameter_draws: int = option(
        16, whole(10_000, least=0), "Draws behind the expected loss; 0 leaves it out."
    )
    draws: int = options.draws(1000, "Bootstrap samples, for the test and for each regime.")
    seed: int = options.seed()
    progress: bool = options.progress()

    def __post_init__(self) -> None:
        super().__post_init__()
        count = 3 * len(AUXILIARIES[self.auxiliary])
        validate.whole_number(self.draws, "--draws", least=2 * count * (count + 1) + 2)

    @property
    def search(self) -> dict:
        """The options of the estimation, which are saved only if there is one."""
        return {name: getattr(self, name) for name in ("starts", "steps", "penalty", "weighting")}
