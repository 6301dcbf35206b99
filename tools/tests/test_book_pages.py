"""How the project's pages are adjusted for the book."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from bspaa_lite import __all__ as public_names
from bspaa_lite.paper.sections import ENTRIES
from bspaa_lite.teaching.explorers.audit import finding_html
from tools.book.chapters import WIDGET, chapter
from tools.book.pages import _relinked, contents
from tools.book.reference import groups
from tools.book.widgets import browser_player, explorer_player

SHOW = "explorers.risk_parts.show()"


def test_the_parts_follow_the_readmes_tables():
    readme = """## The notebooks
| | **I. First** | |
| 0 | [A](notebooks/00_a.ipynb) | 25 |
| | **II. Second** | |
| 12 | [B](notebooks/12_b.ipynb) (ours) | 25 |
See [C](docs/c.md).
## Manual
| [D](docs/d.md) | Topic |"""
    assert contents(readme) == {
        "I. First": ["notebooks/00_a.ipynb"],
        "II. Second": ["notebooks/12_b.ipynb"],
        "Manual": ["docs/d.md"],
    }


@pytest.mark.parametrize(
    ("code", "kind", "book", "fault"),
    [
        ("plt.show()", "image/png", {}, "a figure needs"),
        ("slider", WIDGET, {}, "no way to show"),
        (SHOW, WIDGET, {}, "must name some of"),
        (SHOW, WIDGET, {"controls": ["t3"]}, "must name some of"),
        (SHOW, WIDGET, {"controls": ["n"], "stops": {"m": [1]}}, "every control that has stops"),
        (SHOW, WIDGET, {"controls": ["n"], "stops": {"n": [11]}}, "must lie within (1, 10)"),
        (SHOW, WIDGET, {"controls": ["n", "t1", "t2"]}, "list fewer stops"),
    ],
)
def test_a_cell_that_lacks_its_metadata_is_a_fault(tmp_path, code, kind, book, fault):
    output = new_output("display_data", {kind: {} if kind == WIDGET else ""})
    cell = new_code_cell(code, outputs=[output], metadata={"book": book})
    nbformat.write(new_notebook(cells=[new_markdown_cell("# A"), cell]), tmp_path / "a.ipynb")
    [found] = chapter(tmp_path / "a.ipynb", tmp_path)[2]
    assert found.startswith("a.ipynb, cell 2: ") and fault in found


def test_an_explorer_opens_as_in_the_notebook_and_names_the_controls_that_it_lacks():
    player = explorer_player("risk_parts", {"controls": ["n", "t2"], "stops": {"t2": [1, 0.1]}})
    assert [control.stops[control.opening] for control in player.controls] == ["3", "0.238"]
    assert [frame.values for frame in player.frames[2:4]] == [
        {"n": 1, "t2": 1},
        {"n": 2, "t2": 0.1},
    ]
    assert player.note.endswith("to change: raise if failures < m (2); t₁ (0.169).")


def test_the_browser_of_findings_has_each_under_its_own_name():
    player = browser_player("finding_browser")
    keys = [stop.rpartition("(")[2].rstrip(")") for stop in player.controls[0].stops]
    assert keys == list(ENTRIES) and player.frames == list(map(finding_html, keys))


def test_a_link_out_of_the_book_becomes_words_and_a_dead_one_is_left_to_be_reported(tmp_path):
    for name in ("in.md", "set.ipynb"):
        (tmp_path / name).touch()
    text = "[a](in.md#Top-(B.1):-x) [b](set.ipynb) [c](gone.md)"
    relinked = _relinked(text, tmp_path / "page.md", {tmp_path / "in.md"})
    assert relinked == "[a](in.md#top-b1-x) b [c](gone.md)"


def test_the_reference_lists_each_name_once_where_the_api_page_does():
    found = groups("# API\n## One\n| `decide(plan)` | A `Plan` |\n## Two\n`Plan`, for `decide`.\n")
    assert (found["One"], found["Two"]) == (["decide"], ["Plan"])
    assert sorted(sum(found.values(), [])) == sorted(public_names)
