"""One function a study: labelled data in, a `Result` out. Each loads on first use."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from jaxmacro.studies.currency_area.study import oca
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
}
__all__ = [
    "oca",
    "svar",
]


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'jaxmacro.studies' has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
