"""Cells to numbers, with a decimal point or a decimal comma."""

import re
from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from ..._util.checks import Floats
from ...lifetest._column_doubts import FROM_THE_START
from .cells import Column, Stored
from .words import SURVIVAL

_GAPS = " '’"  # between thousands, these can mean nothing else
_OTHER = {".": ",", ",": "."}
_FORM = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+[{mark}]?\d*|[{mark}]\d+)(?:[eE][+-]?\d+)?"
        rf"|[1-9]\d{{0,2}}([{other}{_GAPS}])\d{{3}}(?:\1\d{{3}})*(?:[{mark}]\d*)?)"
    )
    for mark, other in _OTHER.items()
}
_TO_PYTHON = {mark: str.maketrans(mark, ".", other + _GAPS) for mark, other in _OTHER.items()}
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_CLOCK = re.compile(r"\d:\d\d|\d+([-/.])\w+\1\d+|^\d+[-/ ][A-Za-z]{3}\b[-/ ]?\d*$")
_RANGE = r"[(\[]?[\d.,]+ ?(-|–|to|\.\.|, |;) ?[\d.,]+[)\]]?"
_START = re.compile(r"[<>≥≤~+-]?\s*[.,]?\d")


def is_number(cell: str, mark: str | None = None) -> bool:
    """Whether the cell is one number, with the decimal `mark` or by default with either."""
    return len(cell) < 100 and any(_FORM[m].fullmatch(cell) for m in mark or ".,")


def starts_like_number(cell: str) -> bool:
    """Whether the cell begins with a digit, perhaps after a sign, a bound's mark or a point."""
    return bool(_START.match(cell))


def without_survivor_mark(cell: str) -> str:
    """The cell less the mark in 6+ or >6, the customary ways to write "still running at 6"."""
    if cell.endswith("+"):
        return cell[:-1].rstrip() or cell
    return cell.lstrip(">≥= ") or cell if cell.startswith((">", "≥")) else cell


def is_time(cell: str) -> bool:
    """Whether the cell is one number, with or without a survivor's mark."""
    return is_number(without_survivor_mark(cell))


def has_time(cells: Iterable[str]) -> bool:
    """Whether any of the cells is a time."""
    return any(map(is_time, cells))


def rough_numbers(cells: Iterable[str]) -> Floats:
    """The cells that are plain digits with either decimal mark, for judging a column's shape."""
    plain = (cell for cell in cells if re.fullmatch(r"[0-9]{1,30}([.,][0-9]*)?", cell))
    return np.array([cell.replace(",", ".") for cell in plain], dtype=float)


def is_numbering(column: Column) -> bool:
    """Whether the cells are 1, 2, 3, ... or 0, 1, 2, ..., in any order."""
    size = len(column.cells)
    if not all(re.fullmatch("0|[1-9][0-9]{0,8}", cell) for cell in column.cells):
        return False
    numbers = np.sort(np.fromiter(map(int, column.cells), int, size))
    return any(np.array_equal(numbers, np.arange(i, i + size)) for i in (0, 1))


def why_not_a_number(cell: str) -> str:
    """The end of a refusal's sentence: what the cell is instead, and how to mend it."""
    if cell in ("", '""'):
        return "needs a number. Fill it in (for a survivor, when it left the test)."
    if cell.startswith("="):
        return (
            "is a formula with no saved value. Open the file in a spreadsheet, recalculate it "
            "(Ctrl+Shift+F9), and save it as .xlsx."
        )
    if cell.startswith(("<", "≤")) or re.fullmatch(_RANGE, cell[:100]):
        return 'is only a bound. Give a failure that lies between two times as "start" and "end".'
    if _CLOCK.search(cell[:100]):
        return (
            "is a date or a clock time. Give the time since the test began, in every row as a "
            "plain number or in every row as a duration such as 40:00:00."
        )
    if starts_like_number(cell):
        return (
            "is not a number. Keep one plain number in the cell, and any unit in the header. "
            "Write a survivor's time with a plus, as in 6+."
        )
    if SURVIVAL.search(cell):
        return "is not a number. Give each survivor a row with its time and a plus, as in 6+."
    return "is not a number. Correct it, or delete the row if it is not an item."


def _decimal_mark(column: Column, typed: list[str], comma_locale: bool) -> str:
    """The mark that the column's own cells prove. A cell such as 1,234 proves nothing."""
    marked = [cell for cell in typed if "." in cell or "," in cell]
    unclear = [cell for cell in marked if _EITHER.fullmatch(cell)]
    clear = [cell for cell in marked if not _EITHER.fullmatch(cell)]
    mark = "," if clear and not is_number(clear[0], ".") else "."
    proven = {sign for sign in ".," if any(sign in cell for cell in clear)}
    if mark == "." and not comma_locale:
        proven.add(".")
    for cell in unclear:
        sign = cell[-4]
        if sign not in proven:
            raise column.error(
                cell,
                f"could mean {cell.replace(sign, '')} or {cell.replace(sign, '.')}.",
                f'Pass decimal="{_OTHER[sign]}" for the first, or decimal="{sign}" for the second.',
                decimal=None,
            )
    return mark


def read_numbers(column: Column, decimal: str | None, comma_locale: bool) -> Floats:
    """The column's cells as finite numbers that are not negative.

    1.234 has a decimal point unless the file shows signs of a `comma_locale`.
    """
    # Plain digits, with points that can mean nothing else, need no closer look.
    digits = "[0-9]*" if comma_locale or decimal == "," else "[0-9.]*"
    if re.fullmatch(digits, "".join(column.cells)):
        with suppress(ValueError):
            values = np.fromiter(map(float, column.cells), float, len(column.cells))
            if np.isfinite(values).all():
                return values
    typed = [cell for cell in column.cells if not isinstance(cell, Stored)]
    mark = decimal or _decimal_mark(column, typed, comma_locale)
    for cell in typed:
        if is_number(cell, mark):
            continue
        if cell == column.cells[0] and len(cell.split()) > 2 and not is_number(cell):
            mend = f"If the table begins below it, pass skip={column.rows[0]}."
            raise column.error(cell, why_not_a_number(cell), mend, skip=int(column.rows[0]))
        if not is_number(cell):
            is_stage = re.search(r"(?i)\b(step|stage|phase|stress)\b", cell)
            raise column.error(cell, why_not_a_number(cell), FROM_THE_START if is_stage else "")
        raise column.error(cell, f'does not fit the decimal mark "{mark}". Use one decimal mark.')
    table = _TO_PYTHON[mark]
    texts = (cell if isinstance(cell, Stored) else cell.translate(table) for cell in column.cells)
    values = np.fromiter(map(float, texts), float, len(column.cells))
    negative = "is negative. Correct it. If the sign marks a survivor, write 6+ for -6."
    for bad, problem in ((values < 0, negative), (np.isinf(values), "is too large. Correct it.")):
        if bad.any():
            raise column.error(column.cells[bad.argmax()], problem)
    return np.abs(values, out=values)  # turns −0 into 0
