"""The report as one HTML page that opens offline. Plotly, inlined, draws its charts."""

import json
from base64 import b64encode
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from jaxmacro.errors import InputError
from jaxmacro.report import colours
from jaxmacro.report.charts import Chart
from jaxmacro.report.parts import Section, Table
from jaxmacro.report.plan import Plan
from jaxmacro.results.record import Record

_HERE = Path(__file__).parent


def _cell(value: Any, digits: int = 2) -> str:
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, float):
        return "" if np.isnan(value) else f"{value:z,.{digits}f}"
    return f"{value:,}" if isinstance(value, int) and abs(value) > 9999 else str(value)


def _rows(table: Table) -> list[list[str]]:
    rows = table.frame.itertuples(index=False, name=None)
    return [[_cell(value, table.digits) for value in row] for row in rows]


def _setting(value: Any) -> str:
    if value in (None, [], {}, ()):
        return "none"
    if isinstance(value, dict):
        return "; ".join(f"{key}: {_setting(item)}" for key, item in value.items())
    if isinstance(value, list | tuple):
        return ", ".join(map(_setting, value))
    return _cell(value) if isinstance(value, bool) else str(value)


def _packed(values: np.ndarray) -> dict[str, str]:
    """Exact, and short: whole numbers take as few bytes as they need."""
    kind = "f8"
    if (values == np.round(values)).all() and values.min() >= 0 and values.max() < 2**16:
        kind = "u1" if values.max() < 2**8 else "u2"
    return {"type": kind, "bytes": b64encode(values.astype(f"<{kind}").tobytes()).decode()}


def _script_data(plans: Sequence[Plan]) -> bytes:
    charts = [
        {
            "name": plan.name,
            "facets": [facet._asdict() for facet in plan.facets],
            "layers": [layer._asdict() for layer in plan.layers],
            "look": plan.look,
        }
        for plan in plans
    ]
    text = json.dumps({"charts": charts, "diverging": colours.DIVERGING}, default=_packed)
    return text.replace("<", "\\u003c").encode()  # so that no name can end the script


def _plotly() -> bytes:
    """Read from its package, which takes far longer to import."""
    if (package := find_spec("plotly")) is None or package.origin is None:
        raise InputError("The report needs the package plotly. Install it with pip.")
    return (Path(package.origin).parent / "package_data/plotly.min.js").read_bytes()


def page(result: Record, sections: Sequence[Section], plans: Sequence[Plan]) -> bytes:
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    environment = Environment(
        loader=FileSystemLoader(_HERE), autoescape=True, undefined=StrictUndefined
    )
    environment.filters.update(rows=_rows, setting=_setting)
    environment.tests.update(
        chart=lambda item: isinstance(item, Chart), numeric=pd.api.types.is_numeric_dtype
    )
    text = environment.get_template("page.html").render(
        result=result, sections=sections, style=(_HERE / "page.css").read_text(encoding="utf-8")
    )
    own = [(_HERE / name).read_bytes() for name in ("traces.js", "charts.js", "tables.js")]
    scripts = [b"const REPORT = " + _script_data(plans), *([_plotly()] if plans else []), *own]
    tags = b"".join(b"<script>" + script + b"</script>\n" for script in scripts)
    return text.encode() + b"\n" + tags + b"</body>\n</html>\n"
