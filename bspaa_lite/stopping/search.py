"""The best number of items for a watched test, and the numerical error of its risk.

Every n that a lower bound leaves open is solved on coarse grids. Those that could still win go on
to finer ones, and the change from grid to grid gives the error.
"""

from __future__ import annotations

import math

import numpy as np
from tqdm import tqdm

from .._numerics.threads import one_thread
from .._util.checks import whole
from .._util.progress import search_bar
from ..model import Problem, require_exponential
from ..risk import Risk
from ..risk._stakes import Stakes
from ..search.bounds import WATCHED_ITEMS, risk_lower_bounds
from .grid import OFF_GRID
from .induction import Solution, solve
from .policy import Policy

MAX_POLICY_ITEMS = 30
_ONE_STAGE_REFINEMENT = 8  # a test that never raises has one axis, so it can afford a finer one


class _GridRefinement(Stakes):
    """The risk of each n on each grid so far, from coarse to fine."""

    def __init__(self, problem: Problem, allow_raise: bool, cells: int, bar: tqdm) -> None:
        super().__init__(problem)
        self.problem, self.allow_raise, self.bar = problem, allow_raise, bar
        self.grids = [cells // 8, cells // 4, cells // 2, cells]
        # What the grid leaves out, and the error of the quadrature over λ and φ.
        self.tie = 10 * OFF_GRID * max(self.stake, 1e-3 * abs(self.untested))
        self.risks: dict[int, list[float]] = {}

    def refine(self, n: int, with_usage: bool = False) -> Solution:
        risks = self.risks.setdefault(n, [])
        cells = self.grids[len(risks)] * (1 if self.allow_raise else _ONE_STAGE_REFINEMENT)
        self.bar.set_description_str(f"Solving n = {n} on a grid of {cells}", refresh=False)
        self.bar.total, self.bar.n = n * (n + 1) // 2, 0
        self.bar.last_print_n = 0
        solution = solve(self.problem, n, cells, self.allow_raise, with_usage, self.bar.update)
        risks.append(self.untested + n * self.per_item - solution.gain)
        return solution

    def error(self, n: int) -> float:
        """Halving the step quarters the error, so the last change is three times what is left.

        Kinks can make one change small by luck. So the earlier changes count too, scaled down.
        """
        if n == 0:
            return 0.0
        changes = np.abs(np.diff(self.risks[n]))[::-1]
        return self.tie + float(np.max(changes / 4.0 ** np.arange(len(changes))))

    def highest(self) -> float:
        """The optimum is no higher than this."""
        return min(risks[-1] + self.error(n) for n, risks in self.risks.items())

    def lowest(self, n: int) -> float:
        return self.risks[n][-1] - self.error(n)

    def choose_n(self, max_n: int) -> tuple[int, bool]:
        """The best n, and whether all beyond `max_n` are ruled out."""
        self.risks[0] = [self.untested]
        affordable = self._affordable(WATCHED_ITEMS, self.tie)
        bounds = risk_lower_bounds(self.problem, affordable)
        for n in range(1, min(max_n, affordable) + 1):
            if bounds[n:].min() >= self.highest():
                break
            self.refine(n)
            self.refine(n)
        for n in sorted(self.risks, key=self.lowest):
            if n and self.lowest(n) < self.highest():
                self.refine(n)
        least = min(risks[-1] for risks in self.risks.values())
        best = min(n for n, risks in self.risks.items() if risks[-1] <= least + self.tie)
        beyond = min(bounds[max_n + 1 :].min(initial=math.inf), self._least_risk(WATCHED_ITEMS + 1))
        return best, bool(beyond >= self.highest() - self.tie)

    def finish(self, n: int) -> Solution:
        """Solve n on the grids that remain, with the parts of the risk on the last."""
        while len(self.risks.get(n, [])) < len(self.grids) - 1:
            self.refine(n)
        return self.refine(n, with_usage=True)


def _within_limit(name: str, value: object) -> int:
    if (number := whole(name, value)) > MAX_POLICY_ITEMS:
        raise ValueError(
            f"{name} must be at most {MAX_POLICY_ITEMS}, the limit for a sequential policy. "
            "With more items, use optimal_plan and curtail."
        )
    return number


@one_thread
def optimal_policy(
    problem: Problem,
    *,
    n: int | None = None,
    allow_raise: bool = True,
    max_n: int = MAX_POLICY_ITEMS,
    cells: int = 400,
    progress: bool = True,
) -> Policy:
    """The best rule that watches the test, may raise the stress once, and may stop at any time.

    No plan of as few items has a lower risk. Not testing is a candidate, and a tie goes to fewer
    items. Chapter 8 derives it.

    Parameters
    ----------
    problem : Problem
        The priors, the loss and the costs. Lives must be exponential.
    n : int, optional
        The number of items, up to 30, if it is fixed. By default the best is found.
    allow_raise : bool, default True
        False keeps the stress normal throughout.
    max_n : int, default 30
        The most items to consider, if `n` is not given. The limit is 30.
    cells : int, default 400
        The size of the grid, from 200 to 1600. Doubling it quarters the error.
    progress : bool, default True
        Show a progress bar if the work takes more than two seconds.

    Returns
    -------
    Policy
        The rule, with its `.n` and its `.risk`. Its `advise` says what to do during the test.

    Examples
    --------
    The best fixed plan for this problem has three items too, and a risk of 27.70.

    >>> from bspaa_lite import examples, optimal_policy
    >>> policy = optimal_policy(examples.BASE, n=3, progress=False)
    >>> print(f"{policy.risk.total:.2f}")
    27.23
    >>> advice = policy.advise(failures=[], clock=0)
    >>> print(f"{advice.action} until {advice.until:.1f}, then {advice.then}")
    continue until 0.2, then accept
    """
    require_exponential(problem, "optimal_policy")
    if not isinstance(allow_raise, bool | np.bool_):
        raise ValueError(f"allow_raise must be True or False, not {allow_raise!r}.")
    max_n, cells = _within_limit("max_n", max_n), whole("cells", cells, at_least=200)
    if cells > 1600:
        raise ValueError(f"cells must be at most 1600, not {cells}: the tables would fill memory.")
    costs, notes, ruled_out = problem.costs, [], False
    # Raising the stress buys only time: a test at normal stress could act out any other.
    may_pay = costs.time > 0 and problem.acceleration_prior.support()[1] > 1
    with search_bar(progress) as bar:
        search = _GridRefinement(problem, bool(allow_raise) and may_pay, cells, bar)
        if n is not None:
            n = _within_limit("n", n)
        else:
            n, ruled_out = search.choose_n(max_n)
            if not ruled_out:
                notes.append(
                    f"The search was capped at {max_n} items. More might do better: "
                    "optimal_plan tries hundreds, and curtail stops such a plan early."
                )
        solution = search.finish(n)

    total = search.risks[n][-1]
    # A rival n that the grids could not tell from this one widens the error.
    error = total - min(map(search.lowest, search.risks))
    running = float(solution.usage @ [costs.salvage, costs.time, costs.stress])
    risk = Risk.from_parts(costs, n, search.untested - solution.gain - running, *solution.usage)
    return Policy(
        n=n,
        risk=risk,
        error=error,
        allow_raise=bool(allow_raise),
        searched_to=max(search.risks),
        larger_n_ruled_out=ruled_out,
        notes=tuple(notes),
        trace={size: risks[-1] for size, risks in sorted(search.risks.items())},
        problem=problem,
        _solution=solution,
        _cells=cells,
    )
