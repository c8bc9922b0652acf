"""From a file's period labels, taken together, to one frequency."""

import re
from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np
from numpy.typing import ArrayLike

from jaxmacro.data.period_labels import UNDATED, Label, parse_label
from jaxmacro.data.periods import ADJECTIVES, EXAMPLES, period_index
from jaxmacro.data.reading.decimal_years import DECIMAL_YEAR, decimal_labels
from jaxmacro.data.reading.options import Reading, shown

Labels = Sequence[tuple[str, Label]]  # as written, and taken apart
SKIPPED = np.iinfo(np.int64).min
ROW_LABEL = "undated row "
_EXCEL_DAY_ZERO = date(1899, 12, 30)


def period_label(text: str) -> Label | None:
    """Like `parse_label`, with the numbers that are periods only in a column of periods.

    Five digits are a date as Excel counts them, and `resolve_periods` settles decimals.
    """
    if len(text) == 5 and text.isascii() and text.isdigit() and "10000" <= text <= "73050":
        day = _EXCEL_DAY_ZERO + timedelta(int(text))
        return Label("D", day.year, day.month, day.day)
    if label := parse_label(text):
        return label
    if text.startswith(ROW_LABEL) and (number := text.removeprefix(ROW_LABEL)).isdecimal():
        return Label(UNDATED, 0, int(number))
    return Label("Y", int(text[:4])) if DECIMAL_YEAR.fullmatch(text) else None


def resolve_periods(labels: Labels, used: ArrayLike, reading: Reading) -> tuple[str, np.ndarray]:
    """The frequency, and each label's ordinal: SKIPPED for those of a frequency not chosen.

    `used` lists the positions of the labels that have values.
    """
    labels = _settle_decimals(_settle_five_digits(labels, reading), reading)
    labels = _settle_counted(labels, reading)
    _check_short_years(labels, reading)
    parsed = _in_day_month_order(labels, reading)
    examples = {label.frequency: text for text, label in reversed(labels)}
    wanted = reading.options.frequency
    if wanted is None and len(examples) > 1:
        with_values = {parsed[at].frequency for at in np.unique(used)}
        if len(with_values) == 1:  # a filter has left one of the file's frequencies
            wanted = with_values.pop()
    if wanted in examples:
        ordinals = [label.ordinal() if label.frequency == wanted else SKIPPED for label in parsed]
        return wanted, np.array(ordinals)
    if len(examples) > 1:
        found = " and ".join(f"{ADJECTIVES[key]} ({shown(text)})" for key, text in examples.items())
        raise reading.error(
            f"the periods are {found}. Correct a mistyped one, or choose with "
            f"{reading.option('frequency', *examples)}."
        )
    written = parsed[0].frequency
    if written == "M" and _may_count_quarters(parsed):
        if wanted != "Q":
            raise reading.error(
                f"periods such as {shown(examples['M'])} only count to 4 in each year, so they may "
                f"be quarters or months. Add {reading.option('frequency', 'Q', 'M')}."
            )
        return "Q", np.array([label._replace(frequency="Q").ordinal() for label in parsed])
    frequency = wanted or _spacing(parsed) or written
    if frequency != written:
        if written not in "MD" or frequency == "D":
            raise reading.error(
                f"the periods are {ADJECTIVES[written]}, not {ADJECTIVES[frequency]}. "
                "Leave out the option frequency."
            )
        reading.note(
            f"labels such as {shown(examples[written])} stand for {ADJECTIVES[frequency]} periods."
        )
        months = np.array([label._replace(frequency="M").ordinal() for label in parsed])
        return frequency, months // {"Y": 12, "Q": 3, "M": 1}[frequency]
    return frequency, np.array([label.ordinal() for label in parsed])


def _settle_five_digits(labels: Labels, reading: Reading) -> Labels:
    """20001, 20002, 20003, 20004, 20011 are quarters; other such numbers are Excel's dates."""
    texts = {text for text, _ in labels if len(text) == 5 and text.isdigit()}
    if len(texts) > 2 and all(re.fullmatch("(19|20)[0-9]{2}[1-4]", text) for text, _ in labels):
        reading.note(f"labels such as {shown(min(texts))} are read as a year and a quarter.")
        return [(text, Label("Q", int(text[:4]), int(text[4]))) for text, _ in labels]
    if texts:
        reading.note(f"numbers such as {shown(min(texts))} are read as Excel's dates.")
    return labels


def _settle_decimals(labels: Labels, reading: Reading) -> Labels:
    """2000.25 and 2000.2 are both a second quarter, among their likes."""
    texts = [text for text, label in labels if label.frequency == "Y" and not parse_label(text)]
    if not texts:
        return labels
    written = [text for text, _ in labels]
    if (settled := decimal_labels(written)) is None:
        raise reading.error(
            f"periods such as {shown(texts[0])} are no quarters or months with decimals. "
            f"Write them like {EXAMPLES}."
        )
    label = settled[written.index(texts[0])]
    period = period_index(np.array([label.ordinal()]), label.frequency)[0]
    reading.note(f"{shown(texts[0])} is read as {period}, and so on.")
    return list(zip(written, settled, strict=True))


def _settle_counted(labels: Labels, reading: Reading) -> Labels:
    """2000:1 and I/2000 are quarters if no year counts beyond 4."""
    counted = {label for _, label in labels if label.counted}
    if not counted or max(label.part for label in counted) > 4:
        return labels
    example = shown(next(text for text, label in labels if label.counted))
    if reading.options.frequency == "M":
        return labels
    if len({label.year for label in counted}) == 1 and reading.options.frequency != "Q":
        raise reading.error(
            f"periods such as {example} may be quarters or months. "
            f"Add {reading.option('frequency', 'Q', 'M')}."
        )
    reading.note(f"labels such as {example} only count to 4, and are read as quarters.")
    return [(text, x._replace(frequency="Q") if x.counted else x) for text, x in labels]


def _check_short_years(labels: Labels, reading: Reading) -> None:
    short = {label.year: text for text, label in labels if label.short_year}
    if not short:
        return
    if max(short) >= 2040:
        raise reading.error(
            f"{shown(short[max(short)])} may be in {max(short) - 100} or {max(short)}. "
            "Save the years with four digits."
        )
    reading.note(f"two-digit years are read as {min(short)} to {max(short)}.")


def _in_day_month_order(labels: Labels, reading: Reading) -> list[Label]:
    """Settle dates like 01/02/2000: by the option, an impossible month, or regular spacing."""
    if not any(label.either_order for _, label in labels):
        return [label for _, label in labels]
    readings = {
        "day-first": [label for _, label in labels],
        "month-first": [label.swapped() for _, label in labels],
    }
    impossible = {
        order: text
        for order, parsed in readings.items()
        for (text, _), label in zip(labels, parsed, strict=True)
        if not label.exists()
    }
    if order := reading.options.dates:
        if order in impossible:
            raise reading.error(
                f"{shown(impossible[order])} is not a {order} date. Correct it or the option dates."
            )
        return readings[order]
    if len(impossible) == 2:
        raise reading.error(
            f"{shown(impossible['month-first'])} has the day first, but "
            f"{shown(impossible['day-first'])} has the month first. Write all dates one way."
        )
    possible = [order for order in readings if order not in impossible]
    if len(possible) == 1 or readings["day-first"] == readings["month-first"]:
        return readings[possible[0]]
    # The other reading would be the first days of January in year after year.
    regular = [order for order in possible if _spacing(readings[order]) in ("M", "Q")]
    if len(regular) == 1 and len({label.year for _, label in labels}) > 1:
        reading.note(f"dates are read {regular[0]}, as only then are they evenly spaced.")
        return readings[regular[0]]
    doubtful = next(text for text, label in labels if label != label.swapped())
    raise reading.error(
        f"{shown(doubtful)} may have the day or the month first, and no other date tells. "
        f"Add {reading.option('dates', *readings)}."
    )


def _may_count_quarters(months: Sequence[Label]) -> bool:
    parts = {label.part for label in months}
    return parts == {1, 2, 3, 4} and len({label.year for label in months}) > 1


def _spacing(labels: Sequence[Label]) -> str | None:
    """Y, Q or M if dates or months mark such periods, each at the same place within it."""
    if labels[0].frequency not in "MD":
        return None
    if len(dates := sorted({(label.year, label.part, label.day) for label in labels})) < 2:
        return None
    days = {day for _, _, day in dates}
    steps = np.diff([12 * year + month for year, month, _ in dates])
    # A few days' leeway lets the first or last working day stand for the period.
    if steps.min() == 0 or not (len(days) == 1 or max(days) <= 4 or min(days) >= 25):
        return None
    step = int(np.gcd.reduce(steps))
    if labels[0].frequency == "M" and len(dates) < 3:
        return None
    return {1: "M", 3: "Q", 12: "Y"}.get(step) if step == steps.min() else None
