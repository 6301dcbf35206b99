"""Figures for chapter 3: the posterior loss as lives grow longer, and the accept region."""

from __future__ import annotations

from collections.abc import Sequence

import matplotlib.pyplot as plt
from matplotlib.axes import Axes

from ..._util.checks import Floats
from ...model import Plan
from ..style import ACCEPT, GREY, PALETTE, REJECT

W1_LABEL = "w₁, time on test before t₁"
W2_LABEL = "w₂, time on test after t₁"
_SLOW, _FAST = PALETTE[1], PALETTE[2]


def plot_loss_contours(
    w1: Floats, w2: Floats, loss: Floats, levels: Sequence[float], ax: Axes | None = None
) -> Axes:
    """Plot labelled contours of the posterior loss, with w₂ across and w₁ up.

    Chapter 3 uses it to ask whether longer lives always favour the lot.

    Parameters
    ----------
    w1, w2 : ndarray
        The times on test before and after t₁, w₁ and w₂, each in one dimension.
    loss : ndarray, shape (len(w1), len(w2))
        The posterior loss. Its rows follow `w1`, and its columns `w2`.
    levels : sequence of float
        The losses at which to draw a contour, in rising order.
    ax : Axes, optional
        Where to draw. By default, the current axes.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    ax = ax or plt.gca()
    ax.clabel(ax.contour(w2, w1, loss, levels, colors=PALETTE[0], linewidths=1.2), fmt="%g")
    ax.set(xlabel=W2_LABEL, ylabel=W1_LABEL, title="Contours of the posterior loss")
    return ax


def plot_accept_region(
    w2: Floats, threshold: Floats, plan: Plan, d1: int, d2: int, ax: Axes | None = None
) -> Axes:
    """Plot the boundary w₁ = c(w₂), and a box round the outcomes that a plan can give.

    The lot is accepted above the boundary. Chapter 3 derives it.

    Parameters
    ----------
    w2 : ndarray
        Times on test after t₁, w₂, in rising order.
    threshold : ndarray
        c(w₂) at each of them, as from `w1_threshold`.
    plan : Plan
        The plan whose outcomes are boxed.
    d1, d2 : int
        The numbers of failures before and after t₁, d₁ and d₂.
    ax : Axes, optional
        Where to draw. By default, the current axes.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    ax = ax or plt.gca()
    top = 1.15 * max(threshold.max(), plan.n * plan.t1)
    ax.fill_between(w2, threshold, top, color=ACCEPT, alpha=0.2, linewidth=0, label="accept")
    ax.fill_between(w2, 0, threshold, color=REJECT, alpha=0.2, linewidth=0, label="reject")
    ax.plot(w2, threshold, color=PALETTE[0], label="threshold c(w₂)")
    left, right = (plan.n - d1 - d2) * plan.delta, (plan.n - d1) * plan.delta
    bottom, cap = (plan.n - d1) * plan.t1, plan.n * plan.t1
    corners = [left, right, right, left, left], [bottom, bottom, cap, cap, bottom]
    ax.plot(*corners, "--o", color=GREY, markersize=4, clip_on=False, label="what the plan can see")
    ax.set(xlim=(0, w2[-1]), ylim=(0, top), xlabel=W2_LABEL, ylabel=W1_LABEL)
    ax.set_title(f"d₁ = {d1}, d₂ = {d2}, stress {'raised' if d1 < plan.m else 'not raised'}")
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return ax


def plot_mixed_loss(
    w2: Floats, phis: Sequence[float], given_phi: Floats, loss: Floats, ax: Axes | None = None
) -> Axes:
    """Plot the posterior loss against w₂, between the losses for two known values of φ.

    Chapter 3 uses it to show that longer lives can raise the loss.

    Parameters
    ----------
    w2 : ndarray
        Times on test after t₁, w₂.
    phis : sequence of float
        The two values of φ, the smaller first.
    given_phi : ndarray, shape (len(w2), 2)
        The posterior loss if φ were known, with a column for each value.
    loss : ndarray
        The posterior loss with φ unknown.
    ax : Axes, optional
        Where to draw. By default, the current axes.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    ax = ax or plt.gca()
    ax.plot(w2, loss, color=PALETTE[0], linewidth=2.4, zorder=3, label="φ unknown")
    for phi, known, colour, dashes in zip(
        phis, given_phi.T, (_SLOW, _FAST), ("--", ":"), strict=True
    ):
        ax.plot(w2, known, dashes, color=colour, label=f"if φ = {phi:g}")
    ax.set(xlabel=W2_LABEL, ylabel="posterior loss", ylim=(0, None))
    ax.legend(loc="upper right")
    return ax


def plot_belief(w2: Floats, phis: Sequence[float], slow: Floats, ax: Axes | None = None) -> Axes:
    """Plot how belief is shared between two values of φ, against w₂.

    Chapter 3 sets it beside `plot_mixed_loss`.

    Parameters
    ----------
    w2 : ndarray
        Times on test after t₁, w₂.
    phis : sequence of float
        The two values of φ, the smaller first.
    slow : ndarray
        The posterior probability of the smaller, at each w₂.
    ax : Axes, optional
        Where to draw. By default, the current axes.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    ax = ax or plt.gca()
    ax.plot(w2, slow, "--", color=_SLOW, label=f"φ = {phis[0]:g}")
    ax.plot(w2, 1 - slow, ":", color=_FAST, label=f"φ = {phis[1]:g}")
    ax.set(xlabel=W2_LABEL, ylabel="posterior probability", ylim=(-0.03, 1.03))
    ax.legend(loc="best")
    return ax
