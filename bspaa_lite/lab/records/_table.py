"""From the content of a file to the columns of its table, with the rows that were asked for."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from ..._util.checks import whole
from ..._util.doubts import Doubt
from . import workbook
from ._frames import read_frame
from ._groups import is_stress, pick_rows
from ._unused import counts_the_rows
from .cells import Column, Grid, Row
from .delimited import read_text
from .files import XLS_START, check_size, decode, tidy
from .layout import _title_length, find_columns
from .roles import Name, column_named

_BYTES = bytes | bytearray | memoryview
_TOP = 200  # lines in which a table must begin, unless `skip` says where


@dataclass
class Table:
    """The options of `parse_life_test`, and what has been found. That stays if a step refuses."""

    failed: object = None
    decimal: str | None = None
    time: Name | Sequence[Name] | None = None
    status: Name | None = None
    count: Name | None = None
    ignore: Name | Sequence[Name] = ()
    sheet: str | None = None
    encoding: str | None = None
    unit: str | None = None
    where: Mapping[Name, Any] | None = None
    skip: int | None = None

    def __post_init__(self) -> None:
        self.sheets: list[str] = []
        self.whole: list[Column] = []
        self.chosen: list[Column] = []  # with only the rows that `where` picks
        self.jobs: dict[int, str] = {}  # by each column's position
        self.prose: list[Row] = []  # the title, the header and any comments
        self.sources: list[str] = []  # what was read
        self.set_aside: list[str] = []
        self.remarks: list[str] = []  # notes too slight for the one-line account of the reading
        self.doubts: list[Doubt] = []
        self.is_xls = self.comma_locale = False

    def _open(self, content: Any) -> Grid | str:
        """The rows of a workbook or a DataFrame, or the text of any other file."""
        is_frame = hasattr(content, "itertuples")
        if isinstance(content, str | _BYTES):
            check_size(len(content))
        elif not is_frame:
            raise ValueError(
                "content must be text, bytes or a pandas DataFrame. For a path, use read_life_test."
            )
        if isinstance(content, _BYTES) and content[:4] in (b"PK\x03\x04", XLS_START):
            self.is_xls = content[:4] == XLS_START
            sheets = workbook._open(bytes(content), self.sheet)
            self.sheets = list(sheets)
            return workbook._table(sheets, self.sheet, self.sources, self.set_aside)
        if self.sheet is not None:
            raise ValueError("sheet is for workbooks, and this is none. Leave it out.")
        if is_frame:
            return read_frame(content)
        is_text = isinstance(content, str)
        return content if is_text else decode(bytes(content), self.encoding, self.remarks)

    def _title(self, top: list[str]) -> list[Row]:
        length = _title_length([line[:1000] for line in top]) if self.skip is None else self.skip
        title = [(i, [line.strip()]) for i, line in enumerate(top[:length], 1) if line.strip()]
        if title:
            self.set_aside.append(f"Skipped the title, down to row {title[-1][0]}.")
        self.prose = title.copy() if self.skip is None else []  # `skip` vouches for the title
        return title

    def find(self, content: Any) -> None:
        if self.decimal not in (None, ".", ","):
            raise ValueError(f'decimal must be "." or ",", not {self.decimal!r}.')
        most = _TOP if self.skip is None else whole("skip", self.skip)
        named = self.time if isinstance(self.time, list | tuple) else [self.time]
        names = {" ".join(n.casefold().split()) for n in named if isinstance(n, str)} - {""}
        if isinstance(grid := self._open(content), str):
            lines = re.split(r"\r\n|\r|\n", tidy(grid), maxsplit=most + 1)
            for number, [line] in self._title(lines[:most]):
                lines[number - 1] = line if re.match('(?i)"?sep=', line) else ""
            grid = "\n".join(lines)
            del lines  # a large file would double the memory
            has_columns = (self.failed, self.status, self.count, self.where) != (None,) * 4
            grid = read_text(grid, self.decimal, names, has_columns or str(self.time) == "2")
        elif self.sheets or self.skip:
            top = dict(islice(grid.rows, most))
            lines = ["\t".join(top.get(i + 1, ())) for i in range(min(most, max(top, default=0)))]
            if title := self._title(lines):
                grid = Grid(grid.rows[len(title) :], None)
        self.whole = self.chosen = find_columns(grid, names, self.set_aside)
        self.comma_locale = grid.delimiter in (";", None)
        items = {*self.whole[0].rows[:_TOP], *self.whole[0].rows[-_TOP:]}
        edges = dict([*grid.rows[:_TOP], *grid.rows[-_TOP:]])
        self.prose += [(number, cells) for number, cells in edges.items() if number not in items]

    def choose(self) -> None:
        ignore = [self.ignore] if isinstance(self.ignore, str | int) else self.ignore
        self.jobs = {column_named(self.whole, "ignore", n).position: "ignored" for n in ignore}
        if self.where is not None and not isinstance(self.where, Mapping):
            raise ValueError('where must map a column to a value, as in where={"lot": "B"}.')
        where = {column_named(self.whole, "where", n): v for n, v in (self.where or {}).items()}
        # Row numbers are known before `where` leaves gaps in them. A lone column holds times.
        can_tell = len(self.whole) > 1 and (self.time or self.whole[-1].header)
        for column in self.whole if where else self.whole[:1]:
            is_free = can_tell and column.kind in ("number", "unknown") and not is_stress(column)
            if is_free and column.cells[:2] in (["0", "1"], ["1", "2"]) and counts_the_rows(column):
                self.jobs.setdefault(column.position, "name")
        if where:
            self.jobs = {column.position: "where" for column in where} | self.jobs
            self.chosen = pick_rows(self.whole, where, self.doubts)
            kept = f"{len(self.chosen[0].cells)} of the {len(self.whole[0].cells)} rows"
            by = " and ".join(f"{column} is {value}" for column, value in where.items())
            self.set_aside.append(f"Kept only the {kept} in which {by}.")
