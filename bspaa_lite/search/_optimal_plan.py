"""The way into a search: check the limits, run the search that fits, and sum up its result.

`bspaa_lite.search` says what a contest, the ladder, a rung, a surface and a leader are.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from .._numerics.threads import one_thread
from .._util.checks import instance, positive, whole
from .._util.progress import Report, reporting
from ..model import NO_TEST, Problem, require_exponential
from ..risk import MAX_EXACT_ITEMS, bayes_risk
from . import large, small
from ._kinds import FAMILIES, ONE_STAGE
from ._remarks import STOPPED_SHORT, Remark, limit_remarks
from ._result import Optimum, SearchInterrupted, Trace, TraceEntry, plan_kind
from .contest import Contest, by_risk
from .ladder import Ladder
from .untested import _reason
from .weibull import WeibullSearch

_NEARLY_SMALL = 1.2  # times `small.EVERY_N`: a leader this close may hide a better small test


def _run(contest: Contest) -> int:
    """Find each family's best plan, and return the largest n that was examined."""
    last = contest.last_n()
    if not last:
        return 0
    ladder, limited = Ladder(contest.problem, contest.longest), contest.longest < math.inf
    if last <= small.EVERY_N and not limited:
        # One fair plan is enough to tighten the bound, which makes the surfaces' tables smaller.
        large.try_rung(contest, ladder, last // 5 + 1, ONE_STAGE)
        top_rung = 0
    else:
        top_rung = large.climb(contest, ladder)

    leaders = [
        min(contest.members(name), key=by_risk, default=NO_TEST) for name in contest.families
    ]
    every_n_to = 0
    if min(leader.n for leader in leaders) <= _NEARLY_SMALL * small.EVERY_N:
        every_n_to = small._try_every_n(contest)

    # The surfaces have the last word on their own n, unless there is a limit on duration: they
    # know of none.
    least_n = 1
    if not limited:
        least_n = max(every_n_to - 1, 1)
        if contest.last_n() > every_n_to:
            contest.candidates = [c for c in contest.candidates if c.n > every_n_to]
        else:  # the bound rules out everything else
            contest.candidates, top_rung = [], 0
    for family in contest.families:
        large.refine(contest, ladder, family, least_n)
    return max(top_rung, every_n_to, *(candidate.n for candidate in contest.candidates))


def _noted(best: Optimum, remarks: Sequence[Remark]) -> Optimum:
    notes = tuple(remark.worded() for remark in remarks)
    return replace(best, notes=notes, _remarks=tuple(remarks))


def _exact_optimum(contest: Contest, family: str, searched_to: int) -> Optimum:
    problem, plan = contest.problem, contest.best_plan(family)
    ruled_out = contest.rules_out_larger_n(family)
    trace = Trace({(0, 0): TraceEntry(NO_TEST, contest.untested, True)})
    for e in sorted(contest.members(family), key=lambda e: (e.n, e.m, not e.polished, e.risk)):
        trace.setdefault((e.n, e.m), TraceEntry(e.plan, e.risk, e.exact))
    risk, kind = contest._effort.risk(plan), plan_kind(problem, plan)
    remarks = limit_remarks(problem, plan, ruled_out, contest.max_n, contest.longest)
    if contest._effort.stopped_short(family, risk.total):
        remarks.append(STOPPED_SHORT)
    return _noted(Optimum(family, plan, risk, kind, searched_to, ruled_out, (), trace), remarks)


@one_thread
def _simulated_optimum(
    problem: Problem, family: str, max_n: int, longest: float, progress: bool | Report
) -> Optimum:
    assert problem.lifetime is not None
    race = WeibullSearch(problem, problem.lifetime, family, max_n, longest)
    with reporting(progress) as report:
        try:
            risk = race.run(report) or bayes_risk(problem.replace(lifetime=None), NO_TEST)
        except KeyboardInterrupt:
            raise SearchInterrupted({family: race.best}) from None
    plan, ruled_out = race.best, race._least_risk(max_n + 1) >= risk.total - race.tie
    remarks = limit_remarks(problem, plan, ruled_out, max_n, longest)
    if race.tried:
        text = "Plans were compared by simulation, so another may be slightly better."
        if plan.n:
            text = f"The risk is an estimate, from fresh lots. {text}"
        remarks.insert(0, Remark("simulated", text))
    if race._stopped_short and plan.n:
        remarks.append(STOPPED_SHORT)
    trace = Trace({(0, 0): TraceEntry(NO_TEST, race.untested, True)})
    trace |= {size: TraceEntry(e.plan, e.risk, False) for size, e in sorted(race.tried.items())}
    kind = plan_kind(problem, plan)
    return _noted(Optimum(family, plan, risk, kind, race.max_n, ruled_out, (), trace), remarks)


def _limits(max_n: int | None, max_duration: float | None) -> tuple[int, float]:
    max_n = MAX_EXACT_ITEMS if max_n is None else whole("max_n", max_n)
    if max_n > MAX_EXACT_ITEMS:
        raise ValueError(
            f"max_n must be at most {MAX_EXACT_ITEMS:,}, the limit of the exact risk. "
            "Compare larger plans with simulate_risk."
        )
    unlimited = max_duration is None or (
        isinstance(max_duration, float) and max_duration == math.inf
    )
    return max_n, math.inf if unlimited else positive("max_duration", max_duration)


@one_thread
def search(
    problem: Problem,
    families: Sequence[str],
    max_n: int | None,
    progress: bool | Report,
    max_duration: float | None = None,
) -> dict[str, Optimum]:
    """The optimum of each family, for little more than the work of one.

    `compare_plans` and `optimal_plan` call it, and are easier to use. Chapter 5 explains it.

    Parameters
    ----------
    problem : Problem
        The priors, the loss and the costs. Lives must be exponential.
    families : sequence of str
        Any of "bspaa", "cbsp" and "cbspa", in lower case.
    max_n : int or None
        The most items to consider, up to 2,000. None means 2,000.
    progress : bool or callable
        Whether to show a progress bar, or a function to call, as for `optimal_plan`.
    max_duration : float, optional
        The longest that the test may last, as a limit on t₂. By default there is no limit.

    Returns
    -------
    dict of str to Optimum
        The best plan of each family, by its name.
    """
    require_exponential(problem, "compare_plans", "optimal_plan for each family")
    with reporting(progress) as report:
        contest = Contest(problem, families, *_limits(max_n, max_duration), report)
        try:
            searched_to = _run(contest)
        except KeyboardInterrupt:
            raise SearchInterrupted({name: contest.best_plan(name) for name in families}) from None
    return {name: _exact_optimum(contest, name, searched_to) for name in families}


def optimal_plan(
    problem: Problem,
    family: str = "bspaa",
    *,
    max_n: int | None = MAX_EXACT_ITEMS,
    max_duration: float | None = None,
    progress: bool | Report = True,
) -> Optimum:
    """Find the plan of least Bayes risk. Not testing is a candidate; ties go to the simpler plan.

    If not testing wins, `.notes` says why, and at what reject cost or prices that changes.
    For Weibull lives the search is by simulation, and `.risk` has a `standard_error`.
    Chapter 5 explains the search, and chapter 12 uses it for Weibull lives.

    Parameters
    ----------
    problem : Problem
        The priors, the loss and the costs.
    family : {"bspaa", "cbsp", "cbspa"}, default "bspaa"
        "bspaa" allows every m, "cbsp" never raises the stress, and "cbspa" always does.
    max_n : int or None, default 2000
        The most items to consider, up to 2,000. None means 2,000.
    max_duration : float, optional
        The longest that the test may last, as a limit on t₂. By default there is no limit.
    progress : bool or callable, default True
        Show a progress bar if the search takes more than two seconds. Or pass a function, which
        is called now and then with a line of text and the share of the work that is done.

    Returns
    -------
    Optimum
        The best (n, t₁, t₂, m) as `.plan`, its `.risk`, and how far the search went.

    Raises
    ------
    SearchInterrupted
        If you stop the search. It holds the best plan so far.

    Examples
    --------
    >>> from bspaa_lite import examples, optimal_plan
    >>> best = optimal_plan(examples.BASE, max_n=5, progress=False)
    >>> plan = best.plan
    >>> print(f"n = {plan.n}, t1 = {plan.t1:.2f}, t2 = {plan.t2:.2f}, m = {plan.m}")
    n = 3, t1 = 0.17, t2 = 0.24, m = 2
    >>> print(f"{best.kind}, at a risk of {best.risk.total:.3f}")
    adapt, at a risk of 27.704
    """
    instance("problem", problem, Problem)
    if not isinstance(family, str) or family.lower() not in FAMILIES:
        raise ValueError(f"family must be 'bspaa', 'cbsp' or 'cbspa', not {family!r}.")
    family = family.lower()
    max_n, longest = _limits(max_n, max_duration)
    if problem.lifetime is None:
        best = search(problem, [family], max_n, progress, max_duration)[family]
    else:
        best = _simulated_optimum(problem, family, max_n, longest, progress)
    if best.plan.n or not max_n:
        return best
    with reporting(progress) as report:
        try:
            reason = _reason(problem, family, max_n, longest, report)
        except KeyboardInterrupt:
            raise SearchInterrupted({family: best.plan}) from None
    return _noted(best, [reason, *best._remarks])
