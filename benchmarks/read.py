"""Time and memory of `jaxmacro.data.read` at one and ten times a usual file.

The baseline is pandas, told the layout in advance and checking nothing. Both must give the same
numbers. Run `python benchmarks/read.py`; `--full` adds a table of 5.6 million rows and a gzip
file beyond the limit. Memory is the growth of a fresh process's resident set (Linux).
"""

import argparse
import gzip
import itertools
import re
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from jaxmacro import InputError
from jaxmacro.data import read
from jaxmacro.data.countries import EURO_AREA_19, REST_OF_WORLD
from jaxmacro.data.reading.limits import FILE_BYTES

COUNTRIES = sorted({*EURO_AREA_19, *REST_OF_WORLD})[:40]
MONTHS = pd.period_range("1996-01", periods=360, freq="M", name="period")


def numbers(*shape: int) -> np.ndarray:
    return np.random.default_rng(0).uniform(50, 150, shape).round(2)


def write_wide(path: Path, scale: int) -> None:
    names = [f"series_{number}" for number in range(40 * scale)]
    table = pd.DataFrame(numbers(len(MONTHS), len(names)), MONTHS.astype(str), names)
    (table.to_excel if path.suffix == ".xlsx" else table.to_csv)(path)


def write_eurostat(path: Path, scale: int) -> None:
    """Three items at scale 1, of which the benchmark selects one."""
    keys = list(itertools.product(range(3 * scale), COUNTRIES))
    months = list(MONTHS.astype(str))
    with path.open("w") as file:
        if path.suffix == ".tsv":
            print("freq,unit,coicop,geo\\TIME_PERIOD", *months, sep=" \t", file=file)
        else:
            file.write("DATAFLOW,LAST UPDATE,freq,unit,coicop,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n")
        for (item, geo), values in zip(keys, numbers(len(keys), len(months)), strict=True):
            key = f"M,I25,CP{item},{geo}"
            if path.suffix == ".tsv":
                print(key, *(f"{value} p" for value in values), sep="\t", file=file)
                continue
            start = f"ESTAT:PRC_HICP_MINR(1.0),17/11/26 11:00:00,{key}"
            file.writelines(f"{start},{m},{v},\n" for m, v in zip(months, values, strict=True))


def with_jaxmacro(path: Path) -> pd.DataFrame:
    return read(path, where=None if path.stem == "wide" else {"coicop": "CP1"})


def with_pandas(path: Path) -> pd.DataFrame:
    if path.stem == "wide":
        table = (pd.read_excel if path.suffix == ".xlsx" else pd.read_csv)(path, index_col=0)
    elif path.suffix == ".tsv":
        rows = pd.read_csv(path, sep="\t", index_col=0).filter(like=",CP1,", axis=0)
        table = rows.map(lambda cell: float(cell.split()[0])).T.rename(index=str.strip)
    else:
        rows = pd.read_csv(path).query("coicop == 'CP1'")
        table = rows.pivot(index="TIME_PERIOD", columns="geo", values="OBS_VALUE")
    return table.set_axis(pd.PeriodIndex(table.index, freq="M"))


def resident_megabytes(field: str) -> float:
    status = Path("/proc/self/status").read_text()
    return int(re.findall(rf"{field}:\s+(\d+)", status)[0]) / 1000


def measure(reader: Callable[[Path], pd.DataFrame], path: Path) -> tuple[float, float, np.ndarray]:
    """The least processor time of up to five reads, the first one's memory, and the values."""
    before, seconds, memory = resident_megabytes("VmRSS"), [], 0.0
    while len(seconds) < 5 and sum(seconds) < 3:
        start = time.process_time()
        table = reader(path)
        seconds.append(time.process_time() - start)
        memory = memory or resident_megabytes("VmHWM") - before
    return min(seconds), memory, table.to_numpy()


def compare(title: str, path: Path, scale: int) -> None:
    (write_wide if path.stem == "wide" else write_eurostat)(path, scale)
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        ours, theirs = pool.map(measure, (with_jaxmacro, with_pandas), (path, path))
    np.testing.assert_allclose(ours[2], theirs[2], rtol=1e-15)
    print(
        f"| {title} | {scale} | {path.stat().st_size / 1e6:.1f} | {ours[0]:.3f} | "
        f"{ours[0] / theirs[0]:.1f} | {ours[1]:.0f} | {theirs[1]:.0f} |",
        flush=True,
    )


def time_refusal(path: Path) -> None:
    block = b"2000-01,100.25\n" * 1_000_000
    path.write_bytes(gzip.compress(block) * (2 * FILE_BYTES // len(block)))
    start = time.process_time()
    try:
        read(path)
    except InputError as error:
        print(f"\nRefused after {time.process_time() - start:.1f} s: {error}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--full", action="store_true")
    is_full = parser.parse_args().full
    files = {
        "Wide CSV": "wide.csv",
        "Wide xlsx": "wide.xlsx",
        "Eurostat TSV": "eurostat.tsv",
        "SDMX-CSV": "eurostat.csv",
    }
    print("| File | Scale | MB | Seconds | Time / pandas | Memory, MB | pandas, MB |")
    print("|---" * 7 + "|")
    with TemporaryDirectory() as folder:
        for (title, name), scale in itertools.product(files.items(), (1, 10)):
            compare(title, Path(folder, name), scale)
        if is_full:
            compare("SDMX-CSV", Path(folder, "eurostat.csv"), 130)
            time_refusal(Path(folder, "huge.csv.gz"))


if __name__ == "__main__":
    main()
