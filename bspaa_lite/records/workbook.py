"""An .xlsx workbook to rows of cells."""

import io
import re
import warnings
import zipfile
from typing import Any

from .cells import MAX_CELLS, TOO_MANY_CELLS, Grid, Row, Stored, quoted
from .files import tidy
from .numerals import is_number
from .words import kind_of

MAX_UNPACKED_BYTES = 100_000_000
_DAMAGED = "The workbook is damaged. Open it in a spreadsheet, and save it as .xlsx or CSV."
_SUMMARY = re.compile(r"=(SUM|SUBTOTAL|AVERAGE|MEDIAN|MIN|MAX)\([^:]*?([A-Z]+)\d+:\2\d+\)", re.I)


class _Refused(ValueError):
    """Our own message, as against whatever openpyxl raises on a damaged file."""


def _check_archive(content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
    # zipfile never unpacks more than a member's declared size, so the sum can be trusted.
    if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
        raise _Refused(
            f"The workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB. "
            "Save the test's sheet alone, as CSV."
        )
    if not any(re.fullmatch(r"xl/workbook\d*\.xml", member.filename) for member in members):
        raise _Refused(
            "The file is a zip archive or a document (such as .ods, .numbers or .xlsb), and not "
            "an .xlsx workbook. Save the table as .xlsx or CSV."
        )


def _text(value: Any) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        # 15 digits are what a spreadsheet shows. Beyond them, 0.1 + 0.2 would come after 0.3.
        return Stored(f"{value:.15g}")
    return "" if value is None else tidy(str(getattr(value, "text", value))).strip()


def _load(content: bytes, sheet: str | None, saved_values: bool) -> dict[str, list[Row]]:
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(content), read_only=True, data_only=saved_values)
    pages = [page for page in book.worksheets if sheet in (None, page.title)]
    if not pages:
        names = ", ".join(quoted(page.title) for page in book.worksheets)
        raise _Refused(f"sheet must be one of {names}, not {sheet!r}.")
    sheets: dict[str, list[Row]] = {}
    size = 0
    for page in pages:
        page.reset_dimensions()  # some programs record too small a range, which would drop rows
        rows = sheets[page.title] = []
        for number, values in enumerate(page.iter_rows(values_only=True), start=1):
            if (size := size + max(len(values), 1)) > MAX_CELLS:
                raise _Refused(TOO_MANY_CELLS)
            if any(cells := [_text(value) for value in values]):
                rows.append((number, cells))
    return sheets


def _fill_formulas(rows: list[Row], saved: list[Row]) -> None:
    """Put in each formula's saved value. Without one it stays, and is refused if it is needed."""
    values = dict(saved)
    for number, cells in rows:
        for i, value in enumerate(values.get(number, [])):
            if value and cells[i].startswith("="):
                is_total = number == rows[-1][0] and _SUMMARY.fullmatch(
                    cells[i][:100].replace("$", "")
                )
                if is_total:
                    raise _Refused(
                        f"row {number}: {quoted(cells[i])} sums up other rows. Delete that row."
                    )
                cells[i] = value


def _choose(sheets: dict[str, list[Row]]) -> str:
    tables = [
        name
        for name, rows in sheets.items()
        if any(is_number(c) or kind_of(c) == "time" for _, cells in rows[:100] for c in cells)
    ] or [name for name, rows in sheets.items() if rows]
    if len(tables) > 1:
        raise _Refused(
            f"The sheets {', '.join(map(quoted, tables))} could each hold the test. "
            f'Name one, such as sheet="{tables[0]}".'
        )
    return (tables or list(sheets))[0]


def read_workbook(content: bytes, sheet: str | None, notes: list[str]) -> Grid:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter
            _check_archive(content)
            sheets = _load(content, sheet, saved_values=False)
            name = _choose(sheets)
            rows = sheets[name]
            if any(cell.startswith("=") for _, cells in rows for cell in cells):
                _fill_formulas(rows, _load(content, name, saved_values=True)[name])
    except _Refused as error:
        raise ValueError(str(error)) from None
    except ImportError:
        raise
    except Exception as error:  # openpyxl has no one type for a damaged file
        raise ValueError(_DAMAGED) from error
    notes.append(f"Read the sheet {quoted(name)}.")
    return Grid(rows, None)
