"""Several groups in one table: how a column divides the rows, and `where`, which picks some."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np

from ..._util.doubts import Doubt, Refusal
from ...lifetest._column_doubts import where_text
from ...lifetest._record import Group, Split
from .cells import _ERROR_CELL, Column, quoted
from .numerals import rough_numbers
from .status import code_of
from .words import NO, YES, plain, word_set, words_of

_LOT = word_set("lot lots batch charge los lote lotto partij")
_BESIDE_LOT = word_set("no nr number num id code name production")
_STAGE = word_set("stage step phase stufe")
_RAISED = word_set("raised accelerated")
_STRESS = word_set(
    "stress temperature temp temperatur temperatura celsius kelvin degc voltage volts kv spannung "
    "load pressure"
)
_BESIDE_STRESS = word_set(
    "test oven chamber applied set level amplitude range max no nr number was is c f k v mpa"
)
_HIGH = word_set("hi high higher raised accelerated elevated hot")
_LOW = word_set("lo low lower normal use nominal ambient")
_NOISE = 1.05  # readings within this factor of each other are one level of stress
_APART = 1.1  # levels further apart than this factor were set, and are not a room's drift


def groups_in(column: Column) -> list[str]:
    """The different cells in order, if they are few and some repeat."""
    return list(dict.fromkeys(column.cells)) if 1 < len(column.few) < len(column.cells) else []


def pick_one(column: Column) -> str:
    return f"pick one, such as {where_text(column._key, [next(filter(None, column.cells))])}"


def _mixed(column: Column, what: str) -> Refusal:
    cells = list(filter(None, dict.fromkeys(column.cells)))
    return column.error(
        cells[1],
        f"is a second {what} (the column holds {', '.join(map(quoted, cells[:6]))}), and a verdict "
        f"is for one {what} at a time.",
        f"To decide, {pick_one(column)}. If the column means something else, name it in ignore=.",
        where={column._key: cells[0]},
    )


def check_one_lot(column: Column) -> None:
    is_lot = column.words & _LOT and column.words <= _LOT | _BESIDE_LOT
    if "charge" in column.words and (not groups_in(column) or "(" in column.header):
        return  # "Charge" is German for a lot, but here it is a measurement
    if is_lot and len(set(map(code_of, column.values - {""}))) > 1:
        raise _mixed(column, "lot")


def is_stress(column: Column) -> bool:
    named = column.words & (_STAGE | _RAISED | _STRESS) or "°" in column.header
    return bool(named) and column.kind not in ("time", "other time", "remark")


def _size(cell: str) -> float:
    number = re.search(r"-?\d{1,9}([.,]\d+)?", cell)
    return float(number[0].replace(",", ".")) if number else np.nan


def _exceeds(high: float, low: float, factor: float) -> bool:
    return high > max(low * factor, low / factor)


def _levels(cells: list[str]) -> list[list[str]]:
    """The cells of each level of stress, from the lowest. None if one holds no number."""
    levels: list[list[str]] = []
    for cell in () if np.isnan(list(map(_size, cells))).any() else sorted(cells, key=_size):
        if not levels or _exceeds(_size(cell), _size(levels[-1][-1]), _NOISE):
            levels.append([])
        levels[-1].append(cell)
    return levels


def _low_and_high(column: Column) -> tuple[str, list[list[str]]]:
    """What a column of stresses or stages is, as `Split.meaning` puts it, and its levels."""
    low, high, meaning = _LOW, _HIGH, "stress"
    if column.words & _RAISED:
        low, high, meaning = low | NO, high | YES, "raised"
    elif column.words & _STAGE:
        low, high, meaning = low | word_set("1 i first"), high | word_set("2 ii second"), "stage"
    cells = sorted(column.values - {""})
    sides = [
        [c for c in cells if side & set(words_of(c.removesuffix(".0")))] for side in (low, high)
    ]
    if sorted(sides[0] + sides[1]) == cells and (meaning != "stress" or all(sides)):
        return meaning, sides
    levels = _levels(cells) if meaning == "stress" else []
    if len(column.values) == 1:
        return "constant", [cells]
    apart = len(levels) > 1 and _exceeds(_size(levels[-1][0]), _size(levels[0][0]), _APART)
    if apart and 2 < len(levels) <= len(column.cells) / 2:
        raise _mixed(column, "stress")
    if len(levels) == 2:
        return "stress" if apart else "reading", levels
    return "", []


def split_by(column: Column) -> Split | None:
    """How an unused column divides the rows, if it names stresses or a few groups."""
    # A "final voltage" or a "pressure drop" was measured, and not applied.
    is_applied = is_stress(column) and column.words <= _STAGE | _RAISED | _STRESS | _BESIDE_STRESS
    meaning, sides = _low_and_high(column) if is_applied and any(column.cells) else ("", [])
    groups = []
    for cells in sides or [[cell] for cell in groups_in(column)]:
        chosen = list(map(set(cells).__contains__, column.cells))
        groups.append(Group(tuple(cells), np.asarray(column.rows)[chosen]))
    return Split(column._key, meaning, tuple(groups)) if groups else None


def _spellings(column: Column, wanted: object) -> set[str]:
    """The cells that are `wanted`: as it is written, or else in any case, or as a number."""
    text = str(wanted).strip()
    if text in column.values:
        return {text}
    number = rough_numbers([text]).tolist()
    same = {
        cell
        for cell in column.values
        if cell.casefold() == text.casefold()
        or (number and rough_numbers([cell]).tolist() == number)
        or (isinstance(wanted, bool) and plain(cell) in (YES if wanted else NO))
    }
    if not same:
        listed = ", ".join(map(quoted, list(dict.fromkeys(column.cells))[:10]))
        cause = f"No row has {quoted(text)} in {column}, which holds {listed}."
        raise Refusal(Doubt("table", cause, "Correct where=.", {"where": None}))
    return same


def pick_rows(
    columns: list[Column], where: Mapping[Column, Any], doubts: list[Doubt]
) -> list[Column]:
    keep = np.ones(len(columns[0].cells), dtype=bool)
    for column, wanted in where.items():
        listed = (
            wanted if isinstance(wanted, Iterable) and not isinstance(wanted, str) else [wanted]
        )
        cells = {cell for each in listed for cell in _spellings(column, each)}
        keep &= list(map(cells.__contains__, column.cells))
        # A group's name may stand only in its first row, be an error, or be in another case.
        alike = {"", *map(str.casefold, cells)}
        for cell in sorted(column.values - cells):
            if cell.casefold() in alike or _ERROR_CELL.match(cell):
                shown, row = (
                    quoted(cell) if cell else "a blank",
                    column.rows[column.cells.index(cell)],
                )
                cause = f"Rows with {shown} in {column}, such as row {row}, were left out."
                doubts.append(Doubt("where", f"{cause} Correct any that belong to the group."))
    if not keep.any():
        raise Refusal(Doubt("table", "No row is in the chosen group.", "Correct where=."))
    rows = np.asarray(columns[0].rows)[keep]
    return [replace(c, cells=list(compress(c.cells, keep)), rows=rows) for c in columns]
