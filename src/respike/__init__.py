"""Papers on neuromorphic hardware, reproduced from Brian2 equations.

`run`, `sweep`, `reproduce`, `fit` and `assess` do what the commands do, with the same store under `results/`, and
`load` lists what is stored. Each is imported when it is first used, so that `import respike` is instant.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:  # for editors and type checkers
    from respike.api.assessing import assess
    from respike.api.fitting import fit
    from respike.api.reproducing import reproduce
    from respike.api.running import load, run, sweep
    from respike.errors import InputError

__version__ = "0.2.0"
__all__ = ["InputError", "assess", "fit", "load", "reproduce", "run", "sweep"]

_MODULES = {
    "InputError": "errors",
    "assess": "api.assessing",
    "fit": "api.fitting",
    "load": "api.running",
    "reproduce": "api.reproducing",
    "run": "api.running",
    "sweep": "api.running",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'respike' has no attribute '{name}'")
    return getattr(importlib.import_module(f"respike.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
