"""The explorer of notebook 10: the power supplies' plan, when its inputs were wrong."""

import numpy as np
from matplotlib.figure import Figure

from ...losses import WarrantyLoss
from ...model import Costs, Plan, Problem
from ...posterior.exposure import prior_loss
from ...priors import Gamma, Uniform
from ...risk import acceptance_probability, bayes_risk
from ..explorer import Slider, explorer
from ..plots.own_lot import set_mtbf_axis
from ..style import ACCEPT, GREY, PALETTE, REJECT

STATED = Problem(
    Gamma(3, 120_000), Uniform(8, 20), WarrantyLoss(300_000, 8760), Costs(60, 45, 4, 2, 55_000)
)
PLAN = Plan(62, 0, 250, 62)
RATES = np.geomspace(1e-7, 1e-3, 161)


@explorer(
    mtbf=Slider("MTBFs, true ÷ stated", 0.5, 2, 1, 0.05),
    claim=Slider("true claim, £", 75, 300, 150, 5),
    acceleration=Slider("true acceleration φ", 2, 30, 14),
)
def wrong_inputs(figure: Figure, mtbf: float, claim: float, acceleration: float) -> str:
    """What the power supplies' test really costs, if the inputs that it rests on were wrong.

    The plan and its rule stay as they were made, and the sliders set the truth. Left: the chance
    of accepting against a lot's MTBF, with where the lots are and the break-even line. Right: the
    true expected costs of shipping all, rejecting all and testing.

    Look for the curve parting from the line. A lower φ slides the curve left, so that bad lots get
    through, and a dearer claim moves the line right. Chapter 10 prices such mistakes.
    """
    truth = STATED.replace(rate=120_000 * mtbf, cost=2000 * claim, acceleration_prior=acceleration)
    accepted = acceptance_probability(STATED, PLAN, RATES, acceleration)
    density = RATES * truth.rate_prior.pdf(RATES)  # of log λ, in which the grid is even
    reject, risk = STATED.costs.reject, bayes_risk(truth, PLAN)
    decision = reject + np.average(accepted * (truth.loss(RATES) - reject), weights=density)
    bills = [prior_loss(truth), reject, risk.total - risk.decision_loss + decision]

    left, right = figure.subplots(1, 2, width_ratios=[3, 2])
    left.plot(1 / RATES, accepted, color=PALETTE[0], label="chance of accepting")
    lots = 0.5 * density / density.max()
    left.fill_between(1 / RATES, lots, color=GREY, alpha=0.3, lw=0, label="where the lots are")
    even = -8760 / np.log1p(-reject / (2000 * claim))
    left.axvline(even, color=ACCEPT, ls="--", label="shipping pays from here")
    left.set(ylim=(0, 1.02), ylabel="probability")
    set_mtbf_axis(left, 5000, 500_000, "the lot's true MTBF", "hours")
    left.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, fontsize=9)
    bars = right.bar(["ship all", "reject all", "test"], bills, color=[ACCEPT, REJECT, PALETTE[1]])
    right.bar_label(bars, fmt="{:,.0f}")
    right.set(ylabel="true expected cost (£)", yticks=[], ymargin=0.12)

    saving, rival = min(bills[:2]) - bills[2], "shipping" if bills[0] < reject else "rejecting"
    outcome = f"saves £{saving:,.0f} over" if saving >= 0 else f"costs £{-saving:,.0f} more than"
    return f"Run and judged as planned, the test {outcome} {rival} every lot untested."
