"""One function a study: labelled data in, a `Result` out. Each loads its work on first use."""

from importlib import import_module
from typing import Any

_FOLDERS = {
    "oca": "oca",
    "svar": "svar",
    "local_projections": "lp",
    "passthrough": "passthrough",
    "spillovers": "spillovers",
    "gvar": "gvar",
    "opp": "opp",
    "regimes": "regimes",
    "dsge": "dsge",
    "batch": "batch",
}
__all__ = sorted(_FOLDERS)

for _name, _folder in _FOLDERS.items():
    _module = import_module(f"{__name__}.{_folder}")
    del globals()[_folder]
    if hasattr(_module, _name):
        globals()[_name] = getattr(_module, _name)


def __getattr__(name: str) -> Any:
    if name not in _FOLDERS:
        raise AttributeError(f"module 'jaxmacro.studies' has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_FOLDERS[name]}.run"), name)


def __dir__() -> list[str]:
    return __all__
