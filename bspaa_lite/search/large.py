"""The search among large tests: a ladder in n, a closer look between its best rungs, a descent.

Where many items fail an exact risk is slow, so `_effort` says which of them are worth their time.

`bspaa_lite.search` says what the ladder, a rung, a contest, a dip and the floor are, and what is
*left* to save.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import count, product

import numpy as np

from ..model import Plan
from ._effort import OutOfWork
from ._kinds import ADAPT, KINDS, KINDS_OF, NEVER, ONE_STAGE, TWO_STAGES, kind_of
from .bounds import complete_sample_risk
from .contest import Contest, by_risk
from .descent import Candidate, descend
from .ladder import Ladder

# Longer steps in n save time, and may step over the best.
_RUNG_RATIO = 1.4  # the factor in n from one rung to the next
_STRIDE = 1.04  # the factor in n of each step of the closer look
_SMOOTH_STRIDE = 1.25  # replaces `_STRIDE` for two stages where so many fail that nothing ripples
# Two stages are slow to estimate. Past this n, only every third rung gets them on the way up.
_EVERY_KIND_TO, _TWO_STAGE_RUNGS = 30, 3
_TOO_DEAR = 0.7  # a large rung whose items cost this share of what is left gets one stage only
_DIPS = 3  # the most plans of one kind that go on to the exact risk
_EXACT_SCAN_ITEMS = 100  # with more items, the scan of long tests is slow and finds little
_MOSTLY_LARGE = 0.8  # of `least_n`; a smaller winner came from the surfaces, and needs no scan

# Margins in risk, as shares of what is left. Wider ones cost time, and guard against bad estimates.
_GAP_ERROR = 0.15  # a dip this near the best has two stages tried on the rungs beside it
_RUNG_ERROR = 0.04  # a two-stage kind's best rung gets a closer look if it is this near the best
# A test of one stage may pay past the lengths that the estimate covers, so its margin is wide.
_ONE_STAGE_ERROR = 0.4  # a one-stage kind's best rung gets a closer look if this near the best
_DIP_ERROR = 0.01  # a two-stage dip whose estimate is this near the best is priced exactly
_POLISH = 0.0004  # a two-stage dip whose exact risk is this near the best is descended
_RIPPLE = 0.004  # the closer look goes on in n until the estimate has risen by this much


def climb(contest: Contest, ladder: Ladder, kinds: Sequence[int] = KINDS) -> int:
    """Enter estimates for each rung, until the bound rules out the rest. Returns the last n."""
    one_stage = [kind for kind in kinds if kind in ONE_STAGE]
    n, rungs, passed_over = 0, [], set()
    turns = count(1)
    while n < (last := contest.last_n()):
        if n >= contest.max_n and not any(map(contest.rules_out_larger_n, contest.families)):
            break
        top = min(last, contest.max_n) if n < contest.max_n else last  # max_n is always a rung
        n = min(max(n + 1, round(n * _RUNG_RATIO)), top)
        share = math.log(n + 1) / math.log(last + 1)
        contest.report(f"Estimating n = {n:,} of at most {last:,}", 0.6 * share**2)
        rungs.append(n)
        if n > _EVERY_KIND_TO and (next(turns) % _TWO_STAGE_RUNGS or _past_the_best(contest, n)):
            passed_over.add(n)
        try_rung(contest, ladder, n, one_stage if n in passed_over else kinds)

    two_stages = [kind for kind in kinds if kind in TWO_STAGES]
    while two_stages and (gaps := _beside_a_dip(contest, ladder, rungs, passed_over)):
        contest.report(f"Estimating two stages at n = {min(gaps):,}", 0.6)
        try_rung(contest, ladder, min(gaps), two_stages)
        passed_over.remove(min(gaps))
    return n


def _past_the_best(contest: Contest, n: int) -> bool:
    """Whether the items alone, at this n, cost most of what the best plans leave to be saved."""
    return all(
        n * contest.per_item > _TOO_DEAR * (contest.best_risk(family) - contest.floor)
        for family in contest.families
    )


def _beside_a_dip(
    contest: Contest, ladder: Ladder, rungs: list[int], passed_over: set[int]
) -> set[int]:
    """The rungs that were passed over, next to a full one that is at a promising low.

    Around a slow plan none is needed, as the closer look then takes long strides.
    """
    found: set[int] = set()
    for family in set(contest.families) - {"cbsp"}:
        entrants = [c for c in contest.candidates if kind_of(c.plan) in KINDS_OF[family]]
        by_rung = ([c for c in entrants if c.n == n] for n in rungs if n not in passed_over)
        line = [min(rung, key=by_risk) for rung in by_rung if rung]
        for i, best in enumerate(line):
            is_dip = best is min(line[max(i - 1, 0) : i + 2], key=by_risk)
            promising = best.risk < contest._behind(family, _GAP_ERROR)
            if is_dip and promising and not ladder._has_many_failures(best.plan):
                place = rungs.index(best.n)
                found.update(rungs[max(place - 1, 0) : place + 2])
    return found & passed_over


def try_rung(contest: Contest, ladder: Ladder, n: int, kinds: Sequence[int]) -> None:
    """Enter the best plan of each kind with n items, and price each family's leader exactly."""
    least = n * contest.per_item + complete_sample_risk(contest.problem, n)
    running = [
        family
        for family in contest.families
        if least < contest.best_risk(family) and n <= contest.last_n([family])
    ]
    if kinds := [kind for family in running for kind in KINDS_OF[family] if kind in kinds]:
        for_time = max(map(contest.best_risk, running)) - least
        contest.candidates += ladder.rung(n, kinds, for_time)
    for family in running:
        # A slow plan waits until the closer look has shown whether it is needed.
        quick = [e for e in contest.members(family) if e.exact or not ladder._is_slow(e.plan)]
        if quick:
            contest._price(min(quick, key=by_risk))


def refine(contest: Contest, ladder: Ladder, family: str, least_n: int) -> None:
    """Find the family's exact optimum, from `least_n` items up, starting from its best rungs."""
    left = contest.best_risk(family) - contest.floor
    rungs = [c for c in contest.candidates if c.n <= contest.max_n and not c.polished]
    finalists: list[Candidate] = []
    for kind in KINDS_OF[family]:
        leader = min((c for c in rungs if kind_of(c.plan) == kind), key=by_risk, default=None)
        if leader is None:
            continue
        margin = _ONE_STAGE_ERROR if kind in ONE_STAGE else _RUNG_ERROR
        if ladder._is_slow(leader.plan):  # the rungs beside it were passed over
            margin = _GAP_ERROR
        if leader.risk < contest._behind(family, margin):
            finalists += _walk(contest, ladder, leader, least_n, _RIPPLE * left)

    gained = 0.0  # the most that a two-stage descent has gained: the next may gain as much
    for finalist in sorted(
        finalists, key=lambda c: (ladder._is_slow(c.plan), kind_of(c.plan) in TWO_STAGES, c.risk)
    ):
        best = contest.best_risk(family)
        if ladder._is_slow(finalist.plan) and not contest._effort.worth_pricing(finalist, best):
            continue
        if kind_of(finalist.plan) in ONE_STAGE:
            _descend(contest, ladder, family, finalist)
        elif finalist.risk < best + _DIP_ERROR * left:
            contest._price(finalist)
            if finalist.risk < contest.best_risk(family) + max(2 * gained, _POLISH * left):
                gained = max(gained, _descend(contest, ladder, family, finalist))

    winner = contest.best_plan(family)
    for rung in rungs:
        if rung.plan == winner and not rung.polished:  # its neighbours' estimates were too high
            _descend(contest, ladder, family, rung)
    is_large = winner.n >= _MOSTLY_LARGE * least_n
    if family != "cbsp" and rungs and is_large and ladder.most_fail(winner):
        with suppress(OutOfWork):
            _scan_long_tests(contest, ladder, family, _RUNG_ERROR * left)


def _walk(
    contest: Contest, ladder: Ladder, start: Candidate, least_n: int, ripple: float
) -> list[Candidate]:
    """Step in n each way from `start`, and return the lowest few dips of the estimate."""
    kind, most_n = kind_of(start.plan), min(contest.max_n, contest.last_n())
    stride = _SMOOTH_STRIDE if ladder._is_slow(start.plan) else _STRIDE
    path: dict[int, Candidate] = {}
    for sign in (-1, 1):
        n, plan = start.n, path.get(start.n, start).plan
        while least_n <= n <= most_n:
            if n not in path:
                contest.report(f"Looking closer at n = {n:,}", 0.7)
                found = [c for c in ladder.near(n, plan) if kind_of(c.plan) == kind]
                if not found:
                    break
                path[n], plan = found[0], found[0].plan
                if path[n].risk > min(map(by_risk, path.values())) + ripple:
                    break
            following = n + sign * max(1, round(n * (stride - 1)))
            n = most_n if n < most_n < following else following  # do not step over the limit
    line = [path[n] for n in sorted(path)]
    contest.candidates += line
    dips = []
    for i, candidate in enumerate(line):
        rivals = line[max(i - 1, 0) : i + 2]
        if kind == ADAPT:  # each m has a dip of its own
            rivals = [rival for rival in rivals if rival.m == candidate.m]
        if candidate is min(rivals, key=by_risk):
            dips.append(candidate)
    return sorted(dips or [start], key=by_risk)[:_DIPS]


def _scan_long_tests(contest: Contest, ladder: Ladder, family: str, margin: float) -> None:
    """Where most items fail the estimate is poor, so price some likely plans exactly."""
    for plans in _long_tests(contest, ladder, family):
        contest.report("Scanning long tests", 0.9)
        hoped = contest.best_risk(family) - margin
        for plan in plans:
            contest._effort.check(plan, hoped)
            contest.exact_risk(plan)
        plan = min(plans, key=contest.exact_risk)
        start = Candidate(plan, contest.exact_risk(plan), exact=True)
        contest.candidates.append(start)
        if start.risk < contest.best_risk(family) + margin:
            _descend(contest, ladder, family, start)


def _long_tests(contest: Contest, ladder: Ladder, family: str) -> Iterator[list[Plan]]:
    """Groups of plans, made from the best test at normal stress."""
    never = ladder.rung(contest.best_plan(family).n, [NEVER], math.inf)[0]
    _descend(contest, ladder, "cbsp", never)
    n, t = never.n, never.plan.t2
    yield [Plan(n, t, t, n)]
    if n <= _EXACT_SCAN_ITEMS:
        # Raise the stress early, midway or late, and guess at how much time that saves.
        splits = product(t * np.array([0.3, 0.6, 0.9]), ladder.speeds)
        plans = [Plan(n, t1, min(t1 + (t - t1) / by, contest.longest), n) for t1, by in splits]
        yield plans
        if family == "bspaa":
            # Spare the bad lots the cost of stress; or rush only the good, and watch the rest.
            always = contest.candidates[-1].plan  # where that last descent ended
            yield [ladder.adapted(plan, 1.1) for plan in (always, *plans)]
            yield [ladder.adapted(plan, 0.85) for plan in plans[:: len(ladder.speeds)]]


def _descend(contest: Contest, ladder: Ladder, family: str, finalist: Candidate) -> float:
    """Replace the plan by the exact local minimum near it, and return what that gained."""
    effort = contest._effort
    contest.report("Polishing the best plans", 0.9)
    contest._price(finalist)
    before, best = finalist.risk, contest.best_risk(family)
    # A descent gains about as much as the estimate that chose its start was wrong by.
    error = _RUNG_ERROR if ladder.most_fail(finalist.plan) else _RIPPLE
    hoped = before - error * (best - contest.floor)

    def risk(plan: Plan) -> float:
        contest.report("Polishing the best plans", 0.9)
        effort.check(plan, hoped)
        total = contest.exact_risk(plan)
        if plan.t2 <= contest.longest and total < finalist.risk:
            finalist.plan, finalist.risk = plan, total  # so that an interruption keeps it
        return total

    with suppress(OutOfWork):
        tolerance = effort.tolerance(finalist.plan, hoped, best)
        descend(risk, finalist.plan, contest.max_n, contest.longest, tolerance)
    finalist.polished = True
    return before - finalist.risk
