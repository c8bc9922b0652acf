"""Periods written as one number with decimals, which only the whole column explains."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from jaxmacro.data.period_labels import PER_YEAR, YEAR, Label

DECIMAL_YEAR = re.compile(rf"({YEAR})(?:[.,](\d+))?", re.ASCII)
_ROUNDING = 0.01  # of a year, as 2000.16 and 2000.17 are both March


def decimal_labels(texts: Sequence[str]) -> list[Label] | None:
    """The reading that tells all the labels apart and has neighbours, if there is one.

    The decimals are a fraction of the year (2000.25), or count quarters or months (2000.2).
    """
    matches = [match for text in texts if (match := DECIMAL_YEAR.fullmatch(text))]
    if len(matches) < len(texts):
        return None
    years, digits = [int(match[1]) for match in matches], [match[2] or "0" for match in matches]
    for frequency, parts in _readings(digits):
        labels = [Label(frequency, *period) for period in zip(years, parts, strict=True)]
        if not all(label.exists() for label in labels):
            continue
        ordinals = sorted({label.ordinal() for label in labels})
        is_dense = any(later - earlier == 1 for earlier, later in pairwise(ordinals))
        if is_dense and len(ordinals) == len(set(texts)):
            return labels
    return None


def _readings(digits: list[str]) -> Iterator[tuple[str, list[int]]]:
    fractions = [float(f"0.{text}") for text in digits]
    for frequency in "QM":
        count = PER_YEAR[frequency]
        for offset in (0, 0.5):  # the period's start, or its middle
            positions = [fraction * count - offset for fraction in fractions]
            if all(abs(at - round(at)) < _ROUNDING * count for at in positions):
                yield frequency, [round(at) + 1 for at in positions]
    if all(len(text) <= 2 for text in digits):
        yield "Q", [int(text) for text in digits]
        # A spreadsheet shows October as 2000.1 where January is 2000.01.
        is_padded = any(text[0] == "0" for text in digits)
        yield "M", [int(text.ljust(2, "0") if is_padded else text) for text in digits]
