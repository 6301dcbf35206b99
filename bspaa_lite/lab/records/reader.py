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
    may have a count column. Chapter 7 reads one, and docs/file-format.md gives every layout.

    Parameters
    ----------
    path : str or path-like
        The file, of up to 20 MB.
    **options
        `failed`, `decimal`, `time`, `status`, `count`, `ignore`, `sheet`, `encoding`, `unit`,
        `where` and `skip`. `parse_life_test` describes each.

    Returns
    -------
    LifeTest
        The record. Print it to see how the file was understood.

    Raises
    ------
    ValueError
        Where the file could mean two things. It names the row, and the option that settles it.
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
    """Read a lab's record of one test from pasted text, a file's bytes or a DataFrame.

    The table lists either the failure times only, or every item with its time and status. Either
    may have a count column. Most tables need no option. Chapter 7 shows one that does, and
    docs/file-format.md gives every layout. For a path, use `read_life_test`.

    Parameters
    ----------
    content : str, bytes or DataFrame
        The table. Bytes may be those of a text, .xlsx, .xls or .ods file, of up to 20 MB.
    failed : str, int or list, optional
        The status code that means a failure, such as 1, or a list of such codes. Words such as
        "failed" and "survived" need none, but a bare code is never guessed.
    decimal : {".", ","}, optional
        The decimal mark, for a cell such as 1,234 that could be read in two ways.
    time : str, int or pair, optional
        The column of times from the start of the test, by its header or by its position counted
        from 1. It may be a pair, (start, end), for failures that lie between two times.
    status : str or int, optional
        The column that says whether each item failed, named in the same way.
    count : str or int, optional
        The column that says how many items each row stands for.
    ignore : str, int or list, optional
        A column that has no bearing on the verdict, or a list of them. Any other column that is
        not used, and varies, raises a doubt, unless it is plainly harmless, as items' names are.
    sheet : str, optional
        The name of a workbook's sheet, if several could hold the test.
    encoding : str, optional
        The encoding of a text file, such as "cp1250". By default it is guessed.
    unit : str, optional
        The plan's unit: "s", "min", "h", "d", "week", "month" or "year". Durations, and times
        whose header names a unit, are converted to it.
    where : mapping, optional
        The rows to read, such as {"lot": "B"}. A value may be a list.
    skip : int, optional
        The number of lines above the table, where they are not found unaided.

    Returns
    -------
    LifeTest
        The record, for `decide`. Print it to see how the table was understood.

    Raises
    ------
    ValueError
        Where the table could mean two things. It names the row, and the option that settles it.

    Examples
    --------
    >>> from bspaa_lite import parse_life_test
    >>> table = "time,status\\n10.2,1\\n19.44,1\\n28.29,0"
    >>> test = parse_life_test(table, failed=1)
    >>> print(*(f"{time:.2f}" for time in test.failures))
    10.20 19.44
    >>> print(f"{test.survivors[0]:.2f}")
    28.29
    """
    options = failed, decimal, time, status, count, ignore, sheet, encoding, unit, where, skip
    return Reading(*options).read(content)
