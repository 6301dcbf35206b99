"""Signs, seen only beside the run, that a record does not mean what it seems to."""

from collections.abc import Iterator

import numpy as np

from .._util.doubts import Doubt, Refusal
from ._column_doubts import FROM_THE_START, Judge, check_stresses, column_doubts, misfit
from ._record import LifeTest, logged_at
from ._run import Run

_IF_STOPPED = "If the test really stopped then, say so with Run(n, raised, stopped)."
_IF_INSPECTED = "If the items were only inspected, say when, with Run(..., inspected=)."
_MOST_READINGS = 60  # with more different times than this, ties are only rounding
_UNIT_RATIOS = (24, 60, 1440, 3600, 86_400)  # between days, hours, minutes and seconds


def check_marked(test: LifeTest, end: float, name: str = "the stop") -> None:
    """Two failures at the very moment that watching ends have probability 0.

    A sheet may give that moment to only three digits. To ask once too often is the safe side.
    """
    tied = np.flatnonzero(logged_at(test.failures, end, digits=3))
    if test.survivors is not None or len(tied) < 2:
        return
    logged, moment = f"{test.failures[tied[0]]:.6g}", f"{end:.6g}"
    when = f"exactly {name}, {moment},"
    if logged != moment:
        when = f"{logged}, which is {name} ({moment}) when rounded,"
    cause = f"{len(tied)} failures at {when} look like survivors that nobody marked."
    if test.failure_rows is None:
        mend = "Leave them out if they survived. If they failed, list every item: pass "
        mend += "LifeTest(failures, survivors), with survivors=[] if there are none."
    else:
        cause = f"row {test.failure_rows[tied[0]]}: {cause} If they survived, write each time as "
        cause += f"{end:.6g}+. If they failed, list every item, with a status column."
        mend = ""
    raise Refusal(Doubt("unmarked", cause, f"{mend} {_IF_INSPECTED}".strip(), {"inspected": None}))


def _fits_as_days(test: LifeTest, end: float) -> bool:
    """Whether every time, taken as days, would still fall in a test of `end` hours."""
    listed = test.failures, test.intervals, test.survivors
    return bool(0 < 24 * max(np.max(t, initial=0) for t in listed if t is not None) <= end)


def _check_not_days(test: LifeTest, end: float) -> None:
    if test.maybe_days and _fits_as_days(test, end):
        cause = (
            "The times could be plain numbers, or durations that the file stores in days. Save "
            "the table as CSV, where the two differ."
        )
        mend = 'Read durations with the plan\'s unit, such as unit="h".'
        raise Refusal(Doubt("unit", cause, mend, {"unit": None}))


def check_table(test: LifeTest, t1: float, end: float) -> None:
    """The checks of a table that can be made while its test is still running."""
    _check_not_days(test, end)
    if test._inspected:
        raise Refusal(test._inspected)
    for split in test.stage_splits:
        is_plain = split.meaning in ("stress", "stage", "raised")
        if is_plain and (doubt := misfit(split, test, t1, ended=False)):
            raise Refusal(doubt)


def _rise(run: Run) -> float:
    """When the stress rose, or else when it might have."""
    if run.raised is not None:
        return run.raised
    return min(run.plan.t1, run.stopped) if run.plan else run.stopped


def check_one_clock(run: Run, test: LifeTest) -> None:
    """Refuse a table whose unit, clock, inspections or stress are not the run's."""
    _check_not_days(test, run.stopped)
    if test._inspected and run.inspected is None:
        raise Refusal(test._inspected)
    check_stresses(run, test)
    if not test.reading or test.survivors is None or not len(test.survivors):
        return
    latest, last_failure = float(test.survivors.max()), test.failures.max(initial=0)
    ends = f"The survivors end at {latest:.12g}, and not at the stop, {run.stopped:.6g}."
    for ratio in _UNIT_RATIOS:
        if abs(latest * ratio - run.stopped) < 1e-3 * run.stopped and last_failure <= latest:
            cause = f"{ends} That is {ratio} times too early, as if the times were in another unit."
            mend = f"Name it in their header, and pass the plan's as unit=. {_IF_STOPPED}"
            raise Refusal(Doubt("unit", cause, mend, {"stopped": latest}))
    second_stage = run.stopped - _rise(run)
    # The difference of two rounded times is only as good as the larger one.
    restarted = abs(latest - second_stage) <= 1e-4 * run.stopped < _rise(run)
    if restarted and second_stage and last_failure <= max(_rise(run), latest):
        cause = f"{ends} That is the length of the second stage. Did the clock restart?"
        raise Refusal(Doubt("stage", cause, f"{FROM_THE_START} {_IF_STOPPED}", {"stopped": latest}))


def _at_the_end(run: Run, test: LifeTest) -> Iterator[str]:
    """Failures that count, although they may be unmarked survivors."""
    last = test.failures.max(initial=0)
    tied, is_watched = np.count_nonzero(test.failures == last), run.inspected is None
    if test.survivors is not None:
        if is_watched and logged_at(test.failures, run.stopped).sum() > 1:
            yield "Several failed at exactly the stop. Check that they are not survivors."
    elif is_watched and tied and logged_at(last, run.stopped, digits=3):
        # A run may well have been stopped by its last failure, but a plan is not.
        if tied > 1 or (run.plan and run.plan.t2 == run.stopped):
            yield f"{tied} at exactly the stop counted as failed. Mark any item that survived."
    elif tied > 1 and len(test.failures) == run.n and (is_watched or test.reading):
        # Inspections make ties, so only a table, which may list every item, is then in doubt.
        yield f"Every item counted as failed, the last {tied} at once. Mark any that survived."


def _odd_times(run: Run, test: LifeTest) -> Iterator[Doubt]:
    """Times in a table that watched failures would seldom have."""
    times = test.failures
    steps, (_, ties) = np.diff(times[:1000]), np.unique(times, return_counts=True)
    even = len(steps) > 1 and steps[0] > 0 and np.allclose(steps, steps[0])
    if even and test.survivors is None and (times[0] == 0 or np.isclose(times[0], steps[0])):
        cause = "The times are evenly spaced, as those of inspections are."
        yield Doubt("inspection", cause, _IF_INSPECTED, {"inspected": None})
    elif len(times) > 2 and len(ties) <= _MOST_READINGS and 2 * ties[ties > 1].sum() >= len(times):
        cause = "The failures come in batches at a few times, as if found at inspections."
        yield Doubt("inspection", cause, _IF_INSPECTED, {"inspected": None})
    for name, moment in (("0", 0), ("the rise in stress", _rise(run))):
        if test.survivors is None and moment < run.stopped and np.any(times == moment):
            yield Doubt(
                "record", f"A row at exactly {name} counted as failed. Check that it is one."
            )


def doubts(run: Run, test: LifeTest, judge: Judge) -> tuple[Doubt, ...]:
    """What counts as it stands, although it may mean something else."""
    found = [Doubt("unmarked", text) for text in _at_the_end(run, test)]
    found += column_doubts(run, test, judge)
    if not test._doubts:
        found += (Doubt("record", text) for text in test.cautions)
    if test.reading and _fits_as_days(test, run.stopped) and all(d.kind != "unit" for d in found):
        cause = "Every time is within a 24th of the test. Check that the unit is the plan's."
        found.append(Doubt("unit", cause))
    if test.reading and run.inspected is None:
        found += _odd_times(run, test)
    return tuple(found)
