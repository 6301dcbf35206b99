"""Why not testing is best, and the reject cost or the prices at which that would change.

`bspaa_lite.search` says what a contest, the ladder, a rung and the stake are.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq

from .._numerics.threads import one_thread
from .._util.display import number_text
from .._util.progress import Report
from ..losses import FunctionLoss
from ..model import NO_TEST, Plan, Problem
from ..posterior.exposure import prior_loss
from ..risk import bayes_risk, no_test_risk
from ..risk._stakes import Stakes
from ._kinds import KINDS, ONE_STAGE
from ._remarks import Remark
from .contest import Contest, by_risk
from .ladder import Ladder
from .large import climb, try_rung

_DISCOUNTS = (0.3, 0.03, 1e-3)  # the shares of the test's prices that are tried, in turn
# Each of these trades time for a break-even value nearer to the true one.
_ROUNDS = 4  # the most plans that are found on the way to a break-even value
_SETTLED = 0.05  # a round that adds less than this share to the distance covered is the last
_TWO_STAGE_ITEMS = 100  # tests of more items are tried with one stage only


def _break_even(
    at: Callable[[float], Problem], good_plan: Callable[[Problem], Plan], start: float, end: float
) -> float | None:
    """How far from `start` towards `end` a test still pays for the problem `at` that value.

    Find a good plan, move to where it only breaks even, and repeat. None if none pays at `start`.
    """
    value = start
    for _ in range(_ROUNDS):
        plan = good_plan(at(value))

        def saving(x: float, plan: Plan = plan) -> float:
            return no_test_risk(at(x)) - bayes_risk(at(x), plan).total

        if not plan.n:
            return None if value == start else value
        before = value
        value = end if saving(end) >= 0 else brentq(saving, value, end, rtol=1e-6)
        if abs(value - before) < _SETTLED * abs(value - start):
            break
    return value


def _foregone_decision(problem: Problem) -> Remark | None:
    """The reason, if every lot that the prior allows calls for the same decision."""
    ends = np.clip(problem.rate_prior.support(), 0, 1e100)
    if isinstance(problem.loss, FunctionLoss):  # it may give no number at 0 or at infinity
        ends = np.exp(problem.rate_prior.log_range())
    (best, worst), reject = problem.loss(ends).tolist(), problem.costs.reject
    opening = Remark("no test", "No test result could change the decision.")
    if worst <= reject:
        text = (
            "Accepting even the worst lot that the prior allows costs {}, which is within the {} "
            "that rejecting costs. Is the loss that of the whole lot, and not of one item?"
        )
        return opening.followed_by(text, worst, reject)
    if best >= reject:
        text = (
            "Accepting even the best lot that the prior allows costs {}, which is at least the {} "
            "that rejecting costs."
        )
        return opening.followed_by(text, best, reject)
    return None


@one_thread
def _reason(problem: Problem, family: str, max_n: int, longest: float, report: Report) -> Remark:
    def good_plan(changed: Problem) -> Plan:
        contest = Contest(changed, [family], max_n, longest, lambda *_: report("Asking why", 1))
        if contest.last_n():
            # Two stages move the answer little, so they are tried at the best n only.
            ladder = Ladder(changed, longest)
            climb(contest, ladder, ONE_STAGE)
            leader = min(contest.members(family), key=by_risk, default=NO_TEST)
            if 0 < leader.n <= _TWO_STAGE_ITEMS:
                try_rung(contest, ladder, leader.n, KINDS)
        return contest.best_plan(family)

    def discounted(share: float) -> Problem:
        prices = ("item", "salvage", "time", "stress")
        return problem.replace(**{name: share * getattr(problem.costs, name) for name in prices})

    reject, accept = problem.costs.reject, prior_loss(problem)
    foregone = _foregone_decision(problem)
    reason = foregone or Remark("no test", "No test pays for itself.").followed_by(
        "Accepting untested costs {} on average, against the {} that rejecting costs.",
        accept,
        reject,
    )

    if problem.lifetime is not None:  # what follows needs the exact risk
        worth = float(number_text(max(Stakes(problem).stake, 0), 3, commas=False))
        text = "Knowing the lot exactly would save about {}, so a test must cost less."
        return foregone or reason.followed_by(text, worth)

    # A test is worth most when accepting and rejecting untested cost the same.
    if 0 <= accept < math.inf and accept != reject:
        cost = _break_even(lambda x: problem.replace(reject=x), good_plan, accept, reject)
        if cost is not None:
            move = "rose" if reject < accept else "fell"
            text = f"A test would pay if the reject cost {move} to about {{}}."
            return reason.followed_by(text, float(f"{cost:.3g}"))
    if not foregone:
        for start in _DISCOUNTS:
            share = _break_even(discounted, good_plan, start, 1)
            if share is not None:
                percent = number_text(100 * share, 2)
                text = f"A test would pay if all its prices fell to about {percent}% of these."
                return reason.followed_by(text)
    return reason.followed_by("At these prices a test would not pay at any reject cost.")


def why_no_test(problem: Problem, family: str, max_n: int, longest: float, report: Report) -> str:
    """The reason in words, for a problem whose best plan within these limits is not to test.

    Parameters
    ----------
    problem : Problem
        The priors, the loss and the costs.
    family : {"bspaa", "cbsp", "cbspa"}
        The plans that were allowed.
    max_n : int
        The limit on n.
    longest : float
        The limit on t₂, which may be infinite.
    report : callable
        Called now and then with a line of text and the share of the work that is done.

    Returns
    -------
    str
        The first of the `notes` that `optimal_plan` gives for such a problem.
    """
    return _reason(problem, family, max_n, longest, report).worded()
