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
    return [Patch(color=ACTION_COLOURS[action], label=action) for action in actions]


def plot_action_rows(w: Floats, counts: Sequence[int], actions: np.ndarray, ax: Axes) -> None:
    """One bar for each count of failures, coloured by the action at each time on test."""
    for count, row in zip(counts, actions, strict=True):
        starts = np.flatnonzero(np.r_[True, row[1:] != row[:-1]])
        spans = list(zip(w[starts], np.diff(np.r_[w[starts], w[-1]]), strict=True))
        colours = [ACTION_COLOURS[action] for action in row[starts]]
        ax.broken_barh(spans, (count - 0.36, 0.72), facecolors=colours)
    ax.set(xlim=(0, w[-1]), yticks=list(counts))


def plot_first_stage(policy: Policy, end: float, ax: Axes | None = None, key: bool = True) -> Axes:
    """The action at normal stress, for each count of failures and each w1 up to `end`."""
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
    """The action at raised stress over (w1, w2), each from 0 to its entry in `ends`."""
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
    """Named risks from top to bottom. The first and last are the two ends of the scale."""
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
