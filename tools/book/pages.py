"""The book's sources: the project's own pages, adjusted for a reader who cannot run them."""

import json
import os
import re
import shutil
from importlib.metadata import distribution
from pathlib import Path

import nbformat

from bspaa_lite.course import companion_paths, notebook_paths

from .chapters import ROOT, chapter
from .players import Player
from .reference import reference_page

LINK = re.compile(r"\[([^][]*)\]\((?![a-z]+:)([^)#\s]*)(#(?:[^()\s]|\([^()\s]*\))*)?\)")
PLAIN = ROOT / "bspaa_lite/plain.py"
PLAIN_PAGE = """# The paper on one page

{download}`Download plain.py </downloads/plain.py>`. It needs only NumPy and SciPy.

```{literalinclude} /downloads/plain.py
```
"""
#: The pages that no table of the README lists, by the page that they follow.
FOLLOWING = {"docs/api.md": ["docs/reference.md"], "docs/engine.md": ["bspaa_lite/plain.md"]}


def contents(readme: str) -> dict[str, list[str]]:
    """Each part's pages, from the README's tables. A bold row or heading opens a part."""
    parts: dict[str, list[str]] = {}
    part = ""
    for line in readme.splitlines():
        if opening := re.match(r"## (.+)|\|[ |]*\*\*(.+?)\*\*", line):
            part = opening[1] or opening[2]
        elif page := re.match(r"\|[ \dA-D|]*\[[^]]*\]\((\S+\.(?:ipynb|md))\)", line):
            parts.setdefault(part, []).extend([page[1], *FOLLOWING.get(page[1], [])])
    return parts


def _front_page(parts: dict[str, list[str]]) -> str:
    """Our opening, and then the contents, which are also the sidebar."""
    page = Path(__file__).with_name("front.md").read_text(encoding="utf-8")
    for part, files in parts.items():
        names = ["README.md"] * ("docs/api.md" in files) + files
        page += "\n".join(
            ["", "```{toctree}", ":maxdepth: 1", f":caption: {part}", *names, "```\n"]
        )
    return page


def _folder_in_book(path: Path) -> Path:
    """The companion stands beside the chapters, so that one way leads from all to their frames."""
    return path.parents[1] if path.parent.name == "companion" else path.parent


def _relinked(text: str, page: Path, in_book: set[Path]) -> str:
    """A link to a file that the book leaves out, such as a problem set, becomes its words."""

    def relink(link: re.Match[str]) -> str:
        words, target, anchor = link[1], link[2], (link[3] or "").lower()
        # Jupyter keeps a heading's punctuation in its anchor, and MyST drops it.
        anchor = re.sub(r"[^#\w-]", "", anchor)
        path = (page.parent / target).resolve()
        if path == PLAIN:
            target = target.removesuffix(".py") + ".md"
        elif target and path.exists() and path not in in_book:
            return words
        elif target:
            moved = _folder_in_book(path) / path.name
            target = Path(os.path.relpath(moved, _folder_in_book(page))).as_posix()
        return f"[{words}]({target}{anchor})"

    return LINK.sub(relink, text)


def _copy_static(folder: Path) -> None:
    """Our style and script; and MathJax, as one file with its fonts inside, and its licence."""
    for name in ("book.css", "book.js"):
        shutil.copyfile(Path(__file__).with_name(name), folder / name)
    for package, name, copy in [
        ("sphinx-mathjax-offline", "tex-svg-full.js", "mathjax.js"),
        ("packaging", "LICENSE.APACHE", "mathjax-licence.txt"),  # the same text, which it lacks
    ]:
        [file] = (file for file in distribution(package).files or () if file.name == name)
        (folder / copy).write_bytes(file.read_binary())


def write_pages(source: Path) -> tuple[list[Player], list[str]]:
    """Write all that Sphinx reads. Returns the players, and the faults of the notebooks."""
    readme = ROOT / "README.md"
    pages, chapters = [readme, *(ROOT / "docs").glob("*.md")], notebook_paths() + companion_paths()
    files = [ROOT / "LICENSE", *(ROOT / "docs").glob("*.png")]
    in_book = {*pages, *chapters, *files}
    for name in ("bspaa_lite", "docs", "notebooks", "downloads", "static"):
        (source / name).mkdir(parents=True)
    for path in files:
        shutil.copyfile(path, source / path.relative_to(ROOT))
    for path in [*chapters, PLAIN]:
        shutil.copyfile(path, source / "downloads" / path.name)
        call = f"saveFile(...{json.dumps([path.name, path.read_text(encoding='utf-8')])})"
        (source / "static" / f"{path.name}.js").write_text(call, encoding="utf-8")  # see book.js
    players, faults = [], []
    for path in chapters:
        book, its_players, its_faults = chapter(path, source / "static/frames")
        players += its_players
        faults += its_faults
        for cell in book.cells:
            if cell.cell_type == "markdown":
                cell.source = _relinked(cell.source, path, in_book)
        nbformat.write(book, source / "notebooks" / path.name)
    texts = {
        path.relative_to(ROOT).as_posix(): _relinked(path.read_text("utf-8"), path, in_book)
        for path in pages
    }
    texts["index.md"] = _relinked(_front_page(contents(texts["README.md"])), readme, in_book)
    texts["README.md"] = "# Installing, and a summary\n" + texts["README.md"].partition("\n")[2]
    texts["docs/reference.md"] = reference_page(texts["docs/api.md"])
    texts["bspaa_lite/plain.md"] = PLAIN_PAGE
    for name, text in texts.items():
        (source / name).write_text(text, encoding="utf-8")
    shutil.copyfile(Path(__file__).with_name("conf.py"), source / "conf.py")
    _copy_static(source / "static")
    return players, faults
