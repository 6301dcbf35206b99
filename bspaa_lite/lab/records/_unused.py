"""The columns that were not used. One that varies raises a doubt, unless it is excused.

Words only excuse a column, or turn its doubt into a refusal. One that is not known ends in a doubt.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress, islice

import numpy as np

from ..._util.doubts import Doubt
from ...lifetest._column_doubts import FROM_THE_START, unused_column
from ._durations import is_duration, is_unit
from ._groups import groups_in, is_stress, pick_one
from .cells import Column, Row, quoted
from .numerals import is_numbering, is_time, rough_numbers, starts_like_number
from .status import (
    _is_failure_mode,
    code_of,
    is_worded_status,
    may_be_no_failure,
    names_only_failures,
    word_meaning,
)
from .words import (
    FAILED,
    NO,
    SURVIVAL,
    SURVIVED,
    UNITS,
    WITHDRAWAL,
    YES,
    is_mode,
    plain,
    word_set,
    words_of,
)

_ROWS = 10_000  # only this many of a column's first rows have their words looked at
_MANY = 100  # more items than would fail at once
_NAMES = word_set("id item unit serial sn specimen sample device dut part no nr index row name")
_HARMLESS = word_set(
    "date operator technician tester inspector engineer position slot channel socket"
)
_BESIDE = word_set("number num test code s n of failure")
_LATE_ENTRY = re.compile(
    r"^(t ?)?(entry|entered|tstart)( time| age| hours?)?$|truncat|\bat (entry|install)"
    r"|(start\w*|initial|prior|previous|entry) age|(prior|initial) (hours|cycles|use)"
    r"|(age|hours|cycles) at start"
)
_SAYS_RESTARTED = re.compile(
    r"(?i)(clock|timer|counter).{0,8} (reset|restart|zero)|(reset|restart).{0,8} (clock|timer)"
    r"|(from|since) (the )?(start of )?(each|the second|their) (step|stage)"
)
_WHOLE = re.compile(r"[-x×]?\s*(\d+)([.,]0+)?\s*[x×]?")


def counts_the_rows(column: Column) -> bool:
    """Whether the cells go up by one from 1. Three may start at 0, or in column 1 anywhere."""
    first = column.cells[0] if column.cells else ""
    is_free = len(column.cells) > 2 and (first == "0" or column.position == 1)
    if not (first.lstrip("0") == "1" or (is_free and re.fullmatch("[0-9]{1,15}", first))):
        return False
    cells = enumerate(column.cells[:_ROWS], int(first))
    return all(cell.lstrip("0") == str(i or "") for i, cell in cells)


def _is_headed_as_names(column: Column) -> bool:
    words = column.words
    is_named = words & _NAMES and words <= _NAMES | _BESIDE
    return bool(is_named) or words == {"s", "n"} or column.header == "#"


def names_the_items(column: Column) -> bool:
    """Whether it gives each item a name or a number of its own."""
    cells = column.cells[:_ROWS]
    names = list(filter(None, cells))
    if (
        not names
        or len({name.casefold().lstrip("0") for name in names}) < len(names)
        or is_worded_status(column)
    ):
        return False
    if _is_headed_as_names(column):
        # Numbers that all have decimals are measurements, whatever the header says.
        return not all(re.fullmatch(r"\d+[.,]\d*[1-9]", name) for name in names)
    if is_stress(column) or column.kind == "remark" or is_mode(column.header):
        return False
    if counts_the_rows(column) or (is_numbering(column) and (len(cells) > 2 or not column.header)):
        return True
    coded = r"(?![\d.]+[^\W\d])(?=.*[^\W\d])(?=.*\d)[\w#./-]+( \d+)?|[A-Z]{1,2}"  # not 85C
    is_coded = all(re.fullmatch(coded, c) and not is_time(c) and not is_duration(c) for c in cells)
    return is_coded and (len(cells) > 2 or min(map(len, cells)) > 1)


def _is_harmless(column: Column, is_failure: np.ndarray, has_status: bool) -> bool:
    if has_status and is_mode(column.header):  # a survivor has none, unless it is a mode of use
        spared = set(compress(column.cells, ~is_failure))
        is_odd = any(map(WITHDRAWAL.search, column.values)) or (
            not spared and column.words == {"mode"}
        )
        return not is_odd and not any(_is_failure_mode(code_of(cell)) for cell in spared)
    beside = _NAMES | _BESIDE - {"code"}  # a "date code" names a lot, so it is not harmless
    known = column.words & _HARMLESS and column.words <= _HARMLESS | beside
    return bool(known) or names_the_items(column)


def check_watched_from_new(column: Column) -> None:
    if _LATE_ENTRY.search(plain(column.header)) and not counts_the_rows(column):
        for cell in column.cells:
            if is_time(cell) and cell.strip("0.,"):
                raise late_entry(column, cell)


def late_entry(column: Column, cell: str) -> ValueError:
    return column.error(
        cell,
        "looks like the age at which the item joined. A verdict needs items that were watched from "
        "new. Only under a constant failure rate can the time watched stand in for the age.",
        "If the column means something else, name it in ignore=.",
        ignore=column._key,
    )


def _check_all_failed(column: Column, time: Column, seek_count: bool) -> None:
    """With no status every row counts as one failure, so refuse what may be a status or a count."""
    filled = list(filter(None, dict.fromkeys(column.cells[:_ROWS])))
    is_remark = column.kind == "remark"
    # A serial number may be "missing" or "invalid" although its item failed.
    suggests = SURVIVAL.search if column.kind == "label" else may_be_no_failure
    for cell in filled:
        if (is_remark and code_of(cell) in SURVIVED | {"fine"}) or (cell[2:] and suggests(cell)):
            raise column.error(
                cell,
                "may mark a survivor, but with no status every row counts as a failure. List "
                "every item, with a status column of failed and survived.",
            )
        if re.fullmatch(r"\d+ ?(/|of) ?\d+", cell) and re.search("(?i)fail|rej", column.header):
            raise column.error(cell, "is a tally. Give the number that failed a column of its own.")
    is_known = column.kind in ("label", "time", "other time") or is_stress(column)
    if is_mode(column.header) and not all(map(str.isdigit, filled)):
        is_known = names_only_failures(column)
    is_name = names_the_items(column) and (
        column.position < time.position or not is_numbering(column)
    )
    if is_name or (is_known and not is_worded_status(column)):
        return
    codes, whole = set(map(code_of, filled)), list(map(_WHOLE.fullmatch, filled))
    name, key = column.argument, column._key
    has_meaning = not is_remark and any(word_meaning(code) is not None for code in codes)
    if (has_meaning or codes <= YES | NO) and codes != {"1"}:
        mend = f"If it is, pass status={name}. If not, name it in ignore=."
        raise column.error(filled[0], "looks like a status.", mend, status=key)
    groups = f" If it names groups, {pick_one(column)}." if groups_in(column) else ""
    if seek_count and all(whole) and min(int(n[1]) for n in whole if n) < _MANY:
        role = "count"
    elif len(column.few) == 2 and not (is_remark or all(map(starts_like_number, filled))):
        role = "status"
    else:
        return
    mend = f"If it is, pass {role}={name}.{groups} Otherwise pass ignore={name}."
    raise column.error(filled[0], f"could be a {role}.", mend, **{role: key})


def _is_an_index(column: Column) -> bool:
    """Tables that were stacked repeat their row numbers."""
    return column.words <= {"index", "row", "no", "nr"} and all(map(str.isdigit, column.cells))


def _check_each_once(column: Column, has_status: bool) -> None:
    names = Counter(cell.casefold().lstrip("0") for cell in column.cells[:_ROWS] if cell)
    is_serial = column.words & {"serial", "sn"} or column.words == {"s", "n"}
    # One name throughout is the product's or the lot's, unless it is a unit's number.
    is_numbered = column.words & {"unit", "specimen", "dut"} and re.search(r"\d", column.cells[0])
    are_groups = 2 * len(names) <= names.total() if has_status else len(names) == 1
    are_groups = are_groups and (has_status or not is_numbered)
    if len(names) < names.total() and (is_serial or not are_groups):
        raise column.error(
            next(cell for cell in column.cells if cell and names[cell.casefold().lstrip("0")] > 1),
            "appears twice, and each row counts as another item. Keep one row for each item.",
            "If the table holds several groups, pick one with where=.",
        )


def check_unused(
    columns: Sequence[Column], time: Column, has_status: bool, seek_count: bool
) -> None:
    for column in columns:
        units = [cell for cell in dict.fromkeys(column.cells[:_ROWS]) if plain(cell) in UNITS]
        if len(set(map(plain, units))) > 1 and set(units) >= column.values - {""}:
            raise column.error(units[1], "is a second unit. Give every time in the plan's unit.")
    serials = [c for c in columns if names_the_items(c) and not counts_the_rows(c)]
    for column in columns:
        if column.cells and _is_headed_as_names(column) and not (serials or _is_an_index(column)):
            _check_each_once(column, has_status)
        if not has_status and any(column.cells):
            _check_all_failed(column, time, seek_count)


def _confirms(cell: str, failed: bool) -> bool:
    if not failed:
        return word_meaning(code_of(cell)) is False or bool(SURVIVAL.search(cell))
    return not FAILED.isdisjoint(words_of(cell[:200])) and not may_be_no_failure(cell)


def _unconfirmed(column: Column, is_failure: np.ndarray) -> dict[str, int]:
    """The cells that do more than repeat their row's status, with the first row of each."""
    firsts: dict[tuple[str, bool], int] = {}
    for cell, failed, row in zip(column.cells, is_failure.tolist(), column.rows, strict=True):
        firsts.setdefault((cell, failed), row)
        if len(firsts) > _ROWS:
            break
    found = [(cell, row) for (cell, failed), row in firsts.items() if not _confirms(cell, failed)]
    return {cell: row for cell, row in reversed(found) if cell}


def _shown(rows: dict[str, int]) -> str:
    cells = sorted(rows, key=rows.__getitem__)
    shown = ", ".join(f"{quoted(cell)} (row {rows[cell]})" for cell in islice(cells, 4))
    return f"{shown} and more" if len(cells) > 4 else shown


def _odd_names(column: Column) -> set[str]:
    """Names such as L1 and L20 share a shape, which "Eta" and "L3*" lack."""
    shapes = {c: re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "9", c)) for c in column.cells[:_ROWS]}
    [(usual, times)] = Counter(shapes.values()).most_common(1)
    return {c for c, shape in shapes.items() if shape != usual and 2 * times > len(shapes)}


def doubt_of(column: Column, is_failure: np.ndarray, has_status: bool) -> Doubt | None:
    """The doubt that an unused column raises."""
    if not any(column.cells):
        return None
    if _is_harmless(column, is_failure, has_status):
        odd = set() if has_status or not names_the_items(column) else _odd_names(column)
        cells = {cell: column.rows[column.cells.index(cell)] for cell in odd if cell}
    elif len(column.values) > 1 or column.kind == "remark" or is_mode(column.header):
        cells = _unconfirmed(column, is_failure)
    elif not has_status and column.kind != "label" and rough_numbers(column.values).size:
        cells = {column.cells[0]: column.rows[0]}  # it could be a count, or a second time
    elif "unit" not in column.words and len(column.cells[0]) > 2 and is_unit(column.cells[0]):
        cells = {column.cells[0]: column.rows[0]}
    else:
        return None
    if not cells:
        return None
    doubt = unused_column(column._key, f"it says {_shown(cells)}")
    if not has_status and all(c.isdecimal() and int(c) < _MANY for c in cells):
        return replace(
            doubt, mend=f"If it counts items, pass count={column.argument}. {doubt.mend}"
        )
    return doubt


def unknown_statuses(status: Column, is_failure: np.ndarray, at_end: np.ndarray) -> Iterator[Doubt]:
    """Rows whose status was taken from a phrase or a failure mode, and not from a known word."""
    firsts: dict[str, dict[str, int]] = {"failed": {}, "withdrawn unfailed": {}}
    for i in np.flatnonzero((is_failure | ~at_end)[:_ROWS]):
        cell, counted = status.cells[i], "failed" if is_failure[i] else "withdrawn unfailed"
        known = word_meaning(code := code_of(cell)) is not None or code in YES | NO | {"none", ""}
        if not (known or is_time(cell) or code in ("right", "r", "complete")):
            firsts[counted].setdefault(cell, status.rows[i])
    firsts["failed"] = {c: row for c, row in firsts["failed"].items() if not _confirms(c, True)}
    for counted, cells in firsts.items():
        if cells:
            cause = f"Counted as {counted}, where {status} says {_shown(cells)}."
            yield Doubt("status", f"{cause} Check that this is meant.")


def doubts_in_prose(prose: list[Row], rows: Sequence[int], every_item: bool) -> Iterator[Doubt]:
    """Text may say that the clock restarted or that a list lacks survivors, or begin a group."""
    for number, cells in prose:
        says = f"Row {number} says {quoted(text := ' '.join(cells).strip())}"
        if _SAYS_RESTARTED.search(text):
            yield Doubt("stage", f"{says}, as if the clock had restarted.", FROM_THE_START)
        elif not every_item and may_be_no_failure(text):
            counted = "each listed item counted as failed, and any other as lasting to the stop"
            yield Doubt("title", f"{says}, but {counted}. Check that this is so.")
        elif len(rows) and rows[0] < number < rows[-1]:
            yield Doubt("title", f"{says}, but the items above and below it counted as one group.")
