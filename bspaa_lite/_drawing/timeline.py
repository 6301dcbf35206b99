"""What happened in one test, against the clock."""

from __future__ import annotations

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from ..lifetest import LifeTest, as_life_test, sufficient_statistics
from ..model import Plan
from .axes import PLAIN_NUMBERS, label_x, legend_above
from .style import GREY, PALETTE, RAISED

_MAX_BARS = 12  # beyond this a bar for each item hides the few that failed


def plot_timeline(
    plan: Plan, data: LifeTest | ArrayLike, ax: Axes | None = None, *, legend: bool = True
) -> Axes:
    """Plot one bar for each item, from the start of the test until it failed or left.

    The grey bars add up to the time at normal stress, and the orange ones to the time at raised
    stress. Chapter 1 builds the times on test, w₁ and w₂, from this picture.

    Parameters
    ----------
    plan : Plan
        The test, (n, t₁, t₂, m).
    data : array_like or LifeTest
        The failure times, from the start of the test, or a `LifeTest`.
    ax : Axes, optional
        Where to draw. By default, a new figure.
    legend : bool, default True
        Whether to add a legend below the axes.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    test = as_life_test(data)
    raised = sufficient_statistics(plan, test).stress_raised
    failures = np.sort(test.failures)
    survivors = np.full(plan.n - len(failures), plan.t2)
    if test.survivors is not None:
        survivors = np.minimum(np.sort(test.survivors), plan.t2)
    ends, items = np.concatenate([failures, survivors]), np.arange(1, plan.n + 1)
    step = plan.t1 if raised else plan.t2
    width = min(4.0, 90 / max(plan.n, 1))

    ax = ax or plt.subplots()[1]
    ax.hlines(items, 0, np.minimum(ends, step), GREY, lw=width, label="normal stress")
    hot = ends > step
    ax.hlines(items[hot], step, ends[hot], RAISED, lw=width, label="raised stress")
    marks: dict[str, Any] = {"ls": "", "color": PALETTE[0], "ms": 3 + 1.2 * width, "clip_on": False}
    ax.plot(failures, items[: len(failures)], marker="X", mew=0, label="failed", **marks)
    ax.plot(survivors, items[len(failures) :], marker="o", mfc="white", label="survived", **marks)

    right = 1.05 * plan.t2 or 1.0
    names = {plan.t1: "t₁", plan.t2: "t₂"} if plan.delta else {plan.t2: "t₁ = t₂"}
    for time, name in names.items():
        ax.axvline(time, color=GREY, lw=1, ls=":", zorder=0)
        side = "left" if time == plan.t2 > plan.t1 or time < 0.05 * right else "right"
        ax.text(time, 0.45 - plan.n / 15, f" {name} ", ha=side, va="top")
    ax.set(
        xlim=(0, right), ylim=(plan.n + 0.6, 0.4 - plan.n / 15), xlabel="clock time", ylabel="item"
    )
    ax.xaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10]))
    ax.set_yticks(items if plan.n <= 12 else np.linspace(1, plan.n, 5).round())
    if legend:
        below: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.2)}
        ax.legend(ncols=4, fontsize=9, handlelength=1.2, columnspacing=1, **below)
    return ax


def plot_failures(plan: Plan, test: LifeTest, unit: str, ax: Axes | None = None) -> None:
    """Plot a test's timeline: a bar for each of up to 12 items, or else the count of failures.

    The form of chapter 10 draws with it.

    Parameters
    ----------
    plan : Plan
        The test, (n, t₁, t₂, m).
    test : LifeTest
        What the lab saw.
    unit : str
        The unit of time, for the axis label, such as "hours". It may be empty.
    ax : Axes, optional
        Where to draw. By default, the current axes.
    """
    ax = ax or plt.gca()
    if plan.n <= _MAX_BARS:
        plot_timeline(plan, test, ax, legend=False)
    else:
        times, counts = np.unique(test.failures, return_counts=True)
        failed = np.append(0, counts.cumsum())
        clock = np.concatenate([[0], times, [plan.t2]])
        ax.step(clock, np.append(failed, failed[-1]), where="post", color=PALETTE[0])
        if 0 < len(times) <= 100:
            ax.plot(times, failed[1:], "X", color=PALETTE[0], ms=8, mew=0, label="failed")
        raised = sufficient_statistics(plan, test).stress_raised
        step = plan.t1 if raised else plan.t2
        for start, end, colour, stress in (
            (0, step, GREY, "normal"),
            (step, plan.t2, RAISED, "raised"),
        ):
            if end > start:
                ax.axvspan(start, end, color=colour, alpha=0.2, lw=0, label=f"{stress} stress")
        top = 1.15 * max(failed[-1], 1)
        ax.set(
            ylabel=f"failures, of {plan.n:,}", xlim=(0, 1.02 * plan.t2 or 1), ylim=(-top / 30, top)
        )
        ax.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    ax.xaxis.set_major_formatter(PLAIN_NUMBERS)
    label_x(ax, "clock time", unit)
    if ax.get_legend_handles_labels()[0]:
        legend_above(ax)
