"""Columns that were not used, beside the run: do they fit its stress, and do their groups agree?"""

import json
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from .._util.checks import Floats, Ints
from .._util.display import number_text
from .._util.doubts import Doubt, Refusal
from ._record import Group, LifeTest, Split, logged_at
from ._run import Run

#: Whether a record would be accepted, and at what posterior loss.
Judge = Callable[[Run, LifeTest], tuple[bool, float]]

FROM_THE_START = (
    "Times count from the start of the test, and Run(n, raised, stopped) says when the stress rose."
)
_MOST_GROUPS = 6  # a column with more groups gets no verdict for each group


def _written(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def where_text(column: str | int, cells: Sequence[str]) -> str:
    return f"where={{{_written(column)}: {_written(cells[0] if len(cells) == 1 else cells)}}}"


def unused_column(column: str | int, why: str) -> Doubt:
    cause = f"Column {_written(column)} was not used, but {why}."
    mend = f"If it has no bearing on the verdict, pass ignore={_written(column)}."
    return Doubt("column", cause, mend, {"ignore": column})


def _items(test: LifeTest) -> list[tuple[Floats, Ints]]:
    """The times and the rows of the exact failures, the other failures, and the survivors."""
    times = test.failures, test.intervals[:, 1], test.survivors
    rows = test.failure_rows, test.interval_rows, test.survivor_rows
    return [
        (np.empty(0), np.empty(0, int)) if t is None or r is None else (t, r)
        for t, r in zip(times, rows, strict=True)
    ]


def _times_of(test: LifeTest, group: Group) -> list[tuple[float, int]]:
    """The group's earliest and latest time, each with its row. An empty group has neither."""
    times, rows = map(np.concatenate, zip(*_items(test), strict=True))
    inside = np.isin(rows, group.rows)
    times, rows = times[inside], rows[inside]
    return [(times[i], rows[i]) for i in (times.argmin(), times.argmax())] if len(times) else []


def misfit(split: Split, test: LifeTest, rise: float, ended: bool = True) -> Doubt | None:
    """How a column of two stresses or stages contradicts a stress that rose at `rise`."""
    low, high = (_times_of(test, group) for group in split.groups)
    late = ended and low and low[1][0] > rise and not logged_at(np.array(low[1][0]), rise)
    early = high and high[0][0] < rise and not logged_at(np.array(high[0][0]), rise)
    if not (early or late):
        return None
    (time, row), side = (high[0], 1) if early else (low[1], 0)
    level = ("first stage", "second stage") if split.meaning == "stage" else ("low", "high")
    in_run = "never raises the stress" if math.isinf(rise) else f"raises the stress at {rise:.6g}"
    cause = (
        f"row {row}: column {_written(split.column)} has the time {time:.12g} at "
        f"{_written(split.groups[side].cells[0])} ({level[side]}), but this test {in_run}."
    )
    mend = "Say when the stress really rose, with Run(n, raised, stopped)."
    if not high:
        return Doubt("stage", cause, f"{mend} If it never did, raised is None.", {"raised": None})
    if not low or split.meaning == "stage":
        mend += " Or did the clock restart? Times count from the start of the test."
        return Doubt("stage", cause, mend, {"raised": None})
    cells = split.groups[0].cells
    pick, where = where_text(split.column, cells), {"where": {split.column: list(cells)}}
    if low[1][0] <= high[0][0]:  # so one rise of the stress would explain it
        mend += f" If these are two groups, pick one, such as {pick}."
        return Doubt("stage", cause, mend, {"raised": None, **where})
    cause += " These look like two groups, each at a stress of its own."
    mend = f"Pick one group, such as {pick}."
    if 0 < rise < math.inf:
        mend += f" Or did the clock restart? {FROM_THE_START}"
    return Doubt("groups", cause, mend, where)


def _against_the_run(split: Split, run: Run, test: LifeTest) -> Doubt | None:
    rise = math.inf if run.raised is None else run.raised
    if split.meaning == "stage" and run.plan and 0 < run.plan.t1 < run.stopped and math.isinf(rise):
        rise = run.plan.t1  # a second stage may pass at the normal stress
    if split.meaning == "stage" and rise == 0 and not split.groups[1].cells:
        return None  # and a test that begins hot has only one
    return misfit(split, test, rise)


def check_stresses(run: Run, test: LifeTest) -> None:
    for split in test.stage_splits:
        is_plain = split.meaning in ("stress", "stage", "raised")
        if is_plain and (doubt := _against_the_run(split, run, test)):
            raise Refusal(doubt)


def _alone(group: Group, run: Run, test: LifeTest, judge: Judge) -> str:
    """What the group would get. A list of failures does not show how many items it had."""
    failures, between, survivors = (np.isin(rows, group.rows) for _, rows in _items(test))
    failed, name = failures.sum() + between.sum(), _written(group.cells[0])
    if test.survivors is None and len(test.failures) + len(test.intervals) < run.n:
        return f"{name} has {failed} of the failures, among an unknown number of items"
    left = np.minimum(_items(test)[2][0][survivors], run.stopped)
    part = LifeTest(test.failures[failures], left, intervals=test.intervals[between])
    accept, loss = judge(run.replace(n=failed + len(left)), part)
    return (
        f"{name} ({failed} failed of {failed + len(left)}) would be "
        f"{'accepted' if accept else 'rejected'}, at a posterior loss of {number_text(loss)}"
    )


def _with_groups(doubt: Doubt, split: Split, run: Run, test: LifeTest, judge: Judge) -> Doubt:
    if not 1 < len(split.groups) <= _MOST_GROUPS:
        return doubt
    each = "; ".join(_alone(group, run, test, judge) for group in split.groups)
    cells = next(group.cells for group in split.groups if any(group.cells))
    mend = f"To decide on one group, pick it, as in {where_text(split.column, cells)}."
    return replace(doubt, cause=f"{doubt.cause} Taken alone, {each}.", mend=f"{mend} {doubt.mend}")


def column_doubts(run: Run, test: LifeTest, judge: Judge) -> Iterator[Doubt]:
    """The reader's doubts, with each group's own verdict, and those that need the run."""
    splits = {split.column: split for split in test.stage_splits}
    for doubt in test._doubts:
        split = splits.get(doubt.options.get("ignore", ""))
        yield _with_groups(doubt, split, run, test, judge) if split else doubt
    for split in test.stage_splits:
        if split.meaning == "reading" and _against_the_run(split, run, test):
            doubt = unused_column(split.column, "it has two levels that do not follow the stress")
            yield _with_groups(doubt, split, run, test, judge)
        ends = _times_of(test, split.groups[0]) if split.meaning == "constant" else []
        if run.raised and ends and ends[0][0] < run.raised < ends[1][0]:
            said = f"it says {_written(split.groups[0].cells[0])} both before and after"
            doubt = unused_column(split.column, f"{said} the stress rose at {run.raised:.6g}")
            yield replace(doubt, mend=f"If it never rose, say so with a Run. {doubt.mend}")
