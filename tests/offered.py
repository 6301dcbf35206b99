"""The functions and classes that a reader is led to, and all that are public besides."""

import ast
import importlib
import inspect
import pkgutil
import re
from pathlib import Path

import nbformat

import bspaa_lite
from bspaa_lite.teaching import explorers, plots

ROOT = Path(__file__).parents[1]
PUBLIC_MODULES = [bspaa_lite] + [
    importlib.import_module(module.name)
    for module in pkgutil.walk_packages(bspaa_lite.__path__, "bspaa_lite.")
    if "._" not in module.name
]


def is_ours(value):
    is_code = inspect.isfunction(value) or inspect.isclass(value)
    return is_code and value.__module__.startswith("bspaa_lite")


def _code_in_the_course():
    """Each notebook and page as one program, with its worked solutions."""
    for path in [*ROOT.glob("notebooks/**/*.ipynb"), *ROOT.glob("docs/*.md")]:
        if ".ipynb_checkpoints" in path.parts:
            continue
        if path.suffix == ".md":
            code, prose = [], path.read_text(encoding="utf-8")
        else:
            cells = nbformat.read(path, 4).cells
            code = [cell.source for cell in cells if cell.cell_type == "code"]
            prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
        yield "\n".join(code + re.findall(r"```python\n(.*?)```", prose, flags=re.S))


def _used_in(code):
    """What the code imports from the package, and what it takes from a module that it imports."""
    for line in re.findall(r"^from bspaa_lite\S* import (?:\([^)]*\)|.*)", code, flags=re.M):
        [statement] = ast.parse(line).body
        for alias in statement.names:
            value = getattr(importlib.import_module(statement.module), alias.name, None)
            yield value
            if inspect.ismodule(value):
                names = re.findall(rf"\b{alias.asname or alias.name}\.(\w+)", code)
                yield from (getattr(value, name, None) for name in names)


def _by_name(values):
    return {f"{v.__module__}.{v.__qualname__}": v for v in values if is_ours(v)}


def offered():
    """Whatever is in an `__all__`, in `plots` or `explorers`, or used by a notebook or a page."""
    found = [getattr(m, name) for m in PUBLIC_MODULES for name in getattr(m, "__all__", ())]
    found += [getattr(kit, name) for kit in (plots, explorers) for name in dir(kit)]
    found += [value for code in _code_in_the_course() for value in _used_in(code)]
    return {name: v for name, v in _by_name(found).items() if not v.__name__.startswith("_")}


def members_of(cls):
    """The public methods and properties that the package gave a class."""
    for name in dir(cls):
        if name.startswith("_") and name != "__call__":
            continue
        member = inspect.getattr_static(cls, name)
        inner = (getattr(member, part, None) for part in ("fget", "func", "__func__"))
        if is_ours(next(filter(None, inner), member)):
            yield name, getattr(cls, name)


def public():
    """Every function and class without a leading underscore that a public module defines."""
    return _by_name(
        value
        for module in PUBLIC_MODULES
        for name, value in vars(module).items()
        if not name.startswith("_") and getattr(value, "__module__", "") == module.__name__
    )
