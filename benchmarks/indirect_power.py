"""The Wald test's size and power, on samples of 67 quarters from the eurozone model.

A false model has its 56 parameters moved alternately up and down by some percent, within their
bounds. The innovations are extracted afresh from each sample, at the parameters under test. An
argument keeps only the rows whose name contains it.
"""

import sys
from dataclasses import replace

import numpy as np
from measure import print_machine, print_table

from jaxmacro.dsge import eurozone, indirect
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.threads import map_in_threads
from jaxmacro.studies.regimes.economy import matching_for
from jaxmacro.studies.regimes.simulated import simulated_series

REPLICATIONS = {0: 600, 5: 100, 10: 100, 20: 100}  # by percent of falseness


def falsified(percent: int) -> dict[str, float]:
    return {
        name: float(np.clip(eurozone.PUBLISHED[name] * (1 + (-1) ** place * percent / 100), *ends))
        for place, (name, ends) in enumerate(eurozone.BOUNDS.items())
    }


def rejections(matching: indirect.Matching, permute: bool, samples: list[np.ndarray]) -> list[str]:
    """At 10% and 5% for the true model, then at 5% for each false one."""
    cells = []
    for percent, count in REPLICATIONS.items():

        def p_value(seed: int, params: dict[str, float] = falsified(percent)) -> float:  # noqa: B008
            return indirect.wald_test(
                item_key(seed), matching, samples[seed], params, permute=permute
            ).p_value

        p_values = np.array([p_value(0), *map_in_threads(p_value, range(1, count))])
        for level in (0.05,) if percent else (0.10, 0.05):
            share = np.mean(p_values < level)
            cells.append(f"{share:.1%} ({100 * np.sqrt(share * (1 - share) / count):.1f})")
    return cells


def main() -> None:
    print_machine()
    paper = matching_for("output", False)
    samples = [
        simulated_series(None, None, False, seed)[list(paper.observed)].to_numpy()
        for seed in range(REPLICATIONS[0])
    ]
    slopes = indirect.varx(
        ["y_N", "y_S", "y_W"], exogenous=["yf_N", "yf_S", "yf_W"], trend=True, variances=False
    )
    full = matching_for("full", False)
    tests = {
        "output (12 statistics), bootstrap": (paper, False),
        "its coefficients alone (9), bootstrap": (replace(paper, auxiliary=slopes), False),
        "full (90), bootstrap": (full, False),
        "output, permutation": (paper, True),
        "full, permutation": (full, True),
    }
    only = sys.argv[1] if len(sys.argv) > 1 else ""
    print("Rejections, with their standard errors\n")
    print_table(
        ["VARX", "True, at 10%", "True, at 5%", *(f"{p}% false" for p in REPLICATIONS if p)],
        [(name, *rejections(*test, samples)) for name, test in tests.items() if only in name],
    )


if __name__ == "__main__":
    main()
