"""Totals and averages among the items, known by their formula, their label or their value."""

import re

import numpy as np

from ..._util.checks import Floats
from ..._util.doubts import Doubt
from .cells import Column
from .words import SUMMARIES, UNITS, word_set, words_of

_BESIDE_SUMMARY = UNITS - {"min"} | word_set(
    "time times life on test failure failures items units of all the to value values sample"
)
_AGGREGATE = re.compile(
    r"\b(SUM|SUBTOTAL|AGGREGATE|AVERAGE|MEDIAN|MODE|MIN|MAX|COUNT|STDEV|VAR|GEOMEAN|HARMEAN|TRIMMEAN"
    r"|PERCENTILE|QUARTILE|ROWS)[A-Z.]*\(([^()]*)"
)
_REFERENCE = re.compile(r"(?<![\w!.:])([A-Z]{1,3})(\d*)(?::([A-Z]{1,3})(\d*))?(?![\w(!])")


def sums_up(formula: str, row: int, column: int) -> bool:
    """Whether a formula draws on several other rows of its sheet, and on nothing in its own."""
    from openpyxl.utils import get_column_letter

    formula = re.sub(r'"[^"]*"|\$', "", formula[:1000]).upper()
    spans = [
        (letters, int(first or 0), int(last or first or 0))
        for letters, first, right, last in _REFERENCE.findall(formula)
        if first or right
    ]
    own = [(a, b) for letters, a, b in spans if letters == get_column_letter(column)]
    if any(a <= row <= b for _, a, b in spans) or re.search("@|#THIS ROW", formula):
        return False
    if len(set(own)) > 1 or any(a != b for a, b in own):
        return True
    # A range of several rows, a whole column, a table's column, or a named range.
    return any(
        "!" not in inside
        and (any(a != b or not a for _, a, b in spans) or re.search(r"\[|^[A-Z_]+$", inside))
        for _, inside in _AGGREGATE.findall(formula)
    )


def check_labels(columns: list[Column]) -> None:
    """Refuse a row labelled as a summary, or labelled in words where the items are numbered."""
    has_status = any(column.kind == "status" for column in columns)
    for column in columns:
        cells = dict.fromkeys(column.cells[:500] + column.cells[-500:])
        if column.kind == "time" or cells.keys() <= UNITS:
            continue
        worded = [cell for cell in cells if cell and not any(map(str.isdigit, cell))]
        among_numbers = column.kind != "remark" and len(worded) < len(cells.keys() - {""})
        for cell in worded:
            # A label may go on, as in "Total time". Among items' numbers, it may say anything more.
            words = [w for w in words_of(cell) if w not in _BESIDE_SUMMARY]
            is_summary = " ".join(words) in SUMMARIES or (among_numbers and SUMMARIES & set(words))
            if is_summary and (among_numbers or column.cells.count(cell) == 1):
                raise column.error(cell, "marks a summary, not an item. Delete that row.")
        *items, last = column.cells[-4:] or [""]
        numbered = len(items) > 1 and len(set(items)) == len(items) and all(map(str.isdigit, items))
        if numbered and column.kind == "label" and not has_status and re.match(r"\D", last):
            mend = "Delete that row, or number it like the other items."
            raise column.error(last, f"may be a summary. {mend}")


def _summary_named(cell: str, value: float, others: Floats) -> str | None:
    """Which summary of the other times this one equals, as far as its decimals tell."""
    if len(others) < 2 or not 0 < others.max() <= 1e100 or others.min() == others.max() == value:
        return None
    summaries = {"sum": others.sum(), "mean": others.mean()}
    if len(others) < 100_000:
        summaries |= {"median": np.median(others), "count": len(others), "least": others.min()}
        summaries |= {"greatest": others.max(), "standard deviation": others.std(ddof=1)}
    decimals = re.search(r"[.,](\d+)$", cell)
    slack = min(0.5001 * 10.0 ** -len(decimals[1]), 0.002 * value) if decimals else 0
    return next((n for n, v in summaries.items() if abs(v - value) <= slack + 1e-12 * v), None)


def check_values(time: Column, times: Floats, labels: list[Column], blind: bool) -> list[Doubt]:
    """With no status, a summary that has no label would count as a failure.

    A row near either end is refused if it sums up the others and also stands out from them. In a
    `blind` file, which hides its formulas, it need not stand out. The rest get a caution.
    """
    cautions, size = [], len(times)
    last = [(i, slice(i), -1) for i in range(size)[:-5:-1]]
    for i, others, inward in last + [(i, slice(i + 1, None), 1) for i in range(size)[:4]]:
        if not (name := _summary_named(time.cells[i], times[i], rest := times[others])):
            continue
        row, beside, beyond = (time.rows[i + inward * step] for step in range(3))
        set_apart = abs(row - beside) > abs(beside - beyond)
        unnamed = any(not c.cells[i] and all(c.cells[others]) for c in labels)
        outermost, telling = i in (0, size - 1), name in ("sum", "mean")
        unsorted = np.all(rest[1:] >= rest[:-1]) and (times[i + inward] - times[i]) * inward < 0
        suspect = outermost and unsorted and (telling or name == "count")
        if set_apart or unnamed or suspect or (blind and (outermost or telling)):
            mend = "save the file as .xlsx" if blind else "sort the rows by time, with none blank"
            raise ValueError(
                f"row {row}: {times[i]:.12g} is the {name} of the times "
                f"{'above' if inward < 0 else 'below'} it. Delete the row if it is a summary. If "
                f"it is a failure, {mend}, or list every item with a status."
            )
        if telling and outermost:
            cause = f"Row {row} is the {name} of the other rows, and counted as a failure."
            cautions.append(Doubt("summary", cause))
    return cautions
