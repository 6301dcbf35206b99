"""Text to rows of cells: find the delimiter, and refuse where a comma could be two things."""

import csv
import io
import re

from .cells import Grid, Row, quoted
from .files import check_text, tidy
from .layout import find_header
from .numerals import is_number, starts_like_number, without_survivor_mark
from .words import FAILED, SURVIVED, kind_of

_SPACED = {  # the cells of a line, when two spaces separate them and when one is enough
    "  ": re.compile(r"\S+(?: \S+)*"),
    " ": re.compile(r'"[^"]*"|\S+(?: [(\[][^()\[\]]*[)\]])?'),
}
_SAMPLE = 200  # lines that the choice of delimiter looks at


def _split(text: str, delimiter: str) -> list[Row]:
    lines = text.split("\n")
    if delimiter in _SPACED:
        found = ([c.strip('" ') for c in _SPACED[delimiter].findall(line)] for line in lines)
        return [(number, cells) for number, cells in enumerate(found, start=1) if any(cells)]
    reader = csv.reader(io.StringIO(text), delimiter=delimiter or "\x1f", skipinitialspace=True)
    rows, number = [], 1
    try:
        for record in reader:
            if any(cells := [cell.strip() for cell in record]):
                rows.append((number, cells))
            elif record == [""] and lines[number - 1] == '""':  # how pandas saves a missing value
                rows.append((number, ['""']))
            number = reader.line_num + 1
    except csv.Error:
        raise ValueError(
            f"row {number}: a cell is far too long. Close any open quotation mark, and put each "
            "item on a line of its own."
        ) from None
    return rows


def _sense(rows: list[Row]) -> int:
    """How many characters lie in cells that mean something."""
    return sum(
        len(cell)
        for _, cells in rows
        for cell in cells
        if is_number(without_survivor_mark(cell))
        or cell.casefold() in FAILED
        or cell.casefold() in SURVIVED
        or kind_of(cell) in ("time", "status", "count")
    )


def _delimiter(sample: str, names: set[str]) -> str:
    splits = {d: _split(sample, d) for d in ("", "\t", ";", "|", ",", *_SPACED) if d in sample}
    for spaces in splits.keys() & _SPACED:  # spaces in a title or a header do not make columns
        data = [cells for _, cells in splits[spaces] if any(map(starts_like_number, cells))]
        if sum(len(cells) > 1 for cells in data) * 2 <= len(data):
            del splits[spaces]
    headed = {}
    for delimiter, rows in splits.items():
        if delimiter.strip(" ") and (i := find_header(rows, names)) is not None:
            last = rows[i + 1 : i + 4] or [rows[i]]
            if len(rows[i][1]) > 1 and any(len(cells) > 1 for _, cells in last):
                headed[delimiter] = rows
    options = headed or splits
    return max(options, key=lambda delimiter: _sense(options[delimiter]))


def _check_quotes(grid: Grid) -> None:
    """A stray quotation mark makes one cell of the rows after it."""
    for number, cells in grid.rows:
        for cell in cells:
            if "\n" in cell:
                swallowed = cell.split("\n", 1)[1].replace(grid.delimiter or "\n", "\n")
                if any(is_number(part.strip(' "')) for part in swallowed.split("\n")):
                    raise ValueError(
                        f"row {number}: a quotation mark opens here and takes in the rows below. "
                        "Close it or remove it."
                    )


def _check_single_column(rows: list[Row], decimal: str | None, names: set[str]) -> None:
    """Lines such as 5,1 or 1 250 are one number or two, unless a header shows which."""
    i = find_header(rows, names)
    header = "" if i is None else rows[i][1][0]
    lines = [(number, cells[0]) for number, cells in rows if is_number(cells[0])]
    like_codes = len(lines) > 1 and all(re.fullmatch(r"\d+,[012]", line) for _, line in lines)
    for number, line in lines:
        if " " in line and (not header or " " in header) and decimal is None:
            mend = 'If it is one, pass decimal="." or decimal=",".'
        elif "," in line and decimal != "," and (not header or (like_codes and not decimal)):
            mend = 'If the comma is a decimal mark, pass decimal=",".'
        else:
            continue
        raise ValueError(
            f"row {number}: {quoted(line)} could be one number or two columns. {mend} Otherwise "
            "add a header row that names each column, such as: time   or: time,status"
        )


def _is_one_column(text: str, rows: list[Row], decimal: str | None, names: set[str]) -> bool:
    """Whether this is a header such as "Time, h" over 1,5, although every line has a comma."""
    i, lines = find_header(rows, names), text.split("\n")
    if i is None or decimal == "." or ", " not in lines[rows[i][0] - 1]:
        return False
    body = [(number, lines[number - 1].strip()) for number, _ in rows[i + 1 :]]
    if not body or not all(is_number(line, ",") for _, line in body):
        return False
    doubtful = [(number, line) for number, line in body if "," in line]
    if doubtful and decimal is None:
        raise ValueError(
            f"row {doubtful[0][0]}: {quoted(doubtful[0][1])} could be one number or two columns. "
            'Pass decimal="," for one, or decimal="." for two.'
        )
    return bool(doubtful)


def _as_list(line: str) -> list[str] | None:
    """The times in a lone line such as "0.05, 0.2", if it can be nothing else."""
    line = line.strip(" \t[],;")
    separator = next((s for s in (";", "\t", ", ", " ", ",") if s in line), None)
    cells = [cell.strip() for cell in line.split(separator) if cell.strip()]
    if len(cells) < 2 or is_number(line):
        return None
    if not all(is_number(without_survivor_mark(cell)) for cell in cells):
        return None
    if len(cells) <= 3 and {"0", "1", "2"} & set(cells):  # perhaps one item, with a number or code
        return None
    # Without a point, 0,5,1,25 could be two times with decimal commas.
    return None if separator == "," and "." not in line and len(cells) > 3 else cells


def read_text(text: str, decimal: str | None, names: set[str], has_columns: bool) -> Grid:
    """`names` are the headers that the user named; `has_columns` if they implied several."""
    text = tidy(text).replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    check_text(text)
    if not has_columns and "\n" not in text.strip() and (times := _as_list(text)):
        return Grid([(1, [time]) for time in times], ";" if ";" in text else "")
    if declared := re.match(r'"?sep=([^\n"])"?(?=\n)', text, flags=re.I):  # Excel's hint
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _delimiter("\n".join(text.lstrip("\n").split("\n", _SAMPLE)[:_SAMPLE]), names)
    rows = _split(text, delimiter)
    if delimiter == "" and "," in text and decimal != "," and find_header(rows, names) is None:
        fits = all(is_number(c[0], decimal) for _, c in rows if starts_like_number(c[0]))
        if has_columns or (decimal and not fits):
            delimiter, rows = ",", _split(text, ",")
    elif delimiter == "," and _is_one_column(text, rows, decimal, names):
        delimiter, rows = "", _split(text, "")
    grid = Grid(rows, delimiter)
    if '"' in text:
        _check_quotes(grid)
    if delimiter == "":
        _check_single_column(rows, decimal, names)
    return grid
