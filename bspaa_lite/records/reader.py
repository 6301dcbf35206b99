"""From a file, uploaded bytes or pasted text to a `LifeTest`."""

import dataclasses
import math
import os
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._checks import Floats, Ints
from ..lifetest import LifeTest
from .cells import Column, Grid
from .delimited import read_text
from .files import MAX_BYTES, check_size, decode
from .layout import find_columns
from .numerals import is_number, read_numbers, without_survivor_mark
from .roles import Name, Roles, assign_roles
from .status import read_status
from .workbook import read_workbook

MAX_ITEMS = 10_000_000


def read_life_test(path: str | os.PathLike[str], **options: Any) -> LifeTest:
    """Read a lab's record of one test from a CSV, TSV, text or .xlsx file, for `decide`.

    The file lists either the failure times only, or every item with its time and status. Either
    may have a count column. Where the file could mean two things, a ValueError names the row, and
    the option that settles it. Print the result to see how the file was understood.

    Other Parameters
    ----------------
    failed
        The status code that means a failure, such as 1, or a list of such codes.
    decimal
        The decimal mark, "." or ",".
    time, status, count
        The column that holds each, by its header or by its position counted from 1.
    ignore
        A column to leave out, or a list of them.
    sheet
        The name of a workbook's sheet.
    encoding
        The encoding of a text file, such as "cp1250".
    """
    if not isinstance(path, str | os.PathLike) or "\n" in str(path):
        raise ValueError("path must be a file's path. For text or bytes, use parse_life_test.")
    with open(os.path.expanduser(path), "rb") as file:
        return parse_life_test(file.read(MAX_BYTES + 1), **options)


def parse_life_test(
    content: str | bytes | bytearray | memoryview,
    *,
    failed: object = None,
    decimal: str | None = None,
    time: Name | None = None,
    status: Name | None = None,
    count: Name | None = None,
    ignore: Name | Sequence[Name] = (),
    sheet: str | None = None,
    encoding: str | None = None,
) -> LifeTest:
    """Read pasted text, or the bytes of a file. The options are those of `read_life_test`."""
    if not isinstance(content, str | bytes | bytearray | memoryview):
        raise ValueError("content must be text or bytes. For a path, use read_life_test.")
    if decimal not in (None, ".", ","):
        raise ValueError(f'decimal must be "." or ",", not {decimal!r}.')
    check_size(len(content))
    notes: list[str] = []
    names = {" ".join(time.casefold().split())} - {""} if isinstance(time, str) else set()
    if not isinstance(content, str) and content[:4] == b"PK\x03\x04":
        grid = read_workbook(bytes(content), sheet, notes)
    elif sheet is not None:
        raise ValueError("sheet is for workbooks, and this is text. Leave it out.")
    else:
        text = content if isinstance(content, str) else decode(bytes(content), encoding, notes)
        has_columns = (failed, status, count) != (None, None, None) or str(time) == "2"
        grid = read_text(text, decimal, names, has_columns)

    columns = find_columns(grid, names, notes)
    ignore = [ignore] if isinstance(ignore, str | int) else ignore
    roles = assign_roles(columns, {"time": time, "status": status, "count": count}, ignore)
    return _life_test(roles, grid, failed, decimal, notes)


def _life_test(
    roles: Roles, grid: Grid, failed: object, decimal: str | None, notes: list[str]
) -> LifeTest:
    # Semicolons, text for numbers in a workbook, and 0,5 elsewhere all hint at decimal commas.
    comma_locale = grid.delimiter in (";", None) or any(
        is_number(cell) and not is_number(cell, ".")
        for c in roles.ignored
        for cell in c.cells[:100]
    )
    bare = [without_survivor_mark(cell) for cell in roles.time.cells]
    marked = np.array([a != b for a, b in zip(bare, roles.time.cells, strict=True)], dtype=bool)
    times = read_numbers(dataclasses.replace(roles.time, cells=bare), decimal, comma_locale)
    span = f", from {times.min():.12g} to {times.max():.12g}" if len(times) else ": there are none"
    notes.append(f"Times from {roles.time}{span}.")

    if roles.status:
        if not len(times):
            raise ValueError(
                f"No rows follow the header, but with a status ({roles.status}) every item must be "
                'listed. If nothing failed, list the survivors, or keep just the header "time".'
            )
        is_failure = np.array(read_status(roles.status, failed, notes))
        if (clash := marked & is_failure).any():
            raise roles.time.error(
                roles.time.cells[clash.argmax()], "marks a survivor, but its status is failed."
            )
    elif failed is not None:
        raise ValueError(
            "failed= was given, but there is no status column. Name it with status=, or leave "
            "out failed= if every row is a failure."
        )
    else:
        is_failure = ~marked
        notes.append(
            "Times written like 6+ or >6 are survivors, and the rest are failures."
            if marked.any()
            else "No status column: every row is a failure, and any other item lasted to t2."
        )
        _check_for_total(roles, times, notes)

    repeats = np.ones(len(times), dtype=np.int_)
    if roles.count:
        repeats = _counts(roles.count, decimal, comma_locale)
        notes.append(f"Counts from {roles.count}.")
    if roles.ignored:
        notes.append(f"Ignored: {', '.join(map(str, roles.ignored[:20]))}.")
    times, rows, is_failure = (
        np.repeat(values, repeats)
        for values in (times, np.array(roles.time.rows, dtype=np.int_), is_failure)
    )
    every_item = roles.status is not None or marked.any()
    return LifeTest(
        failures=times[is_failure],
        survivors=times[~is_failure] if every_item else None,
        failure_rows=rows[is_failure],
        survivor_rows=rows[~is_failure] if every_item else None,
        notes=tuple(notes),
    )


def _counts(column: Column, decimal: str | None, comma_locale: bool) -> Ints:
    counts = read_numbers(column, decimal, comma_locale)
    if (broken := counts % 1 > 0).any():
        raise column.error(
            column.cells[broken.argmax()],
            f"is not a whole number of items. If this is no count, pass ignore={column.argument}.",
        )
    if (over := np.minimum(counts, MAX_ITEMS + 1).cumsum() > MAX_ITEMS).any():
        raise ValueError(
            f"row {column.rows[over.argmax()]}: the counts in {column} pass the limit of "
            f"{MAX_ITEMS:,} items. Check them, or list only the failures."
        )
    return counts.astype(np.int_)


def _check_for_total(roles: Roles, times: Floats, notes: list[str]) -> None:
    """A total with no label would count as a failure."""
    if len(times) < 3 or times[-1] == 0 or not math.isclose(times[-1], sum(times[:-1].tolist())):
        return
    rows = roles.time.rows
    set_apart = rows[-1] - rows[-2] > rows[-2] - rows[-3]
    if set_apart or any(not c.cells[-1] and all(c.cells[:-1]) for c in roles.ignored):
        raise ValueError(
            f"row {rows[-1]}: {times[-1]:.12g} is the sum of the times above it. Delete the row if "
            "it is a total. If it is a failure, move it up among the others."
        )
    notes.append(f"Row {rows[-1]} is the sum of the rows above it, and was read as a failure.")
