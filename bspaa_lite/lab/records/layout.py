"""Rows of cells to columns: find the header, and tell the table from what surrounds it."""

import re
from collections.abc import Sequence
from itertools import zip_longest

import numpy as np

from ._rows import PackedRows
from ._summaries import check_labels
from .cells import Column, Grid, Row, _refusal, quoted
from .numerals import has_time, is_number, is_time, starts_like_number
from .words import UNITS, kind_of, plain, side_of, words_of

_MAX_TITLE_ROWS = 100


def _first(cells: list[str]) -> str:
    return next(filter(None, cells))


def _is_comment(cells: list[str]) -> bool:
    return (cells[0] + " ").startswith("# ") and not has_time(cells[1:])


def _cells(line: str) -> list[str]:
    return [cell.strip(' "') for cell in re.split(r"[\t;|,]|  +", line) if cell.strip(' "')]


def _is_underline(cells: list[str]) -> bool:
    """A row of units, or a rule of dashes, such as may follow a header."""
    texts = [cell for cell in cells if cell not in ("", "-") and not _is_rule(cell)]
    units = [c for c in texts if plain(c) in UNITS - {"s"} or re.fullmatch(r"[(\[]\D+[)\]]", c)]
    return units == texts and "".join(cells) != "-"


def _is_rule(line: str) -> bool:
    return bool(re.fullmatch(r"[-=_:+*| \t]{3,}", line))


def _may_be_item(line: str) -> bool:
    words = line.split()
    is_caption = re.search(r"[=:]\s|^#", line) and not is_time(words[0])
    numbers = sum(map(is_time, words))
    is_spaced = 3 * numbers >= len(words) and len(re.findall(r"\b[a-z]{4,}", line)) < 2
    return not is_caption and (any(map(is_time, _cells(line))) or is_spaced)


def _first_item(lines: list[str]) -> int | None:
    """A line that begins with a word needs another like it below, since "Lot 7" is no item."""
    for i, line in enumerate(lines):
        if _may_be_item(line):
            begins_with_number = is_time(_cells(line)[0]) or all(map(is_time, line.split()[:2]))
            if begins_with_number or all(map(_may_be_item, lines[i + 1 : i + 2])):
                return i
    return None


def _title_length(lines: list[str]) -> int:
    """How many of these lines are surely text. In doubt, a line is left to be read or refused."""
    filled = [i for i, line in enumerate(lines) if _cells(line)]
    texts = [lines[i].strip() for i in filled]
    header = first = _first_item(texts) or 0
    while header and (_is_rule(texts[header - 1]) or re.match(r"[(\[]", texts[header - 1])):
        header -= 1
    if (header := header - 1) < 0 or _may_be_item(texts[header]) and len(_cells(texts[header])) > 1:
        return 0

    def names_time(text: str) -> bool:
        return any(kind_of(cell) == "time" for cell in _cells(text))

    is_ruled = any(map(_is_rule, texts[header:first]))
    if not (is_ruled or names_time(texts[header])) and any(map(names_time, texts[:header])):
        return 0  # the header is further up, and what follows it is a faulty row
    set_apart = filled[first] > filled[header] + 1 and not is_ruled
    is_sentence = re.search(r"\w \w+[:.]$", texts[header])
    if (is_sentence or set_apart and texts[header][0].isdigit()) and not names_time(texts[header]):
        return filled[first]  # a sentence, and no header
    above = texts[header - 1] if header and filled[header - 1] == filled[header] - 1 else ""
    is_top_half = above and not re.search(r"\d|[.:,]\s|[.:-]$", above)
    is_table = above and len(_cells(above)) > 1 and _may_be_item(above)
    return filled[header - 1] if is_top_half or is_table else filled[header]


def find_header(rows: Sequence[Row], names: set[str]) -> int | None:
    """The index of the last row to name a time column before the data begin.

    It is the last, because a title such as "Failure times" names one too.
    """
    found, position = None, 0
    for i, (_, cells) in enumerate(rows[:_MAX_TITLE_ROWS]):
        if is_number(_first(cells)):
            break
        if found is not None and starts_like_number("".join(cells[position : position + 1])):
            break
        if has_time(cells) or (found == i - 1 and _is_underline(cells)):
            continue
        sides = [side_of(cell) for cell in cells[:50] if len(cell) < 20]
        if {"start", "end"} <= set(sides) or ("survived" in sides and "failures" in cells):
            found, position = i, cells.index(_first(cells))
        for j, cell in enumerate(cells):
            if kind_of(cell) == "time" or " ".join(cell.casefold().split()) in names:
                found, position = i, j
    return found


def _unknown_header(rows: Sequence[Row]) -> tuple[int, bool]:
    """Where the data begin when no time column is named, and whether a header precedes them."""
    start = next(
        (i for i, (_, c) in enumerate(rows) if has_time(c) or starts_like_number(_first(c))),
        None,
    )
    if start is None:
        raise ValueError(
            f"row {rows[0][0]}: {quoted(_first(rows[0][1]))} is neither a time nor a known "
            'header, and no row holds a time. If nothing failed, write just the header "time".'
        )
    if start == 0:
        return 0, False
    number, cells = rows[start - 1]
    set_apart = rows[start][0] > number + 1 and len(words_of(" ".join(cells))) > 1
    is_title = _is_comment(cells) or (set_apart and sum(map(bool, cells)) == 1)
    return start, not is_title


def _continues(header: list[str], rows: Sequence[Row], names: set[str]) -> bool:
    """Whether the first row gives units, is a rule or lies above one, or ends the time's name."""
    below, *after = (cells for _, cells in rows)
    if len(below) != len(header) or any(map(starts_like_number, below)) or _is_underline(below):
        return _is_underline(below)
    if after and _is_rule("".join(after[0])):
        return True
    for upper, lower in zip(header, below, strict=True):
        is_open = kind_of(upper) != "time" or re.search(r"(?i) (to|of|at|in|on|until)$", upper)
        joined = f"{upper} {lower}"
        if (
            upper
            and lower
            and (joined.casefold() in names or (is_open and kind_of(joined) == "time"))
        ):
            return True
    return False


def _is_lower_half(above: Row, row: Row, names: set[str]) -> bool:
    is_whole = find_header([row], names) is not None
    return above[0] == row[0] - 1 and not is_whole and _continues(above[1], [row], names)


def _check_rows(
    rows: PackedRows, body: np.ndarray, header: list[str], delimiter: str | None
) -> None:
    named = max((i + 1 for i, cell in enumerate(header) if cell), default=0)
    spaced = delimiter in (" ", "  ")
    widths = rows.widths[body]
    width = len(header) or widths[0]
    for i in body[widths != width if spaced or not header else widths > named]:
        number, cells = rows[i]
        if spaced and len(cells) != width:
            raise _refusal(
                f"row {number}: {quoted(' '.join(cells))} splits at spaces into {len(cells)} "
                f"cells, not {width}. Fill every cell, keep units in the header, or save as CSV.",
                "If text stands above the table, give its number of lines as skip=.",
                skip=None,
            )
        if header and len(cells) > named and any(map(starts_like_number, cells[named:])):
            hint = " A comma inside a number splits it: use decimal points." * (delimiter == ",")
            raise ValueError(
                f"row {number}: {quoted(_first(cells[named:]))} lies beyond the header's last "
                f"column. Give every column a header.{hint}"
            )
        if delimiter == "," and header and any(cells[len(header) :]):
            raise ValueError(
                f"row {number}: there are more cells than headers. Give every column a header, "
                "use decimal points, and put quotation marks round text that holds a comma."
            )


def _check_title(title: list[Row], header: Row, has_body: bool) -> None:
    """Refuse a title that may be data: the header could be a footer, or sorted in among them."""
    numeric = [(number, cells) for number, cells in title if has_time(cells)]
    if numeric and not has_body:
        raise _refusal(
            f"row {numeric[0][0]} holds a number, but nothing follows the header in row "
            f"{header[0]}. Put the header first.",
            "If nothing failed, pass time= with it.",
            time=None,
        )
    for number, cells in numeric[-1:]:
        caption = re.fullmatch(r"\D{3,}|.*[:=]", _first(cells)) or _is_comment(cells)
        under_time = (c for c, h in zip(cells, header[1], strict=False) if kind_of(h) == "time")
        if number == header[0] - 1 and not caption and any(map(is_number, under_time)):
            raise ValueError(
                f"row {number} looks like an item, but lies above the header. Put the header "
                "first, or leave a blank row between a title and the header."
            )


def find_columns(grid: Grid, names: set[str], notes: list[str]) -> list[Column]:
    """Find the table among the rows, and split it into columns.

    Parameters
    ----------
    grid : Grid
        The file's rows.
    names : set of str
        The headers that the user named for the time, in lower case.
    notes : list of str
        Gains a line for any title, comments or blank rows that were skipped.

    Returns
    -------
    list of Column
        The table's columns. One with no header has the header "".
    """
    rows = grid.rows if isinstance(grid.rows, PackedRows) else PackedRows(grid.rows)
    if not rows:
        raise ValueError(
            'There are no data: the file is empty. If nothing failed, write just the header "time".'
        )
    found = find_header(rows, names)
    start, headed = _unknown_header(rows) if found is None else (found + 1, True)
    while headed and start > 1 and _is_lower_half(rows[start - 2], rows[start - 1], names):
        start -= 1
    title, header = rows[: start - headed], rows[start - 1][1] if headed else []
    while headed and start < len(rows) and _continues(header, rows[start : start + 2], names):
        below = rows[start][1]  # a second line of words, or a row of units, belongs to the header
        lower = [cell if any(map(str.isalpha, cell)) else "" for cell in below]
        header = [f"{a} {b}".strip() for a, b in zip_longest(header, lower, fillvalue="")]
        start += 1
    firsts = enumerate(rows.column(0, slice(start, None)), start)
    comments = [i for i, cell in firsts if cell[:1] == "#" and _is_comment(rows[i][1])]
    if start < len(rows) - 1 and _is_rule("".join(rows[-1][1])):  # it closes the table
        comments.append(len(rows) - 1)
    body = np.delete(np.arange(start, len(rows), dtype=np.int32), [i - start for i in comments])
    if headed and not names:
        _check_title(title, rows[len(title)], len(body) > 0)
    if title:
        notes.append(f"Skipped the title in row {', '.join(str(row) for row, _ in title)}.")
    if comments:
        notes.append(f"Comment rows skipped: {len(comments)}.")
    if len(body):
        blanks = rows[-1][0] - rows[start][0] + 1 - (len(rows) - start)
        if blanks > 0:
            notes.append(f"Blank lines among the rows: {blanks}. None counts as an item.")
        is_led = header and re.fullmatch(r"#|\w+:", header[0]) and grid.delimiter in (" ", "  ")
        if is_led and len(header) > rows.widths[body[0]]:
            header = header[1:]  # numpy.savetxt begins it with "#", and NIST with "Data:"
        _check_rows(rows, body, header, grid.delimiter)
    kept = body if comments else slice(start, None)  # a slice makes no copies
    del body
    header = header + [""] * (int(rows.widths[kept].max(initial=0)) - len(header))
    numbers = rows.numbers[kept]
    columns = [
        Column(j + 1, " ".join(name.split()), cells, numbers)
        for j, name in enumerate(header)
        if any(cells := rows.column(j, kept)) or name
    ]
    check_labels(columns)
    return columns
