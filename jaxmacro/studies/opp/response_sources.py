"""Users' responses, from any source, as one labelled array of draws."""

from hashlib import sha256
from os import PathLike
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd
import xarray as xr

from jaxmacro.data.countries import find_country
from jaxmacro.data.once import read_once
from jaxmacro.errors import InputError, listing
from jaxmacro.results import Result, load
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.memory import refuse_if_too_large
from jaxmacro.studies.opp.inputs import Inputs
from jaxmacro.studies.opp.mandate import Mandate
from jaxmacro.studies.opp.response_file import read_response_file

ResponseSource: TypeAlias = Result | pd.DataFrame | xr.DataArray | np.ndarray | str | PathLike[str]

AXES = ("draw", "country", "variable", "shock", "horizon")
EVERY_COUNTRY = "every country"


class Opened(NamedTuple):
    name: str
    draws: xr.DataArray
    """With the `AXES`. Responses that are the same everywhere are those of `EVERY_COUNTRY`."""
    result: Result | None

    @property
    def is_from_a_model(self) -> bool:
        """Then its shocks and variables are in the model's units, which the user must state."""
        return self.result is not None and self.result.study != "local_projections"


def open_responses(source: ResponseSource, inputs: Inputs) -> Opened:
    options, _, dataset, mandate, _ = inputs
    name, result, content = "The responses", None, source
    if isinstance(source, str | PathLike):
        path = Path(source).expanduser()
        name = path.resolve().name
        content = read_once(
            ("responses", path),
            lambda log: load(path) if path.is_dir() else read_response_file(path, log),
            dataset.log,
        )
    if isinstance(content, Result):
        name, result = f"The {content.study} run", content
        if "irf" not in content.draws and "irf" not in content.tables:
            raise InputError(f"{name} has no responses. Use a run of svar, spillovers or dsge.")
        content = content.draws["irf"] if "irf" in content.draws else content.tables["irf"]
    if isinstance(content, pd.DataFrame):
        content = _from_table(content, name, options.draws, options.seed)
    elif isinstance(content, np.ndarray):
        content = _from_array(content, mandate, list(options.instruments or ()))
    if not isinstance(content, xr.DataArray):
        raise InputError(
            f"The responses cannot be a {type(source).__name__}. Give a result, a table, an array "
            "of draws, or the path of a saved run or CSV file."
        )
    array = _with_all_axes(content, name, list(mandate.weights))
    if result is not None and [*map(find_country, array.indexes["country"])] == [None]:
        array = array.assign_coords(country=[EVERY_COUNTRY])  # a run on one unnamed table
    digest = sha256(np.ascontiguousarray(array).data).hexdigest()
    dataset.inputs.append({"series": "responses", "source": name, "sha256": digest})
    return Opened(name, array, result)


def _from_array(values: np.ndarray, mandate: Mandate, instruments: list[str]) -> xr.DataArray:
    if not instruments:
        raise InputError("An array of responses has no labels. Name its shocks in instruments.")
    labels = {"country": mandate.members, "variable": [*mandate.weights], "shock": instruments}
    expected = tuple(map(len, labels.values()))
    if values.ndim not in (4, 5) or values.shape[-4:-1] != expected:
        raise InputError(
            f"The array of responses has the shape {values.shape}. It needs the axes "
            f"{listing(AXES)}, with {expected} countries, mandates and instruments in the middle."
        )
    return xr.DataArray(values, labels, AXES[-values.ndim :])


def _from_table(table: pd.DataFrame, name: str, draws: int, seed: int) -> xr.DataArray:
    table = table if "shock" in table else table.rename(columns={"instrument": "shock"})
    column = "median" if "median" in table and "value" not in table else "value"
    if missing := [x for x in ("shock", "horizon", column) if x not in table]:
        raise InputError(
            f"{name}: there is no column {listing(missing)}. Give the columns country, variable, "
            "shock, horizon and value, and for uncertainty either draw or se."
        )
    keys = [key for key in ("chain", *AXES) if key in table]
    if table.empty or table[keys].isna().any(axis=None):
        raise InputError(f"{name}: the table is empty, or a row lacks its {listing(keys)}.")
    if (repeated := table.duplicated(keys)).any():
        row = listing(f"{key} {value}" for key, value in table.loc[repeated, keys].iloc[0].items())
        raise InputError(f"{name}: there are two values for {row}. Keep one.")
    order = {key: list(table[key].unique()) for key in keys}
    cells = table.set_index(keys).filter([column, "se"]).apply(pd.to_numeric, errors="coerce")
    found = cells.to_xarray().sel(order)
    if "se" not in found or "draw" in keys:
        return found[column]
    if (found["se"] < 0).any():
        raise InputError(f"{name}: a standard error is negative. Correct the column se.")
    found = found.sortby(keys)  # so that the order of the rows does not change the draws
    refuse_if_too_large(4 * found["se"].size * draws, "--draws")
    random = np.random.default_rng(item_key(seed, "responses"))
    noise = random.normal(size=(*found["se"].shape, draws))
    sample = found[column] + found["se"] * xr.DataArray(noise, dims=(*found["se"].dims, "draw"))
    return sample.sel(order)


def _with_all_axes(array: xr.DataArray, name: str, mandates: list[str]) -> xr.DataArray:
    if "instrument" in array.dims:
        array = array.rename(instrument="shock")
    if not {"shock", "horizon"} <= set(array.dims) <= {"chain", *AXES}:
        raise InputError(f"{name} have the axes {listing(array.dims)}. They need {listing(AXES)}.")
    if "variable" not in array.dims and len(mandates) > 1:
        raise InputError(
            f"{name}: with several mandates, each response needs its variable. Add it."
        )
    defaults = {"chain": [0], "draw": [0], "country": [EVERY_COUNTRY], "variable": mandates}
    absent = {axis: labels for axis, labels in defaults.items() if axis not in array.dims}
    array = array.reset_coords(drop=True).expand_dims(absent).transpose("chain", *AXES)
    labels = {axis: [str(label) for label in array[axis].to_numpy()] for axis in AXES[1:4]}
    labels["country"] = [find_country(label) or label for label in labels["country"]]
    if twice := [x for names in labels.values() for x in names if names.count(x) > 1]:
        raise InputError(f"{name}: {twice[0]} is there twice, perhaps in two spellings. Keep one.")
    horizons = pd.to_numeric(array["horizon"].to_numpy(), errors="coerce")
    if not np.array_equal(np.sort(horizons), np.arange(len(horizons))):
        raise InputError(
            f"{name}: the horizons are {listing(f'{x:g}' for x in np.sort(horizons))}. They must "
            "count from 0, the period of the shock, and skip none."
        )
    values = array.to_numpy().astype(float, copy=False).reshape(-1, *array.shape[2:])
    in_order = values if (np.diff(horizons) > 0).all() else values[..., np.argsort(horizons)]
    return xr.DataArray(in_order, labels, AXES)
