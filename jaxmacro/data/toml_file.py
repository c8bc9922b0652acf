"""Read a TOML file as editors save it."""

import tomllib
from pathlib import Path
from typing import Any

from jaxmacro.data.digests import note_input
from jaxmacro.errors import InputError


def read_toml(file: Path) -> dict[str, Any]:
    try:
        content = file.read_bytes()
        is_utf16 = content[:2] in (b"\xff\xfe", b"\xfe\xff")
        text = content.decode("utf-16" if is_utf16 else "utf-8-sig")
        values = tomllib.loads("\n".join(text.splitlines()))
    except OSError as error:
        raise InputError(f"{file} cannot be read: {error.strerror}. Check the path.") from None
    except UnicodeError:
        raise InputError(f"{file} is not UTF-8 text. Save it again as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f'{file} is not valid TOML: {error}. Put text in straight quotes, as in file = "a.csv",'
            " and use / in paths."
        ) from None
    note_input(file)
    return values
