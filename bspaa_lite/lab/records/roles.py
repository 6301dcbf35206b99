"""Which column holds the times, the status and the counts."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ...lifetest._column_doubts import FROM_THE_START
from .cells import Column, _refusal
from .numerals import has_time, is_numbering, rough_numbers
from .status import code_of, is_worded_status, names_only_failures
from .words import NO, TIME_WORDS, UNITS, YES, is_mode, plain, words_of

#: A column's header, or its position counted from 1.
Name = str | int

_WHOLE_TIME = re.compile("(?i)elapsed|duration|life|total")
_INSPECTED = r"inspect|read ?(point|out)|check(ed| ?point| time)|\bfound\b|interval|\bby\b|last ok"
_RESTARTED = (
    r"(in|into|within|since|after|at|under|from) (the )?(\w+ )?(step|stage|phase|stress|change)"
    r"|\b(step|stage|phase)( \w+)? (time|hours?|duration|cycles)|between|\btbf\b|inter ?arrival"
    r"|since (the )?(last|previous)|\b(step|stage|phase) (2|ii|two)\b|\bdelta\b|increment"
)


@dataclass(frozen=True)
class Roles:
    """The columns of times, statuses and counts, and those that are not used."""

    time: Column
    status: Column | None
    count: Column | None
    ignored: list[Column]
    unasked: Sequence[Column] = ()  # the ignored columns that the user did not name


def column_named(columns: list[Column], argument: str, name: Name) -> Column:
    """The one column with this header or position. If none or several, refuse `argument`."""
    wanted = " ".join(str(name).casefold().split())
    found = [c for c in columns if c.header.casefold() == wanted] if wanted else []
    placed = [c for c in columns if str(c.position) == wanted]
    found = placed or found if isinstance(name, int) else found or placed
    # The header may go on to give a unit.
    found = found or [c for c in columns if wanted and c.header.casefold().startswith(f"{wanted} ")]
    if len(found) != 1:
        raise _refusal(
            f"{name!r} must name exactly one column, by its header or by its position from 1. "
            f"The columns are {', '.join(c.argument for c in columns[:20])}.",
            f"Correct {argument}=.",
            **{argument: None},
        )
    return found[0]


def columns_given(columns: list[Column], named: dict[str, Name | None]) -> dict[str, Column]:
    """The column for each role that the user `named`. A role that is None is left out."""
    return {r: column_named(columns, r, name) for r, name in named.items() if name is not None}


def _only(role: str, candidates: list[Column]) -> Column | None:
    if len(candidates) > 1:
        first = next(filter(is_worded_status, candidates), candidates[0])
        twins = sum(c.header == first.header for c in candidates) > 1
        raise _refusal(
            f"The columns {', '.join(c.argument for c in candidates[:6])} could each hold "
            f"the {role}.",
            f"Name one, such as {role}={first.position if twins else first.argument}.",
            **{role: first.position if twins else first._key},
        )
    return candidates[0] if candidates else None


def _time_without_header(free: list[Column], status: Column | None) -> Column:
    """The time is the one column left, or the first of two if the second holds codes."""
    codes = len(free) == 2 and status is None
    codes = codes and {code_of(cell) for cell in free[1].values} <= YES | NO | {"2"}
    first = free[0]
    if len(free) > 1 and not codes:
        raise _refusal(
            f"row {first.rows[0]}: there is no header to say which of the columns holds the "
            "times. Add one, such as item,time,status. List failure times one to a line.",
            "Or pass the position, such as time=2."
            if len(first.cells) > 1 or len(free) < 3
            else "",
            time=None,
        )
    if (status or codes) and len(first.cells) > 1 and is_numbering(first):
        mend = f"If it is a time, pass time={first.position}."
        raise first.error(first.cells[0], "could be an item's number.", mend, time=first.position)
    return first


def _names_inspections(header: str) -> bool:
    return bool(re.search(_INSPECTED, plain(header[:200])))


def _fault(header: str) -> str | None:
    """Why a column with this header cannot hold the times."""
    if re.search(_RESTARTED, text := plain(header[:200])):
        return "is on a clock that restarts, and not on one that runs from the start of the test."
    if re.search(r"\blog ?10\b|\bln\b|\bremaining\b", text):
        return 'is not the time on test. Convert it, and head the column "time".'
    return None


def _is_code(column: Column) -> bool:
    return is_numbering(column) or all(len(cell) < 2 for cell in column.cells)


def _traits(column: Column) -> tuple[object, ...]:
    units = UNITS & set(words_of(column.header)) - {"min"}
    return units, column.kind == "time", bool(_WHOLE_TIME.search(column.header))


def _check_no_twin(rivals: list[Column]) -> None:
    """Like columns of times are groups, or two bounds, and naming one of those would mislead."""
    if len(rivals) < 2 or rivals[0].header == rivals[1].header:
        return
    if _traits(first := rivals[0]) != _traits(second := rivals[1]):
        return
    cause = f"The columns {', '.join(c.argument for c in rivals[:6])} could each hold the time."
    cause += " They may be groups, and a verdict is for one group at a time."
    pairs = map(rough_numbers, zip(first.cells[:1000], second.cells, strict=False))
    if len(rivals) == 2 and all(pair[0] <= pair[1] for pair in pairs if len(pair) == 2):
        mend = f"Name one with time=, or pass time=({first.argument}, {second.argument}) for both."
        raise _refusal(f"{cause} Or each failure may lie between the two.", mend, time=None)
    raise _refusal(cause, f"Name one, such as time={first.argument}.", time=first._key)


def _find_time(free: list[Column], status: Column | None, headed: bool) -> Column:
    if not headed and free:
        return _time_without_header(free, status)
    numeric = [c for c in free if has_time(c.cells) and c.kind != "label"]
    if len(free) == len(numeric) == 1 and not status and free[0].kind in ("unknown", "other time"):
        return free[0]
    timely = [c for c in free if c.kind in ("time", "other time")]
    # A column of time stamps is no rival to a column of numbers.
    timely = [c for c in timely if has_time(c.cells)] or timely
    timely = timely or [c for c in numeric if _fault(c.header) or _names_inspections(c.header)][:1]
    timely = [
        c for c in timely if not (_fault(c.header) or _names_inspections(c.header))
    ] or timely[:1]
    plainly = [c for c in timely if set(words_of(c.header)) & (TIME_WORDS | UNITS | {"t"})]
    timely = [c for c in plainly if has_time(c.cells)] or timely
    timely.sort(key=lambda c: (not _WHOLE_TIME.search(c.header), c.kind != "time"))
    _check_no_twin(timely)
    time = _only("time", timely)
    if time and (time.kind == "time" or _fault(time.header) or _names_inspections(time.header)):
        return time
    numeric = [c for c in numeric if not _is_code(c)] or numeric
    _check_no_twin([] if time else [c for c in numeric if not _is_code(c)])
    likely = time or next((c for c in numeric if not is_numbering(c)), None)
    listed = ", ".join(c.argument for c in free[:10]) or "none"
    above = f"above row {free[0].rows[0]} " if free and free[0].cells else ""
    raise _refusal(
        f"No header {above}names the failure times (found: {listed}).",
        f'Head their column "time", or name it, such as time={likely.argument if likely else 2}.',
        time=likely._key if likely else None,
    )


def _find_count(free: list[Column], status: Column | None) -> Column | None:
    counts = [c for c in free if c.kind == "count"]
    for column in free:
        if column.kind == "number" and has_time(column.cells) and not counts:
            distinct = len(column.values) == len(column.cells)
            if column.values != {"1"} and (is_numbering(column) if status else distinct):
                raise column.error(
                    column.cells[0],
                    "could be a count or an item's number.",
                    f"Pass count={column.argument} for a count, or ignore={column.argument}.",
                    count=column._key,
                )
            counts.append(column)
    # Statistics programs call a count a weight. Real weights are seldom whole, with a 1 among them.
    for column in free if status and not counts else ():
        if plain(column.header) in ("weight", "weights") and all(map(str.isdigit, column.cells)):
            counts += [column] * ("1" in column.cells or len(column.cells) == 1)
    return _only("count", counts)


def _find_status(free: list[Column]) -> Column | None:
    headed = [c for c in free if c.kind == "status"]
    unknown = [c for c in free if c.kind == "unknown"]
    # "Runout" is also something that is measured on a shaft.
    found = [c for c in headed if not plain(c.header).startswith("run")]
    found = found or [c for c in headed if not re.search(r"[.,]0*[1-9]", " ".join(c.cells[:100]))]
    found = found or [c for c in unknown if is_worded_status(c) and not is_mode(c.header)]
    remarks = [c for c in free if c.kind == "remark" and all(c.cells) and len(c.few) > 1]
    found = found or [c for c in remarks if is_worded_status(c)]
    modes = [c for c in unknown if is_mode(c.header) and any(c.cells) and c.cells.count("") != 1]
    found = found or [c for c in modes if not names_only_failures(c)]
    return _only("status", found)


def assign_roles(
    columns: list[Column], named: dict[str, Name | None], ignore: Sequence[Name]
) -> Roles:
    """Settle which column holds the times, the status and the counts.

    Parameters
    ----------
    columns : list of Column
        The table.
    named : dict
        The user's choice, or None, for each of "time", "status" and "count".
    ignore : sequence of str or int
        The columns that the user left out.

    Returns
    -------
    Roles
        The column for each role, and the rest.
    """
    given = columns_given(columns, named)
    dropped = {column_named(columns, "ignore", name) for name in ignore}
    taken = [*given.values(), *dropped]
    if len(set(taken)) < len(taken):
        raise ValueError("time, status, count and ignore must name different columns.")

    def free() -> list[Column]:
        return [column for column in columns if column not in taken]

    def take(column: Column | None) -> Column | None:
        taken.extend([column] if column else [])
        return column

    headed = any(column.header for column in columns)
    status = given.get("status") or take(_find_status(free()))
    if "time" not in given and not free() and status and "status" not in given:
        taken.remove(status)  # so that the message can offer a lone column such as "failures"
    time = given.get("time") or _find_time(free(), status, headed)
    take(time)
    if wrong := _fault(time.header):
        raise _refusal(f"The {time} {wrong}", FROM_THE_START)
    if not headed and not status and "time" not in given and free():
        status = take(free()[0])
    count = given.get("count") or take(_find_count(free(), status))
    ignored = [column for column in columns if column not in (time, status, count)]
    return Roles(time, status, count, ignored, free())
