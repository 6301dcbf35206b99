"""Checks for the exercises of notebook 9."""

from typing import Any

from ...comparison import relative_saving
from ...paper.rows import printed_rows, read_plan
from ...paper.tables import TOLERANCE, work_out
from ..checking import Exercise, Expression, Number, Pick


def _printed_risks() -> tuple[float, float]:
    (row,) = (row for row in printed_rows(7) if row.setting.l == 50 and row.setting.Ca == 0)
    return float(row.cells["bspaa"].risk), float(row.cells["cbsp"].risk)


def _first_failure(items: int, shapes: int = 1) -> Any:
    """The mean time to t2 or the first failure among `items`, under a prior shape of `shapes` α."""
    from ...paper.symbols import alpha, beta, t2

    power = shapes * alpha - 1
    return beta / (items * power) * (1 - (beta / (beta + items * t2)) ** power)


def _two_item_duration() -> Any:
    return 2 * _first_failure(1) - _first_failure(2)


def _table_8_fault() -> str:
    first, second = printed_rows(8)[:2]

    def reproduces(settings: tuple) -> bool:
        cells = (row.cells["bspaa"] for row in (first, second))
        return all(
            abs(work_out(setting, read_plan("bspaa", cell.plan)).risk - float(cell.risk))
            < TOLERANCE
            for setting, cell in zip(settings, cells, strict=True)
        )

    if reproduces((first.setting, second.setting)):
        return "local minimum"
    return "exchanged" if reproduces((second.setting, first.setting)) else "wrong formula"


EXERCISES: dict[str, Exercise] = {
    "9.1": Number(
        lambda: relative_saving(*_printed_risks()),
        {
            "Divide by the CBSP's risk, not the BSPAA's.": lambda: (
                -relative_saving(*_printed_risks()[::-1])
            ),
            "Give a percentage, not a fraction.": lambda: relative_saving(*_printed_risks()) / 100,
        },
        tolerance=4e-3,
    ),
    "9.2": Expression(
        _two_item_duration,
        {
            "That is the printed sign. A duration is positive.": lambda: -_two_item_duration(),
            "That is for one item. The test runs while either is alive.": lambda: _first_failure(1),
            "That stops at the first failure. Wait for both.": lambda: _first_failure(2),
            "The two items share one λ, so multiply their chances before you average.": (
                lambda: 2 * _first_failure(1) - _first_failure(1, shapes=2)
            ),
        },
    ),
    "9.3": Pick(
        _table_8_fault,
        {
            "local minimum": "Then each printed risk would be that of its own plan. Is it?",
            "wrong formula": "The printed risks can be had with the right formula. Vary C_a.",
            "exchanged": "Try each plan at the other row's C_a.",
        },
    ),
}
