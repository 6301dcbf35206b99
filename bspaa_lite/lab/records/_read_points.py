"""Tables from tests that were only inspected. Their times mean something once the run says when."""

import re
from dataclasses import replace

import numpy as np

from ..._util.checks import Floats, Ints
from ..._util.doubts import Doubt
from .cells import Column, Row, quoted
from .numerals import rough_numbers
from .roles import Roles, _names_inspections
from .status import is_worded_status
from .words import word_set

_SAYS_INSPECTED = re.compile(
    r"(inspect|check|read)\w* (every|each|daily|weekly|hourly|at intervals)|read ?points?\b"
    r"|(found|detected|discovered) (failed|dead|broken|(at|on|during) \w* ?(inspect|check))"
    r"|(exact|failure) time (is )?(unknown|not known)|(left|interval).censored|failed between"
    r"|inspection (interval|period|frequency)|between \d+ ?\w* and \d"
    r"|some ?time|(fail|died)\w* overnight",
    re.IGNORECASE,
)
_PLURAL = word_set("failures fails rej rejects defects defectives deaths found")
_FAILURES = _PLURAL | word_set("failed rejected dead")
_RUNNING = word_set("surviving survivors remaining running alive working pass passed good ok")
_STOCK = _RUNNING | word_set("ss tested test size risk")
_LEFT = word_set("suspensions suspended censored withdrawn removed runouts")
_SO_FAR = word_set("cumulative cum")
_BESIDE = word_set("number no n num qty count of at on still units items sample new total")


def _tally(column: Column) -> Ints | None:
    cells = [re.sub(r"[.,]0+$", "", cell) for cell in column.cells[:1000]]
    is_whole = 0 < len(column.cells) <= 1000 and all(re.fullmatch("[0-9]{1,9}", c) for c in cells)
    return np.array(cells, dtype=int) if is_whole else None


def _is_schedule(times: Floats) -> bool:
    """Whether the times rise evenly, or by whole days, as 24, 48, 96 and 168 hours do."""
    steps = np.diff(np.trim_zeros(times, "f"), prepend=0)
    if len(steps) < 2 or steps.min() <= 0:
        return False
    return np.allclose(steps, steps[0]) or (len(steps) > 3 and not np.any(times[:-1] % 24))


def _mounted(stock: Column, standing: Ints, leaving: Ints) -> int | None:
    """The number mounted, if those that failed or left explain the stock at every reading."""
    after = standing + leaving.cumsum()
    before = after - leaving
    ways = [after, before] if stock.words & _RUNNING else [before, standing, after]
    return next((int(n[0]) for n in ways if n.min() == n.max() >= leaving.sum()), None)


def untally(
    columns: list[Column], time: Column, given: dict[str, Column], has_start: bool
) -> tuple[list[Column], str] | None:
    """Rewrite how many had failed by each reading as a time, a count and perhaps a status.

    The count comes first. Beside the table is the sign, if any, that these were readings.
    """
    count = given.get("count")
    if count and count.kind in ("count", "number") and not count.words & (_FAILURES | _SO_FAR):
        return None
    known = _FAILURES | _STOCK | _LEFT | _SO_FAR | _BESIDE
    named = [c for c in columns if c is count or (c.words and c.words <= known and c is not time)]
    tallies = {c: values for c in named if (values := _tally(c)) is not None}
    if not tallies or any(map(is_worded_status, columns)):
        return None

    def headed(words: frozenset[str]) -> Column | None:
        return next((c for c in tallies if c.words & words and c is not count), None)

    times = rough_numbers(time.cells)
    rising = len(times) == len(time.cells) and bool(np.all(np.diff(times) > 0))
    count = count if count in tallies else headed(_FAILURES | _SO_FAR)
    left, stock = headed(_LEFT), headed(_STOCK)
    if stock and (tallies[stock].max() < 2 or tallies[stock][0] < tallies[stock][-1]):
        stock = None  # it is a status, or numbers the rows
    if count is None:
        if stock and stock.words & _RUNNING and rising and 1 < tallies[stock][0] < times.max():
            problem = "looks like a tally of survivors. Give the number that failed at each time."
            raise stock.error(stock.cells[0], problem)
        return None
    failed = tallies[count]
    if so_far := bool(count.words & _SO_FAR):
        failed = np.diff(failed, prepend=0)
        if not rising or failed.min() < 0:
            raise count.error(count.cells[0], "begins a running total that does not rise in time.")
    if left and (failed + tallies[left]).max() < 2:
        left = None  # it is a status
    size = next((c for c in tallies if c.kind in ("count", "number") and c is not count), None)
    if size and not stock and count.words & _PLURAL and np.any(failed * tallies[size] > failed):
        stock = size  # "5 tested, 1 failure" is not 5 failures
    elif size and not stock and count.kind == "status" and (failed * tallies[size]).min() > 1:
        mend = f"Pass status={count.argument} for a status, or count={count.argument} for a count."
        problem = f"could say that all in {size} failed, or how many did."
        raise count.error(count.cells[0], problem, mend, status=count._key)
    idle = rising and not failed[:-1].all()  # no one logs the exact time when nothing failed
    is_plural = bool(count.words & _PLURAL) or "count" in given or (rising and failed.max() > 2)
    is_bare = count.kind != "count" and "count" not in given
    is_tally = is_plural and (idle or (is_bare and failed.max() > 1))
    is_planned = _is_schedule(times) and (is_plural or failed.max() > 1 or (idle and failed.any()))
    is_read = so_far or left or is_tally or is_planned or (stock and rising)
    if not (is_read or (is_plural and has_start)):
        return None
    sign = f"The {count} counts the failures found at each reading."

    withdrawn = tallies[left] if left else np.zeros_like(failed)
    mounted = _mounted(stock, tallies[stock], failed + withdrawn) if stock and rising else None
    if mounted is not None:
        withdrawn[-1] += mounted - failed.sum() - withdrawn.sum()
    rest = [c for c in columns if c not in (count, left) and (c is not stock or mounted is None)]
    if not left and mounted is None:
        return [replace(count, cells=list(map(str, failed))), *rest], sign
    rows = [*time.rows] * 2
    status = Column(0, "status", ["failed"] * len(failed) + ["survived"] * len(failed), rows)
    counts = replace(count, cells=list(map(str, [*failed, *withdrawn])), rows=rows)
    return [counts, status, *(replace(c, cells=c.cells * 2, rows=rows) for c in rest)], sign


def running_total(column: Column, counts: Ints, sign: str) -> list[Doubt]:
    """Failures that never fall may be totals so far, unless their header says what they are."""
    is_plain = column.words <= _FAILURES | _SO_FAR | _BESIDE - {"total"} or column.kind == "count"
    may_be = (sign or column.words & _FAILURES) and counts[:-1].any() and min(np.diff(counts)) >= 0
    cause = f"The counts in {column} never fall, but each was taken to be of new failures."
    mend = 'Head it "cumulative failures" or "new failures", to say which.'
    return [Doubt("tally", f"{cause} {mend}")] if may_be and not is_plain else []


def looks_counted(times: Floats, counts: Ints) -> bool:
    """Whether these failures come in batches, or not at all, at the times of a schedule."""
    return len(times) > 2 and bool(np.any(counts != 1)) and _is_schedule(np.sort(times))


def said_to_be_inspected(roles: Roles, prose: list[Row]) -> str:
    """What a header, a title or a remark says to that effect, if any does."""
    if _names_inspections(roles.time.header):
        return f"The {roles.time} holds the times of inspections."
    texts = [(row, " ".join(cells)) for row, cells in prose]
    for column in roles.unasked:
        texts += zip(column.rows, column.cells[:1000], strict=False)
    for row, text in texts:
        if found := _SAYS_INSPECTED.search(text):
            return f"row {row}: {quoted(found[0])} suggests that these are times of inspections."
    return ""


def ask_when(sign: str, times: Floats) -> Doubt:
    """The refusal that stands until the run says when the items were inspected."""
    looks = np.unique(times[times > 0]).tolist()
    is_even = len(looks) > 1 and np.allclose(np.diff(looks), looks[0])
    shown = f"{looks[0]:.12g}" if is_even else "[...]"
    mend = f"Say so with Run(n, raised, stopped, inspected={shown}), which holds every inspection."
    cause = f"{sign} How was the test run, and when were the items inspected?"
    return Doubt("inspection", cause, mend, {"inspected": looks[0] if is_even else looks})
