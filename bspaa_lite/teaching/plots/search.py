"""Figures for chapter 5: a risk surface, and the best risk at each sample size."""

from __future__ import annotations

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm

from ..._util.checks import Floats
from ...search import TraceEntry
from ..style import FAMILY, GREY, PALETTE

#: Contours, as heights above the lowest point. They crowd together near it.
_HEIGHTS = np.array([0, 0.01, 0.03, 0.06, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.85, 1, 1.5])
FAMILY_LINE = {"bspaa": "-", "cbsp": "--", "cbspa": ":"}
LONGEST_STAGE = 0.8


def _signed_root(x: Floats) -> Floats:
    return np.sign(x) * np.sqrt(np.abs(x))


def plot_risk_surface(t1: Floats, delta: Floats, risks: Floats, ax: Axes | None = None) -> Axes:
    """Plot contours of the Bayes risk over the lengths of the two stages, each up to 0.8.

    The Δ axis is stretched near zero, and the contours crowd together near the lowest point.
    Chapter 5 finds several minima on it.

    Parameters
    ----------
    t1 : ndarray
        Lengths of the first stage, t₁, in rising order.
    delta : ndarray
        Lengths of the second stage, Δ = t₂ − t₁, in rising order.
    risks : ndarray, shape (len(t1), len(delta))
        `risks[i, j]` is the risk at `t1[i]` and `delta[j]`.
    ax : Axes, optional
        Where to draw. By default, the current axes.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    ax = ax or plt.gca()
    rows, columns = (int(np.searchsorted(axis, LONGEST_STAGE)) + 1 for axis in (t1, delta))
    shown = risks[:rows, :columns]
    levels = shown.min() + _HEIGHTS
    filled = ax.contourf(
        t1[:rows],
        delta[:columns],
        shown.T,
        levels,
        cmap="viridis",
        norm=BoundaryNorm(levels, 256, extend="max"),
        extend="max",
    )
    bar = ax.figure.colorbar(filled, ax=ax, ticks=levels[::4], format="%.2f", label="Bayes risk")
    bar.minorticks_off()
    ax.set_yscale("function", functions=(_signed_root, lambda y: y * np.abs(y)))
    ax.set(xlim=(0, LONGEST_STAGE), ylim=(0, LONGEST_STAGE), yticks=[0, 0.02, 0.1, 0.2, 0.4, 0.8])
    ax.set(xlabel="first stage t₁", ylabel="second stage Δ (square-root scale)")
    ax.set_xticks([0, 0.2, 0.4, 0.6, 0.8])
    return ax


def mark(t1: float, delta: float, label: str, marker: str = "o", ax: Axes | None = None) -> None:
    """Add a labelled point that can be seen on any part of a surface.

    Chapter 5 uses it on top of `plot_risk_surface`.

    Parameters
    ----------
    t1, delta : float
        The point: t₁, and Δ = t₂ − t₁.
    label : str
        The text beside it.
    marker : str, default "o"
        A Matplotlib marker. A star, `"*"`, is drawn larger.
    ax : Axes, optional
        Where to draw. By default, the current axes.
    """
    ax = ax or plt.gca()
    size = 13 if marker == "*" else 7
    ax.plot(t1, delta, marker, ms=size, mfc="white", mec="black", clip_on=False, label=label)
    box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1.5}
    shift = (-10 if t1 > 0.8 * LONGEST_STAGE else 10, 7 if delta < 0.002 else 0)
    side = "right" if shift[0] < 0 else "left"
    ax.annotate(
        label, (t1, delta), shift, textcoords="offset points", ha=side, va="center", bbox=box
    ).set_in_layout(False)


def best_by_n(trace: Mapping[tuple[int, int], TraceEntry]) -> tuple[list[int], list[float]]:
    """Each n of a trace from 1 up, and its least risk over m.

    Chapter 5 uses it.

    Parameters
    ----------
    trace : mapping of (int, int) to TraceEntry
        The `trace` of what `optimal_plan` returned: the best found at each (n, m).

    Returns
    -------
    sizes : list of int
        The numbers of items, n, in rising order.
    risks : list of float
        The least Bayes risk at each.
    """
    sizes = sorted({n for n, _ in trace} - {0})
    return sizes, [min(e.risk for (n, _), e in trace.items() if n == size) for size in sizes]


def plot_trace(trace: Mapping[tuple[int, int], TraceEntry], ax: Axes | None = None) -> Axes:
    """Plot the best risk of each (n, m) against n, with m = 0, m = n and the best m joined up.

    Chapter 5 uses it.

    Parameters
    ----------
    trace : mapping of (int, int) to TraceEntry
        The `trace` of what `optimal_plan` returned. It must hold (0, 0), and both m = 0 and m = n
        for each of its n.
    ax : Axes, optional
        Where to draw. By default, the current axes.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    ax = ax or plt.gca()
    sizes, least = best_by_n(trace)
    between = [(n, entry.risk) for (n, m), entry in trace.items() if 0 < m < n]
    ax.plot(*zip(*between, strict=True), ".", color=GREY, ms=4, label="0 < m < n")
    ax.plot(sizes, least, "-o", color=FAMILY["bspaa"], ms=5, label="best m")
    for family, name, share in (("cbsp", "m = 0, never raise", 0), ("cbspa", "m = n, always", 1)):
        risks = [trace[n, share * n].risk for n in sizes]
        ax.plot(sizes, risks, FAMILY_LINE[family], color=FAMILY[family], label=name)
    ax.plot(0, trace[0, 0].risk, "s", color=PALETTE[0], label="no test")
    ax.set(xlabel="items on test, n", ylabel="least risk over t₁ and t₂", xticks=[0, *sizes])
    ax.legend(loc="upper center")
    return ax


plot_surface = plot_risk_surface  # the name that an earlier release gave it
