"""Let `plots` and `explorers` offer their modules' functions, loading each module on first use."""

import importlib
from typing import Any


def look_up(package: str, homes: dict[str, list[str]], name: str) -> Any:
    """For a package's `__getattr__`. `homes` lists the names that each of its modules offers."""
    for module, names in homes.items():
        if name in names:
            return getattr(importlib.import_module(f"{package}.{module}"), name)
    raise AttributeError(f"module {package!r} has no attribute {name!r}")
