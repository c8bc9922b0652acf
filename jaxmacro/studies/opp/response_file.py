"""Read a long table of responses, which has horizons where other files have periods."""

from pathlib import Path

import pandas as pd

from jaxmacro.data.digests import note_input
from jaxmacro.data.log import DataLog
from jaxmacro.data.reading.names import text_of
from jaxmacro.data.reading.numbers import parse_numbers
from jaxmacro.data.reading.options import Reading
from jaxmacro.data.reading.text import TextFile
from jaxmacro.data.safe_csv import unescape_cell
from jaxmacro.errors import InputError

NUMBERS = ("horizon", "value", "median", "se")
LABELS = ("country", "variable", "shock", "instrument", "draw", "chain")


def read_response_file(path: Path, log: DataLog) -> pd.DataFrame:
    reading = Reading(path.name, log=log)
    try:
        file = TextFile(path, reading)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path.") from None
    note_input(path)
    for separator in file.separators:
        try:
            rows = [(n, [*map(text_of, cells)]) for n, cells in file.rows(separator)]
        except InputError:  # quotes may only make sense with another separator
            if separator == file.separators[-1]:
                raise
            continue
        rows = [(line, cells) for line, cells in rows if any(cells)]
        for position, (_, cells) in enumerate(rows):
            headings = [cell.lower() for cell in cells]
            if "horizon" in headings and len(set(headings) & {*NUMBERS, *LABELS}) > 1:
                body = [row for row in rows[position + 1 :] if row[1] != cells]
                return _table(headings, body, reading, point_is_usual=separator == ",")
    raise reading.error(
        "no row of headings was found. Give a CSV file with the columns country, variable, shock, "
        "horizon and value."
    )


def _table(
    headings: list[str], rows: list[tuple[int, list[str]]], reading: Reading, point_is_usual: bool
) -> pd.DataFrame:
    used = {name: headings.index(name) for name in (*LABELS, *NUMBERS) if name in headings}
    if twice := [name for name in used if headings.count(name) > 1]:
        raise reading.error(f"two columns are called {twice[0]}. Remove one.")
    for line, cells in rows:
        if len(cells) <= max(used.values()) or any(cells[len(headings) :]):
            problem = (
                f"there are {len(cells)} cells under {len(headings)} headings. Correct the row."
            )
            raise reading.error(problem, line)
        if blank := [x for x in (*LABELS, "horizon") if x in used and not cells[used[x]]]:
            raise reading.error(f"the {blank[0]} is missing. Add it, or remove the row.", line)

    def fail(position: int, problem: str) -> InputError:
        return reading.error(problem, rows[position][0])

    columns = {name: [cells[at] for _, cells in rows] for name, at in used.items()}
    return pd.DataFrame(
        {
            name: parse_numbers(cells, reading, fail, point_is_usual=point_is_usual)
            if name in NUMBERS
            else [unescape_cell(cell) for cell in cells]
            for name, cells in columns.items()
        }
    )
