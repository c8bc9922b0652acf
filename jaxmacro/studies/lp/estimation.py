"""Estimate all the regressions of a design at once, and say why any cannot be estimated."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from jaxtyping import Float

from jaxmacro.errors import InputError
from jaxmacro.lp.projection import Status
from jaxmacro.lp.regressions import Estimates, Method, draw_normal, estimate_all
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.memory import refuse_if_too_large
from jaxmacro.sampling.runner import run, run_each
from jaxmacro.studies.lp.design import Design


class Fit(NamedTuple):
    design: Design
    method: Method
    """With the Newey-West lags that were used."""
    estimates: Estimates


def estimate(design: Design, method: Method) -> Fit:
    *_, periods, lagged = design.series.lagged.shape
    if method.horizon + method.lags + 4 >= periods:
        raise InputError(
            f"{periods} periods are too few for {method.lags} lags and horizons up to "
            f"{method.horizon}. Use a longer sample, fewer lags or fewer horizons."
        )
    rows = design.series.outcome.size * (method.horizon + 1)
    refuse_if_too_large(3 * rows * (4 + method.lags * lagged), "--horizon or --lags")
    wanted = method._replace(smoothing=method.smoothing or None)
    estimates, lags = run(estimate_all, design.series, wanted)
    _refuse_failures(design, estimates)
    return Fit(design, method._replace(hac_lags=int(lags)), estimates)


def draw_responses(
    labels: dict[str, list[str]],
    value: Float[np.ndarray, "c v s h"],
    root: Float[np.ndarray, "c v s t h"],
    options: Any,
) -> Float[np.ndarray, "c v h s draws"]:
    """By the `draws`, `seed` and `joint` of a study's options."""
    refuse_if_too_large(2 * value.size * options.draws, "--draws or --horizon")

    def keys(country: str) -> np.ndarray:
        items = (() if options.joint else (country, shock) for shock in labels["shock"])
        return np.stack([item_key(options.seed, "responses", *item) for item in items])

    items = list(zip(map(keys, labels["country"]), value, root, strict=True))
    return np.stack(run_each(partial(draw_normal, joint=options.joint, draws=options.draws), items))


def _refuse_failures(design: Design, estimates: Estimates) -> None:
    if not estimates.status.any():
        return
    first = tuple(np.argwhere(estimates.status)[0])
    country, variable, shock = (names[i] for names, i in zip(design.labels.values(), first))  # noqa: B905
    instruments = design.roles.instruments
    source = f"instrument {instruments[first[2]]}" if instruments else f"shock {shock}"
    unvarying = "has no variation beyond the controls. Use a sample in which it varies"
    problem = {
        Status.TOO_FEW_OBSERVATIONS: f"{estimates.observations[first]} observations are too few "
        "for the regressors. Use a longer sample, fewer lags or fewer horizons",
        Status.CONSTANT_INSTRUMENT: f"the {source} {unvarying}, or leave it out",
        Status.CONSTANT_SHOCK: f"the shock {shock} {unvarying}, or leave it out",
        Status.COLLINEAR_CONTROLS: "the controls and lags are collinear. Remove one that is "
        "constant or that repeats others",
    }[Status(estimates.status[first])]
    raise InputError(
        f"The response of {variable} to {shock} ({country}, horizon {first[3]}) cannot be "
        f"estimated: {problem}."
    )
