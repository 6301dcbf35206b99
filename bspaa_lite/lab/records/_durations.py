"""Times written as durations, which are numbers only once a unit is chosen."""

import re

import numpy as np

from ..._util.checks import Floats
from ..._util.doubts import Doubt
from .cells import Column, Stored, quoted
from .words import is_timely, kind_of, plain, words_of

_SECONDS = {
    name: seconds
    for names, seconds in {
        "ms": 0.001,
        "s sec secs second seconds sekunden secondes segundos": 1,
        "min mins minute minutes minuten minutos": 60,
        "h hr hrs hour hours std stunden heures horas": 3600,
        "d day days tage tagen jours dias giorni": 86_400,
        "wk wks week weeks wochen semaines semanas": 7 * 86_400,
        "month months monate mois meses": 730 * 3600,
        "yr yrs year years jahre ans anos": 8760 * 3600,
    }.items()
    for name in names.split()
}
_SCALE = re.compile(r"\b(x?10+|1e\d|log|hundreds?|thousands?|millions?|k|k\w*cycles|m\w*cycles)\b")
_BRACKET = re.compile(r"[(\[](.*?)[)\]]")
_SUFFIX = re.compile(r"(?i)(?: in | en |^time[ _/]+)([^\W\d_]+)$")  # "Tijd in dagen", "time_dagen"
_USAGE = {"cycle", "cycles", "km", "miles", "revolutions", "operations"}
_AMOUNT = rf"(\d{{1,12}}(?:[.,]\d+)?) ?({'|'.join(sorted(_SECONDS, key=len, reverse=True))})"
# Amounts with their units, a clock, or both. A clock of two parts, as in 12:30, could be hours and
# minutes or minutes and seconds.
_DURATION = re.compile(
    rf"(?=\d)(?:{_AMOUNT},? ?){{0,4}}(?:(\d{{1,12}}):([0-5]\d):([0-5]\d(?:[.,]\d+)?))?"
)
_CHOOSE = 'pass the plan\'s unit, such as unit="h".'


class MaybeDays(Stored):
    """A number that may be a duration in days. pandas saves both alike to an .ods file."""


class Days(MaybeDays):
    """A number stored as pandas stores a duration in .xlsx: in days, with the format 0."""


def looks_like_days(cell: str) -> bool:
    """Whether it is a recurring decimal, such as 40/24, that comes to whole seconds as days."""
    seconds = float(cell) * 86_400
    return len(cell) > 12 and abs(seconds) < 1e12 and abs(seconds - round(seconds)) < 1e-6


def is_unit(unit: object) -> bool:
    return str(unit).strip().casefold() in _SECONDS


def seconds_in(unit: object) -> float:
    if not is_unit(unit):
        raise ValueError(
            f'unit must be "s", "min", "h", "d", "week", "month" or "year", not {unit!r}.'
        )
    return _SECONDS[str(unit).strip().casefold()]


def _units_in(header: str) -> set[float]:
    """A short word counts only at the end or in brackets: "F or S" and "min time" name no unit."""
    words = words_of(re.sub(r"(?i)\bf( or |/)s\b", "", header))
    named = [w for w in words[:-1] if w not in ("s", "d", "min", "second")] + words[-1:]
    named += re.findall(r"[(\[](\w+)[)\]]", header.casefold())
    return {_SECONDS[word] for word in named if word in _SECONDS}


def header_unit(header: str, unit: str | None) -> tuple[float, Doubt | None]:
    """What to multiply plain numbers by for the plan's `unit`, or else why that is in doubt."""
    header = re.sub(r"(?i)(hour|day|minute|week|cycle|failure time)\(s\)", r"\1s", header)
    if unit and not is_unit(unit) and plain(unit) and f" {plain(unit)} " in f" {plain(header)} ":
        return 1, None
    size, named = seconds_in(unit) if unit else None, _units_in(header)
    is_usage = bool(_USAGE & set(words_of(header)))
    place = _BRACKET.search(header) or (kind_of(header) == "other time" and _SUFFIX.search(header))
    said = place[1] if place else header
    is_unknown = place and (said[:1].isdigit() or not (named or is_timely(said)))
    if is_unknown or _SCALE.search(plain(header)) or len(named) > 1 or (is_usage and unit):
        cause = f"The header {quoted(header)} may name a unit that could not be converted."
        mend = f'If the plan is in that unit, pass unit="{said}".'
        return 1, Doubt(
            "unit", f"{cause} The times were taken as they stand.", mend, {"unit": said}
        )
    if named and size:
        return named.pop() / size, None
    if named - {_SECONDS["h"]}:  # a plan is in hours unless it says otherwise
        cause = f"The header {quoted(header)} names a unit, which was taken to be the plan's."
        return 1, Doubt("unit", cause, f"To convert or confirm it, {_CHOOSE}", {"unit": None})
    return 1, None


def is_duration(cell: str) -> bool:
    return bool(_DURATION.fullmatch(cell))


def _in_days(cell: str, unit: str | None) -> bool:
    if isinstance(cell, Days):
        return bool(unit or float(cell) % 1)
    return bool(unit) and isinstance(cell, MaybeDays) and looks_like_days(cell)


def _may_hold_days(column: Column, cell: str) -> bool:
    """Under "hours", only a recurring decimal is a duration rather than a number of hours."""
    return not _units_in(column.header) or looks_like_days(cell)


def may_be_days(column: Column, unit: str | None) -> bool:
    """Whether times read as plain numbers could as well be durations, which only the plan tells."""
    cells = [] if _units_in(column.header) else column.cells
    settled = is_unit(unit) and (
        seconds_in(unit) == 86_400 or any(_in_days(cell, unit) for cell in cells)
    )
    return bool(cells) and all(isinstance(cell, MaybeDays) for cell in cells) and not settled


def read_durations(column: Column, unit: str | None, dated: bool) -> Floats | None:
    """The times in `unit`, or None if they are plain numbers. `dated` tables have a date column."""
    cells = column.cells
    days = (cell for cell in cells if _in_days(cell, unit) and _may_hold_days(column, cell))
    if cells and is_duration(cells[0]):
        if re.search(r"(?i)(?<![\w:])(d+|days?|m+|min):\w+:\w", column.header):
            raise column.error(cells[0], "is not in hours:minutes:seconds. Write it as 40:00:00.")
        seconds = np.empty(len(cells))
        for i, cell in enumerate(cells):
            if not (found := _DURATION.fullmatch(cell)):
                raise column.error(cell, "is not a duration like the rest. Write it as 40:00:00.")
            parts = [(amount, _SECONDS[name]) for amount, name in re.findall(_AMOUNT, cell)]
            parts += zip(found.groups("0")[2:], (3600, 60, 1), strict=True)
            seconds[i] = sum(float(amount.replace(",", ".")) * size for amount, size in parts)
        elapsed = re.search("elapsed|duration|life|to fail|on test|run", column.header.casefold())
        if seconds.max() < 86_400 and dated and ":" in cells[0] and not elapsed:
            raise column.error(
                cells[0],
                "may be a clock time on its row's date. Give the time since the test began, "
                'under the header "elapsed time".',
            )
        doubt = cells[0], "is a duration or a clock time.", f"If it is the time on test, {_CHOOSE}"
    elif (day := next(days, None)) and all(isinstance(c, Stored) and float(c) >= 0 for c in cells):
        seconds = np.array(cells, dtype=float) * 86_400
        problem = "is stored as a duration is, in days. If it is a plain number, give the column "
        doubt = day, f"{problem}the format General.", f"Otherwise {_CHOOSE}"
    else:
        return None
    if unit is None:
        raise column.error(*doubt, unit=None)
    return seconds.round(6) / seconds_in(unit)
