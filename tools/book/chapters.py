"""A notebook as a chapter: its stored outputs, with a player in the place of each widget."""

import re
from pathlib import Path
from typing import Any

import nbformat
from nbformat.v4 import new_output

from .players import Player
from .widgets import browser_player, explorer_player, form_player

ROOT = Path(__file__).resolve().parents[2]
WIDGET = "application/vnd.jupyter.widget-view+json"
NEIGHBOURS = re.compile(r"(\[[^]]*\]\([^)]*\.ipynb\)[\s·]*)+")
BROWSERS = {"browse_findings": "finding_browser", "browse_tables": "table_browser"}


def _player(cell: Any, frames: Path, page: str) -> Player:
    if shown := re.search(r"explorers\.(\w+)\.show\(\)", cell.source):
        return explorer_player(shown[1], cell.metadata.get("book", {}), page)
    for call, name in BROWSERS.items():
        if f"{call}()" in cell.source:
            return browser_player(name)
    if "LotForm(" in cell.source:  # with no lot, it opens at its third step
        return form_player(ROOT / "docs", frames, 2 if "LotForm()" in cell.source else 0)
    raise ValueError("the book has no way to show this widget")


def _adjust(cell: Any, frames: Path, page: str) -> list[Player]:
    """Put a code cell's outputs in the book's form, and return the players among them."""
    outputs = []
    players: list[Player] = []
    for output in cell.outputs:
        data = output.get("data", {})
        if "image/png" in data and not cell.metadata.get("mystnb", {}).get("image", {}).get("alt"):
            raise ValueError('a figure needs the metadata {"mystnb": {"image": {"alt": "..."}}}')
        if WIDGET in data:
            if players:
                raise ValueError("each widget needs a cell of its own")
            players.append(_player(cell, frames, page))
            outputs.append(new_output("display_data", {"text/html": players[0].html(frames)}))
        elif "text/latex" in data:  # it can hold several formulas, which only Markdown parts
            outputs.append(new_output("display_data", {"text/markdown": data["text/latex"]}))
        elif not data.get("text/plain", "").startswith("Not attempted"):
            outputs.append(output)
    cell.outputs = outputs
    return players


def chapter(path: Path, frames: Path) -> tuple[Any, list[Player], list[str]]:
    """The adjusted notebook, its players, and its faults. Opening frames go in `frames`."""
    book = nbformat.read(path, as_version=4)
    book.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    if NEIGHBOURS.fullmatch(book.cells[-1].source):  # the theme has its own
        book.cells.pop()
    players, faults = [], []
    for number, cell in enumerate(book.cells, 1):
        if cell.cell_type == "code":
            try:
                players += _adjust(cell, frames, "-" + path.name.partition("_")[0])
            except ValueError as error:
                faults.append(f"{path.name}, cell {number}: {error}.")
    title, _, rest = book.cells[0].source.partition("\n")
    download = f"{{download}}`Download this notebook </downloads/{path.name}>`"
    book.cells[0].source = f"{title}\n\n{download}\n\n{rest}"
    return book, players, faults
