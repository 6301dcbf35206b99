"""The belief and the costs behind a verdict, and the chance of accepting a lot."""

from __future__ import annotations

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from .._util.checks import Floats
from .._util.display import number_text
from ..decision import Verdict
from .axes import legend_above, set_mtbf_axis, shade_by_action
from .style import ACCEPT, GREY, PALETTE, REJECT


def plot_posterior(verdict: Verdict, ax: Axes | None = None) -> None:
    """Plot the posterior of λ, coloured by the action that would be cheaper if λ were known.

    The prior is dashed. Chapter 7 uses it.

    Parameters
    ----------
    verdict : Verdict
        What `decide` returned.
    ax : Axes, optional
        Where to draw. By default, the current axes.
    """
    ax = ax or plt.gca()
    posterior, problem = verdict.posterior, verdict.posterior.problem
    mean = posterior.rate_moment()
    spread = mean * np.sqrt(max(posterior.rate_moment(2) / mean / mean - 1, 1e-8))
    rates = np.linspace(max(mean - 5 * spread, 0), mean + 5 * spread, 401)[1:]
    density, cheap = posterior.rate_pdf(rates), problem.loss(rates) <= problem.costs.reject
    ax.plot(rates, density, color=PALETTE[0], label="posterior")
    ax.plot(rates, problem.rate_prior.pdf(rates), "--", color=GREY, label="prior")
    shade_by_action(ax, rates, density, cheap, ("λ favours accepting", "λ favours rejecting"))
    ax.set(xlabel="failure rate λ at normal stress", ylabel="density")
    ax.set_ylim(bottom=0)
    ax.locator_params(nbins=5)
    ax.legend(loc="upper right")


def plot_margin(verdict: Verdict, ax: Axes | None = None) -> None:
    """Plot the expected cost of each action. The one that is chosen is solid.

    The title gives the margin, which is positive if it favours accepting. Chapter 7 uses it.

    Parameters
    ----------
    verdict : Verdict
        What `decide` returned.
    ax : Axes, optional
        Where to draw. By default, the current axes.
    """
    ax = ax or plt.gca()
    costs = [verdict.posterior_loss, verdict.posterior.problem.costs.reject]
    bars = ax.bar(["accept", "reject"], costs, color=[ACCEPT, REJECT])
    bars[int(verdict.accept)].set_alpha(0.35)
    ax.bar_label(bars, [number_text(cost, 4) for cost in costs])
    ax.yaxis.set_major_formatter(lambda cost, _: number_text(cost))
    ax.margins(y=0.12)
    sign = "+" if verdict.accept else "−"
    ax.set(ylabel="expected cost", title=f"margin {sign}{number_text(abs(verdict.margin), 3)}")


def plot_mtbf(verdict: Verdict, unit: str, ax: Axes | None = None) -> None:
    """Plot the belief about the MTBF before and after the test, shaded by the cheaper action.

    The MTBF is 1/λ. Its axis is logarithmic, and areas on it are chances. Chapter 10 uses it.

    Parameters
    ----------
    verdict : Verdict
        What `decide` returned.
    unit : str
        The unit of time, for the axis label, such as "hours". It may be empty.
    ax : Axes, optional
        Where to draw. By default, the current axes.
    """
    ax = ax or plt.gca()
    posterior, problem = verdict.posterior, verdict.posterior.problem
    slow, fast = posterior.rate_interval(0.998)
    rates = np.geomspace(max(slow, fast * 1e-6), fast, 301)
    density = rates * posterior.rate_pdf(rates)  # of log MTBF, so that areas are chances
    ax.plot(1 / rates, density, color=PALETTE[0], label="after the test")
    ax.plot(1 / rates, rates * problem.rate_prior.pdf(rates), "--", color=GREY, label="before")
    cheap = problem.loss(rates) <= problem.costs.reject
    shade_by_action(ax, 1 / rates, density, cheap, ("shipping pays", "it does not"))
    ax.set(ylabel="belief", yticks=[], ylim=(0, None))
    set_mtbf_axis(ax, 1 / rates[-1], 1 / rates[0], "MTBF", unit)
    legend_above(ax)


def plot_acceptance(mtbfs: Floats, chances: Floats, unit: str, ax: Axes | None = None) -> None:
    """Plot the operating characteristic against the MTBF, with the two risks marked.

    The form of chapter 10 draws it for a plan.

    Parameters
    ----------
    mtbfs : ndarray
        The bad lot's MTBF, then the good lot's, and then the rest of the curve in any order.
    chances : ndarray
        The chance of accepting at each of them.
    unit : str
        The unit of time, for the axis label, such as "hours". It may be empty.
    ax : Axes, optional
        Where to draw. By default, the current axes.
    """
    ax = ax or plt.gca()
    order = np.argsort(mtbfs)
    ax.plot(mtbfs[order], chances[order], color=PALETTE[0])
    ax.plot(mtbfs[[0, 0]], [0, chances[0]], "o-", color=REJECT, markevery=[1], clip_on=False)
    ax.plot(mtbfs[[1, 1]], [1, chances[1]], "o-", color=ACCEPT, markevery=[1], clip_on=False)
    ax.legend(ax.lines[1:], ["consumer's risk, at a bad lot", "producer's risk, at a good lot"])
    ax.set(ylabel="chance of accepting", ylim=(0, 1.02))
    set_mtbf_axis(ax, mtbfs.min(), mtbfs.max(), "the lot's true MTBF", unit)
