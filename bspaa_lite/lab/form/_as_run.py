"""From step 3's boxes to a `Run`, and what can be said of a test that is still running."""

from typing import NamedTuple

import numpy as np

from ...lifetest import LifeTest, Run
from ...model import Plan
from ...stopping import curtail
from ..lot import Lot
from . import fields as boxes
from .fields import LABELS, Fields
from .planning import _stress_text, plan_in

#: What the sheet asks the lab, step 3 asks the user, and the record shows.
FACTS = ("items mounted", "stress, and when raised", "stopped at", "checks, and when")
_BOXES = {"n": ("mounted",), "raised": ("raised",), "stopped": ("stopped",)}


class Standing(NamedTuple):
    """Where a running test stands. The action is "accept" or "reject" once settled, or else ""."""

    action: str
    words: str


def run_fields(plan: Plan | None) -> dict[str, str]:
    """The boxes for a test that went exactly to plan."""
    fields = {name: boxes.DEFAULTS[name] for name in boxes.SECTIONS[boxes._THE_RUN]}
    if not plan or plan.n == 0:
        return fields
    texts = boxes.plan_fields(plan)
    fields |= {"mounted": texts["n"], "stopped": texts["t2"], "raised": texts["t1"]}
    if plan.m == 0 or plan.delta == 0:
        return fields | {"raising": "no", "raised": ""}
    return fields | {"raising": "yes"} if plan.m == plan.n or plan.t1 == 0 else fields


def planned_facts(plan: Plan, lot: Lot) -> list[str]:
    """The plan's answer to each of `FACTS`."""
    stress = _stress_text(plan, lot.time_unit)
    return [f"{plan.n:,}", stress, lot.duration(plan.t2, 6), "watched throughout"]


def _asked(fields: Fields, plan: Plan) -> Plan:
    """The whole test as the boxes give it, with m for whether the stress is raised."""
    typed = boxes._values(fields, {name: (name,) for name in ("mounted", "stopped", "raised")})
    n, stopped = typed.get("mounted", plan.n), typed.get("stopped", plan.t2)
    if n < 1 or n % 1:
        raise ValueError(f'"{LABELS["mounted"]}" must be a whole number, 1 or more.')
    m = {"yes": n, "no": 0, boxes._BY_RULE: min(plan.m, n)}[fields["raising"]]
    if fields["raising"] == "yes" and not plan.m and "raised" not in typed:
        raise ValueError(f'"{LABELS["raised"]}" is empty, and the plan has no time for it.')
    raised = typed.get("raised", plan.t1)
    if fields["raising"] == "yes" and raised > stopped:
        raise ValueError(
            f'"{LABELS["raised"]}" is later than "{LABELS["stopped"]}". Count both from the start '
            "of the test, or say that the stress was not raised."
        )
    return Plan(n, min(raised, stopped), stopped, m)


def _clock(fields: Fields, asked: Plan) -> float:
    if fields["state"] != boxes._RUNNING:
        return asked.t2
    if (now := boxes._number(fields, "now")) > asked.t2:
        raise ValueError(
            f'"{LABELS["now"]}" is later than "{LABELS["stopped"]}". Put the stop later, or say '
            "that the test is finished."
        )
    return now


def _inspections(fields: Fields, clock: float) -> float | list[float] | None:
    shown = boxes.CHOICES["watching"][fields["watching"]]
    if "every" in shown:
        return boxes._number(fields, "every")
    if "looks" not in shown:
        return None
    looks = boxes._numbers(fields, "looks")
    if fields["state"] == boxes._RUNNING:
        return [look for look in looks if look < clock] + [clock]
    return looks


def _rule_raises(plan: Plan, when: float, test: LifeTest) -> bool:
    """By the failures that the lab had found when it was due to count, and when it did."""
    found = np.append(test.failures, test.intervals[:, 1])
    due, late = (np.sum(found <= time) < plan.m for time in (plan.t1, when))
    if due != late:
        raise ValueError(
            "The plan's rule gives one answer at the planned time, and another at the time in "
            f'"{LABELS["raised"]}". Answer "{LABELS["raising"]}" with yes or no.'
        )
    return bool(due)


def run_of(fields: Fields, lot: Lot, test: LifeTest) -> Run | None:
    """The run up to its stop, or up to now. None if the plan is no test, and none was run."""
    plan = plan_in(lot)
    if plan.n == 0 and not fields["mounted"].strip():
        return None
    asked = _asked(fields, plan)
    if asked.n > lot._most_items:
        raise ValueError(
            f'"{LABELS["mounted"]}" is over the {lot._most_items:,} that there can be.'
        )
    failed = len(test.failures) + len(test.intervals)
    if test.survivors is not None and len(test.survivors) == 0 and failed < asked.n:
        raise ValueError(
            f'The table lists {failed:,} failed and no survivors, but "{LABELS["mounted"]}" is '
            f'{asked.n:,}. If the rest survived, change the menu "failed or not" to "leave out".'
        )
    clock = _clock(fields, asked)
    hot = asked.m > 0 and asked.t1 < clock
    if hot and fields["raising"] == boxes._BY_RULE and not plan._starts_hot:
        hot = _rule_raises(plan, asked.t1, test)
    raised = asked.t1 if hot else None
    with boxes._naming(_BOXES | {"inspected": boxes.CHOICES["watching"][fields["watching"]]}):
        run = Run(asked.n, raised, clock, _inspections(fields, clock))
    # A test that is still running has not stopped early, so it is not held to the plan.
    return run if fields["state"] == boxes._RUNNING else run.replace(plan=plan)


def _why_not_curtailed(lot: Lot, run: Run, test: LifeTest) -> str:
    if lot.problem.lifetime:
        return "for Weibull lives"
    if run.inspected is not None or len(test.intervals):
        return "when failures are found at checks"
    if test.survivors is not None and np.any(test.survivors < run.stopped):
        return "once items have been taken off"
    return ""


def standing_of(fields: Fields, lot: Lot, run: Run | None, test: LifeTest) -> Standing | None:
    """Whether anything still to come could change the verdict. None for a finished test."""
    if run is None or fields["state"] != boxes._RUNNING:
        return None
    asked = _asked(fields, plan_in(lot))
    if run.stopped > asked.t1:  # the stress has been raised, or never will be
        asked = asked.replace(m=0 if run.raised is None else asked.n)
    if why := _why_not_curtailed(lot, run, test):
        return Standing(
            "",
            f"Provisional: the test is still running, and {why} there is no rule to say whether it "
            "is already settled.",
        )
    advice = curtail(lot.problem, asked, LifeTest(test.failures, test.survivors), run.stopped)
    if advice.until is None:
        return Standing(
            advice.action,
            f"Settled: {advice.action}. Nothing that could happen by {lot.duration(asked.t2, 6)} "
            "would change that, so the lab may stop now.",
        )
    return Standing(
        "",
        f"Not settled yet: keep the test running. If nothing more fails by about "
        f"{lot.duration(advice.until, 4)}, the verdict will be to {advice.then}.",
    )
