"""One function a study: labelled data in, a `Result` out. Each loads on first use."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from jaxmacro.studies.currency_area.study import oca
    from jaxmacro.studies.dsge_model.study import dsge
    from jaxmacro.studies.eurozone.study import regimes
    from jaxmacro.studies.global_var.spillovers import spillovers
    from jaxmacro.studies.global_var.study import gvar
    from jaxmacro.studies.grids.study import batch
    from jaxmacro.studies.local_projection.study import local_projections
    from jaxmacro.studies.pass_through.study import passthrough
    from jaxmacro.studies.policy_test.study import opp
    from jaxmacro.studies.structural_var.study import svar

_MODULES = {
    "oca": "currency_area.study",
    "svar": "structural_var.study",
    "local_projections": "local_projection.study",
    "passthrough": "pass_through.study",
    "spillovers": "global_var.spillovers",
    "gvar": "global_var.study",
    "opp": "policy_test.study",
    "regimes": "eurozone.study",
    "dsge": "dsge_model.study",
    "batch": "grids.study",
}
__all__ = [
    "batch",
    "dsge",
    "gvar",
    "local_projections",
    "oca",
    "opp",
    "passthrough",
    "regimes",
    "spillovers",
    "svar",
]


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'jaxmacro.studies' has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
