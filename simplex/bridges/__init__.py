"""Our solver behind other libraries' interfaces. Each bridge is imported on first use."""

import importlib
from types import ModuleType


def __getattr__(name: str) -> ModuleType:
    if name not in ("lap", "networkx", "ortools", "pot", "pulp", "scipy"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return importlib.import_module(f"{__name__}.{name}")
