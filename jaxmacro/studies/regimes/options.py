"""The options of `jaxmacro regimes` and `jm.studies.regimes`."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING

from jaxmacro.errors import InputError
from jaxmacro.studies.common import options, validate
from jaxmacro.studies.common.options import SWITCH, Options, one_of, option, real, whole

if TYPE_CHECKING:
    from jaxmacro.studies.common.validate import Data, PeriodLike

AUXILIARIES = {"output": ("y",), "full": ("y", "pi", "R")}
PARAMS = {
    "published": "the published estimates",
    "calibrated": "the paper's calibration",
    "estimate": "new estimates",
    "fit": "the best fit",
}


def fewest_draws(auxiliary: str) -> int:
    """For the covariance of its statistics."""
    count = 3 * len(AUXILIARIES[auxiliary])
    return 2 * count * (count + 1) + 2


@dataclass(frozen=True)
class RegimesOptions(Options):
    """Policy regimes for the eurozone, after Minford, Ou, Wickens and Zhu (2022).

    Test or estimate their DSGE model, then compare and optimise its policy rules.
    """

    data: Data | None = options.data("By default a sample simulated from the model.")
    _: KW_ONLY
    params: str = option(
        "published",
        one_of(*PARAMS),
        "fit, which we recommend, estimates with the full VARX in two rounds; estimate follows the "
        "paper; published and calibrated are its Table 1.",
    )
    start: PeriodLike | None = options.start()
    end: PeriodLike | None = options.end()
    pandemic: str | None = option(
        None,
        one_of("stop", "keep"),
        "stop the sample in 2019Q4, or keep all of it. By default stop, unless --end is given.",
    )
    tax_shocks: bool = option(False, SWITCH, "Measure tax shocks from government debt.")
    auxiliary: str = option(
        "output",
        one_of(*AUXILIARIES),
        "A VARX in output, or a full one with inflation and rates, which --params fit always uses.",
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
    starts: int = option(
        4,
        whole(1000),
        "Searches of the estimation; the regimes are ranked at each one's end.",
        saved=False,
    )
    steps: int = option(200, whole(100_000), "The most steps of each search.", saved=False)
    optimise: bool = option(True, SWITCH, "Find the best rule in each regime.")
    output_weight: float = option(
        0.5, real(), "Weight of the output gap in the loss; that of inflation is 1."
    )
    parameter_draws: int = option(
        16, whole(10_000, least=0), "Draws behind the expected loss; 0 leaves it out."
    )
    draws: int = options.draws(1000, "Bootstrap samples, for the test and for each regime.")
    robustness: bool = options.robustness()
    seed: int = options.seed()
    progress: bool = options.progress()

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.params == "fit":
            object.__setattr__(self, "auxiliary", "full")
            if self.weighting != "fixed":
                raise InputError(
                    "--params fit fixes the covariance in each round. For --weighting simulated, "
                    "give --params estimate."
                )
        validate.whole_number(self.draws, "--draws", least=fewest_draws(self.auxiliary))

    @property
    def mean_samples(self) -> int:
        """The draws that suffice for the statistics' mean, once their covariance is known."""
        return min(self.draws, max(self.draws // 4, 250))

    @property
    def search(self) -> dict:
        """The options of the estimation, which are saved only if there is one."""
        return {name: getattr(self, name) for name in ("starts", "steps", "penalty", "weighting")}
