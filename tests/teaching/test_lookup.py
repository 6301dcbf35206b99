"""The short way in: `plots.name` and `explorers.name`."""

import importlib
import pkgutil
import subprocess
import sys

import pytest

from bspaa_lite import teaching
from bspaa_lite.teaching import explorers, plots


def defined_in(module):
    for name, value in vars(module).items():
        function = getattr(value, "draw", value)  # an explorer holds its function
        if getattr(function, "__module__", "") == module.__name__ and not name.startswith("_"):
            yield function.__name__


@pytest.mark.parametrize("package", [plots, explorers], ids=["plots", "explorers"])
def test_each_name_has_one_home_and_completes(package):
    listed = [name for names in package._HOMES.values() for name in names]
    modules = {module.name for module in pkgutil.iter_modules(package.__path__)}
    assert package._HOMES.keys() == modules
    assert len(set(listed)) == len(listed) and modules.isdisjoint(listed)
    assert set(listed) <= set(dir(package))
    for home, names in package._HOMES.items():
        module = importlib.import_module(f"{package.__name__}.{home}")
        assert set(defined_in(module)) <= set(names), f"List these in {package.__name__}._HOMES."
        assert all(getattr(package, name) is getattr(module, name) for name in names)
    assert not hasattr(package, "no_such_name")


def test_every_explorer_and_the_form_are_at_hand():
    for name, explorer in explorers.all_explorers().items():
        assert getattr(explorers, name.partition(".")[2]) is explorer
    assert teaching.LotForm.__name__ == "LotForm" and "LotForm" in dir(teaching)


def test_a_notebook_loads_only_what_it_uses():
    code = """
import sys
from bspaa_lite.teaching import check, explorers, plots
plots.plot_timeline, explorers.verdict_explorer, dir(plots), dir(explorers), check("0.1", ...)
heavy = {"sympy", "pandas", "bspaa_lite.paper", "bspaa_lite.lab.form"}
assert not heavy & sys.modules.keys(), heavy & sys.modules.keys()
"""
    subprocess.run([sys.executable, "-c", code], check=True)
