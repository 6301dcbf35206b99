"""Figures for chapter 4: where a risk comes from, and how a simulation approaches it."""

from __future__ import annotations

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from ..._util.checks import Floats
from ...risk import Risk
from ..style import GREY, PALETTE, RAISED

_PARTS = {
    "decision_loss": ("the decision, R₁", "#CCCCCC"),
    "item_cost": ("items", PALETTE[0]),
    "failure_cost": ("failures", PALETTE[2]),
    "time_cost": ("time", PALETTE[1]),
    "stress_cost": ("stress", RAISED),
}


def plot_risk_parts(risks: Mapping[str, Risk], ax: Axes | None = None) -> Axes:
    """Plot one stacked bar for each named risk, with its total at the end.

    The parts are the decision, R₁, and items, failures, time and stress. Chapter 4 derives them.

    Parameters
    ----------
    risks : mapping of str to Risk
        For each label, what `bayes_risk` returned.
    ax : Axes, optional
        Where to draw. By default, the current axes.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    ax = ax or plt.gca()
    ends = np.zeros(len(risks))
    for part, (label, colour) in _PARTS.items():
        costs = [getattr(risk, part) for risk in risks.values()]
        bars = ax.barh(list(risks), costs, 0.6, ends, color=colour, label=label)
        ends = ends + costs
    ax.bar_label(bars, [f"{risk.total:.3f}" for risk in risks.values()], padding=4)
    ax.set(xlabel="expected cost", xlim=(0, 1.12 * ends.max()), ylim=(len(risks) - 0.5, -0.5))
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=len(_PARTS), columnspacing=1.2)
    return ax


def plot_density_over_histogram(
    samples: Floats, points: Floats, density: Floats, xlabel: str, ax: Axes | None = None
) -> Axes:
    """Plot a histogram of simulated values, under the density that they should follow.

    Chapter 4 checks the laws of the times on test with it.

    Parameters
    ----------
    samples : ndarray
        The simulated values. Any beyond the range of `points` are left out.
    points : ndarray
        Where the density was worked out.
    density : ndarray
        The density at each of `points`.
    xlabel : str
        The name of the quantity.
    ax : Axes, optional
        Where to draw. By default, the current axes.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    ax = ax or plt.gca()
    ax.hist(samples, 30, range=(points.min(), points.max()), density=True, color="#CCCCCC")
    ax.plot(points, density, color=PALETTE[0])
    ax.set(xlabel=xlabel, ylabel="density")
    ax.locator_params(axis="x", nbins=5)
    return ax


def plot_running_mean(bills: Floats, exact: float, ax: Axes | None = None) -> Axes:
    """Plot the mean of the first so many `bills`, from 100 on, within two standard errors.

    Chapter 4 uses it to watch a simulation approach the Bayes risk.

    Parameters
    ----------
    bills : ndarray
        The total cost of each simulated lot. There must be more than 100.
    exact : float
        The value that the mean should approach.
    ax : Axes, optional
        Where to draw. By default, the current axes.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    ax = ax or plt.gca()
    lots = np.unique(np.geomspace(100, len(bills), 150).round().astype(int))
    mean = np.cumsum(bills)[lots - 1] / lots
    error = np.sqrt((np.cumsum(bills**2)[lots - 1] / lots - mean**2) / (lots - 1))
    band = mean - 2 * error, mean + 2 * error
    ax.fill_between(lots, *band, color=GREY, alpha=0.25, linewidth=0, label="± 2 standard errors")
    ax.plot(lots, mean, color=PALETTE[0], label="simulated")
    ax.axhline(exact, color=PALETTE[1], linestyle="--", label="exact")
    ax.set(xscale="log", xlim=(100, len(bills)), xlabel="lots simulated", ylabel="mean cost")
    ax.xaxis.set_major_formatter("{x:,.0f}")
    ax.minorticks_off()
    ax.legend(loc="upper right")
    return ax
