"""Imports run one way: down the package's parts, and never in a circle.

Every import counts, wherever it stands: in a private module, in a function, or for types only.
"""

import ast
import graphlib
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "bspaa_lite"
# A module may import from its own row, and from those above it.
METHOD = [
    "_util _version",
    "_numerics",
    "_compat",
    "priors losses lifetime model examples",
    "lifetest",
    "posterior decision",
    "risk simulation",
    "search comparison",
    "stopping standard",
]
# The package's own __init__ comes after lab/, whose names it hands out on demand.
ROWS = [*METHOD, "plain", "_drawing", "lab", "__init__", "paper", "teaching", "course cli _jupyter"]
ROW = {part: i for i, row in enumerate(ROWS) for part in row.split()}
# `decide` takes a DataFrame, which must be read by the same rules as a file.
THE_ONE_STEP_BACK = "lifetest/_conversion imports lab/records/_pandas"


def names_imported(path, package):
    for node in ast.walk(ast.parse(path.read_bytes())):
        match node:
            case ast.Import(names=names):
                yield from (alias.name for alias in names)
            case ast.ImportFrom(module=module, names=names, level=level):
                module = resolve_name("." * level + (module or ""), package)
                yield from (f"{module}.{alias.name}" for alias in names)
            case ast.Call(ast.Attribute(attr="import_module"), [ast.Constant(name), *_]):
                yield resolve_name(name, package)


def import_graph(root):
    """Each file of the package at `root`, as "risk/counts", with the files that it imports."""
    files = {path.relative_to(root).with_suffix("").as_posix(): path for path in root.rglob("*.py")}

    def file_of(name):
        steps = name.split(".")[1:]
        for length in range(len(steps), 0, -1):
            stem = "/".join(steps[:length])
            for file in (stem, f"{stem}/__init__"):
                if file in files:
                    return file
        return "__init__"

    graph = {}
    for file, path in sorted(files.items()):
        names = names_imported(path, ".".join([root.name, *file.split("/")[:-1]]))
        graph[file] = {file_of(name) for name in names if name.split(".")[0] == root.name} - {file}
    return graph


def part_of(file):
    return file.split("/")[0]


def upward_imports(graph):
    return [
        f"{file} imports {other}"
        for file, others in graph.items()
        for other in sorted(others)
        if ROW[part_of(other)] > ROW[part_of(file)]
    ]


def a_circle(graph):
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        return error.args[1][::-1]
    return []


def run_afresh(code):
    subprocess.run([sys.executable, "-c", code], cwd=PACKAGE.parent, check=True)


@pytest.fixture(scope="module")
def graph():
    return import_graph(PACKAGE)


def test_no_module_imports_from_a_later_row(graph):
    assert {part_of(file) for file in graph} - set(ROW) == set(), "Give each of these a row."
    assert upward_imports(graph) == [THE_ONE_STEP_BACK]


def test_few_private_modules_lie_loose():
    assert len(list(PACKAGE.glob("_[a-z]*.py"))) <= 4


def test_no_files_import_each_other_in_a_circle(graph):
    assert a_circle(graph) == []


def test_the_plain_method_needs_only_numpy_and_scipy():
    names = names_imported(PACKAGE / "plain.py", PACKAGE.name)
    assert {name.split(".")[0] for name in names} - sys.stdlib_module_names == {"numpy", "scipy"}


@pytest.mark.parametrize(
    "hidden",
    [
        "def late():\n    from .lab.reader import read",
        "if TYPE_CHECKING:\n    from .lab import reader",
        "class Late:\n    import toy.lab.reader",
        "importlib.import_module('.lab.reader', __package__)",
    ],
)
def test_an_import_cannot_hide_from_these_checks(tmp_path, hidden):
    (tmp_path / "toy/lab").mkdir(parents=True)
    (tmp_path / "toy/model.py").write_text(hidden, encoding="utf-8")
    (tmp_path / "toy/lab/reader.py").write_text("from ..model import Plan", encoding="utf-8")
    toy = import_graph(tmp_path / "toy")
    assert upward_imports(toy) == ["model imports lab/reader"]
    assert set(a_circle(toy)) == {"model", "lab/reader"}


def test_only_the_method_loads_until_a_name_of_the_lab_is_used():
    run_afresh(f"""
import sys, bspaa_lite
from bspaa_lite.examples import BASE, BASE_PLAN
bspaa_lite.decide(BASE, BASE_PLAN, [0.1])
loaded = {{name.split(".")[1] for name in sys.modules if name.startswith("bspaa_lite.")}}
beyond = loaded - set({" ".join(METHOD).split()})
assert not beyond, beyond
bspaa_lite.read_life_test
assert "bspaa_lite.lab.records" in sys.modules
""")


def test_the_old_paths_of_the_lab_give_the_same_modules():
    run_afresh("""
import importlib, bspaa_lite, bspaa_lite.teaching
assert bspaa_lite.records.read_life_test is bspaa_lite.read_life_test
assert bspaa_lite.teaching.form.LotForm is bspaa_lite.teaching.LotForm
for old, new in [
    ("records", "lab.records"),
    ("records.reader", "lab.records.reader"),
    ("records.lot", "lab.lot"),
    ("records.lot_file", "lab.lot_file"),
    ("teaching.form", "lab.form"),
    ("teaching.form.fields", "lab.form.fields"),
]:
    module = importlib.import_module("bspaa_lite." + old)
    assert module is importlib.import_module("bspaa_lite." + new), old
    assert module.__name__ == "bspaa_lite." + new, old
from bspaa_lite.records import lot, lot_file
assert lot.Lot is bspaa_lite.Lot and lot_file.save_lot is bspaa_lite.save_lot
""")
