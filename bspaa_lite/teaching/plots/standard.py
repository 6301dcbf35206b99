"""Figures of a count plan's risks, for chapter 11.

Learners' older copies of the chapter call `plot_two_kinds_of_risk` and `plot_bills`.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import NullFormatter, PercentFormatter, StrMethodFormatter

from ..._util.display import number_text
from ...priors.density import Density
from ...standard import CountPlan
from ..style import ACCEPT, GREY, PALETTE, REJECT


def plot_four_risks(
    plan: CountPlan, prior: Density, good: float, bad: float, limit: float, ax: Axes
) -> None:
    """Plot a bar for each classical and posterior risk, in the colour of the mistaken action.

    Chapter 11 defines the four.

    Parameters
    ----------
    plan : CountPlan
        The plan to judge.
    prior : Gamma or other density
        The prior of the failure rate λ, such as `problem.rate_prior`.
    good, bad : float
        The mean lives, θ, of a good and a bad lot.
    limit : float
        The largest risk allowed, such as 0.05. It is drawn as a dotted line.
    ax : Axes
        Where to draw.
    """
    risks = [*plan.risks(good, bad), *plan.posterior_risks(prior, good, bad)]
    names = ["fails, if good", "passes, if bad", "good, if it failed", "bad, if it passed"]
    ax.barh(names, risks, color=[REJECT, ACCEPT, REJECT, ACCEPT])
    for row, risk in enumerate(risks):
        ax.annotate(f" {risk:.1%}", (max(risk, limit), row), va="center")
    ax.axvline(limit, color=GREY, linestyle=":")
    ax.set(xlabel=f"risk (dotted: the limit of {limit:.0%})", ylim=(len(names) - 0.5, -0.5))
    ax.set_xlim(0, 1.3 * max(*risks, limit))
    ax.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    ax.locator_params(axis="x", nbins=4, steps=[1, 2, 5])


def plot_two_kinds_of_risk(
    plan: CountPlan, prior: Density, good: float, bad: float, figure: Figure | None = None
) -> Figure:
    """Plot the operating characteristic, and the prior split into lots that pass and fail.

    Thick lines on the left are the classical risks. Dark areas on the right are the mistakes that
    the posterior risks count. Chapter 11 defines both kinds.

    Parameters
    ----------
    plan : CountPlan
        The plan to judge.
    prior : Gamma or other density
        The prior of the failure rate λ, such as `problem.rate_prior`.
    good, bad : float
        The mean lives, θ, of a good and a bad lot.
    figure : Figure, optional
        An empty figure to draw in. By default, a new one.

    Returns
    -------
    Figure
        The figure, with its two panels.
    """
    figure = figure or plt.figure(figsize=(7.8, 3.4))
    curve, lots = figure.subplots(1, 2, sharex=True)
    lives = np.union1d(np.geomspace(bad / 3, good * 5, 300), [bad, good])
    passes = plan.acceptance_probability(1 / lives)
    curve.plot(lives, passes)
    for life, right, colour in ((bad, 0, ACCEPT), (good, 1, REJECT)):
        curve.vlines(life, right, passes[lives == life], color=colour, lw=4, zorder=3)
    curve.set(title="Given the life, does it pass?", ylabel="chance of passing", ylim=(-0.02, 1.02))

    density = prior.pdf(1 / lives) / lives  # of log life, so that areas on this axis are chances
    for low, high, wrong, colour, label in (
        (0, density * passes, lives <= bad, ACCEPT, "pass"),
        (density * passes, density, lives >= good, REJECT, "fail"),
    ):
        lots.fill_between(lives, low, high, color=colour, alpha=0.3, lw=0, label=label)
        lots.fill_between(lives, low, high, where=wrong, color=colour, lw=0)
    lots.set(title="Given the result, is it good?", ylabel="prior density of log life")
    lots.set_ylim(bottom=0)
    lots.legend(loc="upper right")

    for ax in (curve, lots):
        ax.set(xscale="log", xlabel="mean life", xlim=lives[[0, -1]])
        ax.set_xticks([bad, good], [f"bad\n{number_text(bad)}", f"good\n{number_text(good)}"])
        ax.xaxis.set_minor_formatter(NullFormatter())
        ax.grid(axis="x", color=GREY, linestyle=":")
    return figure


def plot_bills(bills: Mapping[str, Mapping[str, float]], by_risks: Collection[str]) -> Figure:
    """Plot a panel for each problem, in which each plan's Bayes risk hangs from that of no test.

    Chapter 11 prices such plans, and older copies of the chapter call this function.

    Parameters
    ----------
    bills : mapping of str to mapping of str to float
        For each problem's title, the Bayes risk of each plan by name. One must be named "no test".
        Give the same plans in the same order for every problem.
    by_risks : collection of str
        The names of the plans that must meet two risks. The rest are chosen by cost alone.

    Returns
    -------
    Figure
        A new figure.
    """
    figure, axes = plt.subplots(1, len(bills), figsize=(7.8, 4.6), sharey=True, squeeze=False)
    for ax, (title, risks) in zip(axes[0], bills.items(), strict=True):
        _plot_bill(risks, by_risks, ax)
        ax.set_title(title)
    key = [
        Line2D([], [], color=PALETTE[0], marker="s", label="meets two risks"),
        Line2D([], [], color=PALETTE[1], marker="o", label="chosen by cost alone"),
        Line2D([], [], color=GREY, linestyle=":", label="no test"),
    ]
    figure.legend(handles=key, loc="outside upper center", ncols=3)
    return figure


def _plot_bill(risks: Mapping[str, float], by_risks: Collection[str], ax: Axes) -> None:
    untested, names = risks["no test"], [name for name in risks if name != "no test"]
    ax.axvline(untested, color=GREY, linestyle=":")
    for row, name in enumerate(names):
        colour, marker = (PALETTE[0], "s") if name in by_risks else (PALETTE[1], "o")
        risk, side = risks[name], 1 if risks[name] > untested else -1
        ax.plot([risk, untested], [row, row], color=colour, marker=marker, markevery=[0], lw=3)
        text, align = number_text(risk, zeros=True), "left" if side > 0 else "right"
        ax.annotate(text, (risk, row), (7 * side, -3), textcoords="offset points", ha=align)
    ax.set_yticks(range(len(names)), names)
    ax.set(xlabel="Bayes risk", ylim=(len(names) - 0.5, -0.5), xmargin=0.52)
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:,g}"))
    ax.locator_params(axis="x", nbins=4)
