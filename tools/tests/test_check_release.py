"""The guard fails on each kind of break, made on purpose, and on nothing else."""

import dataclasses
import subprocess
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

import bspaa_lite
from tools import check_release as guard

RELEASED = {
    "__init__.py": 'from .steps import LIMIT, LOW, search\n__all__ = ["LIMIT", "LOW", "search"]\n',
    "extra.py": "def helper(): ...\n",
    "steps.py": """
from dataclasses import dataclass
from typing import NamedTuple
LIMIT = 50
LOW, HIGH = 0, 1
SCRATCH = 1
SHOWN = 2
def search(problem, family="a", *, max_n=50): return 3
def _private(): ...
@dataclass
class Axis:
    low: float
    high: float = 1
    def cut(self, at): ...
    @property
    def width(self): ...
class Pair(NamedTuple):
    left: int
    right: int
""",
    "cli.py": """
import argparse
def _parser():
    parser = argparse.ArgumentParser()
    lab = parser.add_subparsers(required=True).add_parser("lab")
    lab.add_argument("folder", nargs="?")
    lab.add_argument("--student", action="store_true")
    lab.add_argument("--jobs", type=int)
    return parser
""",
}


def write(folder, files):
    (folder / "toy").mkdir(parents=True)
    for name, text in files.items():
        (folder / "toy" / name).write_text(text, encoding="utf-8")


@pytest.fixture
def changed(tmp_path, monkeypatch):
    """Makes today's package from the released one, and returns the release's folder."""

    def change(*edits, without=None):
        today = {name: text for name, text in RELEASED.items() if name != without}
        for old, new in edits:
            assert old in "".join(today.values())
            today = {name: text.replace(old, new) for name, text in today.items()}
        write(tmp_path / "release", RELEASED)
        (tmp_path / "release/README.md").write_text("See `SHOWN`.", encoding="utf-8")
        write(tmp_path / "today", today)
        monkeypatch.syspath_prepend(tmp_path / "today")
        monkeypatch.setenv("PYTHONPATH", str(tmp_path / "today"))
        return tmp_path / "release"

    yield change
    for name in [name for name in sys.modules if name.partition(".")[0] == "toy"]:
        del sys.modules[name]


@pytest.mark.parametrize(
    ("old", "new", "reported"),
    [
        ("def helper", "def other", "toy.extra.helper: gone"),
        ("LIMIT", "CAP", "toy.LIMIT: gone"),
        ("LOW", "LEAST", "toy.LOW: gone"),
        ("SHOWN", "HIDDEN", "toy.steps.SHOWN: gone"),
        ("max_n", "most", "toy.search(max_n): parameter was removed"),
        ('family="a"', "family", "toy.search(family): parameter is now required"),
        ("problem, ", "problem, seed=0, ", "toy.search(family): positional parameter was moved"),
        ("high: float = 1", "top: float = 1", "toy.steps.Axis(high): parameter was removed"),
        ("def cut", "def split", "toy.steps.Axis.cut: gone"),
        ("self, at", "self, at, how", "toy.steps.Axis.cut(how): parameter was added as required"),
        ("    @property\n", "", "toy.steps.Axis.width: was a property, and is now a method"),
        ("right: int", "other: int", "toy.steps.Pair(right): parameter was removed"),
    ],
)
def test_a_broken_name_or_argument_is_reported(changed, old, new, reported):
    assert reported in list(guard.name_breaks(changed((old, new)), "toy"))


def test_a_lost_module_path_is_reported(changed):
    [reported] = guard.name_breaks(changed(without="extra.py"), "toy")
    assert reported.startswith("toy.extra: no longer imports")


def test_harmless_changes_pass(changed):
    release = changed(
        ("LIMIT = 50", "LIMIT = 2000"),
        ("max_n=50", "max_n=None, progress=True"),
        ("SCRATCH = 1", ""),
        ("def _private(): ...", ""),
        ("class Axis", "class TimeAxis"),
        ("class Pair", "Axis = TimeAxis\nclass Pair"),
        ("def _parser", "def helper(): ...\ndef _parser"),
        ("__all__", "import sys\nfrom . import cli\nsys.modules['toy.extra'] = cli\n__all__"),
        without="extra.py",
    )
    assert [*guard.name_breaks(release, "toy"), *guard.flag_breaks(release, "toy")] == []


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [
        ("--student", "--pupil", "lab --student"),
        ("type=int", 'action="store_true", required=True', "lab"),
        (', nargs="?"', "", "lab"),
        ('("lab")', '("open")', "lab 1"),
    ],
)
def test_a_broken_command_line_is_reported(changed, old, new, line):
    assert f"bspaa-lite {line}: refused" in list(guard.flag_breaks(changed((old, new)), "toy"))


@pytest.mark.parametrize(
    ("result", "reported"), [("3", ""), ("None", "TypeError"), ("4", "Solution 1.1")]
)
def test_a_notebook_and_its_solutions_are_run(changed, result, reported):
    path = changed(("return 3", f"return {result}")) / "01_toy.ipynb"
    setup = (
        "from types import SimpleNamespace\nfrom toy import search\n"
        "check = lambda name, x: SimpleNamespace(status='correct' if x == 3 else 'not yet')"
    )
    cells = [
        new_code_cell(setup, metadata={"tags": ["setup"]}),
        new_code_cell("search(0) + 1"),
        new_markdown_cell(
            "```python\ncheck('1.1', search(0))\n```", metadata={"tags": ["solution"]}
        ),
    ]
    nbformat.write(new_notebook(cells=cells), path)
    breaks = list(guard.notebook_breaks(path))
    assert [reported in line for line in breaks] == [True] * bool(reported)


def test_copies_of_a_notebook_are_run_once_unless_their_code_differs(tmp_path):
    def copy(release, prose="Text", code="1 + 1", answer="2"):
        solution = new_markdown_cell(f"```python\n{answer}\n```", metadata={"tags": ["solution"]})
        path = tmp_path / release / "notebooks/01_toy.ipynb"
        path.parent.mkdir(parents=True)
        cells = [new_markdown_cell(prose), new_code_cell(code), solution]
        nbformat.write(new_notebook(cells=cells), path)
        return path

    paths = [copy("a"), copy("b", prose="Other"), copy("c", code="2"), copy("d", answer="3")]
    releases = [path.parents[1] for path in paths]
    assert guard.distinct_notebooks(releases) == [paths[0], paths[2], paths[3]]


@pytest.fixture(params=["9fdf8c3", "16536ce"], ids=["format 1", "format 2"])
def release(request, tmp_path):
    """Each release that saves lots."""
    guard.unpack(request.param, guard.ROOT, tmp_path)
    return tmp_path


def test_the_saved_lots_open_whole_and_use_every_key_of_their_format(release):
    assert list(guard.saved_lot_breaks(release)) == []
    lots = [
        bspaa_lite.load_lot(path) for path in release.glob("*.toml") if path.stem != "pyproject"
    ]
    keys = dataclasses.fields(bspaa_lite.Lot)
    varied = {
        key.name for key in keys if any(getattr(lot, key.name) != key.default for lot in lots)
    }
    table = (release / "docs/saved-lot.md").read_text(encoding="utf-8")
    assert varied == {k.name for k in keys if f"`{k.name}`" in table or f"`[{k.name}]`" in table}


def test_a_saved_lot_that_is_refused_or_loses_a_value_is_reported(release, monkeypatch):
    load_lot = bspaa_lite.load_lot

    def careless(path):
        if path.name == "failing.toml":
            raise ValueError("failing is not a key")
        return load_lot(path).replace(salvage=0)

    monkeypatch.setattr(bspaa_lite, "load_lot", careless, raising=False)
    assert list(guard.saved_lot_breaks(release)) == [
        "saved lot mtbf.toml: salvage was saved as 45.0, and opens as 0.0",
        "saved lot failing.toml: no longer opens (failing is not a key)",
    ]


def test_a_clone_without_the_release_is_told_what_to_do(tmp_path):
    subprocess.run(["git", "init", "-q", str(tmp_path)], check=True)
    with pytest.raises(SystemExit, match="git fetch --unshallow"):
        guard.unpack(guard.RELEASES[0], tmp_path, tmp_path)
