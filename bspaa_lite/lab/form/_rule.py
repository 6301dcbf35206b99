"""A plan's decision rule as counts of failures, which a lab can apply without the form.

The posterior loss rises with each failure, and falls with time on test. So for a given count the
worst case has every failure at the start of its stage, and the best has each at the end.
"""

import bisect
import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._util.checks import Floats
from ...decision._verdict import judge
from ...lifetest import LifeTest
from ...model import Plan, Problem
from ...posterior import posterior_loss
from ...risk import MAX_EXACT_ITEMS
from ...stopping import curtail
from ..lot import Lot

_JUST_AFTER_THE_START = 1e-9  # of the test's length; a Weibull life cannot be 0
_NO_EARLY_STOP = "The lab should run the test to its end."
_ONLY_AS_PLANNED = (
    "This rule holds only for the test as planned. With fewer items, a late oven or any other "
    "change, decide in step 3 of the form."
)


class Counts(NamedTuple):
    """The most failures that always accept, or −1, and the fewest that always reject, or n + 1."""

    accept: int
    reject: int


def _first_rejecting(problem: Problem, n: int, loss: Callable[[int], float]) -> int:
    """The least count whose loss rejects. It is usually small, so close in on it from below."""
    low, high = 0, 1
    while high <= n and loss(high) <= problem.costs.reject:
        low, high = high, 2 * high
    return bisect.bisect_right(range(n + 1), problem.costs.reject, low, min(high, n + 1), key=loss)


def _extreme_losses(problem: Problem, plan: Plan, failures: int, best: bool) -> Floats:
    """The loss at the best or the worst times, for each split of the failures between stages."""
    d1 = np.arange(failures + 1)
    if plan.t1 == 0:
        d1 = d1[:1]
    elif plan.delta == 0:
        d1 = d1[-1:]
    through_first, through_second = (
        (plan.n, plan.n - d1) if best else (plan.n - d1, plan.n - failures)
    )
    w1, w2 = through_first * plan.t1, through_second * plan.delta
    return posterior_loss(problem, w1, w2, d1, failures - d1, d1 < plan.m)


def _loss_at(problem: Problem, plan: Plan, shares: Floats) -> float:
    """The loss if items fail at these shares of the test's length."""
    test = LifeTest(plan.t2 * shares, np.full(plan.n - len(shares), plan.t2))
    return judge(problem, plan, test)[1]


def sure_counts(problem: Problem, plan: Plan) -> Counts | None:
    """The counts that decide whatever the times are. None if the extreme cases are not known."""
    hot = plan.m > 0 and plan.delta > 0
    if hot and problem.acceleration_prior.support()[0] < 1:
        return None
    if (lifetime := problem.lifetime) and (len(lifetime.shapes.values) > 1 or (hot and plan.t1)):
        return None

    def worst(failures: int) -> float:
        if lifetime:
            return _loss_at(problem, plan, np.full(failures, _JUST_AFTER_THE_START))
        return _extreme_losses(problem, plan, failures, best=False).max()

    def best(failures: int) -> float:
        if lifetime:
            return _loss_at(problem, plan, np.ones(failures))
        return _extreme_losses(problem, plan, failures, best=True).min()

    first_in_doubt = _first_rejecting(problem, plan.n, worst)
    return Counts(first_in_doubt - 1, _first_rejecting(problem, plan.n, best))


def _failures(count: int) -> str:
    return "1 failure" if count == 1 else f"{count:,} failures"


def _at_most(count: int) -> str:
    return f"{_failures(count)} or fewer" if count else "no failures"


def _rough_rule(problem: Problem, plan: Plan) -> list[str]:
    def loss(failures: int) -> float:
        return _loss_at(problem, plan, (np.arange(failures) + 0.5) / max(failures, 1))

    most = _first_rejecting(problem, plan.n, loss) - 1
    guide = f"accepted on {_at_most(most)}" if most >= 0 else "rejected even with no failures"
    return [
        "The verdict rests on when items fail, and not on their number alone. As a guide, with "
        f"failures spread evenly through the test, the lot is {guide}.",
        _NO_EARLY_STOP,
        _ONLY_AS_PLANNED,
    ]


def _early_stops(lot: Lot, plan: Plan, counts: Counts) -> list[str]:
    lines = []
    if counts.reject < plan.n:
        lines.append(f"At failure number {counts.reject:,}, the lab may stop and reject.")
    if lot.problem.lifetime is None and (until := curtail(lot.problem, plan, [], 0).until):
        step = 10 ** (math.floor(math.log10(until)) - 2)
        if (safe := math.ceil(until / step) * step) < plan.t2:  # rounded up to three digits
            lines.append(
                f"If none has failed by {lot.duration(safe)}, the lab may stop and accept."
            )
    return lines or [_NO_EARLY_STOP]


@functools.lru_cache(maxsize=8)
def rule_in_words(lot: Lot) -> tuple[str, ...]:
    """Which counts accept, reject or depend on the times, and when the lab may stop early."""
    plan = lot.plan
    if not plan or not 0 < plan.n <= MAX_EXACT_ITEMS or plan.t2 == 0:
        return ()
    if (counts := sure_counts(lot.problem, plan)) is None:
        return tuple(_rough_rule(lot.problem, plan))
    accept, reject = counts
    if accept == plan.n or reject == 0:
        action = "rejected" if reject == 0 else "accepted"
        return (f"The lot is {action} however many fail, so this test decides nothing.",)
    parts = [f"Accept on {_at_most(accept)}."]
    if reject <= plan.n:
        parts.append(f"Reject on {reject:,} or more.")
    if accept + 1 < reject:
        between = " to ".join(dict.fromkeys([f"{accept + 1:,}", f"{reject - 1:,}"]))
        parts.append(f"With {between} failed, it depends on the times.")
    return " ".join(parts), *_early_stops(lot, plan, counts), _ONLY_AS_PLANNED
