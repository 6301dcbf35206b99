"""The interactive figures of the notebooks, one module for each chapter."""

import importlib
import pkgutil

from ..explorer import Explorer


def all_explorers() -> dict[str, Explorer]:
    """Every explorer of the course, by its module and name."""
    return {
        f"{module.name}.{name}": value
        for module in pkgutil.iter_modules(__path__)
        for name, value in vars(importlib.import_module(f"{__name__}.{module.name}")).items()
        if isinstance(value, Explorer)
    }
