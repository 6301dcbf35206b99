"""From a file, uploaded bytes or pasted text to a `LifeTest`."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Any

from ...lifetest._record import LifeTest
from ._reading import MAX_ITEMS as MAX_ITEMS
from ._reading import Reading
from .files import MAX_BYTES
from .roles import Name


def read_life_test(path: str | os.PathLike[str], **options: Any) -> LifeTest:
    """Read a lab's record of one test from a text, .xlsx, .xls or .ods file, for `decide`.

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
        The column that holds each, by its header or by its position counted from 1. `time` may
        be a pair, (start, end), for failures that lie between two times.
    ignore
        A column that has no bearing on the verdict, or a list of them. Any other column that is
        not used, and varies, raises a doubt.
    where
        The rows to read, such as {"lot": "B"}. A value may be a list.
    skip
        The number of lines above the table, where they are not found unaided.
    sheet
        The name of a workbook's sheet.
    encoding
        The encoding of a text file, such as "cp1250".
    unit
        The plan's unit, such as "h". Durations, and times whose header names a unit, become that.
    """
    if not isinstance(path, str | os.PathLike) or "\n" in str(path):
        raise ValueError("path must be a file's path. For text or bytes, use parse_life_test.")
    with open(os.path.expanduser(path), "rb") as file:
        return parse_life_test(file.read(MAX_BYTES + 1), **options)


def parse_life_test(
    content: str | bytes | bytearray | memoryview | Any,
    *,
    failed: object = None,
    decimal: str | None = None,
    time: Name | Sequence[Name] | None = None,
    status: Name | None = None,
    count: Name | None = None,
    ignore: Name | Sequence[Name] = (),
    sheet: str | None = None,
    encoding: str | None = None,
    unit: str | None = None,
    where: Mapping[Name, Any] | None = None,
    skip: int | None = None,
) -> LifeTest:
    """Read pasted text, a file's bytes or a DataFrame, with the options of `read_life_test`."""
    options = failed, decimal, time, status, count, ignore, sheet, encoding, unit, where, skip
    return Reading(*options).read(content)
