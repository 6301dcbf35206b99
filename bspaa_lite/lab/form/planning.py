"""Step 2: find a plan that a lab can keep to, and say what a plan is worth."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from matplotlib.figure import Figure

from ..._drawing.verdict import plot_acceptance
from ..._drawing.widgets import View
from ..._util.checks import Floats
from ..._util.display import Table, number_text
from ...model import Plan
from ...posterior.exposure import prior_loss
from ...risk import MAX_EXACT_ITEMS, Risk, acceptance_probability, bayes_risk, no_test_risk
from ...search import Optimum, SearchInterrupted, optimal_plan
from ...simulation import SimulatedRisk, simulate_acceptance, simulate_risk
from ..lot import Lot
from ._pictures import draw_picture, label_by_share
from .describing import _quality, _span, percent, prior_mtbfs, rounded

Progress = Callable[[str, float], None]

_ROUNDING_MAY_COST = 0.01  # as a share of what the test saves
_NEAR_THE_CAP = 0.8  # a best plan with fewer items than this share of the cap is not held by it
_SIMULATED_ITEMS = 3_000_000  # over all lots, which keeps a simulated price to seconds


def plan_in(lot: Lot) -> Plan:
    """The lot's plan. It is a ValueError if there is none yet."""
    if lot.plan is None:
        raise ValueError("There is no plan yet. Find or type one in step 2.")
    return lot.plan


def _stress_text(plan: Plan, unit: str) -> str:
    when = f"{number_text(plan.t1, 6)} {unit}".rstrip()
    if plan.m == 0 or plan.delta == 0:
        return "at normal stress throughout"
    if plan.t1 == 0:
        return "hot throughout"
    if plan.m == plan.n:
        return f"hot from {when}"
    few = "none has" if plan.m == 1 else f"fewer than {plan.m:,} have"
    return f"hot from {when} if {few} failed by then"


def plan_text(plan: Plan, unit: str = "") -> str:
    """A plan in words, such as: 60 items for 240 hours, hot throughout."""
    if plan.n == 0:
        return "no test"
    items = "1 item" if plan.n == 1 else f"{plan.n:,} items"
    length = f"{number_text(plan.t2, 6)} {unit or 'units of time'}"
    return f"{items} for {length}, {_stress_text(plan, unit)}"


@functools.lru_cache(maxsize=8)
def _price(lot: Lot) -> Risk:
    plan = plan_in(lot)
    if plan.n > MAX_EXACT_ITEMS:
        raise ValueError(
            f"The form prices plans of up to {MAX_EXACT_ITEMS:,} items. A larger test can still be "
            "decided, and simulate_risk can price it in Python."
        )
    if lot.problem.lifetime is None or plan.n == 0:
        return bayes_risk(lot.problem.replace(lifetime=None), plan)
    return simulate_risk(lot.problem, plan, lots=min(_SIMULATED_ITEMS // plan.n, 50_000))


def round_plan(lot: Lot, plan: Plan) -> Plan:
    """The plan with the roundest times that keep nearly all of its saving, within the limit."""
    risk = _price(lot.replace(plan=plan)).total
    allowed = risk + _ROUNDING_MAY_COST * abs(no_test_risk(lot.problem) - risk)
    for digits in (2, 3, 4):
        places = digits - 1 - math.floor(math.log10(plan.t2))
        t2 = min(round(plan.t2, places), lot.max_duration or math.inf)
        t1 = min(round(plan.t1, places), t2) if plan.m else t2
        if _price(lot.replace(plan=(candidate := plan.replace(t1=t1, t2=t2)))).total <= allowed:
            return candidate
    return plan


def _search_notes(lot: Lot, best: Optimum, max_n: int) -> list[str]:
    """What the search has to say, less any warning of a cap on items that did not bind."""
    at_cap = best.plan.n >= _NEAR_THE_CAP * max_n if best.plan.n else max_n == lot.max_n
    binds = at_cap and max_n != lot.size  # no test can take more than the whole lot
    remarks = [remark for remark in best._remarks if binds or remark.kind != "items"]
    return [remark.worded(money=lot.money, limit="the lab's limit") for remark in remarks]


def find_plan(lot: Lot, progress: Progress) -> tuple[Plan | None, list[str]]:
    """Search for the best plan within the lot's limits, and round its times.

    Parameters
    ----------
    lot : Lot
        The lot, with the lab's limits.
    progress : callable
        Called with a line of text and the share that is done. It may raise KeyboardInterrupt to
        stop the search.

    Returns
    -------
    plan : Plan or None
        The best plan. After a stop it is the best so far, or None if no test has paid yet.
    notes : list of str
        What to say of it.
    """
    max_n = min(lot.max_n or MAX_EXACT_ITEMS, lot._most_items, MAX_EXACT_ITEMS)
    try:
        best = optimal_plan(
            lot.problem, max_n=max_n, max_duration=lot.max_duration, progress=progress
        )
        plan, notes = best.plan, _search_notes(lot, best, max_n)
    except SearchInterrupted as stopped:
        (plan,) = stopped.best.values()
        if plan.n == 0:
            return None, ["The search was stopped before it found a test that pays."]
        notes = ["The search was stopped. This is the best plan that it had found by then."]
    if plan.n and (tidy := round_plan(lot, plan)) != plan:
        cost = lot.money(_price(lot.replace(plan=plan)).total)
        exact = plan_text(plan, lot.time_unit)
        notes.append(f"Before its times were rounded, the plan was {exact}, at {cost}.")
        plan = tidy
    return plan, notes


def _difference(first: float, second: float) -> float:
    """Of two costs as they are printed, so that a reader's own sum comes out."""
    printed_whole = min(first, second) >= 100 and abs(first - second) >= 1
    return round(first, 0) - round(second, 0) if printed_whole else first - second


@dataclass(frozen=True)
class Appraisal:
    """What a lot's plan is expected to cost, and how it treats a good and a bad lot."""

    lot: Lot
    risk: Risk
    bad: float
    good: float
    mtbfs: Floats  # the bad lot, the good lot, and then a curve
    accepted: Floats

    @property
    def headline(self) -> str:
        lot, total = self.lot, self.risk.total
        untested = no_test_risk(lot.problem)
        action = "accept" if prior_loss(lot.problem) <= lot.reject else "reject"
        if plan_in(lot).n == 0:
            return f"Run no test, and {action} the lot, at an expected cost of {lot.money(total)}."
        gap = lot.money(abs(_difference(untested, total)))
        worth = (
            f"saves {gap} over" if total <= untested else f"does not pay: that is {gap} more than"
        )
        return (
            f"With this test the lot is expected to cost {lot.money(total)} in all. The test "
            f"{worth} {action}ing untested, at {lot.money(untested)}."
        )

    def table(self) -> Table:
        lot, risk, plan = self.lot, self.risk, plan_in(self.lot)
        good, bad = (_quality(lot, mtbf) for mtbf in (self.good, self.bad))
        producer, consumer = percent(1 - self.accepted[1]), percent(self.accepted[0])
        rows = [
            ("the test itself", lot.money(_difference(risk.total, risk.decision_loss))),
            ("claims, or rejecting, after it", lot.money(risk.decision_loss)),
            ("failures to expect", f"{number_text(risk.expected_failures, 2)} of {plan.n:,}"),
            ("producer's risk", f"{producer}: the chance of rejecting a lot with {good}"),
            ("consumer's risk", f"{consumer}: the chance of accepting a lot with {bad}"),
        ]
        if plan.m and len(set(lot.problem.acceleration_prior.support())) > 1:
            rows.append(("", "Both risks are averaged over the range of the acceleration."))
        if isinstance(risk, SimulatedRisk):
            error = lot.money(float(f"{risk.standard_error:.2g}"))
            rows.append(("simulated", f"All are estimates. The cost's standard error is {error}."))
        if plan.n > (lot.max_n or math.inf) or plan.t2 > (lot.max_duration or math.inf):
            rows.append(("limits", "This plan is beyond the lab's limit on items or time."))
        return Table(rows)

    def view(self) -> View:
        def draw(figure: Figure) -> str:
            ax = figure.subplots()
            plot_acceptance(self.mtbfs, self.accepted, self.lot.time_unit, ax=ax)
            label_by_share(ax, self.lot)
            return "The chance that the plan accepts a lot, against how good the lot really is."

        return draw_picture(draw, (7.8, 2.7))


@functools.lru_cache(maxsize=4)
def appraise(lot: Lot) -> Appraisal:
    """Price the lot's plan. Without a contract, the good and bad lots are the prior's ends."""
    risk, (poor, _, fine) = _price(lot), map(rounded, prior_mtbfs(lot))
    bad, good = lot.bad_mtbf or poor, lot.good_mtbf or fine
    if good < bad:
        raise ValueError("The good lot's MTBF is below the bad lot's. Give both.")
    mtbfs = np.append([bad, good], np.geomspace(bad / 2, good * 2, 41))
    if lot.problem.lifetime is None:
        accepted = acceptance_probability(lot.problem, plan_in(lot), 1 / mtbfs)
    else:
        accepted = simulate_acceptance(lot.problem, plan_in(lot), 1 / mtbfs, lots=2000)
    return Appraisal(lot, risk, bad, good, mtbfs, accepted)


def lab_instructions(lot: Lot) -> str:
    """The plan's steps, what the higher stress must be, and what to send back."""
    plan, ends = plan_in(lot), lot.problem.acceleration_prior.support()
    steps = plan.instructions(lot.time_unit)
    if plan.n == 0:
        return steps
    if lot.temperatures:
        use, test = map(number_text, lot.temperatures)
        steps += f"\nNormal stress is {use} °C."
        if plan.m and plan.delta:
            steps += f" For the higher stress, set the oven to {test} °C."
    elif plan.m and plan.delta and ends != (1, 1):
        steps += (
            f"\nThe higher stress must be the one that ages an item {_span(ends)} times as fast."
        )
    return (
        f"{steps}\nSend back the time of each failure, or of the check that found it, counted from "
        "the start of the test. If an item is taken off early, list every item, with its time and "
        "whether it failed or survived."
    )
