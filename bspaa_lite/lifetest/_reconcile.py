"""Lay a record beside its run: refuse what contradicts it, and put the rest on the run's clock."""

from typing import NamedTuple

import numpy as np

from .._util.checks import Floats, Ints
from .._util.doubts import Doubt, Refusal
from ..model import Plan
from ._record import LifeTest, logged_at
from ._record_doubts import check_one_clock
from ._run import Run

_A_RUN = "Run(n, raised, stopped)"


class Seen(NamedTuple):
    """All that the likelihood needs. No time lies beyond the stop.

    `failures` are exact, and `intervals` has a row (start, end) for each other failure. `unlisted`
    more items survived to the stop. `split` divides the two stages: it is when the stress rose, or
    else when a plan would have raised it, or else the stop.
    """

    run: Run
    split: float
    failures: Floats
    intervals: Floats
    survivors: Floats
    unlisted: int

    @property
    def failed(self) -> int:
        return len(self.failures) + len(self.intervals)


def observe(run: Plan | Run, test: LifeTest) -> Seen:
    """What `test` shows of `run`. A plan stands for the run that it prescribes for these data."""
    if isinstance(run, Plan):
        return _as_prescribed(run, test)
    if not isinstance(run, Run):
        raise ValueError(f"plan must be a Plan or a Run, not a {type(run).__name__}.")
    _check_count(run, test)
    if test.survivors is not None:
        _check_by_the_stop(run, "survivor", test.survivors, test.survivor_rows)
    seen = _on_the_clock(run, test)
    check_one_clock(run, test)
    return seen


def _as_prescribed(plan: Plan, test: LifeTest) -> Seen:
    run = Run(plan.n, None, plan.t2, plan=plan)
    _check_count(run, test)
    seen = _on_the_clock(run, test)
    raises = plan_raises(plan, seen)
    if raises is None:
        cause = (
            f"The plan raises the stress if fewer than {plan.m} have failed by {plan.t1:.6g}, "
            "and these intervals do not show whether they had."
        )
        raise Refusal(
            Doubt("stage", cause, f"Say what the lab did, with {_A_RUN}.", {"raised": None})
        )
    if raises:
        run = run.replace(raised=plan.t1)
    check_one_clock(run, test)
    return seen._replace(run=run, split=plan.t1)


def plan_raises(plan: Plan, seen: Seen) -> bool | None:
    """Whether the plan calls for the higher stress. None if intervals across t1 leave that open."""
    if plan._starts_hot:
        return True
    starts, ends = seen.intervals.T
    exact = np.count_nonzero(seen.failures <= plan.t1)
    if exact + np.count_nonzero(ends <= plan.t1) >= plan.m:
        return False
    if exact + np.count_nonzero(starts < plan.t1) < plan.m or plan.m == plan.n:
        return True
    return None


def _on_the_clock(run: Run, test: LifeTest) -> Seen:
    _check_by_the_stop(run, "failure", test.failures, test.failure_rows)
    _check_by_the_stop(run, "interval", test.intervals[:, 1], test.interval_rows)
    failures = np.minimum(test.failures, run.stopped)
    intervals = np.minimum(test.intervals, run.stopped)
    if run.inspected is not None:
        failures, intervals = np.empty(0), _between_inspections(run, test)
    is_exact = intervals[:, 0] == intervals[:, 1]
    failures, intervals = np.append(failures, intervals[is_exact, 0]), intervals[~is_exact]

    survivors = np.empty(0) if test.survivors is None else np.minimum(test.survivors, run.stopped)
    unlisted = run.n - len(failures) - len(intervals) - len(survivors)
    split = run.stopped if run.raised is None else run.raised
    return Seen(run, split, failures, intervals, survivors, unlisted)


def _place(what: str, rows: Ints | None, index: int | np.integer) -> str:
    return f"{what}s[{index}]" if rows is None else f"row {rows[index]}"


def _check_by_the_stop(run: Run, what: str, times: Floats, rows: Ints | None) -> None:
    late = np.flatnonzero(times > run.stopped)
    if late.size:
        late = late[~logged_at(times[late], run.stopped)]
    if late.size:
        event = "the interval's end" if what == "interval" else f"the {what}"
        cause = (
            f"{_place(what, rows, late[0])}: {event} at {times[late[0]]:.12g} comes after the "
            f"stop at {run.stopped:.12g}."
        )
        mend = (
            f"If the test ran on, say when it really stopped, with {_A_RUN}. If not, check the "
            "time unit."
        )
        raise Refusal(Doubt("late", cause, mend, {"stopped": float(times.max())}))


def _check_count(run: Run, test: LifeTest) -> None:
    failed = len(test.failures) + len(test.intervals)
    mend = f"Say how many were really mounted, with {_A_RUN}."
    if run.n == 0 and failed:
        cause = "The plan is to run no test at all, but there are failure times."
        mend = f"Describe the test that was run, with {_A_RUN}."
        raise Refusal(Doubt("items", cause, mend, {"n": failed}))
    if test.survivors is None and failed > run.n:
        if len(test.failures) > run.n:
            place = _place("failure", test.failure_rows, run.n)
        else:
            place = _place("interval", test.interval_rows, run.n - len(test.failures))
        cause = f"{place}: there are {failed} failures, more than the {run.n} items on test."
        raise Refusal(Doubt("items", cause, mend, {"n": failed}))
    if test.survivors is not None and (listed := failed + len(test.survivors)) != run.n:
        known = (test.failure_rows, test.interval_rows, test.survivor_rows)
        rows = np.concatenate([[], *(each for each in known if each is not None)])
        where = f"rows {rows.min():.0f} to {rows.max():.0f}" if rows.size else "the data"
        cause = (
            f"{where} list {listed} items ({failed} failed, {len(test.survivors)} survived), but "
            f"{run.n} were to be on test."
        )
        if rows.size:
            mend += " If a row stands for several items, name the column of counts with count=."
        raise Refusal(Doubt("items", cause, mend, {"n": listed}))


def _between_inspections(run: Run, test: LifeTest) -> Floats:
    """Every failure as an interval: from the inspection before, to the one that found it."""
    looks = run._inspections()
    found = _inspection_numbers(run, looks, "failure", test.failures, test.failure_rows)
    looks = np.append(0.0, looks)
    for ends in test.intervals.T:
        _inspection_numbers(run, looks, "interval", ends, test.interval_rows)
    pairs = np.column_stack([looks[found], looks[found + 1]])
    return np.concatenate([pairs, np.minimum(test.intervals, run.stopped)])


def _inspection_numbers(
    run: Run, looks: Floats, what: str, times: Floats, rows: Ints | None
) -> Ints:
    """Which of `looks` each time is, allowing for rounding in the record."""
    nearest = np.searchsorted((looks[:-1] + looks[1:]) / 2, times)
    for i in np.flatnonzero(~np.isclose(times, looks[nearest], rtol=1e-9, atol=0)):
        if not logged_at(times[i], looks[nearest[i]]):
            cause = (
                f"{_place(what, rows, i)}: no inspection took place at {times[i]:.12g}, for the "
                f"items were {run._watching()}."
            )
            mend = (
                "List every inspection in Run(..., inspected=[...]). If some failures were timed "
                "exactly, leave out inspected=, and give the others as LifeTest(..., intervals=)."
            )
            raise Refusal(Doubt("inspection", cause, mend, {"inspected": np.unique(times)}))
    return nearest
