"""The explorer of chapter 11: a count plan for the power supplies, judged in three ways."""

import numpy as np
from matplotlib.figure import Figure

from ...losses import WarrantyLoss
from ...model import Costs, Problem
from ...priors import Gamma, Uniform
from ...risk import no_test_risk
from ...standard import CountPlan, count_risk
from ..explorer import Slider, explorer
from ..plots._parts import draw_oc
from ..plots.standard import plot_four_risks, plot_two_kinds_of_risk

SUPPLIES = Problem(
    Gamma(3, 120_000), Uniform(8, 20), WarrantyLoss(300_000, 8760), Costs(60, 45, 4, 2, 55_000)
)
GOOD, BAD, RISK = 75_000, 25_000, 0.1


@explorer(
    n=Slider("items n", 1, 300, 157),
    c=Slider("failures allowed c", 0, 6, 3),
    hours=Slider("hours on test", 100, 3000, 1000, 50),
)
def contract_explorer(figure: Figure, n: int, c: int, hours: int) -> str:
    """A count plan for the power supplies, against a contract that limits each risk to 5%.

    The plan tests n items, and passes the lot if at most c fail. Left: the chance of passing, with
    the bad and the good mean life marked, 20,000 and 150,000 hours. Right: the two classical
    risks, above the two posterior ones. The caption adds the Bayes risk.

    Take items away, and look for which bar crosses the dotted limit first, and how much later the
    posterior ones do. Chapter 11 defines the four risks.
    """
    good, bad, limit = 150_000, 20_000, 0.05
    plan = CountPlan(n, min(c, n - 1), hours)
    curve, bars = figure.subplots(1, 2)
    lives = np.linspace(1000, 200_000, 200)
    draw_oc(curve, lives, {"": plan.acceptance_probability(1 / lives)}, good, bad)
    curve.set(xlabel="mean life, in hours", ylabel="chance of passing")
    curve.set_xticks([bad, good], [f"{bad:,}", f"{good:,}"])
    plot_four_risks(plan, SUPPLIES.rate_prior, good, bad, limit, bars)
    return _caption(plan, c, good, bad, limit)


# Kept because learners' older copies of chapter 11 show it.
@explorer(
    n=Slider("items n", 1, 400, 235),
    c=Slider("failures allowed c", 0, 12, 5),
    hours=Slider("hours on test", 100, 3000, 1000, 50),
)
def count_plan_explorer(figure: Figure, n: int, c: int, hours: int) -> str:
    """A count plan's classical and posterior risks, against a limit of 10% on each.

    Left: the chance of passing, with the classical risks as thick lines at the bad and the good
    mean life, 25,000 and 75,000 hours. Right: the prior, split into lots that pass and fail. The
    dark parts are bad lots that pass and good lots that fail.

    Look for how small a share of its colour each dark part is: that share is a posterior risk.
    Chapter 11 defines the risks, and now shows `contract_explorer` in place of this.
    """
    plan = CountPlan(n, min(c, n - 1), hours)
    plot_two_kinds_of_risk(plan, SUPPLIES.rate_prior, GOOD, BAD, figure)
    return _caption(plan, c, GOOD, BAD, RISK)


def _caption(plan: CountPlan, asked_c: int, good: float, bad: float, limit: float) -> str:
    lines = [f"c must be below n, so c = {plan.c} is used."] if asked_c > plan.c else []
    for kind, risks in (
        ("Classical", plan.risks(good, bad)),
        ("Posterior", plan.posterior_risks(SUPPLIES, good, bad)),
    ):
        verdict = "Both are" if max(risks) <= limit else "They are not both"
        lines.append(
            f"{kind} risks: producer's {risks.producer:.1%}, consumer's {risks.consumer:.1%}. "
            f"{verdict} within {limit:.0%}."
        )
    bill, untested = count_risk(SUPPLIES, plan).total, no_test_risk(SUPPLIES)
    return "\n".join([*lines, f"Bayes risk: {bill:,.0f}, against {untested:,.0f} with no test."])
