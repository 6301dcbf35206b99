"""The files around the code stay true: the conda route, the docs, and the stored notebooks."""

import re
import tomllib
from pathlib import Path

import nbformat
import pytest

import bspaa_lite
from bspaa_lite.course import notebook_paths

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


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


@pytest.mark.parametrize("page", PAGES + notebook_paths(), ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+\.\w+)[^)]*\)", text_of(page))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_api_page_names_everything_public():
    page = text_of(ROOT / "docs/api.md")
    assert [name for name in bspaa_lite.__all__ if not re.search(rf"`{name}\b", page)] == []


@pytest.mark.parametrize("path", notebook_paths(), ids=lambda p: p.stem)
def test_a_notebook_is_stored_clean(path):
    book = nbformat.read(path, 4)
    code = [cell for cell in book.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    outputs = [output for cell in code for output in cell.outputs]
    assert not [o for o in outputs if o.output_type == "error" or o.get("name") == "stderr"]
    assert not [cell for cell in code if "NBVAL_" in cell.source or "nbval" in str(cell.metadata)]
    assert "widgets" not in book.metadata and path.stat().st_size < 10**6
