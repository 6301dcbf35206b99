"""Small helpers for the entries that look across rows of the tables."""

from ...model import Plan
from ..entry import Rows
from ..tables import (
    RowAudit,
)


def row_name(row: RowAudit) -> str:
    return f"Table {row.table}, {row.label}"


def plan_text(plan: Plan) -> str:
    return f"({plan.n}, {plan.t1:.3f}, {plan.t2:.3f}, {plan.m})"


def in_tables(rows: Rows, *tables: int) -> list[RowAudit]:
    return [row for row in rows if row.table in tables]


def all_confirmed(rows: Rows) -> bool:
    return all(cell.confirmed for row in rows for cell in row.cells.values())
