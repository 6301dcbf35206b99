"""Reading a lab's record of a life test. docs/file-format.md states the format.

A misread file can ship a bad lot, so wherever a file could mean two things the reader stops and
says which argument settles it. `reader` is the way in, and `_table` and `_reading` join the steps:

1. Bytes to rows of cells: `files`, `delimited`, `_frames` and `workbook`.
2. Rows to named columns: `layout`, and `_groups` for the rows that `where` picks.
3. The job of each column: `roles`, by the vocabulary in `words`. `_pairs` and `_read_points`
   rewrite other layouts as a time, a status and a count.
4. Cells to values: `numerals`, `_durations` and `status`.
5. What is left over: `_unused` doubts each column, and `_summaries` looks for totals.
"""

from types import ModuleType

from ..._compat.moved import moved_module
from .reader import parse_life_test, read_life_test

__all__ = ["parse_life_test", "read_life_test"]


def __getattr__(name: str) -> ModuleType:
    return moved_module(name, "bspaa_lite.records")  # an earlier release kept the saved lot here
