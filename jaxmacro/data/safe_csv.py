"""Keep text from being run as a formula when a spreadsheet opens a CSV file."""

import re

# Leading apostrophes are part of the pattern, so that escaping can be undone exactly.
_FORMULA = re.compile(r"'*(?:[\t\r\n]|\s*[=+\-@\uff1d\uff0b\uff0d\uff20])")


def escape_cell(text: str) -> str:
    """Put an apostrophe before text that starts like a formula. Not for numbers."""
    return f"'{text}" if _FORMULA.match(text) else text


def unescape_cell(text: str) -> str:
    """The exact inverse of `escape_cell`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
