"""The explorer of chapter 14: what a count plan saves by stopping at the failure that rejects."""

import numpy as np
from matplotlib.figure import Figure
from scipy.special import bdtrc

from ...examples import BASE, BASE_PLAN
from ...risk import bayes_risk
from ..explorer import Choice, Slider, explorer
from ..style import FAMILY, PALETTE

_USED, _BOOKED = "the time used", "the whole booking"


@explorer(
    n=Slider("items n", 1, 10, 6),
    r=Slider("reject at failure r", 1, 5, 2),
    charge=Choice("the lab charges for", (_USED, _BOOKED)),
)
def hybrid_explorer(figure: Figure, n: int, r: int, charge: str) -> str:
    """What a count plan saves by stopping at the failure that rejects the lot.

    The curves are Bayes risks in the base example, against the time limit t, with a dot at each
    minimum. Both tests reject at r failures. The Type-I test runs on to t, and the hybrid test
    stops at failure r. The level line is the paper's adaptive plan.

    Look for an n and r at which the hybrid dips below that line, and for its lead going when the
    lab charges for the whole booking. Chapter 14 compares the ways to stop.
    """
    lines = [f"r cannot exceed n, so r = {n} is used."] if r > n else []
    r, booked, ax = min(r, n), charge == _BOOKED, figure.subplots()
    times = np.geomspace(0.01, 2, 200)
    for name, last, style in (("Type-I", n, "--"), ("Hybrid", r, "-")):
        risks = [_price(n, r, t, last, booked) for t in times]
        best = int(np.argmin(risks))
        ax.plot(times, risks, style, color=PALETTE[0], marker="o", markevery=[best], label=name)
        lines.append(f"{name}: at best {risks[best]:.2f}, with t = {times[best]:.2f}.")
    adaptive = bayes_risk(BASE, BASE_PLAN)
    idle = BASE_PLAN.t2 - adaptive.expected_duration if booked else 0
    rival = adaptive.total + BASE.costs.time * idle
    ax.axhline(rival, color=FAMILY["bspaa"], label="The paper's plan")
    ax.set(xscale="log", xlabel="time limit t", ylabel="Bayes risk", ylim=(27, 33))
    ax.xaxis.set_major_formatter("{x:g}")
    figure.legend(loc="outside upper center", ncols=3)
    return "\n".join([*lines, f"The paper's plan, charged in the same way: {rival:.2f}."])


def _price(n: int, r: int, t: float, last: int, booked: bool) -> float:
    """The Bayes risk of rejecting at r failures, if the test stops at t or at failure `last`."""
    costs, rates = BASE.costs, np.geomspace(0.003, 36, 80)
    k = np.arange(last)[:, None]
    comes = bdtrc(k, n, -np.expm1(-rates * t))  # the chance that failure k + 1 is seen
    clock = t if booked else np.sum(comes / ((n - k) * rates), axis=0)
    testing = n * costs.item - (n - comes.sum(axis=0)) * costs.salvage + clock * costs.time
    decision = comes[r - 1] * costs.reject + (1 - comes[r - 1]) * BASE.loss(rates)
    return float(np.average(testing + decision, weights=BASE.rate_prior.pdf(rates) * rates))
