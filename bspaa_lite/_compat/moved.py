"""Released module paths that have moved. Each still imports, as the module that took its place."""

import importlib
import sys
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType

MOVED = {
    # These were private, but a pickled verdict or run names them.
    "bspaa_lite._display": "bspaa_lite._util.display",
    "bspaa_lite._doubts": "bspaa_lite._util.doubts",
    "bspaa_lite._observed": "bspaa_lite.lifetest._record",
    "bspaa_lite._run": "bspaa_lite.lifetest._run",
    # These were public.
    "bspaa_lite.basins": "bspaa_lite.search.basins",
    "bspaa_lite.bounds": "bspaa_lite.search.bounds",
    "bspaa_lite.counts": "bspaa_lite.risk.counts",
    "bspaa_lite.density": "bspaa_lite.priors.density",
    "bspaa_lite.exposure": "bspaa_lite.posterior.exposure",
    "bspaa_lite.quadrature": "bspaa_lite._compat.quadrature",
    "bspaa_lite.records": "bspaa_lite.lab.records",
    "bspaa_lite.records.lot": "bspaa_lite.lab.lot",
    "bspaa_lite.records.lot_file": "bspaa_lite.lab.lot_file",
    "bspaa_lite.region": "bspaa_lite.risk.region",
    "bspaa_lite.surface": "bspaa_lite.search.surface",
    "bspaa_lite.teaching.form": "bspaa_lite.lab.form",
}


def _new_path(name: str) -> str | None:
    """Where a moved module is now, or None. A package takes its modules along."""
    if name in MOVED:
        return MOVED[name]
    package, _, module = name.rpartition(".")
    if package in MOVED and find_spec(f"{MOVED[package]}.{module}"):
        return f"{MOVED[package]}.{module}"
    return None


class _Redirect:
    """A finder and loader for the import system. It loads nothing until it is asked."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if _new_path(name) else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        new_path = _new_path(module.__name__)
        assert new_path is not None
        sys.modules[module.__name__] = importlib.import_module(new_path)


# First in line, or Python would load a second copy of each module in a moved package.
sys.meta_path.insert(0, _Redirect())


def moved_module(name: str, package: str = "bspaa_lite") -> ModuleType:
    """For a package's `__getattr__`, so that `bspaa_lite.bounds` needs no import of its own."""
    if f"{package}.{name}" not in MOVED:
        raise AttributeError(f"module {package!r} has no attribute {name!r}")
    return importlib.import_module(f"{package}.{name}")
