"""The files around the code stay true: the conda route, the docs, and the stored notebooks."""

import inspect
import re
import tomllib
from pathlib import Path

import nbformat
import pytest

import bspaa_lite
from bspaa_lite.course import companion_paths, notebook_paths

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
NOTEBOOKS = notebook_paths() + companion_paths()


def text_of(path):
    if path.suffix == ".ipynb":
        return "\n".join(
            c.source for c in nbformat.read(path, 4).cells if c.cell_type == "markdown"
        )
    return path.read_text(encoding="utf-8")


def test_the_conda_environment_matches_pyproject():
    project = tomllib.loads(text_of(ROOT / "pyproject.toml"))["project"]
    conda = re.findall(r"^  - (\S+>=\S+)$", text_of(ROOT / "environment.yml"), flags=re.M)
    assert conda == [f"python{project['requires-python']}", *project["dependencies"]]


@pytest.mark.parametrize(
    "page", [p for p in PAGES if "```python" in text_of(p)], ids=lambda p: p.name
)
def test_code_in_the_docs_runs_and_prints_what_it_says(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for code in re.findall(r"```python\n(.*?)```", text_of(page), flags=re.S):
        exec(code, namespace)
        printed = capsys.readouterr().out
        for promised in re.findall(r"# prints (.*)", code):
            assert promised in printed


@pytest.mark.parametrize("page", PAGES + NOTEBOOKS, ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+\.\w+)[^)]*\)", text_of(page))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_api_page_names_everything_public():
    page = text_of(ROOT / "docs/api.md")
    assert [name for name in bspaa_lite.__all__ if not re.search(rf"`{name}\b", page)] == []


def test_the_api_page_gives_the_real_arguments():
    calls = re.findall(r"^\| `(\w+)\(([^`]*)\)` \|", text_of(ROOT / "docs/api.md"), flags=re.M)
    assert len(calls) > 25
    for name, arguments in calls:
        written = eval(f"lambda {arguments}: None")
        shapes = [
            [(p.name, p.kind, p.default) for p in inspect.signature(f).parameters.values()]
            for f in (written, getattr(bspaa_lite, name))
        ]
        assert shapes[0] == shapes[1], name


def chapters_listed_in(page):
    """(part, title, file name, minutes) for each row of a page's table of chapters."""
    part, listed = None, []
    for line in text_of(page).splitlines():
        if opening := re.match(r"[| ]+\*\*([IV]+\. .*?)\*\*", line):
            part = opening[1]
        elif row := re.match(r"\|.*\[(?:\d+\. )?(.*)\]\(.*?(\d\w+\.ipynb)\).* (\d+) \|$", line):
            listed.append((part, *row.groups()))
    return listed


def test_the_readme_and_the_map_list_each_chapter_as_it_describes_itself():
    listed = chapters_listed_in(ROOT / "README.md")
    assert listed == chapters_listed_in(notebook_paths()[0])
    for number, (path, row) in enumerate(zip(notebook_paths(), listed, strict=True)):
        title = re.match(rf"# {number}\. (.*)", text_of(path))[1]
        minutes = re.search(r"\*\*Time:\*\*.*?about (\d+)", text_of(path))[1]
        assert row[1:] == (title, path.name, minutes)


def test_each_chapter_ends_with_links_to_its_neighbours():
    paths = notebook_paths()
    titles = [text_of(path).partition("\n")[0].removeprefix("# ") for path in paths]
    for i in range(len(paths) - 1):
        footers = [nbformat.read(path, 4).cells[-1].source for path in paths[i : i + 2]]
        assert f"[{titles[i + 1]} →]({paths[i + 1].name})" in footers[0]
        assert f"[← {titles[i]}]({paths[i].name})" in footers[1]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda p: p.stem)
def test_a_notebook_is_stored_clean(path):
    book = nbformat.read(path, 4)
    code = [cell for cell in book.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    outputs = [output for cell in code for output in cell.outputs]
    assert not [o for o in outputs if o.output_type == "error" or o.get("name") == "stderr"]
    assert not [cell for cell in code if "NBVAL_" in cell.source or "nbval" in str(cell.metadata)]
    assert "widgets" not in book.metadata and path.stat().st_size < 10**6
