"""Why the permutation test rejects the fitted eurozone model.

First the model gets richer dynamics, one kind at a time, and is fitted again. Then the fitted model
is taken as true, and its samples are tested like the data: with productivity as it is, with an HP
trend in its place, and after fitting too. An argument is the number of samples to fit (30).
"""

import sys
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from measure import print_machine, print_table, reference_folder
from statsmodels.tsa.filters.hp_filter import hpfilter

from jaxmacro.data.dataset import open_dataset
from jaxmacro.dsge import eurozone, indirect
from jaxmacro.dsge.eurozone.outcomes import expected_variances
from jaxmacro.dsge.model import Params, Values
from jaxmacro.sampling.keys import item_key
from jaxmacro.studies.regimes.economy import Economy
from jaxmacro.studies.regimes.observables import build_observables

KEY, PLAIN, TESTED = item_key(0, "bootstrap"), eurozone.model(), 200
SECOND_LAGS = {
    "demand": ["u_is_N", "u_is_S", "u_is_W"],
    "mark-ups and policy": ["u_pp_N", "u_pp_S", "u_pp_W", "u_ecb", "u_mp_W"],
    "productivity growth": ["growth_N", "growth_S", "growth_W"],
}
LAGGED = [name for names in SECOND_LAGS.values() for name in names]
KINDS = {f"AR(2) {kind}": names for kind, names in SECOND_LAGS.items()}
KINDS["indexed prices"] = ["pi_N", "pi_S", "pi_W"]
EXTRA = {f"extra_{name}": 0.0 for names in KINDS.values() for name in names}


def richer_equations(lag: Values, now: Values, lead: Values, shock: Values, p: Values) -> list[Any]:
    found = dict(zip(PLAIN.variables, PLAIN.equations(lag, now, lead, shock, p), strict=True))
    for name in LAGGED:
        found[name] -= p[f"extra_{name}"] * (lag[name] - lag[f"last_{name}"])
    for name in KINDS["indexed prices"]:
        found[name] -= p[f"extra_{name}"] * (lag[name] - p.beta * now[name])
    return [*found.values(), *(now[f"last_{name}"] - lag[name] for name in LAGGED)]


def richer(economy: Economy) -> Economy:
    def initial(series: Values) -> Params:
        first = dict(economy.matching.initial(series))
        return first | {f"last_{name}": first[name] for name in LAGGED if name in first}

    model = replace(
        PLAIN,
        variables=(*PLAIN.variables, *(f"last_{name}" for name in LAGGED)),
        parameters={**PLAIN.parameters, **EXTRA},
        equations=richer_equations,
    )
    return economy._replace(matching=replace(economy.matching, model=model, initial=initial))


def fitted(economy: Economy, bounds: Any, centre: Params, start: Params | None = None) -> Params:
    """As `--params fit --starts 1` does."""
    problem = KEY, economy.matching, economy.data, bounds, centre
    for _ in range(2):
        start = indirect.estimate(
            *problem, starts=1, penalty=1, start=start, mean_samples=250
        ).params
    return {**centre, **start}


def wald(economy: Economy, params: Params, permute: bool = True) -> Any:
    return indirect.wald_test(KEY, economy.matching, economy.data, params, permute=permute)


def fiscal_gain(economy: Economy, params: Params) -> float:
    def variance(number: int) -> float:
        solution = economy.at(eurozone.regime(number, params)).solution
        return expected_variances(solution, economy.at(params).values)[2, 0]

    return 100 * (variance(5) / variance(0) - 1)


def compare_dynamics(economy: Economy, best: Params) -> None:
    def row(label: str, own: Economy, params: Params) -> tuple:
        usual, permuted = wald(own, params, permute=False), wald(own, params)
        tests = usual.statistic, usual.p_value, permuted.statistic, permuted.p_value
        return label, *tests, fiscal_gain(own, params)

    rows, wider = [row("the paper's", economy, best)], richer(economy)
    start = {name: best[name] for name in eurozone.BOUNDS}
    for label, names in (
        KINDS | {"all of these": [x for own in KINDS.values() for x in own]}
    ).items():
        free = {f"extra_{name}": (-0.5, 0.97) for name in names}
        bounds = {**eurozone.BOUNDS, **dict.fromkeys(EXTRA, (-1e-6, 1e-6)), **free}  # one shape
        rows.append(
            row(label, wider, fitted(wider, bounds, {**eurozone.CALIBRATED, **EXTRA}, start))
        )
    print_table(
        ["Dynamics", "Wald", "p-value", "By permutation", "p-value", "Fiscal gain, %"], rows
    )


def sample_from(economy: Economy, params: Params, seed: int, *, filtered: bool) -> Economy:
    """From resampled innovations, with the data's length and detrending."""
    found, states = economy.at(params), [np.zeros(len(PLAIN.variables))]
    pool = found.values - found.values.mean(axis=0)
    for shock in np.random.default_rng(seed).choice(pool, len(economy.data)):
        states.append(found.solution.transition @ states[-1] + found.solution.impact @ shock)
    series = pd.DataFrame(states[1:], columns=PLAIN.variables)[list(economy.matching.observed)]
    for region in "NSW" * filtered:
        series[f"yf_{region}"] = hpfilter(series[f"y_{region}"].to_numpy(), 1600)[1]
    return Economy.of(series, "full")


def check_the_test(economy: Economy, best: Params, refits: int) -> None:
    def row(label: str, tests: list) -> tuple:
        statistics = np.array([test.statistic for test in tests])
        rejected = np.mean([test.p_value < 0.05 for test in tests])
        return label, len(tests), rejected, np.median(statistics), np.mean(statistics >= actual)

    actual, rows = wald(economy, best).statistic, []
    for label, filtered in {"observed": False, "an HP trend": True}.items():
        samples = [sample_from(economy, best, seed, filtered=filtered) for seed in range(TESTED)]
        rows.append(row(label, [wald(sample, best) for sample in samples]))
    fits = [(own, fitted(own, eurozone.BOUNDS, eurozone.CALIBRATED)) for own in samples[:refits]]
    rows.append(row("an HP trend, after fitting", [wald(*pair) for pair in fits]))
    print_table(["Productivity", "Samples", "Rejected at 5%", "Median", "Beyond the data's"], rows)
    gains = np.quantile([fiscal_gain(*pair) for pair in fits], [0.16, 0.5, 0.84]).round()
    print(f"The true fiscal gain is {fiscal_gain(economy, best):.0f}%.")
    print(f"Its estimates have the 16%, 50% and 84% quantiles {gains}.")


def main() -> None:
    print_machine()
    dataset = open_dataset(reference_folder() / "data" / "euro")
    economy = Economy.of(build_observables(dataset, "2003Q1", "2019Q4", False).series, "full")
    best = fitted(economy, eurozone.BOUNDS, eurozone.CALIBRATED)
    compare_dynamics(economy, best)
    check_the_test(economy, best, int(sys.argv[1]) if len(sys.argv) > 1 else 30)


if __name__ == "__main__":
    main()
