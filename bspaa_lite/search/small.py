"""The search among small tests: every n and m, on surfaces that hold however many items fail.

`bspaa_lite.search` says what a surface, a basin, a contest and the stake are.
"""

import math
from collections.abc import Callable, Iterable

import numpy as np

from .._util.progress import Report
from ._kinds import allows
from .basins import Basin, find_basins
from .contest import Contest, by_risk, complexity
from .surface import Surfaces

EVERY_N = 20  # up to this many items, every n and m is tried; the work grows as its cube
_MOST_VALUES = 28_000_000  # in the surfaces' tables, which bounds the memory

# Margins, as shares of the stake. Wider ones cost exact risks, and guard against a surface's error.
_WINDOW = 3e-3  # a basin this close to the lowest of its own n and m is kept
_SURFACE_ERROR = 6e-4  # a basin this close to the best of all is priced exactly
_DESCENT = 6e-5  # a basin whose exact risk is this close to the best of all is descended


def _try_every_n(contest: Contest) -> int:
    """Enter the basins of each n that the bound leaves, up to `EVERY_N`. Returns the last n."""
    if not (last := min(contest.last_n(), contest.max_n, EVERY_N)):
        return 0
    surfaces, n = Surfaces(contest.problem, last), 0
    last = min(last, _most_that_fit(surfaces))
    while n < (last := min(last, contest.last_n())):
        n += 1
        # The work of one n grows as n², and is done in n + 1 equal parts.
        text, work = f"Searching n = {n} of at most {last}", math.comb(last + 2, 3)
        shares = (math.comb(n + 1, 3) + n / 2 * np.arange(1, n + 2)) / work
        risks = surfaces.risks(n, _ticker(contest.report, text, shares))
        for m in range(n + 1):
            if any(allows(family, n, m) for family in contest.families):
                found = find_basins(surfaces, n, m, risks[m], _WINDOW * contest.stake)
                contest.basins += [basin for basin in found if basin.plan.t2 <= contest.longest]
        for family in contest.families:
            if basins := _basins(contest, family):
                min(basins, key=by_risk).evaluate(contest.problem)
    for family in contest.families:
        _polish(contest, family)
    return n


survey = _try_every_n  # the name in an earlier release, kept so that old code still runs


def _most_that_fit(surfaces: Surfaces) -> int:
    """The largest n whose tables stay within memory. Vague priors make each of them large."""
    first, second = surfaces.first, surfaces.second
    each = sum(len(grids.lengths) * len(grids.exposures) for grids in (first, second))
    each += len(first.exposures) * len(second.exposures)
    return math.isqrt(2 * _MOST_VALUES // each) - 1


def _ticker(report: Report, text: str, shares: Iterable[float]) -> Callable[[], object]:
    remaining = iter(shares)
    return lambda: report(text, float(next(remaining)))


def _basins(contest: Contest, family: str) -> list[Basin]:
    return [basin for basin in contest.basins if allows(family, basin.n, basin.m)]


def _polish(contest: Contest, family: str) -> None:
    seen = max((basin.surface_error for basin in _basins(contest, family)), default=0)
    for basin in _contenders(contest, family, max(_SURFACE_ERROR * contest.stake, 2 * seen)):
        contest.report("Polishing the best plans", 1)
        basin.evaluate(contest.problem)
    for basin in _contenders(contest, family, _DESCENT * contest.stake):
        contest.report("Polishing the best plans", 1)
        basin.polish(contest.problem, contest.stake)
        if basin.plan.t2 > contest.longest:
            contest.basins = [other for other in contest.basins if other is not basin]


def _contenders(contest: Contest, family: str, margin: float) -> list[Basin]:
    """Basins near the best, less those that only repeat a simpler plan under another m."""

    def same(a: Basin, b: Basin) -> bool:
        close = a.n == b.n and abs(a.risk - b.risk) <= contest.tie
        return close and bool(np.abs(a.position - b.position).max() < 0.5)

    basins = sorted(_basins(contest, family), key=complexity)
    limit = min([contest.untested, *(basin.risk for basin in basins if basin.exact)]) + margin
    kept: list[Basin] = []
    for basin in basins:
        if basin.risk <= limit and not any(same(basin, other) for other in kept):
            kept.append(basin)
    return kept
