"""The ways in which a run left its plan. The verdict has allowed for each."""

from collections.abc import Iterator

import numpy as np

from ..lifetest._reconcile import Seen, plan_raises
from ..lifetest._record import LifeTest, logged_at
from ..model import Plan


def departures(seen: Seen, test: LifeTest) -> tuple[str, ...]:
    found: list[str] = []
    if seen.run.plan is not None:
        found += _from_the_plan(seen.run.plan, seen)
    if test.survivors is not None:
        stop = seen.run.stopped
        others = test.survivors[~logged_at(test.survivors, stop)]
        if early := np.sum(others < stop):
            found.append(
                f"{early} withdrawn before the stop at {stop:.6g}; real time on test is counted."
            )
        if late := np.sum(others > stop):  # only under a plan: a run refuses them
            found.append(
                f"{late} ran beyond t2 = {stop:.6g}; time after t2 is not counted. To count it, "
                "say when the test stopped, with a Run."
            )
    return tuple(found)


def _differs(actual: float, planned: float) -> bool:
    """A lab that follows the printed, rounded time has followed the plan."""
    return actual != planned and not logged_at(np.array(actual), planned)


def _from_the_plan(plan: Plan, seen: Seen) -> Iterator[str]:
    run = seen.run
    if run.n != plan.n:
        yield f"Items mounted: {run.n:,}, where the plan has {plan.n:,}."
    yield from _in_the_stress(plan, seen)
    ran_out_of_items = run.stopped < plan.t2 and seen.failed == run.n
    if _differs(run.stopped, plan.t2) and not ran_out_of_items:
        yield f"The test stopped at {run.stopped:.6g}, where the plan has {plan.t2:.6g}."
    if run.inspected is not None:
        yield f"The items were {run._watching()}, where the plan has them watched."


def _in_the_stress(plan: Plan, seen: Seen) -> Iterator[str]:
    raised, was_due = seen.run.raised, plan_raises(plan, seen)
    planned = "from the start" if plan.t1 == 0 else f"at {plan.t1:.6g}"
    if raised is None:
        if was_due and plan.t1 < seen.run.stopped:
            yield f"The stress was never raised, where the plan raises it {planned}."
        return
    actual = "from the start" if raised == 0 else f"at {raised:.6g}"
    if plan.m == 0:
        yield f"The stress was raised {actual}, where the plan never raises it."
    elif _differs(raised, plan.t1):
        yield f"The stress was raised {actual}, where the plan raises it {planned}."
    elif was_due is False:
        yield (
            f"The stress was raised {actual}, where the plan keeps it normal after {plan.m} or "
            "more failures."
        )
