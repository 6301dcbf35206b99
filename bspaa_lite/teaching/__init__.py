"""What the notebooks need besides the mathematics: plots, explorers and exercise checks.

One line reaches them all, and each loads when it is first used::

    from bspaa_lite.teaching import check, explorers, plots, use_style
"""

import importlib
from typing import TYPE_CHECKING, Any

from .._compat.moved import moved_module
from . import plots
from .checking import check
from .style import ACCEPT, FAMILY, GREY, PALETTE, RAISED, REJECT, use_style

if TYPE_CHECKING:
    from ..lab.form import LotForm
    from . import explorers

__all__ = [
    "ACCEPT",
    "FAMILY",
    "GREY",
    "PALETTE",
    "RAISED",
    "REJECT",
    "LotForm",
    "check",
    "explorers",
    "plots",
    "use_style",
]


def __getattr__(name: str) -> Any:
    if name == "LotForm":
        return importlib.import_module("bspaa_lite.lab.form").LotForm
    if name == "explorers":
        return importlib.import_module(f"{__name__}.explorers")
    return moved_module(name, __name__)


def __dir__() -> list[str]:
    return list({*globals(), *__all__})
