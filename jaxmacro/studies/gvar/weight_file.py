"""Read a fixed matrix of weights: partners across the top, and one row a reporter."""

import hashlib
import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from jaxmacro.data.dataset import Dataset
from jaxmacro.data.digests import note_input
from jaxmacro.data.once import read_once
from jaxmacro.data.reading.formats import WORKBOOKS, check_size, format_of, opening
from jaxmacro.data.reading.layout import grid_of
from jaxmacro.data.reading.names import SUMMARY, Row, plain, text_of
from jaxmacro.data.reading.numbers import is_missing, is_number, parse_numbers
from jaxmacro.data.reading.options import Options, Reading
from jaxmacro.data.reading.text import TextFile
from jaxmacro.data.reading.workbook import open_sheets
from jaxmacro.errors import InputError, listing

# The GVAR Toolbox's sheets of weights, in its output and its input, and their title.
_TOOLBOX = re.compile(r"weightmatrix$|wmat\d$|Weight Matrix \(based on")


def _is_value(cell: str) -> bool:
    return is_missing(cell) or is_number(cell)


def _is_name(cell: str) -> bool:
    return bool(cell) and plain(cell) not in SUMMARY


def _parsed(
    written: Iterable[Row], reading: Reading, *, has_point: bool, sheet: str = ""
) -> pd.DataFrame | None:
    """The matrix, or None if these rows show none. Titles and notes may surround it."""
    rows = [(line, [text_of(cell) for cell in cells]) for line, cells in written]
    titles = [sheet, *(cell for _, cells in rows[:1] for cell in cells)]
    rows = [(line, cells) for line, cells in rows if sum(map(bool, cells)) >= 2]
    is_body = [any(map(is_number, cells[1:])) for _, cells in rows]
    top = next((n for n in range(len(rows) - 1) if not is_body[n] and is_body[n + 1]), None)
    if top is None:
        return None
    header, body = rows[top][1], rows[top + 1 :]
    body = body[: len(is_body) - is_body[::-1].index(True) - top - 1]  # without the notes below
    if len(header) == len(body[0][1]) - 1 and header[-1] and body[0][1][-1]:
        header = ["", *header]  # R leaves out the corner
    corner = next((n for n, cell in enumerate(body[0][1]) if not _is_value(cell)), 0)
    columns = [n for n, name in enumerate(header) if n > corner and _is_name(name)]
    body = [row for row in body if plain("".join(row[1][corner : corner + 1])) not in SUMMARY]
    if len(columns) < 2:
        return None
    for line, cells in body:
        if len(cells) <= columns[-1] or any(cells[len(header) :]):
            raise reading.error(
                f"there are {len(cells)} cells under {len(header)} headings. Correct the row.", line
            )
    texts = [cells[n] for _, cells in body for n in columns]
    values = parse_numbers(
        texts,
        reading,
        lambda cell, text: reading.error(text, body[cell // len(columns)][0]),
        point_is_usual=has_point or any(text.startswith("0.") for text in texts),
    )
    reporters = [cells[corner] for _, cells in body]
    matrix = pd.DataFrame(values.reshape(len(body), -1), reporters, [header[n] for n in columns])
    if any(map(_TOOLBOX.match, titles)) and np.allclose(matrix.sum(), 1, atol=0.01):
        reading.note("each column holds one country's weights, as the GVAR Toolbox writes them.")
        return matrix.T
    return matrix


def _in_workbook(path: Path, reading: Reading) -> pd.DataFrame | None:
    with open_sheets(path, reading) as sheets:
        found = {}
        for name in list(filter(_TOOLBOX.match, sheets)) or sheets:
            rows = list(sheets[name])
            check_size(reading, cells=len(rows) * max((len(x) for _, x in rows), default=0))
            full = zip((line for line, _ in rows), grid_of(rows), strict=True)
            if (matrix := _parsed(full, reading, has_point=True, sheet=name)) is not None:
                found[name] = matrix
    if len(found) > 1:
        raise reading.error(
            f"the sheets {listing(found)} each hold a table. Choose one beside matrix, as in "
            f'sheet = "{next(iter(found))}".'
        )
    return next(iter(found.values()), None)


def _in_text(path: Path, reading: Reading) -> pd.DataFrame | None:
    file = TextFile(path, reading)
    found = (_parsed(file.rows(mark), reading, has_point=mark == ",") for mark in file.separators)
    return next((matrix for matrix in found if matrix is not None), None)


def _read(path: Path, reading: Reading) -> pd.DataFrame:
    with opening(path, reading):
        search = _in_workbook if format_of(path) in WORKBOOKS else _in_text
        if (matrix := search(path, reading)) is not None:
            return matrix
    raise reading.error(
        "no matrix was found. Give a table with the partners' names across the top, and one "
        "row for each reporting country that starts with its name."
    )


def read_matrix(
    source: Path | pd.DataFrame, name: str, dataset: Dataset, sheet: str | None = None
) -> pd.DataFrame:
    """The matrix as written, which the dataset then lists among its inputs."""
    if isinstance(source, pd.DataFrame):
        try:
            matrix = source.astype(float).rename(index=str, columns=str)
        except (TypeError, ValueError):
            raise InputError(
                f"{name}: the matrix must hold numbers only. Put the reporters' names in its index."
            ) from None
        origin, digest = name, hashlib.sha256(matrix.to_csv().encode()).hexdigest()
    else:
        origin = source.name
        matrix, digest = read_once(
            ("matrix", source, sheet),
            lambda log: (
                _read(source, Reading(origin, Options(sheet=sheet), log)),
                note_input(source),
            ),
            dataset.log,
        )
    dataset.inputs.append({"series": name, "source": origin, "sha256": digest})
    return matrix
