"""The pictures of chapter 0: what is at stake, and the two sides of a verdict."""

from __future__ import annotations

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from ...decision import Verdict
from ...model import Problem
from ..style import ACCEPT, GREY, REJECT


def plot_stakes(problem: Problem, top_rate: float, axes: tuple[Axes, Axes] | None = None) -> None:
    """Plot the cost of each action against λ, above the prior of λ shaded by the cheaper action.

    Chapter 0 shows with it what is at stake.

    Parameters
    ----------
    problem : Problem
        Gives the loss h(λ), the cost of rejecting C_r, and the prior.
    top_rate : float
        The largest failure rate λ to show.
    axes : pair of Axes, optional
        Where to draw the costs, and the prior. By default, a new figure.
    """
    costs, belief = plt.subplots(2, sharex=True, figsize=(7, 4.6))[1] if axes is None else axes
    rates = np.linspace(0, top_rate, 801)
    loss, density = problem.loss(rates), problem.rate_prior.pdf(rates)
    costs.plot(rates, loss, color=ACCEPT, label="accept the lot: h(λ)")
    costs.axhline(problem.costs.reject, color=REJECT, label="reject the lot")
    costs.set(ylabel="cost", ylim=(0, 3 * problem.costs.reject))
    good = loss <= problem.costs.reject
    for where, colour, action in ((good, ACCEPT, "accept"), (~good, REJECT, "reject")):
        label = f"better to {action}"
        belief.fill_between(rates, density, where=where, color=colour, alpha=0.6, label=label)
    belief.set(xlabel="failure rate λ", ylabel="prior density", xlim=(0, top_rate), ylim=(0, None))
    costs.legend()
    belief.legend()


def plot_verdict(verdict: Verdict, ax: Axes | None = None) -> Axes:
    """Plot the expected cost of accepting beside the cost of rejecting. The lower bar wins.

    It is the right panel of chapter 0's explorer.

    Parameters
    ----------
    verdict : Verdict
        What `decide` returned.
    ax : Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    ax = ax or plt.subplots()[1]
    costs = [verdict.posterior_loss, verdict.posterior.problem.costs.reject]
    bars = ax.bar(["accept", "reject"], costs, color=[ACCEPT, REJECT], width=0.6)
    ax.bar_label(bars, fmt="%.1f")
    ax.axhline(costs[1], color=GREY, lw=1, ls=":", zorder=0)
    ax.set(ylabel="expected cost", ylim=(0, 1.15 * max(costs)))
    ax.set_title("Accept the lot" if verdict.accept else "Reject the lot")
    return ax
