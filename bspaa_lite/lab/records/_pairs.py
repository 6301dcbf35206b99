"""Layouts with two columns of times, rewritten as one time and a status for each item.

Minitab, Weibull++ and R give each item a start and an end. The `reliability` package keeps the
failures and the survivors in two lists, side by side.
"""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ..._util.checks import Floats
from ._unused import late_entry
from .cells import Column
from .numerals import has_time, rough_numbers, starts_like_number
from .status import is_worded_status
from .words import is_timely, plain, side_of

_MISSING = {"", "*", "-", ".", "inf", "+inf", "infinity", "∞", "na", "nan", "n/a"}


def _numeric(columns: list[Column]) -> list[Column]:
    """One number is enough, so that a bad cell is refused and does not hide its column."""
    return [
        column
        for column in columns
        if any(starts_like_number(cell) or cell[:1] in ("=", "#") for cell in column.cells[:100])
        or all(cell.casefold() in _MISSING for cell in column.cells[:100])
    ]


def _is_status(column: Column) -> bool:
    return column.kind == "status" or is_worded_status(column)


def _status(failed: list[bool], rows: list[int]) -> Column:
    return Column(0, "status", ["failed" if f else "survived" for f in failed], rows)


def bounds_in(columns: list[Column], given: dict[str, Column]) -> tuple[Column, Column] | None:
    """The start and the end between which each item failed, if the table has them."""
    if "start" in given:
        return given["start"], given["time"]
    numeric = [c for c in _numeric(columns) if c not in (given.get("status"), given.get("count"))]
    starts = [c for c in numeric if side_of(c.header) in ("start", "last seen")]
    starts = [c for c in starts if has_time(c.cells) or _MISSING >= c.values - {""} != set()]
    ends = [c for c in numeric if side_of(c.header) == "end"]
    times = [c for c in numeric if c.kind == "time" and c not in starts + ends]
    if seconds := [c for c in numeric if plain(c.header) == "time2"]:  # as R names them
        starts, ends = [c for c in numeric if plain(c.header) in ("time", "time1")], seconds
    elif starts and side_of(starts[0].header) == "last seen":
        ends += times + [
            c for c in numeric if side_of(c.header) == "failed" and c.kind == "unknown"
        ]
        ends += [c for c in numeric if c.position > starts[0].position]
    elif times:  # then they are readings beside the time itself
        return None
    if not starts or not ends or given.get("time", ends[0]) not in (starts[0], ends[0]):
        return None
    return starts[0], ends[0]


def one_time(
    columns: list[Column], start: Column, end: Column, given: dict[str, Column]
) -> list[Column]:
    """Fill in an open end with the start. With no status, it is what marks a survivor."""
    rest = [c for c in columns if c not in (start, end)]
    closed = [cell.casefold() not in _MISSING for cell in end.cells]
    cells = [(end if is_closed else start).cells[i] for i, is_closed in enumerate(closed)]
    statuses = [c for c in rest if _is_status(c) and c is not given.get("count")]
    if not (statuses or "status" in given or all(closed)):
        rest.append(_status(closed, end.rows))
    for status in statuses:  # these are kinds of failure, and the bounds say the rest
        left = "left" if "cens" in status.header.casefold() else "left.cens"
        words = [re.sub(rf"(?i)^(interval|{left}).*", "failed", cell) for cell in status.cells]
        rest[rest.index(status)] = replace(status, cells=words)
    return [replace(end, cells=cells), *rest]


def from_zero(start: Column) -> Column:
    return replace(start, cells=["0" if c.casefold() in _MISSING else c for c in start.cells])


def last_seen(
    start: Column, end: Column, status: Column | None, lows: Floats, highs: Floats, failed: Any
) -> Floats:
    """When each item was last known to work, which is mostly its start."""
    is_open = np.array([cell.casefold() in _MISSING for cell in end.cells], dtype=bool)
    if (bad := (lows > highs) | (is_open & failed)).any():
        raise ValueError(
            f"row {end.rows[bad.argmax()]}: {end} needs a time that is no earlier than the one in "
            f"{start}. Only a survivor's may be left open."
        )
    says_bounds = side_of(start.header) == "last seen" or start.words & {"interval", "lower"}
    is_watch = bool(status and status.position and not says_bounds)
    if is_watch and not is_open.any() and not lows.any() and start.values.isdisjoint(_MISSING):
        return highs  # a start that is always 0 is just the start of the test
    # A survivor has no interval to fail in, so its start and end say when it was watched.
    is_watch = is_watch and any(~failed & (lows < highs)) and not any(failed & (lows == highs))
    is_watch |= bool(start.words & {"entry", "tstart"} or (status and "stop" in end.words))
    if lows.any() and is_watch:
        raise late_entry(start, start.cells[np.argmax(lows > 0)])
    return lows


def _is_list_of_survivors(column: Column, failures: list[Column]) -> bool:
    """As against a status, or the number still running."""
    if is_timely(column.header):
        return True
    if not failures or side_of(failures[0].header) != "failed":
        return False
    left, failed = (rough_numbers(c.cells[:10_000]) for c in (column, failures[0]))
    return not len(left) or left.max() >= failed.max(initial=0)


def two_lists(
    columns: list[Column], time: Column | None
) -> tuple[list[Column], list[Column]] | None:
    """The lists, and the whole new table with its time column first."""
    numeric = _numeric(columns)
    counts = [c for c in numeric if c.kind == "count"]
    numeric = [c for c in numeric if c not in counts]
    survivors = [c for c in numeric if side_of(c.header) == "survived"]
    failures = [c for c in numeric if c.kind == "time" and c not in survivors]
    failures = failures or [c for c in numeric if side_of(c.header) == "failed"]
    survivors = [c for c in survivors if _is_list_of_survivors(c, failures)]
    lists = [c for c in numeric if c in failures + survivors]
    rest = [c for c in columns if c not in lists + counts]
    if len(survivors) != 1 or len(failures) > 1 or len(counts) > 2:
        return None
    if any(map(_is_status, rest)) or time not in (None, *lists):
        return None
    picks = [(c, i) for c in lists for i, x in enumerate(c.cells) if x.casefold() not in _MISSING]
    rows = [c.rows[i] for c, i in picks]
    header = " or ".join(c.header for c in lists)
    made = [
        replace(lists[0], header=header, cells=[c.cells[i] for c, i in picks], rows=rows),
        _status([c in failures for c, _ in picks], rows),
    ]
    if counts:  # each belongs to the list that it names, or else they come in the lists' order
        sided = {side_of(c.header) == "survived": c for c in counts if side_of(c.header)}
        own = {
            c: sided.get(c in survivors) if sided else counts[k % len(counts)]
            for k, c in enumerate(lists)
        }
        cells = [count.cells[i] if (count := own[c]) else "1" for c, i in picks]
        made.append(replace(counts[0], cells=cells, rows=rows))
    return lists, made + [replace(c, cells=[c.cells[i] for _, i in picks], rows=rows) for c in rest]


def are_groups(columns: list[Column]) -> bool:
    return len(columns) > 1 and all(c.kind == "unknown" and has_time(c.cells) for c in columns)
