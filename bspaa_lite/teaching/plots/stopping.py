"""Figures for chapter 8: the map of a policy, and the ladder of risks."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, to_rgba
from matplotlib.patches import Patch

from ..._util.checks import Floats
from ...stopping import Policy
from ..style import ACCEPT, FAMILY, GREY, PALETTE, RAISED, REJECT

ACTION_COLOURS = {"reject": REJECT, "continue": "#DDDDDD", "raise": RAISED, "accept": ACCEPT}


def action_key(actions: Sequence[str] = tuple(ACTION_COLOURS)) -> list[Patch]:
    """The entries of a legend for the colours of a policy's map, as in chapter 8.

    Parameters
    ----------
    actions : sequence of str, optional
        Some of "reject", "continue", "raise" and "accept". By default, all four.

    Returns
    -------
    list of Patch
        One for each action, to pass to `legend(handles=...)`.
    """
    return [Patch(color=ACTION_COLOURS[action], label=action) for action in actions]


def plot_action_rows(w: Floats, counts: Sequence[int], actions: np.ndarray, ax: Axes) -> None:
    """Plot one bar for each count of failures, coloured by the action at each time on test.

    Chapter 8's `plot_first_stage` and explorer are built on it.

    Parameters
    ----------
    w : ndarray
        Times on test, in rising order.
    counts : sequence of int
        The count of failures for each bar.
    actions : ndarray of str, shape (len(counts), len(w))
        The action at each count and time, as from `Policy.action`.
    ax : Axes
        Where to draw.
    """
    for count, row in zip(counts, actions, strict=True):
        starts = np.flatnonzero(np.r_[True, row[1:] != row[:-1]])
        spans = list(zip(w[starts], np.diff(np.r_[w[starts], w[-1]]), strict=True))
        colours = [ACTION_COLOURS[action] for action in row[starts]]
        ax.broken_barh(spans, (count - 0.36, 0.72), facecolors=colours)
    ax.set(xlim=(0, w[-1]), yticks=list(counts))


def plot_first_stage(policy: Policy, end: float, ax: Axes | None = None, key: bool = True) -> Axes:
    """Plot a policy's action at normal stress, for each count of failures and time on test w₁.

    Chapter 8 explains how to read this map.

    Parameters
    ----------
    policy : Policy
        What `optimal_policy` returned.
    end : float
        The largest w₁ to show.
    ax : Axes, optional
        Where to draw. By default, a new figure.
    key : bool, default True
        Whether to add a legend of the actions.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    ax = ax or plt.subplots()[1]
    w1, d1 = np.linspace(0, end, 801), np.arange(policy.n + 1)
    actions = policy.action(w1, 0, d1[:, None], 0, stress_raised=False)
    plot_action_rows(w1, d1.tolist(), actions, ax)
    ax.set(xlabel="time on test at normal stress, w₁", ylabel="failures")
    if key:
        used = [action for action in ACTION_COLOURS if action in actions]
        ax.legend(handles=action_key(used), loc="center left", bbox_to_anchor=(1, 0.5))
    return ax


def plot_second_stage(
    policy: Policy, d1: int, d2: int, ends: tuple[float, float], ax: Axes | None = None
) -> Axes:
    """Plot a policy's action at raised stress, over the times on test (w₁, w₂).

    The colours are those of `action_key`. Chapter 8 uses it.

    Parameters
    ----------
    policy : Policy
        What `optimal_policy` returned.
    d1, d2 : int
        The numbers of failures before and since the stress was raised, d₁ and d₂.
    ends : tuple of float
        The largest w₁ and the largest w₂ to show. Both axes begin at 0.
    ax : Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    ax = ax or plt.subplots()[1]
    w1, w2 = (np.linspace(0, end, 241) for end in ends)
    actions = policy.action(w1, w2[:, None], d1, d2)
    names = ["reject", "continue", "accept"]
    colours = ListedColormap([to_rgba(ACTION_COLOURS[name]) for name in names])
    codes = np.select([actions == name for name in names], [0, 1, 2])
    extent = (0, ends[0], 0, ends[1])
    ax.imshow(codes, colours, vmin=0, vmax=2, origin="lower", extent=extent, aspect="auto")
    ax.set(xlabel="w₁ when the stress was raised", ylabel="w₂ since then")
    ax.set_title(f"d₁ = {d1}, d₂ = {d2}")
    return ax


def plot_ladder(risks: Mapping[str, float], ax: Axes | None = None) -> Axes:
    """Plot named risks from top to bottom, each as a line from the first.

    Chapter 8 puts every test on this scale, between no test and perfect information.

    Parameters
    ----------
    risks : mapping of str to float
        The Bayes risk for each label. The first and last are the two ends of the scale, so give
        the highest first and the lowest last.
    ax : Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    Axes
        The axes that were drawn on.
    """
    ax = ax or plt.subplots()[1]
    values = list(risks.values())
    for row, (name, risk) in enumerate(risks.items()):
        colour = GREY if row in (0, len(values) - 1) else FAMILY.get(name.lower(), PALETTE[0])
        ax.plot([risk, values[0]], [row, row], color=colour, marker="o", markevery=[0], lw=3)
        ax.annotate(f"{risk:.3f}", (risk, row), (-8, -3), textcoords="offset points", ha="right")
    ax.set_yticks(range(len(values)), list(risks))
    span = values[0] - values[-1]
    ax.set(xlabel="Bayes risk", ylim=(len(values) - 0.5, -0.5))
    ax.set_xlim(values[-1] - 0.18 * span, values[0] + 0.03 * span)
    return ax
