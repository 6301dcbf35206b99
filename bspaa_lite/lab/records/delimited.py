"""Text to rows of cells: find the delimiter, and refuse where a comma could be two things."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from itertools import islice

from ._durations import is_duration
from ._rows import MAX_COLUMNS, PackedRows
from .cells import MAX_CELLS, TOO_MANY_CELLS, Grid, Row, _refusal, quoted
from .files import check_text, tidy
from .layout import find_header
from .numerals import is_number, is_time, starts_like_number
from .words import FAILED, SURVIVED, kind_of

_SPACED = {  # the cells of a line, when two spaces separate them and when one is enough
    "  ": re.compile(r"\S+(?: \S+)*"),
    " ": re.compile(r'"[^"]*"|\S+(?: [(\[][^()\[\]]*[)\]])?'),
}
_STATUSES = FAILED | SURVIVED
_SAMPLE = 200  # lines that the choice of delimiter looks at
_INK = b"x" * 10 + b"\n" + b"x" * 245  # translates every byte but a newline to x


def _lines(text: str) -> Iterator[str]:
    # StringIO would take four bytes for each character.
    data = io.BytesIO(text.encode(errors="surrogatepass"))
    return io.TextIOWrapper(data, "utf-8", "surrogatepass", newline="\n")


def _check_span(text: str, delimiter: str) -> None:
    """Refuse too many cells before any is made: the rows with ink, times the widest."""
    if len(mark := delimiter.encode(errors="replace")) != 1 or delimiter == " ":
        return

    def too_many(text: str) -> bool:
        data = text.encode(errors="replace") + b"\n"
        rows = data.translate(_INK, mark + b" ").count(b"x\n")
        marks = data.translate(None, bytes(set(range(256)) - {mark[0], 10}))
        return mark * min(MAX_CELLS // max(rows, 1), MAX_COLUMNS) in marks

    if too_many(text) and too_many("x".join(text.split('"')[::2])):
        raise ValueError(TOO_MANY_CELLS)


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    shared: dict[str, str] = {}  # so that equal cells are one object
    for number, cells in _records(text, delimiter):
        if len(shared) > 200_000:
            shared.clear()
        yield number, list(map(shared.setdefault, cells, cells))


def _records(text: str, delimiter: str) -> Iterator[Row]:
    if delimiter in _SPACED:
        for number, line in enumerate(_lines(text), start=1):
            found = islice(_SPACED[delimiter].finditer(line), MAX_COLUMNS + 1)
            if any(cells := [cell[0].strip('" ') for cell in found]):
                yield number, cells
        return
    reader = csv.reader(_lines(text), delimiter=delimiter or "\x1f", skipinitialspace=True)
    number, gap = 1, re.search(r'^""$', text, flags=re.M)
    try:
        for record in reader:
            if any(cells := [cell.strip() for cell in record]):
                yield number, cells
            elif record == [""] and gap:  # how pandas saves a missing value
                yield number, ['""']
            number = reader.line_num + 1
    except csv.Error:
        raise ValueError(
            f"row {number}: a cell is far too long. Close any open quotation mark, and put each "
            "item on a line of its own."
        ) from None


def _sense(rows: list[Row]) -> tuple[bool, int]:
    """Whether any cell is a time, and how many characters lie in cells that mean something."""
    cells = [cell for _, row in rows for cell in row]
    times = [cell for cell in cells if is_time(cell) or is_duration(cell)]
    words = [
        c for c in cells if c.casefold() in _STATUSES or kind_of(c) in ("time", "status", "count")
    ]
    return bool(times), sum(map(len, times + words))


def _delimiter(sample: str, names: set[str]) -> str:
    marks = [d for d in ("", "\t", ";", "|", ",", *_SPACED) if d in sample]
    splits = {d: list(_records(sample, d)) for d in marks}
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
    if not headed and "," in splits:  # a header in unknown words, with as many commas as the data
        rows = splits[","]
        i = next((i for i, (_, cells) in enumerate(rows) if any(map(is_number, cells))), 0)
        header = rows[i - 1][1] if i and not starts_like_number(rows[i - 1][1][0]) else []
        if len(header) > 1 and len(header) == len(rows[i][1]) and ",".join(header) in sample:
            headed = {d: splits[d] for d in splits if d.strip(" ")}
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


def _check_single_column(rows: Sequence[Row], decimal: str | None, names: set[str]) -> None:
    """Lines such as 5,1 or 1 250 are one number or two, unless a header shows which."""
    i = find_header(rows, names)
    header = "" if i is None else rows[i][1][0]
    lines = ((number, cells[0]) for number, cells in rows if is_number(cells[0]))
    first = [cells[0] for _, cells in rows[:1000] if is_number(cells[0])]
    like_codes = len(first) > 1 and all(re.fullmatch(r"\d+,[012]", line) for line in first)
    for number, line in lines:
        if " " in line and (not header or " " in header) and decimal is None:
            mend = 'If it is one, pass decimal="." or decimal=",".'
        elif "," in line and decimal != "," and (not header or (like_codes and not decimal)):
            mend = 'If the comma is a decimal mark, pass decimal=",".'
        else:
            continue
        raise _refusal(
            f"row {number}: {quoted(line)} could be one number or two columns.",
            f"{mend} Otherwise add a header that names each column, such as: time,status",
            decimal=None,
        )


def _is_one_column(sample: str, decimal: str | None, names: set[str]) -> bool:
    """Whether this is a header such as "Time, h" over 1,5, although every line has a comma."""
    rows, lines = list(_records(sample, ",")), sample.split("\n")
    i = find_header(rows, names)
    if i is None or decimal == "." or ", " not in lines[rows[i][0] - 1]:
        return False
    body = [(number, lines[number - 1].strip()) for number, _ in rows[i + 1 :]]
    if not body or not all(is_number(line, ",") for _, line in body):
        return False
    doubtful = [(number, line) for number, line in body if "," in line]
    if doubtful and decimal is None:
        raise _refusal(
            f"row {doubtful[0][0]}: {quoted(doubtful[0][1])} could be one number or two columns.",
            'Pass decimal="," for one, or decimal="." for two.',
            decimal=None,
        )
    return bool(doubtful)


def _as_list(line: str) -> list[str] | None:
    """The times in a lone line such as "0.05, 0.2", if it can be nothing else."""
    line = line.strip(" \t[],;")
    separator = next((s for s in (";", "\t", ", ", " ", ",") if s in line), None)
    if separator and line.count(separator) > 1_000_000:
        raise ValueError(TOO_MANY_CELLS)
    cells = [cell.strip() for cell in line.split(separator) if cell.strip()]
    if len(cells) < 2 or is_number(line) or not all(map(is_time, cells)):
        return None
    if len(cells) <= 3 and {"0", "1", "2"} & set(cells):  # perhaps one item, with a number or code
        return None
    # Without a point, 0,5,1,25 could be two times with decimal commas.
    return None if separator == "," and "." not in line and len(cells) > 3 else cells


def _is_lined_up(rows: Sequence[Row], names: set[str]) -> bool:
    """Whether runs of tabs only line the columns up: no row then lacks or adds a cell."""
    start = find_header(rows, names) or 0
    filled = (sum(map(bool, cells)) for _, cells in islice(rows, start, None))
    first = next(filled, 0)
    return all(count == first for count in filled) and len({len(c) for _, c in rows[start:99]}) > 1


def read_text(text: str, decimal: str | None, names: set[str], has_columns: bool) -> Grid:
    """Split text into rows of cells, by the delimiter that fits it.

    Parameters
    ----------
    text : str
        The whole table.
    decimal : {".", ",", None}
        The decimal mark, if the user gave it.
    names : set of str
        The headers that the user named for the time, in lower case.
    has_columns : bool
        Whether the user's options imply several columns.

    Returns
    -------
    Grid
        The rows, and the delimiter.
    """
    text = tidy(text).replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if text.lstrip().startswith("```"):  # pasted with its code fence
        text = re.sub(r"(?m)^```\w*$", "", text)
    check_text(text)
    if not has_columns and "\n" not in text.strip() and (times := _as_list(text)):
        return Grid([(1, [time]) for time in times], ";" if ";" in text else "")
    if declared := re.match(r'"?sep=([^\n"])"?(?=\n)', text, flags=re.I):  # Excel's hint
        text = text[declared.end() :]
    lead = len(text) - len(text.lstrip("\n"))
    sample = "".join(
        line[:1000].rstrip("\n") + "\n" for line in islice(_lines(text[lead:]), _SAMPLE)
    )
    delimiter = declared[1] if declared else _delimiter(sample, names)
    if delimiter == "" and "," in sample and decimal != ",":
        start = list(_records(sample, ""))
        fits = all(is_number(c[0], decimal) for _, c in start if starts_like_number(c[0]))
        if find_header(start, names) is None and (has_columns or (decimal and not fits)):
            delimiter = ","
    elif delimiter == "," and _is_one_column("\n" * lead + sample, decimal, names):
        delimiter = ""
    _check_span(text, delimiter)
    rows = PackedRows(_rows(text, delimiter))
    if delimiter == "\t" and "\t\t" in text and _is_lined_up(rows, names):
        del rows
        rows = PackedRows((n, list(filter(None, cells))) for n, cells in _rows(text, "\t"))
    grid = Grid(rows, delimiter)
    if '"' in text:
        _check_quotes(grid)
    if delimiter == "" and ("," in text or re.search(r"\d \d", text)):
        _check_single_column(rows, decimal, names)
    return grid
