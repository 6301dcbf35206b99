"""Which exact risks are worth their time.

With few failures a risk takes milliseconds, and a plan is polished to the last digit. With hundreds
it takes seconds, and the optimum is so flat that polish gains next to nothing. So slow work must
promise a gain that pays for it. Work is counted in terms summed, about 7e7 to the second.

`bspaa_lite.search` says what it is to price and to polish, and what a tie is.
"""

from ..model import Plan, Problem
from ..risk import Risk
from ..risk._bayes import risk_and_work
from ._kinds import allows
from .descent import Candidate

# Each of these trades time for a plan nearer to the best. The saving is that over not testing.
_QUICK = 2.5e6  # terms: a risk with less work counts as free, and one with more as slow
_PRICE = 3e-12  # the share of the saving that each term of a slow risk must promise
_ALLOWANCE = 4e8  # terms: all polish ends when slow risks have taken this much
_SLOW_PLAN_GAIN = 1e-3  # of the saving: the promise needed to price a plan of unknown slowness
_RISKS_PER_STEP = 12  # about how many exact risks one step of a descent takes
_FINEST = 5  # ties: a descent ends at a step that gains less


class OutOfWork(Exception):
    """Ends work that would not pay for its time."""


class Effort:
    """The exact risks of one search, what they took, and what was passed up to save time."""

    def __init__(self, problem: Problem, untested: float, tie: float) -> None:
        self._problem, self._untested, self._tie = problem, untested, tie
        self._priced: dict[Plan, tuple[Risk, float]] = {}
        self._spent = 0.0
        self._passed_up: list[tuple[Plan, float]] = []  # with the risk that they might have reached

    def risk(self, plan: Plan) -> Risk:
        if plan not in self._priced:
            _, work = self._priced[plan] = risk_and_work(self._problem, plan)
            if work > _QUICK:
                self._spent += work
        return self._priced[plan][0]

    def check(self, plan: Plan, hoped: float) -> None:
        """Stop before pricing `plan` on the way to a `hoped` risk, if the allowance is spent."""
        if self._spent > _ALLOWANCE and plan not in self._priced:
            self._passed_up.append((plan, hoped))
            raise OutOfWork

    def worth_pricing(self, slow: Candidate, best: float) -> bool:
        """Whether the estimate for a plan with many failures is far enough below the `best`."""
        if slow.exact or slow.risk < best - _SLOW_PLAN_GAIN * (self._untested - best):
            return True
        self._passed_up.append((slow.plan, slow.risk))
        return False

    def tolerance(self, start: Plan, hoped: float, best: float) -> float:
        """The least gain that pays for a step of descent. Stops if even the first would not."""
        work = self._priced[start][1]
        if work <= _QUICK:
            return _FINEST * self._tie
        step_price = _PRICE * _RISKS_PER_STEP * work * (self._untested - best)
        self._passed_up.append((start, hoped))
        if hoped > best - step_price:
            raise OutOfWork
        return max(step_price, _FINEST * self._tie)

    def stopped_short(self, family: str, best: float) -> bool:
        """Whether anything that was passed up might have beaten the family's `best` risk."""
        return any(
            allows(family, plan.n, plan.m) and hoped < best - self._tie
            for plan, hoped in self._passed_up
        )
