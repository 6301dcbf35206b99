"""A workbook to rows of cells: which sheet, and which of its cells are data."""

import io
import re
import warnings
import zipfile
from typing import Any

from ._rows import PackedRows
from ._sheets import Refused, Sheet
from ._summaries import sums_up
from ._xls_ods import read_with_calamine
from ._xlsx import read_xlsx
from .cells import Grid, Row, Summary, _refusal, quoted
from .files import XLS_START
from .numerals import is_number
from .status import code_of, word_meaning
from .words import kind_of

MAX_UNPACKED_BYTES = 100_000_000
_DAMAGED = (
    "The workbook (.xlsx, .ods or old .xls) is damaged, or has a password. Open it in a "
    "spreadsheet, and save it as .xlsx or CSV."
)
_PART_OF_A_TEST = re.compile(
    r"(?i)step|stage|phase|stress|susp|censor|surviv|runout|accel|\b(high|low)\b|\d ?°?[CKV]\b"
)


def _load(content: bytes, name: str | None) -> dict[str, Sheet]:
    if content.startswith(XLS_START):
        return read_with_calamine(content, None)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        # zipfile never unpacks more than a member's declared size, so the sum can be trusted.
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise Refused(
                f"The workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB. "
                "Save the test's sheet alone, as CSV."
            )
        members = archive.namelist()
        if any(re.fullmatch(r"xl/workbook\d*\.xml", member) for member in members):
            return read_xlsx(content, archive, name)
        if "mimetype" in members and b"spreadsheet" in archive.read("mimetype"):
            return read_with_calamine(content, archive)
    raise Refused(
        "The file is a zip archive or a document (such as .numbers or .xlsb), and not an .xlsx, "
        ".xls or .ods workbook. Save the table as .xlsx or CSV."
    )


def _is_item_or_header(cell: str) -> bool:
    known = word_meaning(code_of(cell)) is not None or kind_of(cell) != "unknown"
    return known or any(map(str.isdigit, cell))


def _rows(sheet: Sheet, name: str) -> list[Row]:
    """A formula that is no datum stands as its text, and is refused if its cell is needed."""
    for place in sheet.uncalculated:
        sheet.put(*place, sheet.formulas.get(place, "=…"))
    for place, formula in sheet.formulas.items():
        local = formula.replace(f"'{name}'!", "").replace(f"({name}!", "(")
        if sums_up(local, *place) and sheet.cell(*place):
            sheet.put(*place, Summary(formula))
    if sheet.merges:  # a merged cell holds for each of its rows that is an item in its own right
        items = {row for row, cells in sheet.rows.items() if any(map(_is_item_or_header, cells))}
        for top, column, bottom in sheet.merges:
            for row in items.intersection(range(top + 1, min(bottom, max(items, default=0)) + 1)):
                sheet.put(row, column, sheet.cell(top, column))
    return sorted(sheet.rows.items())


def _choose(sheets: dict[str, Sheet]) -> str:
    def holding(test: Any, names: list[str]) -> list[str]:
        starts = {name: list(sheets[name].rows.values())[:100] for name in names}
        return [name for name in names if any(test(c) for cells in starts[name] for c in cells)]

    def is_table(cell: str) -> bool:
        return is_number(cell) or kind_of(cell) == "time"

    visible = [name for name, sheet in sheets.items() if not sheet.hidden]
    tables = holding(is_table, visible) or holding(is_table, [*sheets]) or holding(bool, visible)
    if len(tables) > 1:
        likely = (holding(lambda cell: kind_of(cell) == "time", tables) or tables)[0]
        parts = _PART_OF_A_TEST.search(str(tables))
        raise _refusal(
            f"The sheets {', '.join(map(quoted, tables))} could each hold the test. If it is "
            "spread over several, put it on one.",
            "" if parts else f'Otherwise name one, such as sheet="{likely}".',
            sheet=None if parts else likely,
        )
    return (tables or visible or [*sheets])[0]


def _open(content: bytes, sheet: str | None) -> dict[str, Sheet]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter
            return _load(content, sheet)
    except Refused as error:
        raise ValueError(str(error)) from None
    except (ImportError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # no one type means damage, and calamine's panic is no Exception
        raise ValueError(_DAMAGED) from error


def _table(sheets: dict[str, Sheet], sheet: str | None, read: list[str], aside: list[str]) -> Grid:
    if not sheets or sheet not in (None, *sheets):
        cause = f"sheet must be one of {', '.join(map(quoted, sheets))}, not {sheet!r}."
        raise _refusal(cause, "", sheet=None)
    name = _choose(sheets) if sheet is None else sheet
    read.append(f"Read the sheet {quoted(name)}.")
    if others := [n for n, s in sheets.items() if n != name and (s.rows or sheet is not None)]:
        aside.append(f"Skipped the other sheets: {', '.join(map(quoted, others))}.")
    return Grid(PackedRows(_rows(sheets[name], name)), None)


def read_workbook(content: bytes, sheet: str | None, notes: list[str]) -> Grid:
    """The rows of one sheet of an .xlsx, .xls or .ods workbook.

    Parameters
    ----------
    content : bytes
        The file.
    sheet : str or None
        The sheet's name, or None for the only one that could hold the test.
    notes : list of str
        Gains lines on which sheet was read, and which were skipped.

    Returns
    -------
    Grid
        The sheet's rows.
    """
    return _table(_open(content, sheet), sheet, notes, notes)
