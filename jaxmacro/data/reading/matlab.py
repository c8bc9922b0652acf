"""A DataFrame from the variables of a MATLAB file."""

import math
import struct
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from jaxmacro.data.reading import names, publishers
from jaxmacro.data.reading.formats import check_size, explaining_damage
from jaxmacro.data.reading.options import Reading
from jaxmacro.errors import listing

_COMPRESSED = 15  # the type of a packed variable
_DAYS = range(date(1600, 1, 1).toordinal(), date(2300, 1, 1).toordinal())
_DATENUM_LEAD = 366  # MATLAB counts days from the year 0


def matlab_frame(path: Path, reading: Reading) -> pd.DataFrame:
    """The vectors and the matrices' columns that have the commonest length.

    A list of names with one for each of a matrix's columns gives their headings.
    """
    arrays = dict(_flattened(_variables(path, reading)))
    if wanted := [name for name in reading.observed if name in arrays]:
        arrays = {name: arrays[name] for name in wanted}
        if len({values.shape for values in arrays.values()}) > 1 or arrays[wanted[0]].ndim != 1:
            raise reading.error(f"{listing(wanted)} must be vectors of one length. Correct them.")
    check_size(reading, cells=sum(values.size for values in arrays.values()))
    series = {name: x for name, x in arrays.items() if x.ndim in (1, 2) and len(x) > 1}
    lengths = Counter(len(x) for x in series.values() if x.dtype.kind == "f")
    if not lengths:
        raise reading.error(
            "there are no vectors or matrices of numbers. Save a table or timetable with "
            "writetable or writetimetable, as CSV."
        )
    length = max(lengths, key=lambda n: (lengths[n], n))
    lists = {name: x for name, x in series.items() if x.dtype.kind == "U" and x.ndim == 1}
    columns: list[tuple[str, Any]] = []
    used = set()
    for name, values in series.items():
        if len(values) == length and (values.ndim == 1 or values.dtype.kind == "f"):
            fitting = [key for key, x in lists.items() if (len(x),) == values.shape[1:]]
            headings = list(lists[fitting[0]]) if len(fitting) == 1 else None
            columns += _columns(name, values, headings, reading)
            used |= {name, *(fitting if headings else ())}
    if unused := [name for name in arrays if name not in used]:
        reading.note(f"these are left out, being no series of {length} periods: {listing(unused)}.")
    return pd.concat([pd.Series(_dated(name, x), name=name) for name, x in columns], axis=1)


def _columns(
    name: str, values: np.ndarray, headings: list[str] | None, reading: Reading
) -> list[tuple[str, np.ndarray]]:
    if values.ndim == 1:
        return [(name, values)]
    if values.shape[1] == 2 and publishers.WU_XIA_FILE.fullmatch(reading.stem()):
        headings = ["period", reading.stem()]
    numbered = [f"{name}_{at}" for at in range(1, values.shape[1] + 1)]
    return list(zip(headings or numbered, values.T, strict=True))


def _dated(name: str, values: np.ndarray) -> Any:
    """Serial day numbers as dates, under a word for time."""
    if values.dtype.kind == "f" and names.is_time(name) and np.isfinite(values).all():
        days = values.astype(int) - _DATENUM_LEAD
        if all(day in _DAYS for day in days.tolist()):
            return [date.fromordinal(day) for day in days]
    return values


def _flattened(variables: Mapping[str, Any]) -> Iterator[tuple[str, np.ndarray]]:
    """Arrays of floats or of text, with a struct's fields under their own names."""
    structs = sum(isinstance(value, Mapping) for value in variables.values())
    for name, value in variables.items():
        if isinstance(value, Mapping):
            for field, array in _flattened(value):
                yield f"{name}.{field}" if structs > 1 or field in variables else field, array
        elif not name.startswith("__"):
            array = np.squeeze(value) if isinstance(value, np.ndarray) else np.empty(())
            if array.dtype.kind in "fiub":
                yield name, array.astype(float)
            elif array.ndim == 1 and all(isinstance(cell, str) for cell in array):
                yield name, np.char.strip(array.astype(str))
            else:
                yield name, np.empty(())


def _variables(path: Path, reading: Reading) -> Mapping[str, Any]:
    import scipy.io

    with explaining_damage("MATLAB file", reading), path.open("rb") as stream:
        version = scipy.io.matlab.matfile_version(stream)[0]
        if version == 2:
            return _hdf5_variables(path, reading)
        check_size(reading, size=_unpacked_size(path) if version else path.stat().st_size)
        return scipy.io.loadmat(stream, simplify_cells=True)


def _unpacked_size(path: Path) -> int:
    """Each packed variable starts by stating its size."""
    total = 0
    with path.open("rb") as stream:
        order = "<II" if stream.read(128)[126:] == b"IM" else ">II"
        while tag := stream.read(8):
            kind, size = struct.unpack(order, tag)
            end = stream.tell() + size
            if kind == _COMPRESSED:
                inner_tag = zlib.decompressobj().decompress(stream.read(4096), 8)
                _, size = struct.unpack(order, inner_tag)
            total += size
            stream.seek(end)
    return total


def _hdf5_variables(path: Path, reading: Reading) -> dict[str, Any]:
    """Version 7.3 is HDF5, which holds each array transposed and text as character codes."""
    import h5py

    cells = 0

    def value(node: Any) -> Any:
        nonlocal cells
        if isinstance(node, h5py.Group):
            return {name: value(child) for name, child in node.items() if name[0] != "#"}
        check_size(reading, cells=(cells := cells + math.prod(node.shape)))
        kind = node.attrs.get("MATLAB_class", b"double")
        if kind == b"char":
            return "".join(map(chr, node[()].ravel()))
        if kind == b"cell":
            return np.array([str(value(file[cell])) for cell in node[()].ravel()])
        return None if "MATLAB_object_decode" in node.attrs else node[()].T

    with h5py.File(path, "r") as file:
        return value(file)
