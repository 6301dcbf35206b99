"""The best plan for Weibull lives, by simulation.

A coarse scan finds where a one-stress test might pay, and the exact risk finds the best such
tests. They, and two-stage plans made from them, then race on common lots: each round descends
with smaller steps on more lots, and drops the plans that have fallen behind.

Every step has an allowance of work, so a test with many failures is tried on fewer lots. It can
afford that: it leaves few wrong decisions to make noise, and its optimum is flat.

The *field* is the plans still in the race. `bspaa_lite.search` says what the stake, the floor, a
tie, a kind and a dip are.
"""

import math
from collections.abc import Callable, Collection, Iterator
from itertools import product
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ..lifetime import Weibull
from ..model import NO_TEST, Plan, Problem
from ..priors import cached_rule
from ..risk import check_priors
from ..risk._stakes import Stakes
from ..simulation import SimulatedRisk, simulate_risk
from ._kinds import ADAPT, ALWAYS, AT_ONCE, NEVER, ONE_STAGE, TWO_STAGES, kind_of
from .clock import ChangedClock
from .common_lots import MOST_LOTS, CommonLots, Estimate


class _Round(NamedTuple):
    lots: int  # the most lots that the round uses
    step: float  # of its descents, in the log of the cumulative hazard
    slack: float  # how far behind the leader a plan may then be, as a share of the stake


_ROUNDS = (
    _Round(2**11, 0.4, 0.03),
    _Round(2**13, 0.2, 0.005),
    _Round(2**14, 0.1, 0.001),
    _Round(2**15, 0.06, 0.001),
)
_TIE = 1e-4  # of the stake; in a tie the simpler plan wins
_FAILURES_TO_SCAN = 0.4 * 2.2 ** np.arange(8)
_SCAN_HAZARD = 3  # the longest test in the scan; a typical lot has 95% failed by then
_CLEAR_SAVING = 0.02  # of the stake: the scan's best plan must save this much to be its choice
_EXACT_STEPS = (0.4, 0.2, 0.1, 0.04)
_VALLEY = 0.05 * np.arange(-12, 13)  # steps around a plan, in the log of the number of failures
_DIPS = 3  # the most dips along `_VALLEY` that are descended
_FAILURES_FOR_CONTROL = 4  # with fewer, the Sobol sequence does better alone
_LUCK = 1.5  # about two standard errors of a difference on one lot, in what is left to save
_IDLE_FAILURES = 0.02  # a short first stage with fewer tells nothing
_ALIKE = 0.8  # of a step: of two plans this close, only the better goes on

# Each of these trades time for less noise, or for a longer look.
_FAILURES_AT_FULL_SIZE = 16  # tests with more failures are tried on fewer lots
_LEAST_LOTS = 2**8  # no plan is tried on fewer lots
_ROUND_WORK = 1e7  # in the units of `Estimate.work`, for all the plans of a round
_TRIALS = 12  # about how many estimates one plan's descent takes in a round
_OVERRUN = 1.5  # times its share of the round's work, at which a descent is cut off
_TWO_STAGE_STARTS = 3  # two-stage plans that go on, if the first round cannot afford them all
_SMALL_GAIN = 0.002  # of the saving: with many failures, nothing smaller is worth another round
_EXACT_WORK = 5e7  # in the units of `risk_and_work`, for the exact answer of a promising kind
_UNPROMISING = 0.1  # of the stake: a kind this far behind in the scan gets `_EXACT_WORK` / 10
_FRESH_LOTS, _FRESH_WORK = 200_000, 6e6  # the most lots, and the most work, to price the winner

_risk = attrgetter("risk")


def _fewer(lots: int, load: float) -> int:
    """Halve the lots until a `load`, which is in proportion to them, is down to 1."""
    halvings = math.ceil(math.log2(max(load, 1)))
    return max(lots >> halvings, _LEAST_LOTS)


def _remembered(price: Callable[[Plan], Estimate]) -> Callable[[Plan], Estimate]:
    """Price each plan once. A step there and back changes the last digits of its times."""
    seen: dict[object, Estimate] = {}

    def recall(plan: Plan) -> Estimate:
        key = kind_of(plan), plan.n, f"{plan.t1:.6g}", f"{plan.t2:.6g}"
        if key not in seen:
            seen[key] = price(plan)
        return seen[key]

    return recall


class WeibullSearch(Stakes):
    """One search. `best` is the best plan so far, and `tried` the latest estimate by (n, m)."""

    def __init__(
        self, problem: Problem, lifetime: Weibull, family: str, max_n: int, max_duration: float
    ) -> None:
        super().__init__(problem)
        self.problem, self.lifetime, self.family = problem, lifetime, family
        self.tie = max(_TIE * self.stake, 1e-9 * abs(self.untested))
        self.max_n = self._affordable(max_n, self.tie)
        shapes = lifetime.shapes
        self.shape = shapes.values[int(np.searchsorted(np.cumsum(shapes.probabilities or ()), 0.5))]
        phi = cached_rule(problem.acceleration_prior, 0)
        self.typical_phi = math.exp(phi.weights @ np.log(phi.points))
        # Where time is free, stop the search at a length that no item outlasts.
        self.max_duration = min(max_duration, self._age_at(1e4) / min(self.typical_phi, 1))
        self.best = NO_TEST
        self._stopped_short = False  # whether the allowance cut off a descent of the last round
        self._work = 0.0  # on common lots, so far
        self.tried: dict[tuple[int, int], Estimate] = {}
        self._report: Callable[[str, float], object] = lambda text, share: None

    def _age_at(self, hazard: float) -> float:
        """The age at which a typical item has this cumulative hazard."""
        life = self.lifetime.life
        log_ratio = math.log(hazard / (self.problem.rate_prior.median() * life)) / self.shape
        return life * math.exp(min(max(log_ratio, -100), 100))

    def _failures_by(self, age: float, n: int) -> float:
        """About how many of n typical items fail by this age, at the shape that fails the most."""
        life = self.lifetime.life
        wear = max(min(age / life, 1e10) ** shape for shape in self.lifetime.shapes.values)
        return n * self.problem.rate_prior.median() * life * wear

    def _plan(self, kind: int, n: int, t1: float, delta: float) -> Plan:
        """The plan of this kind that is nearest to the given one, within the limits."""
        n, t2 = min(max(n, 1), self.max_n), min(t1 + delta, self.max_duration)
        if kind == NEVER:
            return Plan(n, t2, t2, 0)
        t1 = t2 * (t1 / (t1 + delta))
        # An idle first stage would only creep towards 0.
        if kind == AT_ONCE or (t1 < t2 / 10 and self._failures_by(t1, n) < _IDLE_FAILURES):
            return Plan(n, 0, t2, n)
        return Plan(n, t1, t2, 1 if kind == ADAPT else n)  # pricing picks an adaptive m

    def _next_n(self, n: int, step: float) -> list[int]:
        return [n + sign * max(1, round(n * abs(math.expm1(sign * step)))) for sign in (1, -1)]

    def _along_ridge(self, plan: Plan, n: int) -> Plan:
        """The plan with n items, and times at which about as many fail."""
        longer = (plan.n / max(n, 1)) ** (1 / self.shape)
        return self._plan(kind_of(plan), n, plan.t1 * longer, plan.delta * longer)

    def _neighbours(self, plan: Plan, step: float) -> list[Plan]:
        kind, found = kind_of(plan), []
        for sign, n in zip((1, -1), self._next_n(plan.n, step), strict=True):
            found.append(self._along_ridge(plan, n))
            longer = math.exp(sign * step / self.shape)
            moves = [(plan.n, longer, longer), (n, 1, 1)]  # n, and the factors on t1 and on Δ
            if kind in TWO_STAGES:
                moves += [(plan.n, longer, longer**-2), (plan.n, 1, longer**2), (plan.n, longer, 1)]
            if kind == ADAPT and plan.m + sign:  # each m has a basin of its own, so jump to it
                next_m = (1 + sign / plan.m) ** (0.8 / self.shape)
                moves += [(plan.n, next_m, next_m), (n, next_m, 1)]
            found += [self._plan(kind, n, plan.t1 * a, plan.delta * b) for n, a, b in moves]
        return found

    def _descend(
        self, price: Callable[[Plan], Estimate], plan: Plan, step: float, spent: Callable[[], bool]
    ) -> Estimate:
        """Move to a better neighbour until there is none, or the allowance is `spent`.

        The last good move is tried first.
        """
        here, move, failed = price(plan), 0, 0
        near = self._neighbours(here.plan, step)
        while failed < len(near) and not spent():
            there = price(near[move % len(near)])
            if there.risk < here.risk - self.tie / 4:
                here, failed, near = there, 0, self._neighbours(there.plan, step)
            else:
                move, failed = move + 1, failed + 1
        return here

    def _scan(self, common: CommonLots, kind: int) -> Estimate:
        """The most promising one-stress plan on a coarse grid of items and failures."""
        rungs = np.geomspace(1, self.max_n, 2 + int(math.log2(self.max_n))).round().astype(int)
        found: dict[Plan, Estimate] = {}
        least = self.untested
        for failures, n in product(_FAILURES_TO_SCAN, np.unique(rungs).tolist()):
            hazard = min(failures / n, _SCAN_HAZARD)
            speed = self.typical_phi if kind == AT_ONCE else 1
            plan = self._plan(kind, n, 0, self._age_at(hazard) / speed)
            least_time = plan.t2 / max(hazard, 1) / 2  # it ends sooner if every item fails
            may_win = self._least_risk(n) + self.problem.costs.time * least_time < least
            if plan not in found and (may_win or not found):
                self._report("Scanning one-stress plans", 0.05 if kind == NEVER else 0.1)
                lots = _fewer(_ROUNDS[0].lots, failures / _FAILURES_AT_FULL_SIZE)
                found[plan] = common.estimate(plan, lots)
                least = min(least, found[plan].risk)
        if least < self.untested - _CLEAR_SAVING * self.stake:
            return min(found.values(), key=_risk)

        # The cheapest test would win here by doing nothing, so take the best value for money.
        def value_for_money(entry: Estimate) -> float:
            overhead = 0.05 * self.stake  # or a tiny test would win on its noise
            price = entry.risk - entry.decision_loss + overhead
            return (self.untested - entry.decision_loss) / price

        return max(found.values(), key=value_for_money)

    def _exact_answer(
        self, clock: ChangedClock, start: Estimate, allowance: float
    ) -> tuple[Estimate, bool]:
        """The best plan of the start's kind on this clock, and whether the search for it ended."""
        limit = clock._work + allowance

        def spent() -> bool:
            return clock._work > limit

        @_remembered
        def price(plan: Plan) -> Estimate:
            self._report("Finding the best one-stress plans exactly", 0.25 if plan.m else 0.15)
            return start._replace(risk=clock.risk(plan), plan=plan)

        def settle(plan: Plan, steps: tuple[float, ...]) -> Estimate:
            for step in steps:
                plan = self._descend(price, plan, step, spent).plan
            return price(plan)

        def along_valley(plan: Plan, log_failures: float) -> Plan:
            n = min(max(round(plan.n * math.exp(log_failures / 2)), 1), self.max_n)
            longer = (math.exp(log_failures) * plan.n / n) ** (1 / self.shape)
            return self._plan(kind_of(plan), n, 0, plan.t2 * longer)

        # The risk ripples with the number of failures that is tolerated, so try every dip nearby.
        here = settle(start.plan, _EXACT_STEPS[:-1])
        while not spent():
            valley = [price(along_valley(here.plan, x)) for x in _VALLEY if not spent()]
            risks = np.array([math.inf, *(entry.risk for entry in valley), math.inf])
            dips = np.flatnonzero((risks[1:-1] < risks[:-2]) & (risks[1:-1] <= risks[2:]))
            lowest = sorted(dips.tolist(), key=lambda i: valley[i].risk)[:_DIPS]
            there = min((settle(valley[i].plan, _EXACT_STEPS[-2:]) for i in lowest), key=_risk)
            gain, here = here.risk - there.risk, min(here, there, key=_risk)
            if gain < 4 * self.tie:
                break
        return here, not spent()

    def _two_stage_starts(self, never: Plan, at_once: Plan) -> Iterator[Plan]:
        """Raise the stress early or late in the one plan, or put a first stage before the other."""
        for kind in (ALWAYS,) if self.family == "cbspa" else (ALWAYS, ADAPT):
            for share in (0.35, 0.7):
                rest = (1.3 - share) * never.t2 / self.typical_phi
                yield self._plan(kind, never.n, share * never.t2, rest)
            yield self._plan(kind, at_once.n, at_once.t2, 0.8 * at_once.t2)

    def _starts(self, common: CommonLots) -> tuple[list[Estimate], dict[Plan, Estimate]]:
        """The plans that enter the race, and those of them that are already exact answers."""
        useless = self.family == "bspaa" and self.problem.acceleration_prior.support() == (1, 1)
        kinds = (NEVER,) if self.family == "cbsp" or useless else (NEVER, AT_ONCE)
        scanned = [self._scan(common, kind) for kind in kinds]
        self._lead(self._allowed(scanned))  # so that an early interruption has a plan to give
        starts, settled = list(scanned), {}
        known = len(self.lifetime.shapes.values) == 1
        clock = ChangedClock(self.problem, self.shape, self.lifetime.life)
        try:
            check_priors(clock.exponential)
        except ValueError:  # φ^shape is too spread out for the exact method
            pass
        else:
            behind = min(map(_risk, self._allowed(scanned))) + _UNPROMISING * self.stake
            for i, start in enumerate(scanned):
                allowance = _EXACT_WORK if known and start.risk < behind else _EXACT_WORK / 10
                starts[i], ended = self._exact_answer(clock, start, allowance)
                if known and ended:
                    settled[starts[i].plan] = starts[i]
            if not known:
                starts += scanned
        if len(kinds) == 2:
            two_stage = self._two_stage_starts(starts[0].plan, starts[1].plan)
            starts += [scanned[0]._replace(plan=plan) for plan in two_stage]
        return self._allowed(starts), settled

    def _allowed(self, entries: list[Estimate]) -> list[Estimate]:
        return [entry for entry in entries if entry.plan.m or self.family != "cbspa"]

    def _lead(self, field: list[Estimate]) -> Estimate:
        """Note the best plan of the field. A tie goes to the simpler plan."""
        least = min(entry.risk for entry in field)
        tied = [entry for entry in field if entry.risk <= least + self.tie]
        leader = min(tied, key=lambda e: (e.plan.n, kind_of(e.plan), e.risk))
        self.best = leader.plan if least < self.untested - self.tie else NO_TEST
        for entry in sorted(field, key=lambda e: -e.risk):
            self.tried[entry.plan.n, entry.plan.m] = entry
        self.tried[leader.plan.n, leader.plan.m] = leader
        return leader

    def _price(self, common: CommonLots, lots: int, done: float) -> Callable[[Plan], Estimate]:
        @_remembered
        def price(plan: Plan) -> Estimate:
            self._report(f"Comparing plans on {lots:,} simulated lots", done)
            adaptive = kind_of(plan) == ADAPT
            found = common.best_adaptive(plan, lots) if adaptive else common.estimate(plan, lots)
            self._work += lots * found.work
            return found

        return price

    def _affordable_starts(self, common: CommonLots, starts: list[Estimate]) -> list[Estimate]:
        """Price each start once. If the first round cannot afford them, keep the best two-stage."""
        price = self._price(common, 2 * _LEAST_LOTS, 0.3)
        field = [price(start.plan) for start in starts]
        if _ROUNDS[0].lots * _TRIALS * sum(entry.work for entry in field) < _ROUND_WORK:
            return field
        two_stage = sorted((e for e in field if kind_of(e.plan) in TWO_STAGES), key=_risk)
        return [e for e in field if e not in two_stage[_TWO_STAGE_STARTS:]]

    def _round(
        self, common: CommonLots, field: list[Estimate], settled: Collection[Plan], number: int
    ) -> tuple[list[Estimate], int]:
        """Descend each plan that is not `settled`. Returns them, and the lots that it afforded."""
        lots, step, _ = _ROUNDS[number]
        work = sum(e.work if e.plan in settled else _TRIALS * e.work for e in field)
        lots = _fewer(lots, lots * work / _ROUND_WORK)
        price = self._price(common, lots, 0.3 + 0.12 * number)

        def descended(entry: Estimate) -> Estimate:
            if entry.plan in settled:
                return price(entry.plan)
            limit = self._work + _OVERRUN * _ROUND_WORK * _TRIALS * entry.work / work
            found = self._descend(price, entry.plan, step, lambda: self._work > limit)
            self._stopped_short |= self._work > limit
            return found

        self._stopped_short = False
        field = [descended(entry) for entry in field]
        # A simulated plan can beat the exact answer of its kind only by luck.
        answered = {kind_of(e.plan) for e in field if e.plan in settled}
        return [e for e in field if e.plan in settled or kind_of(e.plan) not in answered], lots

    def run(self, report: Callable[[str, float], object]) -> SimulatedRisk | None:
        """Search, and price the winner on fresh lots. None if no test is worth running."""
        if not self.max_n or not self.max_duration:
            return None
        self._report = report
        common = CommonLots(self.problem, self.lifetime)
        field, settled = self._starts(common)
        first = min(field, key=_risk)
        # The control would add noise to a test that tells nothing, and might make it seem to pay.
        common._controlled = first.risk < self.untested and first.failures > _FAILURES_FOR_CONTROL
        field = self._affordable_starts(common, field)
        for number, (most_lots, step, slack) in enumerate(_ROUNDS):
            field, lots = self._round(common, field, settled, number)
            least = min(self._lead(field).risk, self.untested)
            # On fewer lots than planned, a plan may be behind by bad luck alone.
            luck = _LUCK * (least - self.floor) / math.sqrt(lots) if lots < most_lots else 0
            limit = least + max(slack * self.stake, luck)
            field = self._survivors(field, limit, step)
            if not field:
                return None
            if field[0].failures > _FAILURES_AT_FULL_SIZE:
                field = self._worth_their_work(field, step)
                if self._flat(field[0], step):
                    break

        # Plans of different n share less of their noise, so they meet again on far more lots.
        leader, finalists = field[0], [entry.plan for entry in field]
        if leader.plan not in settled:
            sizes = self._next_n(leader.plan.n, step)
            finalists += [self._along_ridge(leader.plan, n) for n in sizes]
        if finalists == [leader.plan] and leader.plan in settled:
            self._lead([settled[leader.plan]._replace(work=leader.work)])
        else:
            work = len(finalists) * max(entry.work for entry in field)
            price = self._price(common, _fewer(MOST_LOTS, 2 * MOST_LOTS * work / _ROUND_WORK), 0.8)
            self._lead([price(plan) for plan in finalists])
        if not self.best.n:
            return None
        report("Pricing the best plan on fresh lots", 0.9)
        work = self.tried[self.best.n, self.best.m].work
        lots = _fewer(_FRESH_LOTS, _FRESH_LOTS * work / _FRESH_WORK)
        risk = simulate_risk(self.problem, self.best, lots)
        if risk.total >= self.untested:  # it won by the luck of the common lots
            self.best = NO_TEST
            return None
        return risk

    def _doubt(self, entry: Estimate, step: float) -> float:
        """About the most that smaller steps could still gain, where the risk has no ripples.

        What is left to save is then a sum of terms like a x + b / x, in which a plan that is a
        step s from the minimum loses a share of about s² / 2.
        """
        return (entry.risk - self.floor) * step**2 / 2

    def _flat(self, leader: Estimate, step: float) -> bool:
        return self._doubt(leader, step) < _SMALL_GAIN * (self.untested - leader.risk)

    def _worth_their_work(self, field: list[Estimate], step: float) -> list[Estimate]:
        """Drop the two-stage plans, which are slow, that cannot clearly beat a one-stage plan."""
        simple = min((e.risk for e in field if kind_of(e.plan) in ONE_STAGE), default=math.inf)
        bar = simple - _SMALL_GAIN * (self.untested - field[0].risk)
        return [
            e for e in field if kind_of(e.plan) in ONE_STAGE or e.risk - self._doubt(e, step) < bar
        ]

    def _survivors(self, field: list[Estimate], limit: float, step: float) -> list[Estimate]:
        kept: list[Estimate] = []
        for entry in sorted(field, key=_risk):
            if entry.risk <= limit and not any(self._alike(entry.plan, e.plan, step) for e in kept):
                kept.append(entry)
        return kept

    def _alike(self, a: Plan, b: Plan, step: float) -> bool:
        """Whether two plans are within about a step, so that one of them can speak for both."""
        ratios = [(a.n, b.n, 1), (a.t1, b.t1, self.shape), (a.t2, b.t2, self.shape)]
        return kind_of(a) == kind_of(b) and all(
            x == y or abs(math.log(x / y)) * power < _ALIKE * step for x, y, power in ratios
        )
