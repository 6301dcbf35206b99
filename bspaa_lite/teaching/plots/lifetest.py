"""Pictures of one life test: its items on a timeline, and its likelihood."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from ...lifetest import LifeTest, as_life_test, sufficient_statistics
from ...model import Plan
from ..style import GREY, PALETTE, RAISED


def plot_timeline(
    plan: Plan, data: LifeTest | ArrayLike, ax: Axes | None = None, *, legend: bool = True
) -> Axes:
    """One bar for each item, from the start of the test until it failed or left.

    `data` is a list of failure times, or a `LifeTest`. The grey bars add up to the time at
    normal stress, and the orange ones to the time at raised stress.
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


def plot_surface(
    rates: ArrayLike, accelerations: ArrayLike, heights: ArrayLike, ax: Axes | None = None
) -> Axes:
    """Shade a likelihood or a density over (λ, φ), in tenths of its greatest height.

    The three arrays have one shape, as from `numpy.meshgrid`.
    """
    heights = np.asarray(heights, dtype=float)
    ax = ax or plt.subplots()[1]
    ax.contourf(
        rates, accelerations, heights / heights.max(), np.linspace(0.1, 1, 10), cmap="Greens"
    )
    ax.set(xlabel="failure rate λ", ylabel="acceleration factor φ")
    return ax
