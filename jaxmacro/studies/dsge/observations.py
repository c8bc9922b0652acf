"""The observed variables: from a file, a folder or a table, or simulated from the model."""

from collections.abc import Mapping, Sequence
from pathlib import Path, PureWindowsPath
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from jaxmacro.data.common_sample import sample_bound
from jaxmacro.data.dataset import Dataset, is_folder, open_dataset
from jaxmacro.data.digests import note_input
from jaxmacro.data.frequency import in_weeks, is_weekly
from jaxmacro.data.log import DataLog
from jaxmacro.data.once import read_once
from jaxmacro.data.periods import frequency_of, with_every_period
from jaxmacro.data.reader import read_source
from jaxmacro.data.reading.options import Options, Reading
from jaxmacro.data.simulated import simulated_dataset
from jaxmacro.dsge.diagnosis import checked_solution
from jaxmacro.dsge.implications import observe
from jaxmacro.errors import InputError, listing, suggest
from jaxmacro.results import Provenance
from jaxmacro.sampling.host_random import host_generator
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.runner import run
from jaxmacro.studies.common.validate import PeriodLike
from jaxmacro.studies.dsge.solution_tables import active_shocks
from jaxmacro.studies.dsge.specification import Specification

BURN_IN = 200


class Sample(NamedTuple):
    table: pd.DataFrame  # as the likelihood takes it; undated rows are numbered from 1
    provenance: Provenance
    warnings: list[str]


def simulated_sample(spec: Specification, periods: int, seed: int) -> Sample:
    """Data from the model at its calibration, with its measurement errors."""
    assert spec.measurement is not None
    model, observed = spec.model, list(spec.measurement.observed)
    solution, random = checked_solution(model), host_generator(item_key(seed, "dsge"), "data")
    spec.measurement.check_count([model.shocks[place] for place in active_shocks(solution)])
    shocks = random.normal(size=(BURN_IN + periods, len(model.shocks)))
    errors = random.normal(size=(periods, len(observed)))
    values = run(observe, model, solution, spec.measurement, shocks, errors)
    table = pd.DataFrame(values, pd.RangeIndex(1, periods + 1, name="period"), observed)
    table = table - table.mean() if spec.measurement.demeaned else table
    return Sample(table, Provenance.of(simulated_dataset({})), [])


def observed_sample(
    spec: Specification, data: Any, start: PeriodLike | None, end: PeriodLike | None
) -> Sample:
    assert spec.measurement is not None
    names = list(spec.measurement.observed)
    if is_folder(data) or isinstance(data, Mapping | Dataset):
        dataset = open_dataset(data, needs_dates=False)
        table, log = _from_dataset(dataset, names, spec.options.data_file), dataset.log
        label, inputs, simulated = dataset.label, dataset.inputs, dataset.simulated
    else:
        log, is_file, simulated = DataLog(), isinstance(data, str | Path), False
        label, inputs = Path(data).name if is_file else "the table given", []
        sheet = spec.options.sheet if label.lower().endswith((".xlsx", ".xls", ".ods")) else ""

        def parse(log: DataLog) -> tuple[pd.DataFrame, str]:
            options = Options(sheet=sheet or None, countries=False)
            reading = Reading(label, options, log, series="observations", needs_dates=False)
            reading.variables, reading.observed = spec.variables, names
            table = read_source(data, reading)
            return table, note_input(Path(data).expanduser()) if is_file else ""

        identity = data, sheet, spec.variables, names
        table, digest = read_once(identity, parse, log) if is_file else parse(log)
        if is_file:
            inputs = [{"series": "observations", "source": label, "sha256": digest}]
    for name in names:
        if name not in table.columns:
            hint = suggest(name, map(str, table.columns))
            raise InputError(f"There is no column '{name}' in {label}, and it is observed. {hint}")
    table = in_weeks(table[names], label, log) if is_weekly(table[names]) else table[names]
    table = _prepared(_window(table, spec, start, end), spec, log)
    provenance = Provenance(label=label, simulated=simulated, inputs=inputs, steps=log.steps)
    return Sample(table, provenance, log.warnings)


def _from_dataset(dataset: Dataset, observed: Sequence[str], data_file: str) -> pd.DataFrame:
    """The file that the model names, one series for each variable, or the only file."""
    known = {name.lower(): name for name in dataset.names()}
    if (stem := PureWindowsPath(data_file).stem.lower()) in known:
        return dataset.table(known[stem])
    if all(name.lower() in known for name in observed):
        tables = {name: dataset.table(known[name.lower()]) for name in observed}
        if wide := [name for name, table in tables.items() if table.shape[1] != 1]:
            raise InputError(f"{dataset.origin(known[wide[0].lower()])} must have one column.")
        if len({frequency_of(table.index) for table in tables.values()}) > 1:
            raise InputError(f"{listing(observed)} differ in frequency. Convert them to one.")
        return pd.DataFrame({name: table.iloc[:, 0] for name, table in tables.items()})
    # Dynare leaves .mat files of results beside the data.
    tabular = [name for name in known.values() if not dataset.origin(name).endswith(".mat")]
    if len(only := tabular or list(known.values())) == 1:
        return dataset.table(*only)
    raise InputError(
        f"It is not clear where {listing(observed)} are in {dataset.label}. Give --data the file "
        "with those columns, or give each variable a file of its name."
    )


def _window(
    table: pd.DataFrame, spec: Specification, start: PeriodLike | None, end: PeriodLike | None
) -> pd.DataFrame:
    """--start and --end take the place of the file's first_obs and nobs."""
    if table.empty:
        raise InputError("The data have no rows. Add some.")
    table = with_every_period(table)
    first, count = spec.options.first_observation, spec.options.observations
    last = first + count - 1 if count else len(table)
    if (start is None and first > len(table)) or (end is None and last > len(table)):
        raise InputError(
            f"first_obs and nobs in {spec.name} reach row {max(first, last)}, but the data have "
            f"{len(table)}. Change them, or give --start and --end."
        )

    def bound(given: PeriodLike | None, side: Literal["start", "end"], row: int) -> Any:
        if given is None:
            return table.index[row - 1]
        return sample_bound(given, frequency_of(table.index), side)

    return table.loc[bound(start, "start", first) : bound(end, "end", last)]


def _prepared(table: pd.DataFrame, spec: Specification, log: DataLog) -> pd.DataFrame:
    assert spec.measurement is not None
    if len(table) < (least := spec.measurement.presample + 2):
        raise InputError(f"The sample has {len(table)} periods and needs {least}. Lengthen it.")
    if empty := [name for name in table if table[name].isna().all()]:
        raise InputError(f"The sample has no value of {listing(empty)}. Add data, or drop it.")
    if missing := int(table.isna().sum(axis=None).sum()):
        log.step(f"The filter passes over {missing} missing value(s); none is filled in.")
    if spec.options.loglinear and not spec.options.data_in_logs:
        if negative := list(table.columns[(table <= 0).any()]):
            raise InputError(
                f"loglinear takes logarithms of the data, but {listing(negative)} is not always "
                "positive. If the data are in logarithms already, add the option logdata."
            )
        table = np.log(table)
        log.step("The data are put in logarithms, as loglinear asks.")
    if spec.measurement.demeaned:
        table = table - table.mean()
        log.step("Each series' mean is subtracted, as prefilter asks.")
    return table
