"""The explorer for chapter 4: what any plan costs in the base example, part by part."""

from matplotlib.figure import Figure

from ...examples import BASE, BASE_PLAN
from ...model import NO_TEST
from ...risk import bayes_risk
from ..explorer import Slider, explorer, plan_from_sliders
from ..plots.risk import plot_risk_parts


@explorer(
    size=(7.8, 2.6),
    n=Slider("items, n", 1, 10, BASE_PLAN.n),
    m=Slider("raise if failures < m", 0, 10, BASE_PLAN.m),
    t1=Slider("t₁", 0, 1, BASE_PLAN.t1, 0.001),
    t2=Slider("t₂", 0, 1, BASE_PLAN.t2, 0.001),
)
def risk_parts(figure: Figure, n: int, m: int, t1: float, t2: float) -> str:
    """The Bayes risk of your plan in the base example, beside the base plan's and no test's.

    Each bar is split into the expected cost of the decision, R₁, and the costs of items, failures,
    time and stress.

    Look for a larger test shortening the grey part and lengthening the rest. A test is worth
    running if its whole bar is shorter than that of no test. Chapter 4 derives each part.
    """
    plan, note = plan_from_sliders(n, t1, t2, m)
    risk, untested = bayes_risk(BASE, plan), bayes_risk(BASE, NO_TEST)
    risks = {"no test": untested, "base plan": bayes_risk(BASE, BASE_PLAN), "your plan": risk}
    plot_risk_parts(risks, ax=figure.subplots())
    price, saving = risk.total - risk.decision_loss, untested.total - risk.decision_loss
    return (
        f"{note}Your test costs {price:.3f} to run and saves {saving:.3f} on the decision, "
        f"so it is {'' if saving > price else 'not '}worth running."
    )
