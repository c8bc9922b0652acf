"""Tables whose periods are the headings."""

from jaxmacro.data.period_labels import parse_label
from jaxmacro.data.reading import names
from jaxmacro.data.reading.columns import holds_text, numbers_rows
from jaxmacro.data.reading.layout import Grid, Layout, padded
from jaxmacro.data.reading.names import Cell, Row, plain, text_of
from jaxmacro.data.reading.numbers import is_missing, is_number
from jaxmacro.data.reading.time_columns import count_periods, is_year, part_of_year
from jaxmacro.data.reading.timeline import period_label


def across(grid: Grid, row: int) -> Layout | None:
    """The periods are the headings in `row`."""
    headings = [text_of(cell) for cell in grid[row]]
    is_announced = "\\" in headings[0] or plain(headings[0]) in names.TIME
    parse = period_label if is_announced else parse_label
    periods = [column for column, heading in enumerate(headings) if parse(heading)]
    if len(periods) < (1 if is_announced else 2):
        return None
    others = sorted(set(range(len(headings))) - set(periods))
    body = [cells for cells in grid[row + 1 :] if any(_is_entry(cells[at]) for at in periods)]
    if not body or any(is_number(headings[column]) for column in others):
        return None
    if _is_title(grid[row + 1 :], periods, others) or _is_metadata(grid, row, periods, others):
        return None
    # Eurostat's workbooks name the label columns one row further down.
    below = grid[row + 1]
    is_named_below = plain(headings[0]) == "time" and not any(text_of(below[at]) for at in periods)
    titles = list(map(text_of, below)) if is_named_below else headings
    labels, unnamed, mistyped = {}, [], []
    for column in others:
        title = titles[column] or headings[column]
        is_text = holds_text(title, [cells[column] for cells in body])
        if headings[column][:1].isdigit() or (
            title and periods[0] < column < periods[-1] and not is_text
        ):
            mistyped.append(column)
        elif title or (is_text and column < periods[0]):
            labels[column] = title or f"column {column + 1}"
        elif not numbers_rows(title, [cells[column] for cells in body]):
            unnamed.append(column)
    if not any(holds_text("", [cells[column] for cells in body]) for column in labels):
        return None
    start = row + (2 if is_named_below else 1)
    layout = Layout(row, start, sorted(periods + mistyped), labels, unnamed=unnamed)
    for column in [column for column, name in labels.items() if "\\" in name][:1]:
        dimensions = layout.labels.pop(column).split("\\")[0]
        layout.packed, layout.packed_in = [name.strip() for name in dimensions.split(",")], column
    return layout


def _is_title(below: Grid, periods: list[int], others: list[int]) -> bool:
    """Whether periods only describe a sample: headings follow, and then periods that run down."""
    first = next(at for at, cells in enumerate(below) if any(_is_entry(cells[i]) for i in periods))
    has_headings = any(text_of(cells[column]) for cells in below[:first] for column in periods)
    return has_headings and any(parse_label(text_of(below[first][column])) for column in others)


def _is_metadata(grid: Grid, row: int, periods: list[int], others: list[int]) -> bool:
    """Whether periods only say when series start or end: names are above, and periods run down."""
    if not row or not text_of(grid[row][0]) or names.is_time(text_of(grid[row][0])):
        return False
    if not any(all(text_of(cells[at]) for at in periods) for cells in grid[:row]):
        return False
    for column in others:
        below = (text_of(cells[column]) for cells in grid[row + 1 :])
        texts = [text for text in below if period_label(text)]
        if len(set(texts)) == len(texts) > 1 and (
            not is_number(texts[0]) or count_periods(texts[:5])
        ):
            return True
    return False


def _is_entry(cell: Cell) -> bool:
    return is_number(cell) or (cell != "" and is_missing(cell))


def with_period_headings_joined(head: list[Row]) -> list[Row]:
    """The rows, with a row of years and one of their quarters or months below it made one."""
    for at in range(len(head) - 1):
        (line, upper), (_, lower) = head[at : at + 2]
        first = next(
            (column for column, cell in enumerate(lower) if cell != "" and part_of_year(cell)), None
        )
        if first is None and any(map(is_number, lower)):
            break
        if first is None or not any(map(is_year, upper[first : first + 1])):
            continue
        if sum(part_of_year(cell) is not None for cell in lower[first:]) < 2:
            continue
        width = max(len(upper), len(lower))
        joined: list[Cell] = []
        year = ""
        for above, below in zip(padded(upper, width), padded(lower, width), strict=True):
            year = text_of(above) or year
            is_period = len(joined) >= first and part_of_year(below)
            joined.append(f"{year} {text_of(below)}" if is_period else above or below)
        return [*head[:at], (line, joined), *head[at + 2 :]]
    return head
