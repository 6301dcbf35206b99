"""What the steps of the reader hand to each other. Rows and columns count from 1."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from ..._util.doubts import Doubt, Refusal
from .words import header_words, kind_of

MAX_CELLS = 10_000_000
TOO_MANY_CELLS = (
    f"The table spans more than {MAX_CELLS:,} cells, or more columns than a spreadsheet has. Keep "
    "only the test's columns, with each item on a line of its own."
)

_ERROR_CELL = re.compile(r"#[A-Z]+[/!?]|#ERROR|=.")  # or a formula with no value

#: A row's number, and its cells as trimmed text. Blank rows are left out.
Row = tuple[int, list[str]]


class Stored(str):
    """A number that a workbook stored as a number, so that its point is surely a decimal point."""


class Summary(str):
    """A formula that sums up other rows."""


class Grid(NamedTuple):
    """A file's rows of cells, before any header or column is known, and what separated them."""

    rows: Sequence[Row]
    delimiter: str | None  # None for a workbook, "" for one column of text


@dataclass(frozen=True, eq=False)
class Column:
    """One column of the table: its position, its header ("" if it has none), and its cells."""

    position: int
    header: str
    cells: list[str]
    rows: Any  # the number of each cell's row, in a list or an array

    @cached_property
    def values(self) -> set[str]:
        return set(self.cells)

    @cached_property
    def few(self) -> set[str]:
        """The different cells, or none if there are 20 or more."""
        return self.values if len(set(self.cells[:1000])) < 20 and len(self.values) < 20 else set()

    @property
    def kind(self) -> str:
        return kind_of(self.header)

    @property
    def words(self) -> set[str]:
        return set(header_words(self.header))

    @property
    def _key(self) -> str | int:
        """How a user names this column in an argument."""
        return self.header if 0 < len(self.header) <= 60 else self.position

    @property
    def argument(self) -> str:
        return json.dumps(self._key, ensure_ascii=False)

    def __str__(self) -> str:
        return f"column {self.argument}"

    def error(self, cell: str, problem: str, mend: str = "", **options: Any) -> Refusal:
        """A refusal that names the first row to hold `cell`, and the options that may mend it."""
        pairs = zip(self.rows, self.cells, strict=True)
        row = next(row for row, c in pairs if c == cell and type(c) is type(cell))
        shown = quoted(cell) if cell.strip('"') else "the blank cell"
        if isinstance(cell, Summary):
            problem = "sums up other rows. Delete that row."
        return _refusal(f"row {row}: {shown} in {self} {problem}", mend, **options)


def _refusal(cause: str, mend: str, **options: Any) -> Refusal:
    return Refusal(Doubt("table", cause, mend, options))


def quoted(text: str) -> str:
    """The text in double quotes, for a message, and cut short beyond 40 characters."""
    return f'"{text}"' if len(text) <= 40 else f'"{text[:39]}…"'
