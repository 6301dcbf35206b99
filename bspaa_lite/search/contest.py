"""One search: the plans still in the running, and the bounds that rule the others out.

`bspaa_lite.search` says what a contest, an entrant, the stake, the floor and a tie are.
"""

from collections.abc import Iterable, Sequence
from operator import attrgetter

import numpy as np

from .._util.progress import Report
from ..model import NO_TEST, Plan, Problem
from ..risk import MAX_EXACT_ITEMS
from ..risk._stakes import Stakes
from ._effort import Effort
from ._kinds import allows
from .basins import Basin
from .bounds import risk_lower_bounds
from .descent import Candidate

_LOOK_AHEAD = 10  # times the exact limit; so far may estimates go to rule out a larger n
_TIE = 2e-7  # of the stake, and about the error of an exact risk; in a tie the simpler plan wins

Entrant = Basin | Candidate
by_risk = attrgetter("risk")


def complexity(entrant: Entrant) -> tuple[int, bool, bool, int, float]:
    """Fewer items first; then never raising, always raising, and adapting."""
    return entrant.n, entrant.m > 0, entrant.m < entrant.n, entrant.m, entrant.risk


class Contest(Stakes):
    """The state of one search, shared by the families that it serves.

    Its entrants are `basins` from the small tests and `candidates` from the large. `bounds` holds
    a lower bound on the risk for each n, up to the `horizon` or the most items that could pay.
    """

    def __init__(
        self, problem: Problem, families: Sequence[str], max_n: int, longest: float, report: Report
    ) -> None:
        super().__init__(problem)
        self.problem, self.families, self.report = problem, families, report
        self.max_n, self.longest = max_n, longest
        self.tie = max(_TIE * self.stake, 1e-9 * abs(self.untested))
        self.horizon = max_n * (_LOOK_AHEAD if max_n == MAX_EXACT_ITEMS else 1)
        self.bounds = risk_lower_bounds(problem, self._affordable(self.horizon, self.tie))
        self.basins: list[Basin] = []
        self.candidates: list[Candidate] = []
        self._effort = Effort(problem, self.untested, self.tie)

    def exact_risk(self, plan: Plan) -> float:
        """The plan's Bayes risk, which is computed only once."""
        return self._effort.risk(plan).total

    def _price(self, entrant: Entrant) -> None:
        """Replace an estimate by the exact risk."""
        if isinstance(entrant, Basin):
            entrant.evaluate(self.problem)
        else:
            entrant.risk, entrant.exact = self.exact_risk(entrant.plan), True

    def _behind(self, family: str, share: float) -> float:
        """The risk that is above the family's best by this share of what is left to save."""
        best = self.best_risk(family)
        return best + share * (best - self.floor)

    def members(self, family: str) -> list[Entrant]:
        """The entrants that the family allows, with at most `max_n` items."""
        entrants: list[Entrant] = [*self.basins, *self.candidates]
        return [e for e in entrants if allows(family, e.n, e.m) and e.n <= self.max_n]

    def best_risk(self, family: str) -> float:
        """The family's least exact risk so far, or that of not testing if it is lower."""
        return min([self.untested, *(e.risk for e in self.members(family) if e.exact)])

    def best_plan(self, family: str) -> Plan:
        # A NaN loses every comparison, so it would pass for "no test can do better".
        """The family's simplest plan whose exact risk ties with its best. It may be not to test."""
        if np.isnan([self.stake, *self.bounds, *map(by_risk, self.members(family))]).any():
            raise ValueError(
                "The search met a risk that is not a number. Check that the priors, the loss and "
                "the costs use one unit of time."
            )
        limit = self.best_risk(family) + self.tie
        tied = [e for e in self.members(family) if e.exact and e.risk <= limit]
        return NO_TEST if self.untested <= limit else min(tied, key=complexity).plan

    def last_n(self, families: Iterable[str] = ()) -> int:
        """The largest n that the lower bound leaves in the running."""
        highest = max(map(self.best_risk, families or self.families))
        return int(np.flatnonzero(self.bounds < highest - self.tie).max(initial=0))

    def rules_out_larger_n(self, family: str) -> bool:
        """Whether the bound excludes all n past `max_n`, or estimates do up to where it starts."""
        best = self.best_risk(family) - self.tie
        if self._least_risk(self.max_n + 1) >= best:
            return True
        beyond = [c for c in self.candidates if c.n > self.max_n and allows(family, c.n, c.m)]
        covered = self._least_risk(self.horizon + 1) >= best
        return (
            covered
            and self.best_plan(family).n < self.max_n
            and all(candidate.risk >= best for candidate in beyond)
        )
