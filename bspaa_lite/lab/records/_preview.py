"""The table as it was read, for the form to show, also when the reading is refused."""

from typing import Any, NamedTuple

from ..._util.doubts import Doubt, Refusal
from ...lifetest._record import LifeTest
from ._groups import groups_in
from ._reading import Reading
from ._unused import counts_the_rows, names_the_items

_ROWS_SHOWN = 8


class ShownColumn(NamedTuple):
    """`values` counts the rows that hold each cell, in the whole table, if the cells are few.

    `role` is "time", "start", "status", "count", "name", "where", "ignored" or "unused".
    """

    position: int
    header: str
    cells: tuple[str, ...]
    role: str
    values: dict[str, int]
    is_group: bool


class Preview(NamedTuple):
    """`rows` numbers the cells that are shown, of `size` rows. `names` gives each row's item."""

    test: LifeTest | None
    refusal: Doubt | None
    columns: tuple[ShownColumn, ...]
    rows: tuple[int, ...]
    size: int
    sheets: tuple[str, ...]
    names: dict[int, str]


def preview(content: Any, **options: Any) -> Preview:
    """Read as `parse_life_test` does, but return a refusal in place of raising it."""
    reading, test, refusal = Reading(**options), None, None
    try:
        test = reading.read(content)
    except ValueError as error:
        refusal = error.doubt if isinstance(error, Refusal) else Doubt("table", str(error))
    shown, naming = [], []
    for whole, column in zip(reading.whole, reading.chosen, strict=True):
        role = reading.jobs.get(column.position, "unused")
        if role == "unused" and not reading.roles and column.kind in ("time", "status", "count"):
            role = column.kind  # all that is known, where the refusal came first
        if role in ("unused", "name") and names_the_items(column):
            role = "name"
            naming.append((counts_the_rows(whole), column.cells))
        values = {cell: whole.cells.count(cell) for cell in sorted(whole.few)}
        is_group = role in ("unused", "where", "ignored") and len(values) > 1
        is_group = is_group and (role == "where" or bool(groups_in(whole)) or len(values) == 2)
        cells = tuple(map(str, column.cells[:_ROWS_SHOWN]))
        shown.append(ShownColumn(column.position, column.header, cells, role, values, is_group))
    rows = list(map(int, reading.chosen[0].rows)) if reading.chosen else []
    # A serial number says more than a row's number, and so sorts first.
    names = dict(zip(rows, min(naming)[1], strict=True)) if naming else {}
    first = tuple(rows[:_ROWS_SHOWN])
    return Preview(test, refusal, tuple(shown), first, len(rows), tuple(reading.sheets), names)
