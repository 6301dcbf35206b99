"""Small helpers for the entries that look across rows of the tables."""

from ..entry import Rows
from ..tables import RowAudit


def in_tables(rows: Rows, *tables: int) -> list[RowAudit]:
    """The rows that stand in these tables."""
    return [row for row in rows if row.table in tables]


def all_confirmed(rows: Rows) -> bool:
    """Whether our own cross-checks passed in every cell of these rows."""
    return all(cell.confirmed for row in rows for cell in row.cells.values())
