"""Make a study's public function from its folder, and know all studies by name.

The folder has `options.py`; `run.py`, with `run(options)`; and `report`, with `sections(result)`.
It may have `robustness.py`. All but the first load when they are needed.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable
from dataclasses import MISSING
from importlib import import_module
from importlib.util import find_spec
from textwrap import fill
from typing import TYPE_CHECKING, Any, NamedTuple, ParamSpec

from jaxmacro.errors import InputError
from jaxmacro.studies.common.options import Options, described

if TYPE_CHECKING:
    from jaxmacro.report.report import Report
    from jaxmacro.results import Record, Result

Arguments = ParamSpec("Arguments")


class Comparison(NamedTuple):
    """What a batch compares across a study's variants."""

    table: str
    series: tuple[str, ...]
    """The columns that name one line; the first is its kind."""
    along: str
    values: tuple[str, ...]
    """The first is the main one."""
    noun: str
    """What the main value is."""


RESPONSES = Comparison(
    "irf", ("variable", "shock", "country"), "horizon", ("median",), "a response"
)


class Study(NamedTuple):
    options: type[Options]
    folder: str
    compared: Comparison | None
    command: bool


STUDIES: dict[str, Study] = {}


def _signature(options: Any) -> inspect.Signature:
    given = inspect.signature(options).parameters.values()
    return inspect.Signature(list(given), return_annotation="Result")


def _documentation(options: Any) -> str:
    lines = []
    for own, about in described(options):
        default = "" if own.default in (None, MISSING) else f" [{own.default!r}]"
        sentence = f"{own.name}: {about.help} {about.kind.limit}".rstrip() + default
        lines.append(fill(sentence, 100, initial_indent=" " * 4, subsequent_indent=" " * 8))
    return "\n".join([inspect.getdoc(options) or "", "", "Args:", *lines])


def _run(study: Study, values: dict[str, Any]) -> Result:
    result = import_module(f"{study.folder}.run").run(study.options(**values))
    if values.get("robustness") and find_spec(checks := f"{study.folder}.robustness"):
        from jaxmacro.studies.batch.reruns import with_reruns

        if hasattr(module := import_module(checks), "choices"):
            return with_reruns(result, values, module)
    return result


def study(
    name: str,
    options: Callable[Arguments, Options],
    compared: Comparison | None,
    *,
    command: bool = True,
) -> Callable[Arguments, Result]:
    """The function `jm.studies.<name>`, whose arguments are the fields of `options`."""
    assert isinstance(options, type)
    folder, signature = options.__module__.rpartition(".")[0], _signature(options)
    STUDIES[name] = Study(options, folder, compared, command)

    def function(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        from jaxmacro.studies.common.execution import execute

        given = signature.bind(*arguments, **keywords)
        given.apply_defaults()
        # An iterator could be read only once.
        values = {k: list(x) if hasattr(x, "__next__") else x for k, x in given.arguments.items()}
        return execute(name, values, lambda: _run(STUDIES[name], values))

    function.__name__ = function.__qualname__ = name
    function.__module__, function.__doc__ = "jaxmacro.studies", _documentation(options)
    function.__signature__ = signature  # type: ignore[attr-defined]
    return function


def report_of(result: Record) -> Report:
    from jaxmacro.report.report import Report
    from jaxmacro.studies.common import paper, robustness

    if result.study not in STUDIES:
        raise InputError(f"This version has no report for '{result.study}'. Upgrade jaxmacro.")
    shared = {"paper": paper.paper_section, robustness.TABLE: robustness.robustness_section}
    own = import_module(f"{STUDIES[result.study].folder}.report").sections(result)
    checks = [section(result) for table, section in shared.items() if table in result.tables]
    return Report(result, [*own[:1], *checks, *own[1:]])
