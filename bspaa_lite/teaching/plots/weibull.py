"""Figures for notebook 12: what wear-out does to a test, and the Weibull plot."""

from __future__ import annotations

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator, PercentFormatter, StrMethodFormatter

from ..._util.checks import Floats
from ..style import GREY, RAISED
from ._parts import draw_oc

_SHARES_ON_THE_AXIS = np.array([0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.8, 0.95])


def plot_wear(
    ages: Floats,
    curves: dict[str, Floats],
    tested: tuple[float, float],
    warranty: float,
    ax: Axes | None = None,
) -> None:
    """Plot the share failed by each age, with the ages that a test reaches and the warranty.

    Chapter 12 uses it to show how wear-out hides from a short test.

    Parameters
    ----------
    ages : ndarray
        Ages in hours of normal use, in rising order.
    curves : dict of str to ndarray
        For each label, the share failed by each age, from 0 to 1.
    tested : tuple of float
        The least and the greatest age at which the test may end. This band is shaded.
    warranty : float
        The length of the warranty, in hours.
    ax : Axes, optional
        Where to draw. By default, the current axes.
    """
    ax = ax or plt.gca()
    for label, shares in curves.items():
        ax.plot(ages, shares, label=label)
    ax.axvspan(*tested, color=RAISED, alpha=0.2, lw=0, label="test ends")
    ax.axvline(warranty, color=GREY, ls=":", lw=1)
    ax.text(warranty, 1.02, "warranty", color=GREY, ha="center", transform=ax.get_xaxis_transform())
    ax.set(xlabel="age, in hours of normal use", ylabel="share failed", xlim=(0, ages[-1]))
    ax.set_ylim(bottom=0)
    ax.locator_params(nbins=5)
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    ax.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    ax.legend(loc="upper left")


def plot_warranty_oc(
    shares: Floats, curves: dict[str, Floats], good: float, bad: float, ax: Axes | None = None
) -> None:
    """Plot operating characteristics against the share of a lot that fails in warranty.

    Chapter 12 compares Weibull shapes with it. The curves are labelled, but it adds no legend.

    Parameters
    ----------
    shares : ndarray
        Shares that fail in warranty, between 0 and 1, in rising order.
    curves : dict of str to ndarray
        For each label, the chance of accepting at each share.
    good, bad : float
        The shares of a good and a bad lot.
    ax : Axes, optional
        Where to draw. By default, the current axes.
    """
    ax = ax or plt.gca()
    draw_oc(ax, shares, curves, good, bad)
    ax.set(xlabel="share that fails in warranty", ylabel="chance of accepting")
    ax.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))


def plot_weibull_paper(
    times: Floats, failed: Floats, label: str, colour: str, ax: Axes | None = None
) -> None:
    """Plot the share failed at each time, on axes that make a Weibull straight.

    The slope of the points is the shape. The dashed line has a slope of 1, as exponential lives
    would. Chapter 12 uses it.

    Parameters
    ----------
    times : ndarray
        Failure times, in minutes.
    failed : ndarray
        The share that has failed by each time, strictly between 0 and 1.
    label : str
        The points' name in the legend.
    colour : str
        The colour of the points and the line.
    ax : Axes, optional
        Where to draw. By default, the current axes.
    """
    ax = ax or plt.gca()
    hazard = -np.log1p(-failed)
    ax.loglog(times, hazard, "o", color=colour, label=label)
    ends = np.array([times.min() / 1.5, times.max() * 1.5])
    ax.loglog(ends, ends * np.exp(np.mean(np.log(hazard / times))), "--", color=colour, lw=1)
    ax.set_yticks(-np.log1p(-_SHARES_ON_THE_AXIS), [f"{s:.0%}" for s in _SHARES_ON_THE_AXIS])
    ax.yaxis.set_minor_locator(NullLocator())
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    ax.set(xlabel="minutes", ylabel="share failed")
    ax.legend(loc="lower right")
